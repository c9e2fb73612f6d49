"""The forms that an estimator's `initial` may take."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats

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
