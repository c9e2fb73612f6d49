"""Metropolis-Hastings with a proposal that is fitted to the target: a mixture of Student t laws.

A draw from that mixture q is centre_j + sqrt(s) factor_j Z, with j by the weights and s inverse gamma. An
autoregressive proposal draws j and s given the chain's position, and moves Z only part of the way. That is
reversible for q (Grumitt, Karamanis and Seljak, arXiv:2407.07781), so it is accepted as a draw from q is.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.metropolis import accepts, conclude, evaluate_proposals
from coupled_mcmc.kernels.preconditioning import (
    FORWARD,
    INVERSE,
    call_multiply,
    check_preconditioner,
    log_volume,
    pack_preconditioner,
)
from coupled_mcmc.kernels.rwm import RWM, random_walk
from coupled_mcmc.kernels.state import DIRECTION, NOISE, POSITION, PROPOSAL, SCRATCH, STEP, Chains
from coupled_mcmc.numerics.jit import entry, inline, subroutine
from coupled_mcmc.numerics.lanes import LANES, aligned_zeros, load, store
from coupled_mcmc.numerics.linear import LOWER, add_multiple, dot
from coupled_mcmc.numerics.random import chi_square, fill_normal, log_uniform

# The kernel's parameters. Three numbers for each component follow them, and then the walk's own.
_RWM_PROBABILITY, _INDEPENDENT_PROBABILITY, _CORRELATION, _COMPONENTS = range(4)
_LOG_WEIGHT, _LOG_HEIGHT, _DEGREES, _NUMBERS = range(4)
# `Chains.preconditioner` has three rows for the walk, and three for each component, its centre among them.
_ROWS, _CENTRE = 3, 1
_MOST_DEGREES = 1e6  # a normal, for all purposes
_WINDOW_FOR_TAILS = 500  # a default run then has about as many effective draws as a walk's
_ROUNDING = 1e-12  # in the sum of the weights
_WALK_STEP = 2.0  # over the root of d: a little below the step that mixes best, since pairs then meet sooner


@inline
def _row(component: int, part: int) -> int:
    return _ROWS * (component + 1) + part


@inline
def _apply(chains: Chains, component: int, form: int, row: int, out_row: int) -> None:
    matrix = chains.preconditioner[_row(component, form)]
    vector, out = chains.vectors[row][:1], chains.vectors[out_row][:1]
    call_multiply(chains.status.multiply, (matrix, chains.status.dimension, LOWER, vector, out))


@subroutine
def _whiten(chains: Chains, component: int, point: Floats) -> float:
    """Put a point, in one component's standard units, in the row DIRECTION. Return its squared length."""
    add_multiple(point, -1.0, chains.preconditioner[_row(component, _CENTRE)], chains.vectors[SCRATCH][0])
    _apply(chains, component, INVERSE, SCRATCH, DIRECTION)
    return dot(chains.vectors[DIRECTION][0], chains.vectors[DIRECTION][0])


@inline
def _number(parameters: Floats, component: int, which: int) -> float:
    return parameters[_COMPONENTS + _NUMBERS * component + which]


@inline
def log_decay(squared_length: Any, degrees: float, dimension: int) -> Any:
    """How far a multivariate t's log density is below its height, at a whitened squared distance."""
    return 0.5 * (degrees + dimension) * np.log1p(squared_length / degrees)


@subroutine
def _log_mixture(chains: Chains, parameters: Floats, point: Floats) -> float:
    """Return log q at a point. Leave each component's log share of it in the workspace."""
    terms, largest = chains.workspace, -math.inf
    for j in range(terms.size):
        degrees = _number(parameters, j, _DEGREES)
        decay = log_decay(_whiten(chains, j, point), degrees, chains.status.dimension)
        terms[j] = _number(parameters, j, _LOG_WEIGHT) + _number(parameters, j, _LOG_HEIGHT) - decay
        largest = terms[j] if terms[j] > largest else largest
    total = 0.0
    for j in range(terms.size):
        total += math.exp(terms[j] - largest)
    log_density = largest + math.log(total)
    for j in range(terms.size):
        terms[j] -= log_density
    return log_density


@subroutine
def _pick(log_shares: Floats, log_u: float) -> int:
    left = math.exp(log_u)
    for j in range(log_shares.size - 1):
        left -= math.exp(log_shares[j])
        if left <= 0:
            return j
    return log_shares.size - 1


@inline
def _fitted_move(chains: Chains, parameters: Floats, count: int, is_independent: bool) -> None:
    """The chains share their random numbers, so that an independent proposal is the same for both."""
    status, stream, vectors, shares = chains.status, chains.stream, chains.vectors, chains.workspace
    noise, standard, whitened = vectors[NOISE][0], vectors[SCRATCH][0], vectors[DIRECTION][0]
    fill_normal(stream, noise, status.dimension)
    log_u, log_u_component = log_uniform(stream), log_uniform(stream)
    x_correction = y_correction = divisor = drawn_for = 0.0
    for chain in range(count):
        position, proposal = vectors[POSITION][chain], vectors[PROPOSAL][chain]
        correction = _log_mixture(chains, parameters, position)
        for j in range(shares.size if is_independent else 0):
            shares[j] = _number(parameters, j, _LOG_WEIGHT)
        component = _pick(shares, log_u_component)
        degrees = _number(parameters, component, _DEGREES)
        if degrees != drawn_for:  # Y shares X's draw if its law is the same
            divisor = chi_square(stream, degrees if is_independent else degrees + status.dimension)
            drawn_for = degrees
        if is_independent:
            for i in range(0, noise.size, LANES):
                store(standard, i, math.sqrt(degrees / divisor) * load(noise, i))
        else:
            correlation, length = parameters[_CORRELATION], _whiten(chains, component, position)
            spread = math.sqrt((1 - correlation**2) * (degrees + length) / divisor)
            for i in range(0, noise.size, LANES):
                store(standard, i, correlation * load(whitened, i) + spread * load(noise, i))
        _apply(chains, component, FORWARD, SCRATCH, DIRECTION)
        add_multiple(chains.preconditioner[_row(component, _CENTRE)], 1.0, whitened, proposal)
        correction -= _log_mixture(chains, parameters, proposal)
        x_correction, y_correction = (x_correction, correction) if chain else (correction, y_correction)
    evaluate_proposals(chains, 0, count)
    x_accepts = accepts(chains, 0, log_u, x_correction)
    y_accepts = count == 2 and accepts(chains, 1, log_u, y_correction)
    conclude(chains, 0, x_accepts, y_accepts, count == 2 and (is_independent or status.met))


@entry(STEP)
def _fitted_step(chains: Chains, parameters: Floats, count: int) -> None:
    u = math.exp(log_uniform(chains.stream))
    if u <= parameters[_RWM_PROBABILITY]:
        random_walk(chains, parameters[_COMPONENTS + _NUMBERS * chains.workspace.size :], count, 1)
    else:
        _fitted_move(chains, parameters, count, u > 1 - parameters[_INDEPENDENT_PROBABILITY])


def log_height(factor: Floats, degrees: float) -> float:
    """The log density of a multivariate t at its centre."""
    half = len(factor) / 2
    gammas = math.lgamma(degrees / 2 + half) - math.lgamma(degrees / 2)
    return gammas - half * math.log(degrees * math.pi) - log_volume(factor)


def _as_matrix(name: str, factor: ArrayLike, dimension: int) -> Floats:
    checked = np.asarray(check_preconditioner(factor, name))
    if len(checked) != dimension:
        raise ValueError(f"{name} has shape {checked.shape}, but the centres have {dimension} coordinates")
    return checks.finite_array(name, np.diag(checked) if checked.ndim == 1 else checked, [2])


@dataclass(frozen=True, eq=False, repr=False)
class FittedProposal(Kernel):
    """Metropolis-Hastings from a mixture of Student t laws, with local moves between. It needs no gradient.

    Both chains get the same independent proposal, and meet when both accept it (Deligiannidis, Jacob,
    Khribch and Wang, arXiv:2411.09514). It sticks wherever the target's tail is heavier than the mixture's,
    and a run may not show that. `adapt` fits one, and tries it from the worst of its draws.

    Parameters
    ----------
    centres, factors, weights, degrees
        For each component: its centre; a lower-triangular factor of its scale matrix, or a vector of scales;
        its weight, by default equal; and its degrees of freedom, at least 2, or one number for all.
    independent_probability, rwm_probability
        The shares of iterations with an independent proposal, and with a random walk. The rest have an
        autoregressive one, which stays in its component, and so lasts to higher dimensions.
    correlation
        The correlation between a state and its autoregressive proposal. A negative value makes the
        standard errors of means smaller, and those of standard deviations larger.
    rwm_step_size, preconditioner
        The walk's. By default 2 / sqrt(dimension), and the factor of the heaviest component.

    Examples
    --------
    >>> target = cm.Target(lambda x: -((abs(x[0]) - 20) ** 2) / 2, dimension=1)
    >>> kernel = cm.FittedProposal(centres=[[-20.0], [20.0]], factors=[[1.0], [1.0]])
    >>> result = cm.unbiased_mean(target, kernel, initial=[20.0], function=lambda x: x[0] > 0)
    >>> round(float(result.estimate), 1)
    0.5
    """

    centres: ArrayLike
    factors: ArrayLike
    weights: ArrayLike | None = None
    degrees: ArrayLike = 8.0
    independent_probability: float = 0.7
    rwm_probability: float = 0.1
    correlation: float = 0.7
    rwm_step_size: float | None = None
    preconditioner: ArrayLike | None = None

    threshold = None  # its walk always tries to meet
    compiled_step = _fitted_step
    moves = ("fitted", "rwm")
    needs_gradient = False
    remedy = "Fit the proposal more closely, or raise its correlation: see coupled_mcmc.adapt."

    def __post_init__(self) -> None:
        centres = checks.finite_array("centres", self.centres, [2])
        count, dimension = centres.shape
        given = list(self.factors) if np.iterable(self.factors) else []
        if len(given) != count:
            raise ValueError(f"factors must hold one factor for each of the {count} centres")
        factors = [_as_matrix(f"factors[{j}]", each, dimension) for j, each in enumerate(given)]
        weights = checks.vector("weights", np.ones(count) if self.weights is None else self.weights, count)
        if weights.min() <= 0:
            raise ValueError(f"weights must be positive, not {weights}")
        if abs(weights.sum() - 1) > _ROUNDING:  # a loaded kernel keeps its every bit
            weights = checks.vector("weights", weights / weights.sum())
        walk = factors[weights.argmax()] if self.preconditioner is None else self.preconditioner
        vars(self).update(
            centres=centres,
            weights=weights,
            factors=checks.finite_array("factors", factors, [3]),
            preconditioner=_as_matrix("preconditioner", walk, dimension),
        )
        degrees = self.degrees if np.ndim(self.degrees) else np.full(count, self.degrees)
        vars(self).update(degrees=checks.vector("degrees", degrees, count))
        for each in np.asarray(self.degrees):
            checks.between("degrees", each, 2, _MOST_DEGREES)
        self._check("independent_probability", checks.between, 0, 1)
        self._check("rwm_probability", checks.between, 0, 1)
        both = self.independent_probability + self.rwm_probability
        checks.between("independent_probability + rwm_probability", both, 0, 1)
        self._check("correlation", checks.between, -1, 1)
        self._check("rwm_step_size", checks.positive, optional=True)

    @property
    def can_meet(self) -> bool:
        return self.rwm_probability + self.independent_probability > 0

    @property
    def shortest_window(self) -> int:  # type: ignore[override]
        """Several components suggest a long tail, of which pairs that meet at once would see too little."""
        return _WINDOW_FOR_TAILS * (len(np.asarray(self.centres)) > 2)

    @property
    def components(self) -> list[tuple[Any, ...]]:
        """Each one's centre, factor, weight and degrees of freedom."""
        fields = self.centres, self.factors, self.weights, self.degrees
        return list(zip(*map(np.asarray, fields), strict=True))

    @cached_property
    def _packed_factor(self) -> Floats:
        blocks = [pack_preconditioner(self.factor)]
        for centre, factor, _, _ in self.components:
            blocks.append(block := pack_preconditioner(factor))
            block[_CENTRE] = np.pad(centre, (0, block.shape[1] - centre.size))
        return np.concatenate(blocks, out=aligned_zeros(_ROWS * len(blocks), blocks[0].shape[1]))

    @cached_property
    def _own_parameters(self) -> list[float]:
        parameters = [self.rwm_probability, self.independent_probability, self.correlation]
        for _, factor, weight, degrees in self.components:
            parameters += math.log(weight), log_height(factor, degrees), degrees
        walk = RWM(self.rwm_step_size or _WALK_STEP / math.sqrt(len(factor)), coupling="reflection")
        return parameters + walk._parameters(len(factor))

    def _parameters(self, dimension: int) -> list[float]:
        return self._own_parameters

    def workspace_size(self, dimension: int) -> int:
        return len(np.asarray(self.centres))
