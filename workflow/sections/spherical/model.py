"""Independent Gaussian coordinates, and the random walk that suits a Gaussian. Later sections use both."""

from __future__ import annotations  # so that importing this file does not load numba

import numpy as np
from numpy.typing import ArrayLike

import coupled_mcmc as cm

THEORY_COUPLINGS = "crn", "reflection", "gcrn", "optimal"


def centred(variances: ArrayLike, dimension: int) -> cm.Gaussian:
    """Independent coordinates, whose variances cycle through those given."""
    return cm.Gaussian(np.zeros(dimension), np.resize(variances, dimension))


def natural_rwm(target: cm.Gaussian, step_size: float, coupling: str, threshold: float | None = 0) -> cm.RWM:
    """The random walk with a natural step for `target`; by default its pairs never try to meet."""
    return cm.RWM(step_size / np.sqrt(target.precision_trace), None, coupling, threshold)
