"""The asymptotically optimal Markovian coupling (Papp and Sherlock, Appendix B.1).

To first order a proposal is accepted when its margin, slope * Z - log U, is large enough, where Z is
the noise along the gradient. Both chains take the same quantile of their margin, then split it back.
"""

import math

import numpy as np
from numba import types

from coupled_mcmc.checks import Floats
from coupled_mcmc.couplings.synchronous import gcrn
from coupled_mcmc.numerics.jit import caller, entry, subroutine
from coupled_mcmc.numerics.linear import ROWS, VECTOR
from coupled_mcmc.numerics.random import STREAM, Stream, log_uniform, normal
from coupled_mcmc.numerics.special import normal_log_cdf, normal_quantile

# Outside these slopes the margin is all U or all Z, so GCRN does as well and loses no digits.
_FLATTEST, _STEEPEST = 1e-8, 1e3
OPTIMAL = types.UniTuple(types.float64, 2)(ROWS, ROWS, VECTOR, types.float64, types.float64, STREAM)
call_optimal = caller(OPTIMAL)


@subroutine
def _split_margin(slope: float, log_tail: float, log_split: float) -> tuple[float, float]:
    """Return (Z, log U) for the margin exceeded with probability exp(log_tail)."""
    # The log survival function is concave, so Newton's method descends steadily from this upper bound.
    log_half = log_tail - math.log(2.0)
    margin = -slope * normal_quantile(log_half) - log_half
    for _ in range(200):
        log_density = 0.5 * slope * slope - margin + normal_log_cdf(margin / slope - slope)
        log_survival = np.logaddexp(normal_log_cdf(-margin / slope), log_density)
        change = (log_survival - log_tail) * math.exp(log_survival - log_density)
        margin += change
        if not change < -1e-12 * (1 + abs(margin)):
            break
    along = slope + normal_quantile(log_split + normal_log_cdf(margin / slope - slope))
    return along, slope * along - margin


# An entry point of its own, so that only those who use it wait for it to compile.
@entry(OPTIMAL)
def optimal(
    noise: Floats, gradients: Floats, squared_norms: Floats, step_size: float, log_u: float, stream: Stream
) -> tuple[float, float]:
    """Couple the noises, and return the log uniforms that each chain must use to accept."""
    slope_x, slope_y = step_size * math.sqrt(squared_norms[0]), step_size * math.sqrt(squared_norms[1])
    if _FLATTEST < slope_x < _STEEPEST and _FLATTEST < slope_y < _STEEPEST:
        log_split = log_uniform(stream)  # shared, so that equal chains stay equal
        along_x, log_u_x = _split_margin(slope_x, log_u, log_split)
        along_y, log_u_y = _split_margin(slope_y, log_u, log_split)
    else:
        along_x = along_y = normal(stream)
        log_u_x = log_u_y = log_u
    gcrn(noise, gradients, squared_norms, along_x, along_y)
    return log_u_x, log_u_y
