"""Starts at far-off values of the integers. A chain that stays away from the rest has found another mode."""

import math

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.targets.optimisation import ascend
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.search import FLAT

_SCOUTS = 4  # which take every value of an integer that has no more
_REACH = 100  # standard deviations each way, within an integer's bounds
_PATH_POINTS = 30


def scattered_integers(bounds: Floats, draws: Floats, generator: np.random.Generator) -> Floats:
    """Return [scout, integer]: a Latin hypercube around the draws of the integers."""
    centre, reach = np.rint(draws.mean(axis=0)), np.rint(_REACH * np.maximum(draws.std(axis=0), 1))
    lower, upper = np.clip([centre - reach, centre + reach], *bounds.T)
    strata = generator.permuted(np.indices((_SCOUTS, len(bounds)))[0], axis=0)
    return lower + np.floor((upper + 1 - lower) * (strata + 0.5) / _SCOUTS)


def _move_towards(surface: Surface, x: Floats, i: int, value: float) -> None:
    """Set `x[i]` to the value, or else to the edge of the support, which may lie well within its bounds."""
    inside, outside, x[i] = x[i], value, value
    while x[i] != inside:
        if surface.log_density(x) > -math.inf:
            inside = x[i]
        else:
            outside = x[i]
        x[i] = inside + np.trunc((outside - inside) / 2)


def start_with(surface: Surface, x: Floats, integers: Floats, level: float) -> Floats:
    """Give `x` these integers as far as its support allows, and move the other coordinates to suit them.

    Otherwise the first sweep would undo the change. The move ends at the log density `level`, because a
    hierarchical model's highest points are in the neck of a funnel.
    """
    x, size = x.copy(), x.size - integers.size
    for i, value in enumerate(integers, start=size):
        _move_towards(surface, x, i, value)
    if not size:
        return x
    top = ascend(surface, x, np.pad(surface.usable_scales(x, np.arange(size)), (0, integers.size)), FLAT)
    path = np.linspace(x, top, _PATH_POINTS)
    return next((each for each in path if surface.log_density(each) > level), top)
