"""Update a target's integer coordinates one at a time, and then its continuous ones together.

Those integers come last. The continuous kernel runs on the whole state, with a preconditioner that is zero
for them, and so leaves them where they are.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.kernels.metropolis import accepts, evaluate_proposals, select
from coupled_mcmc.kernels.preconditioning import Factor, pack_preconditioner, structure_of
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.kernels.state import POSITION, PROPOSAL, STEP, Chains
from coupled_mcmc.numerics.jit import caller, entry, inline, subroutine
from coupled_mcmc.numerics.linear import copy
from coupled_mcmc.numerics.random import log_uniform, normal
from coupled_mcmc.targets.base import BaseTarget

# The parameters are the continuous kernel's, and the same for a pair whose integers differ. Then come three
# numbers for each integer, and last their count.
_LOWER, _UPPER, _STEP_SIZE, _NUMBERS = range(4)
# A range is enumerated if it is this short, or within its share of so many evaluations for a whole sweep.
_SHORT_RANGE, _MOST_VALUES = 16, 512
_TABLES = 4  # at the end of the workspace: X's and Y's log densities, and then their probabilities
_TRIES = 3  # Metropolis updates of an integer in one sweep, which give it about an even chance to meet
_JITTER = 0.7  # the standard deviation of a step's log, so that a few steps are far longer
_call_step = caller(STEP)


@inline
def _set(chains: Chains, chain: int, i: int, value: float, log_density: float) -> None:
    status = chains.status
    chains.vectors[POSITION][chain][i], status.log_density[chain] = value, log_density
    status.gradient_known[chain] = status.gap_known = status.alignment_known = False


@subroutine
def _normalise(levels: Floats, law: Floats) -> None:
    highest, total = -math.inf, 0.0
    for level in levels:
        highest = max(highest, level)
    for j in range(law.size):
        law[j] = math.exp(levels[j] - highest)
        total += law[j]
    for j in range(law.size):
        law[j] /= total


@subroutine
def _pick(own: Floats, other: Floats, u: float) -> int:
    """Invert a uniform through what two laws share, and then through the rest: a maximal coupling."""
    for j in range(own.size):
        u -= min(own[j], other[j])
        if u < 0:
            return j
    for j in range(own.size):
        u -= own[j] - min(own[j], other[j])
        if u < 0:
            return j
    return -1  # by rounding


@subroutine
def _gibbs(chains: Chains, i: int, lower: float, size: int, count: int) -> None:
    status, positions, proposals = chains.status, chains.vectors[POSITION], chains.vectors[PROPOSAL]
    tables = chains.workspace[-_TABLES * _MOST_VALUES :]
    levels = (tables[:size], tables[size : 2 * size])
    laws = (tables[2 * size : 3 * size], tables[3 * size : 4 * size])
    for j in range(size):
        proposals[0][i] = proposals[1][i] = lower + j
        first, last = select(positions[0][i] != lower + j, count == 2 and positions[1][i] != lower + j)
        evaluate_proposals(chains, first, last)
        for chain in range(count):
            level = status.proposed_log_density[chain] if first <= chain < last else status.log_density[chain]
            levels[chain][j] = level if level < math.inf else -math.inf
    for chain in range(count):
        _normalise(levels[chain], laws[chain])
    u = 1 - math.exp(log_uniform(chains.stream))
    for chain in range(count):
        j = _pick(laws[chain], laws[count - 1 - chain], u)
        if j >= 0 and lower + j != positions[chain][i]:
            _set(chains, chain, i, lower + j, levels[chain][j])


@subroutine
def _metropolis(chains: Chains, i: int, step_size: float, count: int) -> None:
    """Round the proposals of a reflection-maximal coupling, which couples the rounded ones maximally too."""
    stream, positions, proposals = chains.stream, chains.vectors[POSITION], chains.vectors[PROPOSAL]
    step_size *= math.exp(_JITTER * normal(stream))
    z, log_u = normal(stream), log_uniform(stream)
    jump = np.rint(step_size * z)
    proposals[0][i] = positions[0][i] + jump
    if count == 2:
        gap = (positions[0][i] - positions[1][i]) / step_size
        are_equal = log_uniform(stream) <= -gap * (z + gap / 2)
        proposals[1][i] = proposals[0][i] if are_equal else positions[1][i] - jump
    first, last = select(jump != 0, count == 2 and proposals[1][i] != positions[1][i])
    evaluate_proposals(chains, first, last)
    for chain in range(first, last):
        if accepts(chains, chain, log_u, 0.0):
            _set(chains, chain, i, proposals[chain][i], chains.status.proposed_log_density[chain])


@entry(STEP)
def _sweep(chains: Chains, parameters: Floats, count: int) -> None:
    status, positions, proposals = chains.status, chains.vectors[POSITION], chains.vectors[PROPOSAL]
    integers = int(parameters[-1])
    first, size = status.dimension - integers, (parameters.size - 1 - _NUMBERS * integers) // 2
    for chain in range(count):
        copy(positions[chain], proposals[chain])
    are_equal = count == 2
    for i in range(first, status.dimension):
        numbers = parameters[2 * size + _NUMBERS * (i - first) :]
        for chain in range(count):  # a start may lie between two integers
            positions[chain][i] = np.rint(positions[chain][i])
        if numbers[_STEP_SIZE] == 0:
            _gibbs(chains, i, numbers[_LOWER], int(numbers[_UPPER] - numbers[_LOWER]) + 1, count)
        else:
            for _ in range(_TRIES):
                _metropolis(chains, i, numbers[_STEP_SIZE], count)
        for chain in range(count):
            proposals[chain][i] = positions[chain][i]
        are_equal &= positions[0][i] == positions[1][i]
    if first:
        status.met &= are_equal
        own = parameters[:size] if are_equal or count == 1 else parameters[size : 2 * size]
        _call_step(status.inner_step, (chains, own, count))
    else:
        status.met = are_equal
        status.proposed[0] += 1
        status.accepted[0] += 1


def is_enumerated(bounds: Floats) -> Any:
    """For each integer, whether it is drawn from its whole conditional law."""
    return bounds[:, _UPPER] - bounds[:, _LOWER] < max(_SHORT_RANGE, _MOST_VALUES // len(bounds))


def sweep_price(bounds: Floats) -> int:
    """About how many densities one chain needs to update all its integers."""
    return max(1, int(np.where(is_enumerated(bounds), bounds[:, _UPPER] - bounds[:, _LOWER], _TRIES).sum()))


@dataclass(frozen=True, eq=False, repr=False)
class WithinGibbs(Kernel):
    """A kernel for models with integer unknowns. It updates each integer in turn, and then all the rest.

    An integer with few possible values is drawn from its conditional distribution, and any other takes
    Metropolis steps. Both updates are coupled maximally. Two chains can meet only while their integers agree.

    Parameters
    ----------
    kernel
        The kernel for the continuous coordinates: an `HMC`, or an `RWM` with a built-in coupling. Pass None
        if all coordinates are integers.
    step_sizes
        For each integer coordinate, the typical length of its Metropolis steps.

    Examples
    --------
    >>> import pymc as pm
    >>> with pm.Model():
    ...     count = pm.Poisson("count", pm.Exponential("rate", 1))
    ...     target = cm.from_pymc()
    >>> kernel = cm.WithinGibbs(cm.HMC(1.0, steps=3), step_sizes=[2.0])
    >>> fit = cm.posterior(target, kernel, initial={"count": 0}, seed=1)
    >>> round(float(fit.expectation(lambda p: p["count"] == 0).estimate), 1)
    0.5
    """

    kernel: HMC | RWM | None
    step_sizes: ArrayLike

    compiled_step = _sweep

    def __post_init__(self) -> None:
        kernel = self.kernel
        is_walk = isinstance(kernel, RWM) and isinstance(kernel.coupling, str) and not kernel.surrogate
        if not (kernel is None or isinstance(kernel, HMC) or is_walk):
            raise TypeError(
                f"kernel must be HMC, or RWM with a built-in coupling and no surrogate, not {kernel!r}"
            )
        self._check("step_sizes", checks.vector)
        checks.positive("step_sizes", np.min(self.step_sizes))

    @property
    def moves(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.kernel.moves if self.kernel else ("integers",)

    @property
    def needs_gradient(self) -> bool:  # type: ignore[override]
        return bool(self.kernel and self.kernel.needs_gradient)

    @property
    def can_meet(self) -> bool:
        return self.kernel is None or self.kernel.can_meet

    @property
    def _continuous_factor(self) -> Factor | None:
        return self.kernel.factor if self.kernel else None

    def check_suits(self, target: BaseTarget) -> None:
        integers, given = len(target.integer_bounds), np.size(self.step_sizes)
        if given != integers:
            raise ValueError(
                f"step_sizes has {given} entries, but the target has {integers} integer coordinates"
            )
        continuous, factor = target.dimension - integers, self._continuous_factor
        if bool(continuous) != bool(self.kernel) or (factor is not None and len(factor) != continuous):
            raise ValueError(
                f"the target has {continuous} continuous coordinates, which do not suit {self.kernel}"
            )

    @cached_property
    def _packed(self) -> dict[int, tuple[int, Floats]]:
        return {}

    def preconditioning(self, dimension: int) -> tuple[int, Floats]:
        if dimension not in self._packed:
            factor, integers = self._continuous_factor, np.size(self.step_sizes)
            factor = np.ones(dimension - integers) if factor is None else factor
            self._packed[dimension] = structure_of(factor), pack_preconditioner(factor, fixed=integers)
        return self._packed[dimension]

    @cached_property
    def _inner_kernels(self) -> list[Kernel]:
        """While the integers differ, equal proposals would overwrite Y's. A threshold of 0 rules them out."""
        return [self.kernel, replace(self.kernel, threshold=0)] if self.kernel else []

    def parameters_on(self, target: BaseTarget) -> list[float]:
        bounds = target.integer_bounds
        continuous = target.dimension - len(bounds)
        inner = [each for kernel in self._inner_kernels for each in kernel._parameters(continuous)]
        step_sizes = np.where(is_enumerated(bounds), 0, self.step_sizes)
        return [*inner, *np.column_stack([bounds, step_sizes]).ravel(), len(bounds)]

    def addresses(self) -> dict[str, int]:
        kernel = self.kernel
        return {"inner_step": kernel.compiled_step.compiled.address, **kernel.addresses()} if kernel else {}

    def workspace_size(self, dimension: int) -> int:
        return (self.kernel.workspace_size(dimension) if self.kernel else 0) + _TABLES * _MOST_VALUES
