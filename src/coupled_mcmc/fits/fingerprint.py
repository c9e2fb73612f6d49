"""Tell whether two runs are of one target, even where only their files are left."""

from typing import NamedTuple

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.custom_kernel import CustomKernel
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.support import NEAR, around, find_support
from coupled_mcmc.targets.surface import Surface

# Part of the file format: the boxes that points are drawn from, and the steps of a sampler with no density.
_BOXES, _BOXES_IF_LARGE, _LARGE, _SAMPLER_STEPS = 4, 2, 200, 20
# Two machines may differ in the last digits. The loose relative tolerance holds until it would hide a
# difference that matters, and the tight one from there on.
_LOOSE, _TIGHT, _MATTERS = 1e-8, 1e-12, 1e-3


def _close(ours: Floats, theirs: Floats, sizes: Floats) -> bool:
    with np.errstate(invalid="ignore"):
        tolerance = np.maximum(_TIGHT * sizes, np.minimum(_LOOSE * (_MATTERS + sizes), _MATTERS))
        is_near = np.abs(ours - theirs) <= np.nan_to_num(tolerance, posinf=0)
        return bool(np.all(is_near | np.isclose(ours, theirs, 0, 0, equal_nan=True)))


def _close_up_to_constant(ours: Floats, theirs: Floats) -> bool:
    sizes = 1 + np.abs(ours) + np.abs(theirs)
    least = np.argsort(sizes)[:1]  # the pair with the least rounding error gives the constant
    return _close(ours - ours[least], theirs - theirs[least], sizes)


def _log_densities(target: BaseTarget, points: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.array(list(map(Surface(target).log_density, points)))


class Fingerprint(NamedTuple):
    """What a target gives at points that depend on nothing but itself, and at some that its chains visited.

    The first kind can be compared between two files, but may lie too far from the mass to show a difference.
    """

    log_densities: Floats
    quantities: Floats
    visited: Floats = np.empty((0, 0))  # formats 1 and 2 lack them
    at_visited: Floats = np.empty(0)

    def having_visited(self, target: BaseTarget, points: Floats) -> "Fingerprint":
        if len(points) <= len(self.visited) or not target.has_density:
            return self
        return self._replace(visited=points, at_visited=_log_densities(target, points))

    def matches(
        self, other: "Fingerprint", our_target: BaseTarget | None, their_target: BaseTarget | None
    ) -> bool:
        """Whether two targets agree, up to a constant. One at hand is tried where the other's chains went."""
        if [each.shape for each in self[:2]] != [each.shape for each in other[:2]]:
            return False
        crossed = (self, their_target), (other, our_target)
        tried = [(each, target) for each, target in crossed if target and len(each.visited)]
        ours, theirs = self.log_densities, other.log_densities
        is_blurred = not tried and _TIGHT * np.abs(ours).max(initial=0) > _MATTERS  # only the constant shows
        again = ((each.at_visited, _log_densities(target, each.visited)) for each, target in tried)
        return (
            _close(self.quantities, other.quantities, np.abs(self.quantities))
            and (_close(ours, theirs, np.abs(ours)) if is_blurred else _close_up_to_constant(ours, theirs))
            and all(_close_up_to_constant(*each) for each in again)
        )


def fingerprint_of(target: BaseTarget, kernel: Kernel | None) -> Fingerprint:
    """Take a target's fingerprint. Without a density a short chain stands in; on failure it is empty."""
    generator = np.random.default_rng(0)
    try:
        with np.errstate(all="ignore"):
            if isinstance(kernel, CustomKernel) and not target.has_density:
                states = [np.ones(target.dimension)]
                for _ in range(_SAMPLER_STEPS):
                    states.append(kernel.checked_step(states[-1], generator))
                return Fingerprint(np.empty(0), np.mean(states, axis=0))
            surface, boxes = Surface(target), _BOXES if target.dimension <= _LARGE else _BOXES_IF_LARGE
            anchor = find_support(surface, generator)
            points = np.array([anchor, *around(surface, anchor, [NEAR] * boxes, generator)])
            quantities = np.append(target.constrained(points[:2]), target.signature)
            return Fingerprint(_log_densities(target, points), quantities)
    except Exception:  # a user's function need not work at points that the user did not choose
        return Fingerprint(np.empty(0), np.empty(0))
    finally:
        target.take_findings()
