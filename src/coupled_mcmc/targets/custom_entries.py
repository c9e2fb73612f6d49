"""The compiled side of a user's own model.

Its data are the bits of three integers: the dimension, and the contexts of the log density and the gradient.
"""

from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.calling import evaluate
from coupled_mcmc.numerics.jit import entry, inline
from coupled_mcmc.targets.base import GRADIENT, LOG_DENSITY
from coupled_mcmc.targets.differences import difference_gradient


@inline
def _integer(data: Floats, index: int) -> Any:
    return np.float64(data[index]).view(np.int64)


@entry(LOG_DENSITY)
def given_log_density(data: Floats, points: Floats, caches: Floats, out: Floats) -> None:
    for chain in range(len(points)):
        evaluate(_integer(data, 1), points[chain][: _integer(data, 0)], out[chain : chain + 1])


@entry(GRADIENT)
def given_gradient(data: Floats, points: Floats, caches: Floats, out: Floats, cached: bool) -> None:
    dimension = _integer(data, 0)
    for chain in range(len(points)):
        evaluate(_integer(data, 2), points[chain][:dimension], out[chain][:dimension])


@entry(GRADIENT)
def approximate_gradient(data: Floats, points: Floats, caches: Floats, out: Floats, cached: bool) -> None:
    dimension = _integer(data, 0)
    for chain in range(len(points)):
        difference_gradient(_integer(data, 1), points[chain][:dimension], out[chain][:dimension])
