"""Independent Gaussian coordinates, and the random walk that suits a Gaussian. Later sections use both."""

from __future__ import annotations  # so that importing this file does not load numba

import numpy as np
from numpy.typing import ArrayLike

import coupled_mcmc as cm
from workflow.sections.internals import Floats

THEORY_COUPLINGS = "crn", "reflection", "gcrn", "optimal"


def centred(variances: ArrayLike, dimension: int) -> cm.Gaussian:
    """Independent coordinates, whose variances cycle through those given."""
    return cm.Gaussian(np.zeros(dimension), np.resize(variances, dimension))


def correlated(first: Floats, second: Floats, x0: float, y0: float, cosine: float) -> tuple[Floats, Floats]:
    """From two independent draws, starts with scaled squared norms near `x0` and `y0`, and that cosine."""
    return np.sqrt(x0) * first, np.sqrt(y0) * (cosine * first + np.sqrt(1 - cosine**2) * second)


def natural_rwm(target: cm.Gaussian, step_size: float, coupling: str, threshold: float | None = 0) -> cm.RWM:
    """The random walk with a natural step for `target`; by default its pairs never try to meet."""
    return cm.RWM(step_size / np.sqrt(target.precision_trace), None, coupling, threshold)
