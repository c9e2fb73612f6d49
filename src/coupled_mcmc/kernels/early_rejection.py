"""Reject a random walk's proposal on a log-concave target without evaluating the density there.

The log ratio is at most h times the noise's slope, its inner product with the gradient, less h^2 times
the target's curvature. Only proposals that the exact test would reject are turned away.
"""

import math

from coupled_mcmc.checks import Floats
from coupled_mcmc.kernels.metropolis import scaled_gradient_row
from coupled_mcmc.kernels.state import Chains
from coupled_mcmc.numerics.jit import inline
from coupled_mcmc.numerics.linear import dot
from coupled_mcmc.targets.base import ALWAYS, NEVER, call_curvature


@inline
def draws_slope_first(chains: Chains) -> bool:
    """Whether to draw the slope before the rest of the noise, which a third of the steps then never need."""
    return chains.models[0].early_rejection == ALWAYS and chains.models[1].early_rejection == ALWAYS


@inline
def slope_rejects(step_size: float, log_u: float, slope: float) -> bool:
    return log_u > step_size * slope  # false for a slope that is unknown


@inline
def may_accept(
    chains: Chains, chain: int, step_size: float, noise: Floats, direction: Floats, log_u: float, slope: float
) -> bool:
    model = chains.models[chain]
    if model.early_rejection == NEVER or not chains.status.gradient_known[chain]:
        return True
    if math.isnan(slope):
        slope = dot(chains.vectors[scaled_gradient_row(chains)][chain], noise)
    if slope_rejects(step_size, log_u, slope):
        return False
    curvature = call_curvature(model.curvature, (model.data, direction))
    return not log_u > step_size * (slope - step_size * curvature)
