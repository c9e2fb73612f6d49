"""The random walk Metropolis kernel and its two-scale couplings."""

import math
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.couplings import declarations
from coupled_mcmc.couplings.declarations import BUILT_IN, Declaration, Geometry, OutsideCoupling
from coupled_mcmc.couplings.optimal import call_optimal, optimal
from coupled_mcmc.couplings.reflective import gcrefl, gcrefl_slopes, reflection, reflection_maximal
from coupled_mcmc.couplings.synchronous import UNKNOWN, Slopes, crn, gcrn, gcrn_slopes, set_slope, slope_of
from coupled_mcmc.kernels.base import Kernel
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
from coupled_mcmc.kernels.preconditioning import FORWARD, precondition, scale_gradient, whiten
from coupled_mcmc.kernels.state import DIRECTION, GAP, OUTSIDE_COUPLING, POSITION, PROPOSAL, STEP, Chains
from coupled_mcmc.numerics.jit import caller, entry, inline
from coupled_mcmc.numerics.linear import add_multiple, copy, dot
from coupled_mcmc.numerics.random import fill_normal, log_uniform, normal
from coupled_mcmc.targets.base import ALWAYS, BaseTarget, check_target
from coupled_mcmc.targets.surface import Surface

# The kernel's parameters. The last four come from its coupling's declaration.
_STEP_SIZE, _THRESHOLD, _FORMULA, _NEEDS_GRADIENT, _SHARES_SLOPE, _NEEDS_ALIGNMENT = range(6)
_call_outside_coupling = caller(OUTSIDE_COUPLING)
_NOISE = PROPOSAL  # a proposal overwrites its own noise, which leaves fewer vectors to fit in the CPU's cache


@inline
def _couple(
    chains: Chains, parameters: Floats, log_u: float, shared: float, along_gap: float
) -> tuple[tuple[float, float], Slopes, bool]:
    """Fill both noises; return each chain's log uniform and slope, and whether the proposals are equal."""
    step_size, formula = parameters[_STEP_SIZE], parameters[_FORMULA]
    status, stream, noise = chains.status, chains.stream, chains.vectors[_NOISE]
    gap, squared_gap = chains.vectors[GAP][0], status.squared_gap
    if squared_gap < parameters[_THRESHOLD]:
        return (log_u, log_u), UNKNOWN, reflection_maximal(noise, gap, squared_gap, step_size, stream)
    gradients, norms = chains.vectors[scaled_gradient_row(chains)], status.squared_gradient[:]
    log_uniforms, slopes = (log_u, log_u), UNKNOWN
    if formula == declarations.CRN:
        crn(noise)
    elif formula == declarations.REFLECTION:
        reflection(noise, gap, squared_gap)
    elif formula == declarations.GCRN:
        slopes = gcrn(noise, gradients, norms, shared, shared)
    elif formula == declarations.GCREFL:
        slopes = gcrefl(noise, gap, squared_gap, gradients, norms, status.alignment[:], shared, along_gap)
    elif formula == declarations.OPTIMAL:
        log_uniforms = call_optimal(status.coupling_code, (noise, gradients, norms, step_size, log_u, stream))
    else:
        _call_outside_coupling(status.coupling_code, (chains, noise, parameters[_NEEDS_GRADIENT] != 0))
    return log_uniforms, slopes, False


@inline
def _prepare(chains: Chains, parameters: Floats, count: int) -> bool:
    """Bring up to date what this step reads; return whether its noises share their slope."""
    status = chains.status
    far_apart = count == 2 and not current_gap(chains) < parameters[_THRESHOLD]
    if (far_apart and parameters[_NEEDS_GRADIENT] != 0) or chains.models[0].early_rejection == ALWAYS:
        gradients, gap = chains.vectors[current_gradients(chains, count)], chains.vectors[GAP][0]
        if far_apart and parameters[_NEEDS_ALIGNMENT] != 0 and not status.alignment_known:
            status.alignment[0], status.alignment[1] = dot(gradients[0], gap), dot(gradients[1], gap)
            status.alignment_known = True
    return far_apart and parameters[_SHARES_SLOPE] != 0


@inline
def random_walk(chains: Chains, parameters: Floats, count: int, move: int) -> None:
    step_size = parameters[_STEP_SIZE]
    status, stream, vectors = chains.status, chains.stream, chains.vectors
    noise, norms = vectors[_NOISE], status.squared_gradient[:]
    shares_slope = _prepare(chains, parameters, count)
    slope_first = (shares_slope or count == 1) and draws_slope_first(chains)
    if not slope_first:
        fill_normal(stream, noise[0], status.dimension)
    log_u_x = log_u_y = log_uniform(stream)
    shared = normal(stream) if shares_slope or slope_first else math.nan  # the component along the gradients
    slopes, along_gap, equal = UNKNOWN, math.nan, False
    if slope_first:
        if count == 1:
            slopes = slope_of(norms[0], shared), -math.inf
        elif parameters[_FORMULA] == declarations.GCRN:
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
    y_accepts = y_may and accepts(chains, 1, log_u_y, 0.0)
    conclude(chains, move, x_accepts, y_accepts, equal)


@entry(STEP)
def _rwm_step(chains: Chains, parameters: Floats, count: int) -> None:
    random_walk(chains, parameters, count, 0)


@dataclass(frozen=True, eq=False, repr=False)
class RWM(Kernel):
    """Random walk Metropolis, which proposes x + h P Z, with Z standard normal.

    Parameters
    ----------
    step_size, preconditioner
        h, and P: a vector of scales, or a lower-triangular matrix such as a covariance's Cholesky factor.
    coupling
        How two chains share their noise Z (Papp and Sherlock, arXiv:2211.12585). With "crn" it is the same,
        and with "reflection" it is mirrored in the plane between the chains. "gcrn" and "gcrefl" modify those
        so that both noises have the same component along their gradients. "optimal" contracts fastest in the
        high-dimensional limit. You may also pass a `Coupling`.
    threshold
        When ``|P^-1 (x - y)|^2`` is below this, the reflection-maximal coupling takes over, so that the
        chains can meet. With 0 that never happens, and with inf always. The default is inf for "reflection",
        10 h^2 for "gcrefl", and otherwise max(10, dimension) h^2.
    surrogate
        Another target, such as a Laplace approximation or the prior, whose gradient the coupling uses in
        place of the target's. Proposals are still accepted by the target's density, so each chain is exact.

    Examples
    --------
    >>> target = cm.Gaussian([0.0, 0.0], [1.0, 4.0])
    >>> pair = cm.couple(target, cm.RWM(1.5, [1.0, 2.0], "gcrn"), [3, 3], [-3, 3], max_iterations=10_000)
    >>> pair.meeting_time is not None
    True
    """

    step_size: float
    preconditioner: ArrayLike | None = None
    coupling: str | OutsideCoupling = "gcrefl"
    threshold: float | None = None
    surrogate: BaseTarget | None = None

    compiled_step = _rwm_step
    moves = ("rwm",)
    needs_gradient = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("step_size", checks.positive)
        self._check("surrogate", check_target, optional=True)
        if callable(self.coupling):
            raise TypeError("wrap your coupling function: RWM(step_size, coupling=Coupling(function))")
        if self._outside is None:
            self._check("coupling", checks.choice, BUILT_IN)

    def arguments(self) -> dict[str, Any]:
        """A surrogate of None is left out, as it is from the files of earlier versions."""
        return {name: each for name, each in super().arguments().items() if name != "surrogate" or each}

    @property
    def _outside(self) -> OutsideCoupling | None:
        return self.coupling if isinstance(self.coupling, OutsideCoupling) else None

    @property
    def declaration(self) -> Declaration:
        return BUILT_IN[self.coupling] if isinstance(self.coupling, str) else self.coupling.declaration

    def _parameters(self, dimension: int) -> list[float]:
        declared = self.declaration
        threshold = declared.threshold(self.threshold, self.step_size, dimension)
        needs = declared.needs_gradient, declared.shares_slope, declared.needs_alignment
        return [self.step_size, threshold, declared.formula, *needs]

    def addresses(self) -> dict[str, int]:
        if self.declaration.formula == declarations.OPTIMAL:
            return {"coupling_code": optimal.compiled.address}
        return self._outside.addresses() if self._outside else {}

    def workspace_size(self, dimension: int) -> int:
        return self._outside.workspace_size(dimension) if self._outside else 0

    @property
    def interpreted(self) -> bool:
        return any(part.interpreted for part in (self._outside, self.surrogate) if part)

    def check_first_use(self, target: BaseTarget, x: Floats, y: Floats) -> None:
        def geometry() -> Geometry:
            points = whiten(self.factor, x), whiten(self.factor, y)
            if not self.declaration.needs_gradient:
                return Geometry(*points, None, None)
            surface = Surface(self.surrogate or target)
            gradients = (scale_gradient(self.factor, surface.gradient(each)) for each in (x, y))
            return Geometry(*points, *gradients)

        if self.surrogate:
            self.surrogate.check_near(x)
        if self._outside:
            self._outside.check_first_use(target.dimension, geometry)
