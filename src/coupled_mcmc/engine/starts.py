"""Where pairs start."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.numerics.random import child_seed

Draw = Callable[[np.random.Generator], ArrayLike]
Initial = Draw | ArrayLike  # a function of a generator, one point, or rows to choose among


@dataclass(frozen=True, eq=False, repr=False)
class Points:
    """An `initial` that picks one of `points` at random."""

    points: Floats

    def __call__(self, generator: np.random.Generator) -> Floats:
        return self.points[generator.integers(len(self.points))].copy()

    def __repr__(self) -> str:
        count, dimension = self.points.shape
        return f"<{'a fixed point' if count == 1 else f'one of {count:,} points'} in dimension {dimension}>"


def as_draw(name: str, initial: Initial, dimension: int) -> Draw:
    if callable(initial):
        return initial
    if initial is None:
        raise TypeError(f"{name} is needed: a starting point, or a function from a numpy Generator to one")
    points = checks.finite_array(name, initial, [1, 2])
    if points.shape[-1] != dimension:
        raise ValueError(f"{name} must hold points of length {dimension}, but has shape {points.shape}")
    return Points(np.atleast_2d(points))


def _progress(generator: Any) -> tuple[Any, int]:
    return generator.bit_generator.state, generator.bit_generator.seed_seq.n_children_spawned


class Starts:
    """Independent starts for X and Y, from one function or two, named for error messages."""

    def __init__(self, dimension: int, **initials: Initial) -> None:
        self._dimension = dimension
        self.draws = {name: as_draw(name, initial, dimension) for name, initial in initials.items()}
        self._held: tuple[bytes, dict[str, Floats]] | None = None
        self.cautions: list[str] = []
        self._unseeded: dict[str, Floats] = {}  # the first point from a function that drew nothing
        self._judged = {name for name, draw in self.draws.items() if isinstance(draw, Points)}

    def __call__(self, seed: np.random.SeedSequence) -> dict[str, Floats]:
        if self._held and self._held[0] == seed.pool.tobytes():
            (_, starts), self._held = self._held, None
            return starts
        names = list(self.draws)
        labels = {f"X's start from {names[0]}": names[0], f"Y's start from {names[-1]}": names[-1]}
        return {label: self._draw(labels[label], label, seed, index) for index, label in enumerate(labels)}

    def first(self, seed: np.random.SeedSequence) -> dict[str, Floats]:
        """An early look at the starts of the first pair under `seed`, at no extra draw."""
        stream = child_seed(seed, 0)
        self._held = stream.pool.tobytes(), self(stream)
        return self._held[1]

    def _draw(self, name: str, label: str, seed: np.random.SeedSequence, index: int) -> Floats:
        def fresh() -> np.random.Generator:
            return np.random.default_rng(child_seed(seed, index))

        point = checks.vector(label, self.draws[name](generator := fresh()), self._dimension)
        if name in self._judged:
            return point
        if _progress(generator) == _progress(fresh()):  # no extra call: it may be working through a list
            again = self._unseeded.setdefault(name, point)
        else:
            again = np.ravel(self.draws[name](fresh()))
            self._judged.add(name)
        if not np.array_equal(point, again):
            self._judged.add(name)
            self.cautions.append(
                f"{name} does not take its randomness from the generator that it is given, so the seed "
                "does not fix the result. Write `lambda generator: generator.normal(size=...)`."
            )
        return point
