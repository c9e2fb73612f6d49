"""The three elliptical targets."""

from __future__ import annotations  # so that importing this file does not load numba

import numpy as np

import coupled_mcmc as cm
from workflow.sections.elliptical.settings import Shapes
from workflow.sections.spherical.model import centred


def autoregression(correlation: float, dimension: int) -> cm.Gaussian:
    """Covariance correlation^|i - j|, through its tridiagonal precision."""
    bands = np.outer([1 + correlation**2, -correlation], np.ones(dimension))
    for end in 0, -1:
        bands[0, end] -= correlation**2
    return cm.Gaussian.from_banded_precision(np.zeros(dimension), bands / (1 - correlation**2))


def elliptical_targets(
    shapes: Shapes, dimension: int, generator: np.random.Generator
) -> dict[str, cm.Gaussian]:
    return {
        "ar1": autoregression(shapes["correlation"], dimension),
        "chi_square": centred(generator.chisquare(shapes["degrees_of_freedom"], dimension), dimension),
        "alternating": centred(shapes["variances"], dimension),
    }
