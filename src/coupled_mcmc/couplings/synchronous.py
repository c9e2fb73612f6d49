"""Couplings that give both chains nearly the same noise: CRN and GCRN.

Throughout this package `noise[0]` arrives holding Z ~ N(0, I), and the rows of `noise` leave holding
the two chains' noises, each exactly N(0, I). See Papp and Sherlock, arXiv:2211.12585, Section 3.3.
"""

import math

from coupled_mcmc.checks import Floats
from coupled_mcmc.numerics.jit import inline
from coupled_mcmc.numerics.lanes import LANES, load, store
from coupled_mcmc.numerics.linear import add_multiple, copy, dot, three_dots

# Each noise's inner product with its chain's gradient, where a coupling knows it without another pass.
Slopes = tuple[float, float]
UNKNOWN = math.nan, math.nan


@inline
def can_normalise(squared_norm: float) -> bool:
    return 1e-280 < squared_norm < math.inf  # smaller squares have lost digits to underflow


@inline
def crn(noise: Floats) -> None:
    copy(noise[0], noise[1])


@inline
def slope_of(squared_norm: float, along: float) -> float:
    """The slope of a noise whose component along the gradient is `along`; NaN for a null gradient."""
    return along * math.sqrt(squared_norm) if can_normalise(squared_norm) else math.nan


@inline
def set_slope(noise: Floats, gradient: Floats, squared_norm: float, slope: float) -> None:
    add_multiple(noise, (slope - dot(noise, gradient)) / squared_norm, gradient, noise)


@inline
def gcrn_slopes(squared_norms: Floats, along_x: float, along_y: float) -> Slopes:
    """What `gcrn` will return, which does not depend on the noise."""
    slopes = slope_of(squared_norms[0], along_x), slope_of(squared_norms[1], along_y)
    return UNKNOWN if math.isnan(slopes[0] + slopes[1]) else slopes


@inline
def gcrn(noise: Floats, gradients: Floats, squared_norms: Floats, along_x: float, along_y: float) -> Slopes:
    """Set each noise's component along its own chain's gradient; GCRN proper uses one normal for both."""
    new_x, new_y = gcrn_slopes(squared_norms, along_x, along_y)
    if math.isnan(new_x):
        crn(noise)
        return UNKNOWN
    noise_x, noise_y, gradient_x, gradient_y = noise[0], noise[1], gradients[0], gradients[1]
    old_x, old_y, _ = three_dots(noise_x, gradient_x, gradient_y, gradient_y)
    factor_x, factor_y = (new_x - old_x) / squared_norms[0], (new_y - old_y) / squared_norms[1]
    for i in range(0, noise_x.size, LANES):
        common = load(noise_x, i)
        store(noise_x, i, common + factor_x * load(gradient_x, i))
        store(noise_y, i, common + factor_y * load(gradient_y, i))
    return new_x, new_y
