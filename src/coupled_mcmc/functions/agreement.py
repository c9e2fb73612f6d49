"""Whether two ways of computing one function agree, as far as rounding allows."""

from collections.abc import Callable, Sequence

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.interpreter import is_numerical

Evaluation = Callable[[Floats], Floats]


def points_around(start: Floats) -> list[Floats]:
    """A start is often the origin, where many mistakes vanish. The units are unknown, so sizes vary."""
    nudges = np.random.default_rng(0).standard_normal((3, start.size))
    sizes = 0.01 * np.abs(start) + 1e-8, 0.1 * np.maximum(1, np.abs(start)), -np.maximum(1, np.abs(start))
    return [start, *(start + nudges * sizes)]


def outcome(evaluate: Evaluation, point: Floats) -> Floats | Exception:
    try:
        return evaluate(point).ravel()
    except Exception as error:
        return np.array([np.nan]) if is_numerical(error) else error


def identical(first: Floats | Exception, second: Floats | Exception) -> bool:
    if isinstance(first, Exception) or isinstance(second, Exception):
        return type(first) is type(second)
    return np.array_equal(first, second, equal_nan=True)


def _rounding(evaluate: Evaluation, point: Floats, values: Floats, epsilon: float) -> Floats:
    """How far the values move with the point's last digits: far, after cancellation or a poor solve."""
    nudges = np.random.default_rng(0).standard_normal((4, point.size))
    moved = (outcome(evaluate, point + 16 * epsilon * nudge * point) for nudge in nudges)
    shifts = [np.abs(each - values) for each in moved if not isinstance(each, Exception)]
    return np.nan_to_num(np.max([np.zeros(values.size), *shifts], axis=0), nan=np.inf)


def first_difference(
    compiled: Evaluation, original: Evaluation, points: Sequence[Floats], single_precision: bool
) -> str | None:
    """Describe the first of `points` at which the two differ, if there is one."""
    epsilon, tolerance = (1e-7, 1e-4) if single_precision else (2e-16, 1e-9)
    outcomes = [(point, outcome(compiled, point), outcome(original, point)) for point in points]
    sizes = [np.abs(each[np.isfinite(each)]) for *_, each in outcomes if not isinstance(each, Exception)]
    floor = 1000 * epsilon * np.median([size.max(initial=0) for size in sizes] or [0])
    for point, fast, slow in outcomes:
        where = f"at {np.array2string(point, threshold=6, precision=4)}"
        # Compiled code raises only what Python did, and numba's own extensions have no Python version.
        if isinstance(fast, Exception) or isinstance(slow, NotImplementedError | TypeError):
            continue
        if isinstance(slow, Exception):
            return f"{where} Python raises {slow!r}, which compiled code misses"
        if np.isnan(slow).all() and not np.isfinite(fast).all():
            continue
        if fast.size != slow.size:
            return f"{where} compiled code gives {fast.size} values, but Python {slow.size}"
        with np.errstate(all="ignore"):
            gap, allowed = np.abs(fast - slow), tolerance * np.abs(slow) + floor
            wrong = (np.isfinite(fast) != np.isfinite(slow)) | (gap > allowed)
            if wrong.any():
                wrong &= ~(gap <= allowed + 10 * _rounding(original, point, slow, epsilon)) | np.isinf(gap)
        if wrong.any():
            i = wrong.argmax()
            return f"{where} compiled code gives {fast[i]:.10g}, but Python gives {slow[i]:.10g}"
    return None
