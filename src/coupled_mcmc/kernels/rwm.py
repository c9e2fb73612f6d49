"""The random walk Metropolis kernel and its two-scale couplings."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.couplings.optimal import call_optimal, optimal
from coupled_mcmc.couplings.reflective import gcrefl, gcrefl_slopes, reflection, reflection_maximal
from coupled_mcmc.couplings.synchronous import UNKNOWN, Slopes, crn, gcrn, gcrn_slopes, set_slope, slope_of
from coupled_mcmc.kernels.base import Kernel, choose_threshold
from coupled_mcmc.kernels.early_rejection import draws_slope_first, may_accept, slope_rejects
from coupled_mcmc.kernels.metropolis import (
    accepts,
    conclude,
    current_gap,
    current_gradients,
    evaluate_proposals,
    scaled_gradient_row,
    select,
)
from coupled_mcmc.kernels.preconditioning import FORWARD, precondition
from coupled_mcmc.kernels.state import DIRECTION, GAP, POSITION, PROPOSAL, STEP, Chains
from coupled_mcmc.numerics.jit import entry, inline
from coupled_mcmc.numerics.linear import add_multiple, copy, dot
from coupled_mcmc.numerics.random import fill_normal, log_uniform, normal
from coupled_mcmc.targets.base import ALWAYS

COUPLINGS = "crn", "reflection", "gcrn", "gcrefl", "optimal"
_CRN, _REFLECTION, _GCRN, _GCREFL, _OPTIMAL = range(len(COUPLINGS))
_NOISE = PROPOSAL  # a proposal overwrites its own noise, which leaves fewer vectors to fit in the CPU's cache


@inline
def _couple(
    chains: Chains, parameters: Floats, log_u: float, shared: float, along_gap: float
) -> tuple[tuple[float, float], Slopes, bool]:
    """Fill both noises; return each chain's log uniform and slope, and whether the proposals are equal."""
    step_size, coupling, threshold = parameters[0], parameters[1], parameters[2]
    status, stream, noise = chains.status, chains.stream, chains.vectors[_NOISE]
    gap, squared_gap = chains.vectors[GAP][0], status.squared_gap
    if squared_gap < threshold:
        return (log_u, log_u), UNKNOWN, reflection_maximal(noise, gap, squared_gap, step_size, stream)
    slopes = UNKNOWN
    if coupling == _CRN:
        crn(noise)
    elif coupling == _REFLECTION:
        reflection(noise, gap, squared_gap)
    else:
        gradients, norms = chains.vectors[scaled_gradient_row(chains)], status.squared_gradient[:]
        if coupling == _OPTIMAL:
            arguments = noise, gradients, norms, step_size, log_u, stream
            return call_optimal(np.int64(parameters[3]), arguments), UNKNOWN, False
        if coupling == _GCRN:
            slopes = gcrn(noise, gradients, norms, shared, shared)
        else:
            slopes = gcrefl(noise, gap, squared_gap, gradients, norms, status.alignment[:], shared, along_gap)
    return (log_u, log_u), slopes, False


@inline
def _prepare(chains: Chains, coupling: float, threshold: float, count: int) -> bool:
    """Bring up to date what this step reads; return whether it is one of GCRN or GCRefl."""
    status = chains.status
    with_gradients = count == 2 and not current_gap(chains) < threshold and coupling >= _GCRN
    if with_gradients or chains.models[0].early_rejection == ALWAYS:
        gradients, gap = chains.vectors[current_gradients(chains, count)], chains.vectors[GAP][0]
        if with_gradients and coupling == _GCREFL and not status.alignment_known:
            status.alignment[0], status.alignment[1] = dot(gradients[0], gap), dot(gradients[1], gap)
            status.alignment_known = True
    return with_gradients and coupling != _OPTIMAL


@inline
def random_walk(chains: Chains, parameters: Floats, count: int, move: int) -> None:
    step_size, coupling, threshold = parameters[0], parameters[1], parameters[2]
    status, stream, vectors = chains.status, chains.stream, chains.vectors
    noise, norms = vectors[_NOISE], status.squared_gradient[:]
    shares_slope = _prepare(chains, coupling, threshold, count)
    slope_first = (shares_slope or count == 1) and draws_slope_first(chains)
    if not slope_first:
        fill_normal(stream, noise[0], status.dimension)
    log_u_x = log_u_y = log_uniform(stream)
    shared = normal(stream) if shares_slope or slope_first else math.nan  # the component along the gradients
    slopes, along_gap, equal = UNKNOWN, math.nan, False
    if slope_first:
        if count == 1:
            slopes = slope_of(norms[0], shared), -math.inf
        elif coupling == _GCRN:
            slopes = gcrn_slopes(norms, shared, shared)
        else:
            along_gap = normal(stream) * math.sqrt(status.squared_gap)
            slopes = gcrefl_slopes(status.squared_gap, norms, status.alignment[:], shared, along_gap)
        if slope_rejects(step_size, log_u_x, slopes[0]) and slope_rejects(step_size, log_u_y, slopes[1]):
            status.proposed[move] += 1
            return
        fill_normal(stream, noise[0], status.dimension)
    if count == 2:
        (log_u_x, log_u_y), slopes, equal = _couple(chains, parameters, log_u_x, shared, along_gap)
    elif not math.isnan(slopes[0]):
        set_slope(noise[0], vectors[scaled_gradient_row(chains)][0], norms[0], slopes[0])
    directions = vectors[precondition(chains, FORWARD, _NOISE, DIRECTION, 0, count)]

    x_may = may_accept(chains, 0, step_size, noise[0], directions[0], log_u_x, slopes[0])
    y_may = count == 2 and may_accept(chains, 1, step_size, noise[1], directions[1], log_u_y, slopes[1])
    first, last = select(x_may, y_may)
    if first < last:
        for chain in range(first, last):
            add_multiple(vectors[POSITION][chain], step_size, directions[chain], vectors[PROPOSAL][chain])
        if equal and x_may:
            copy(vectors[PROPOSAL][0], vectors[PROPOSAL][1])
        evaluate_proposals(chains, first, last)
    x_accepts = x_may and accepts(chains, 0, log_u_x, 0.0)
    conclude(chains, move, x_accepts, y_may and accepts(chains, 1, log_u_y, 0.0), equal)


@entry(STEP)
def _rwm_step(chains: Chains, parameters: Floats, count: int) -> None:
    random_walk(chains, parameters, count, 0)


@dataclass(frozen=True, eq=False, repr=False)
class RWM(Kernel):
    """Random walk Metropolis, which proposes x + step_size * P Z.

    Parameters
    ----------
    step_size
        The step h.
    preconditioner
        P: a vector of scales or a lower-triangular factor.
    coupling
        "gcrefl", "gcrn", "reflection", "crn" or "optimal" (Papp and Sherlock, arXiv:2211.12585).
    threshold
        A pair with |P^-1 (x - y)|^2 below it uses the reflection-maximal coupling, and so can meet.
        0 never does, inf always does, and None picks a value from the step size.
    """

    step_size: float
    preconditioner: ArrayLike | None = None
    coupling: str = "gcrefl"
    threshold: float | None = None

    _step = _rwm_step
    _moves = ("rwm",)
    _needs_gradient = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("step_size", checks.positive)
        self._check("coupling", checks.choice, COUPLINGS)

    def _parameters(self, dimension: int) -> list[float]:
        threshold = choose_threshold(self.threshold, self.coupling, self.step_size, dimension)
        address = optimal.compiled.address if self.coupling == "optimal" else 0  # a double holds it exactly
        return [self.step_size, COUPLINGS.index(self.coupling), threshold, address]
