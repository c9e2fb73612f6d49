"""The random walk Metropolis kernel and its two-scale couplings."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.couplings.optimal import call_optimal, optimal
from coupled_mcmc.couplings.reflective import gcrefl, reflection, reflection_maximal
from coupled_mcmc.couplings.synchronous import UNKNOWN, Slopes, crn, gcrn, gcrn_slopes
from coupled_mcmc.kernels.base import Kernel, choose_threshold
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
from coupled_mcmc.numerics.random import finish_normals, log_uniform, normal, reserve_normals
from coupled_mcmc.targets.base import ALWAYS, NEVER, call_curvature

COUPLINGS = "crn", "reflection", "gcrn", "gcrefl", "optimal"
_CRN, _REFLECTION, _GCRN, _GCREFL, _OPTIMAL = range(len(COUPLINGS))
_NOISE = PROPOSAL  # a proposal overwrites its own noise, which leaves fewer vectors to fit in the CPU's cache


@inline
def _couple(
    chains: Chains, parameters: Floats, log_u: float, shared: float
) -> tuple[tuple[float, float], Slopes, bool]:
    """Fill both noises; return each chain's log uniform and slope, and whether the proposals are equal."""
    step_size, coupling, threshold = parameters[0], int(parameters[1]), parameters[2]
    status, stream, noise = chains.status, chains.stream, chains.vectors[_NOISE]
    gap, squared_gap = chains.vectors[GAP][0], current_gap(chains)
    if squared_gap < threshold:
        return (log_u, log_u), UNKNOWN, reflection_maximal(noise, gap, squared_gap, step_size, stream)
    slopes = UNKNOWN
    if coupling == _CRN:
        crn(noise)
    elif coupling == _REFLECTION:
        reflection(noise, gap, squared_gap)
    else:
        gradients, norms = chains.vectors[current_gradients(chains, 2)], status.squared_gradient[:]
        if coupling == _OPTIMAL:
            arguments = noise, gradients, norms, step_size, log_u, stream
            return call_optimal(int(parameters[3]), arguments), UNKNOWN, False
        if coupling == _GCRN:
            slopes = gcrn(noise, gradients, norms, shared, shared)
        else:
            if not status.alignment_known:
                status.alignment[0], status.alignment[1] = dot(gradients[0], gap), dot(gradients[1], gap)
                status.alignment_known = True
            slopes = gcrefl(noise, gap, squared_gap, gradients, norms, status.alignment[:], shared)
    return (log_u, log_u), slopes, False


@inline
def _may_accept(
    chains: Chains, chain: int, step_size: float, direction: Floats, log_u: float, slope: float
) -> bool:
    """False only if an upper bound on the log ratio already rejects, so no result changes."""
    model = chains.models[chain]
    if model.early_rejection == NEVER or not chains.status.gradient_known[chain]:
        return True
    if math.isnan(slope):
        slope = dot(chains.vectors[scaled_gradient_row(chains)][chain], chains.vectors[_NOISE][chain])
    bound = step_size * slope
    return not (
        log_u > bound
        or log_u > bound - step_size**2 * call_curvature(model.curvature, (model.data, direction))
    )


@inline
def _gcrn_rejects_both(chains: Chains, step_size: float, log_u: float, shared: float) -> bool:
    """The first bound of `_may_accept`, which GCRN can apply before the noise exists."""
    if chains.models[0].early_rejection == NEVER or chains.models[1].early_rejection == NEVER:
        return False
    current_gradients(chains, 2)
    slope_x, slope_y = gcrn_slopes(chains.status.squared_gradient[:], shared, shared)
    return log_u > step_size * slope_x and log_u > step_size * slope_y


@inline
def random_walk(chains: Chains, parameters: Floats, count: int, move: int) -> None:
    step_size, coupling, threshold = parameters[0], int(parameters[1]), parameters[2]
    vectors = chains.vectors
    reserve_normals(chains.stream, vectors[_NOISE][0])
    log_u_x = log_u_y = log_uniform(chains.stream)
    shared = math.nan  # the noises' component along the gradients
    if count == 2 and _GCRN <= coupling <= _GCREFL and not current_gap(chains) < threshold:
        shared = normal(chains.stream)
        if coupling == _GCRN and _gcrn_rejects_both(chains, step_size, log_u_x, shared):
            conclude(chains, move, False, False, False)
            return
    finish_normals(chains.stream, vectors[_NOISE][0], chains.status.dimension)
    slopes, equal = UNKNOWN, False
    if count == 2:
        (log_u_x, log_u_y), slopes, equal = _couple(chains, parameters, log_u_x, shared)
    if chains.models[0].early_rejection == ALWAYS:
        current_gradients(chains, count)
    directions = vectors[precondition(chains, FORWARD, _NOISE, DIRECTION, 0, count)]

    x_may = _may_accept(chains, 0, step_size, directions[0], log_u_x, slopes[0])
    y_may = count == 2 and _may_accept(chains, 1, step_size, directions[1], log_u_y, slopes[1])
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
