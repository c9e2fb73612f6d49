"""The Pareto k diagnostic (Vehtari et al., 2024, JMLR 25): a tail of shape k has moments below 1 / k.

ArviZ has it too, but is a large package that the library does not need otherwise.
"""

import math

import numpy as np
from scipy import special

from coupled_mcmc.checks import Floats

_TAIL_PER_ROOT = 7.1  # the usual 3 is meant for thousands of draws, and from 200 is too noisy
TIED_ULPS = 1000  # excesses of fewer rounding errors are ties
_LEAST_GRID, _PRIOR_SCALE = 30, 3  # as Zhang and Stephens have them


def tail_size(count: int) -> int:
    """How many of so many values make up a tail."""
    return int(min(count / 2, _TAIL_PER_ROOT * math.sqrt(count)))


def pareto_k(values: Floats) -> float:
    """The shape of a generalised Pareto fit to the largest values; NaN if they are too tied to tell.

    The fit is that of Zhang and Stephens (2009), Technometrics 51: a posterior mean on a fixed grid.
    """
    size = tail_size(values.size)
    largest = np.sort(values)[-size - 1 :]
    excesses = largest[1:] - largest[0]
    quartile = excesses[int(size / 4 + 0.5) - 1]
    if not quartile > TIED_ULPS * math.ulp(largest[0]):
        return math.nan
    points = _LEAST_GRID + math.isqrt(size)
    grid = np.sqrt(points / (np.arange(points) + 0.5)) - 1
    rates = grid / (_PRIOR_SCALE * quartile) - 1 / excesses[-1]  # k / scale
    shapes = np.log1p(np.outer(rates, excesses)).mean(axis=1)
    with np.errstate(all="ignore"):
        profile = np.nan_to_num(size * (np.log(rates / shapes) - shapes), nan=-np.inf)
    return float(np.log1p(special.softmax(profile) @ rates * excesses).mean())


def heavier_tail(values: Floats) -> float:
    """The larger Pareto k of the upper and the lower tail."""
    return float(np.fmax(pareto_k(values), pareto_k(-values)))
