"""Finite differences in place of a gradient.

Each increment is a function of the point alone, so the kernels stay exact and a run depends only on its seed.
"""

import math

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.interface import evaluate
from coupled_mcmc.numerics.jit import inline, subroutine

_TRIES = 12
_LARGEST_BEND = 0.01  # a second difference of this size is an increment of a tenth of a standard deviation


@inline
def rounding_error(log_density: float, other: float) -> float:
    """Of a log density that took these two values; their last digits tell single precision from double."""
    single = np.float32(log_density) == log_density and np.float32(other) == other
    return (1.2e-7 if single else 2.2e-16) * (1 + abs(log_density))


@inline
def _log_density_at(context: int, point: Floats, i: int, coordinate: float, scratch: Floats) -> float:
    kept, point[i] = point[i], coordinate
    evaluate(context, point, scratch)
    point[i] = kept
    return scratch[0]


@subroutine
def _slope(context: int, point: Floats, i: int, log_density: float, scratch: Floats) -> float:
    """Seek an increment that is short beside the curvature, yet long beside the rounding error."""
    x, slope, shrunk = point[i], 0.0, False
    increment = 1e-3 * abs(x) if abs(x) > 1e-30 else 1e-3
    for _ in range(_TRIES):
        increment = max((x + increment) - x, 4e-16 * abs(x))
        ahead = _log_density_at(context, point, i, x + increment, scratch) - log_density
        behind = log_density - _log_density_at(context, point, i, x - increment, scratch)
        if not math.isfinite(ahead + behind):
            if math.isfinite(ahead) or math.isfinite(behind):  # the support's edge
                one_sided = ahead if math.isfinite(ahead) else behind
                slope = one_sided / increment if one_sided else slope
                if abs(one_sided) < _LARGEST_BEND:
                    break
            increment, shrunk = increment / 100, True
            continue
        slope = (ahead + behind) / (2 * increment)
        noise = rounding_error(log_density + ahead, log_density - behind)
        excess = abs(ahead - behind) / max(_LARGEST_BEND, 100 * noise)
        change = max(abs(ahead), abs(behind))
        if excess > 1:
            increment, shrunk = increment * max(1e-4, 0.5 / math.sqrt(excess)), True
        elif change < max(1e-5, 100 * noise) and not shrunk:
            increment *= 100
        else:
            break
    return slope


@subroutine
def difference_gradient(context: int, point: Floats, out: Floats) -> None:
    """It costs two densities per coordinate, and two more for each change of increment."""
    evaluate(context, point, out[:1])
    log_density = out[0]
    for i in range(point.size):
        out[i] = (
            _slope(context, point, i, log_density, out[i : i + 1]) if math.isfinite(log_density) else math.nan
        )
