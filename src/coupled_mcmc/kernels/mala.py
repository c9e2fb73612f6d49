"""The Metropolis-adjusted Langevin kernel and its couplings."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.couplings.declarations import BUILT_IN, CRN
from coupled_mcmc.couplings.reflective import reflection, reflection_maximal
from coupled_mcmc.couplings.synchronous import crn
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.metropolis import (
    accepts,
    conclude,
    current_gap,
    current_gradients,
    evaluate_proposals,
    keep_gradients,
    proposed_gradients,
)
from coupled_mcmc.kernels.preconditioning import FORWARD, precondition
from coupled_mcmc.kernels.state import DIRECTION, GAP, NOISE, POSITION, PROPOSAL, SCRATCH, STEP, Chains
from coupled_mcmc.numerics.jit import entry, inline
from coupled_mcmc.numerics.linear import add_multiple, copy, dot
from coupled_mcmc.numerics.random import fill_normal, log_uniform

COUPLINGS = "crn", "reflection"


@inline
def _couple(chains: Chains, gradients: Floats, step_size: float, coupling: int, threshold: float) -> bool:
    """Fill both noises, and return whether the proposals are equal."""
    noise, gap = chains.vectors[NOISE], chains.vectors[SCRATCH][0]
    current_gap(chains)
    add_multiple(gradients[0], -1.0, gradients[1], gap)
    add_multiple(chains.vectors[GAP][0], 0.5 * step_size**2, gap, gap)  # between the proposal means
    squared_gap = dot(gap, gap)
    if squared_gap < threshold:
        return reflection_maximal(noise, gap, squared_gap, step_size, chains.stream)
    if coupling == CRN:
        crn(noise)
    else:
        reflection(noise, gap, squared_gap)
    return False


@inline
def _correction(noise: Floats, forward: Floats, new_gradient: Floats, step_size: float) -> float:
    """log q(x | x') - log q(x' | x); overwrites `forward` with minus the noise that leads back."""
    add_multiple(forward, 0.5 * step_size, new_gradient, forward)
    return 0.5 * (dot(noise, noise) - dot(forward, forward))


@entry(STEP)
def _mala_step(chains: Chains, parameters: Floats, count: int) -> None:
    step_size, coupling, threshold = parameters[0], int(parameters[1]), parameters[2]
    vectors = chains.vectors
    noise, forward = vectors[NOISE], vectors[SCRATCH]
    gradients = vectors[current_gradients(chains, count)]
    fill_normal(chains.stream, noise[0], chains.status.dimension)
    log_u = log_uniform(chains.stream)
    equal = count == 2 and _couple(chains, gradients, step_size, coupling, threshold)

    for chain in range(count):
        add_multiple(noise[chain], 0.5 * step_size, gradients[chain], forward[chain])
    directions = vectors[precondition(chains, FORWARD, SCRATCH, DIRECTION, 0, count)]
    for chain in range(count):
        add_multiple(vectors[POSITION][chain], step_size, directions[chain], vectors[PROPOSAL][chain])
    if equal:
        copy(vectors[PROPOSAL][0], vectors[PROPOSAL][1])
    evaluate_proposals(chains, 0, count)
    new = vectors[proposed_gradients(chains, count)]

    x_accepts = accepts(chains, 0, log_u, _correction(noise[0], forward[0], new[0], step_size))
    y_accepts = count == 2 and accepts(chains, 1, log_u, _correction(noise[1], forward[1], new[1], step_size))
    conclude(chains, 0, x_accepts, y_accepts, equal)
    keep_gradients(chains, x_accepts, y_accepts, new)


@dataclass(frozen=True, eq=False, repr=False)
class MALA(Kernel):
    """The Metropolis-adjusted Langevin algorithm, which proposes x + (h^2 / 2) P P' gradient(x) + h P Z.

    Parameters
    ----------
    step_size, preconditioner, coupling
        h; P, as for `RWM`; and "reflection" or "crn".
    threshold
        As for `RWM`, but it applies to the distance between the means of the two proposals.

    Examples
    --------
    >>> target = cm.Gaussian([0.0, 0.0], [1.0, 4.0])
    >>> pair = cm.couple(target, cm.MALA(1.0, [1.0, 2.0]), [3, 3], [-3, 3], max_iterations=10_000)
    >>> pair.meeting_time is not None
    True
    """

    step_size: float
    preconditioner: ArrayLike | None = None
    coupling: str = "reflection"
    threshold: float | None = None

    compiled_step = _mala_step
    moves = ("mala",)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("step_size", checks.positive)
        self._check("coupling", checks.choice, COUPLINGS)

    def _parameters(self, dimension: int) -> list[float]:
        declared = BUILT_IN[self.coupling]
        threshold = declared.threshold(self.threshold, self.step_size, dimension)
        return [self.step_size, declared.formula, threshold]

    def overshoots(self, squared_gradient: float, dimension: int) -> bool:
        return self.step_size**2 * squared_gradient > 100 * dimension
