"""Line up the coordinates of two targets by their names."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.findings import Finding, names_differ
from coupled_mcmc.numerics.foreign import read_word
from coupled_mcmc.numerics.jit import entry, inline
from coupled_mcmc.numerics.lanes import padded
from coupled_mcmc.targets.base import (
    GRADIENT,
    LOG_DENSITY,
    BaseTarget,
    call_gradient,
    call_log_density,
    check_target,
)

# data: the dimension, which is all the data of a target with names, and then `order`.
# cache: the point in the original's order, the original's gradient there, and its own cache.
_ADDRESS, _CONTEXT = range(2)  # the words of a context: the original's function, and its own context


@inline
def _to_original(data: Floats, point: Floats, out: Floats) -> None:
    for i in range(data.size - 1):
        out[int(data[1 + i])] = point[i]


@entry(LOG_DENSITY)
def _log_density(data: Floats, points: Floats, caches: Floats, out: Floats, context: int) -> None:
    width = points.shape[1]
    for chain in range(len(points)):
        point, cache = caches[chain][:width], caches[chain][2 * width :]
        _to_original(data, points[chain], point)
        arguments = data, point[None, :], cache[None, :], out[chain : chain + 1], read_word(context, _CONTEXT)
        call_log_density(read_word(context, _ADDRESS), arguments)


@entry(GRADIENT)
def _gradient(data: Floats, points: Floats, caches: Floats, out: Floats, _: bool, context: int) -> None:
    width = points.shape[1]
    for chain in range(len(points)):
        point = caches[chain][:width]
        gradient = caches[chain][width : 2 * width]
        cache = caches[chain][2 * width :]
        _to_original(data, points[chain], point)
        inner = read_word(context, _CONTEXT)
        arguments = data, point[None, :], cache[None, :], gradient[None, :], False, inner
        call_gradient(read_word(context, _ADDRESS), arguments)
        for i in range(data.size - 1):
            out[chain][i] = gradient[int(data[1 + i])]


class Reordered(BaseTarget):
    """A user's target, whose coordinate `order[i]` becomes coordinate i."""

    _entries = _log_density, _gradient
    _may_be_undefined = True

    def __init__(self, original: BaseTarget, order: Sequence[int]) -> None:
        self._original, self._order = original, np.array(order)
        self.dimension = original.dimension
        self._data = np.append(float(self.dimension), self._order)
        self._cache_size = 2 * padded(self.dimension) + original._cache_size
        model = original.compiled_model()
        words = [model.log_density, model.density_context], [model.gradient, model.gradient_context]
        self._words = np.array(words)
        self._contexts = self._words[0].ctypes.data, self._words[1].ctypes.data
        self.gradient_price, self.user_functions = original.gradient_price, original.user_functions

    def __reduce__(self) -> tuple[Any, ...]:
        return Reordered, (self._original, self._order)

    @property
    def centre(self) -> Floats:
        return self._original.centre[self._order]

    def from_original(self, name: str, x: ArrayLike) -> Floats:
        return checks.vector(name, x, self.dimension)[self._order]

    def to_original(self, points: ArrayLike) -> Floats:
        return np.take(points, np.argsort(self._order), axis=-1)

    def log_density(self, x: ArrayLike) -> float:
        return self._original.log_density(self.to_original(x))

    def gradient(self, x: ArrayLike) -> Floats:
        return self._original.gradient(self.to_original(x))[self._order]

    @property
    def interpreted(self) -> bool:
        return self._original.interpreted

    def check_near(self, start: Floats) -> None:
        self._original.check_near(self.to_original(start))

    def why_not_finite(self, x: Floats) -> str:
        return self._original.why_not_finite(self.to_original(x))

    def confirm(self, points: ArrayLike) -> bool:
        return self._original.confirm(self.to_original(points))

    def confirm_run(self, iterations: int, visited: Any) -> bool:
        return self._original.confirm_run(iterations, self.to_original(visited))

    def take_findings(self) -> list[Finding]:
        return self._original.take_findings()

    def transformed(self, x: Floats) -> dict[str, float]:
        return self._original.transformed(self.to_original(x))


def _check_transforms(target: BaseTarget, other: BaseTarget) -> None:
    x = np.linspace(0.3, 0.7, target.dimension)
    ours, theirs = target.transformed(x), other.transformed(x)
    shared = [name for name in ours if name in theirs]
    differing = [name for name in shared if not np.isclose(ours[name], theirs[name], atol=0, equal_nan=True)]
    if differing:
        raise ValueError(
            f"The two models transform {differing[0]} differently, as when its bounds differ. Chains are "
            "compared on the unconstrained scale, so declare the same bounds in both."
        )


def lined_up(name: str, other: BaseTarget, target: BaseTarget) -> tuple[BaseTarget, list[Finding]]:
    """`other` with its coordinates in the order of `target`'s, and any findings about their pairing."""
    check_target(name, other)
    if other.dimension != target.dimension:
        raise ValueError(f"the targets' dimensions differ: {target.dimension} and {other.dimension}")
    ours, theirs = target.coordinates, other.coordinates
    if ours is None or theirs is None:
        return other, []
    positions = {label: position for position, label in enumerate(theirs)}
    if missing := [label for label in ours if label not in positions]:
        other_name = theirs[ours.index(missing[0])]
        if any(positions.get(label, position) != position for position, label in enumerate(ours)):
            raise ValueError(
                f"{name} has no coordinate named {missing[0]!r}, and has {other_name!r} in its place; "
                "give both targets the same names, in any order"
            )
        _check_transforms(target, other)
        return other, [names_differ(missing, other_name)]
    if ours != theirs:
        other = Reordered(other, [positions[label] for label in ours])
    _check_transforms(target, other)
    return other, []
