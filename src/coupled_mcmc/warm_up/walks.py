"""Fit RWM or MALA: a step size to an acceptance rate, and a preconditioner to draws."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle, islice
from typing import Any, ClassVar

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.chains import draw_from
from coupled_mcmc.engine.run import Run
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.preconditioning import Factor, whiten, without_stretches
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.gaussian import Gaussian
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.adaptation import CHAINS, Adaptation, UnusableError
from coupled_mcmc.warm_up.context import WarmUp, charge
from coupled_mcmc.warm_up.modes import Mode, WarmUpChain, draws_of
from coupled_mcmc.warm_up.search import LARGEST_CURVED, LARGEST_DENSE
from coupled_mcmc.warm_up.survey import Kind, Survey

Walk = type[RWM] | type[MALA]

# Above the rates that mix best (0.234 and 0.574): pairs meet sooner when they reject less often.
_RWM_ACCEPTANCE, _MALA_ACCEPTANCE = 0.35, 0.7
_BATCH, _MOST_BATCHES = 25, 400  # iterations for each update of the step; so many updates span 1e90
_GAIN, _GAIN_DECAY = 1.5, 0.7  # Robbins and Monro need a power between 0.5 and 1
_IN_A_ROUND, _AT_THE_END = 5, 12  # overshoots of the wanted rate, after which the step size is near enough
_LEAST_CHANGE = 1e-3  # bounds how far a scale falls in a round, and the shrinkage, so a factor stays regular
_STRETCHES = 4  # of the draws, between which correlations are compared
_TINY = 1e-300  # stands in for a divisor of 0
# A random walk needs d iterations for each of many times d draws, and MALA about one.
_LEAST_ITERATIONS, _MOST_ITERATIONS, _MALA_PER_DIMENSION, _RWM_PER_ENTRY = 20_000, 10**7, 500, 150
_RWM_PER_DIMENSION = 3000  # enough for a thousand independent draws, which place a mean
_USUAL_ROUNDS, _FURTHER_ROUNDS, _SHORTEST_ROUND = 7, 4, 100
_FEWEST_DRAWS, _DRAWS_PER_DIMENSION = 500, 15  # that a chain keeps, for a diagonal factor and for a dense one
_MALA_PRICE = 2  # a density and a gradient
_MALA_HANDICAP = 5  # it can stick in tails that a short trial does not visit, and a few pairs then dominate
_QUICKEST = 5  # iterations, that some trial pair needs even on a standard normal; a random walk needs d more


def _fit_step(
    surface: Surface, kernel: RWM | MALA, x: Floats, seed: Seed, overshoots: int
) -> tuple[float, Floats]:
    """Find the step size with the wanted acceptance rate, by stochastic approximation, and the last state.

    The gain falls only after an overshoot (Kesten, 1958), so that a guess may be wrong by any factor.
    """
    run, step_size = Run(surface.target, kernel, {"start": x}, seed), kernel.step_size
    goal = _MALA_ACCEPTANCE if isinstance(kernel, MALA) else _RWM_ACCEPTANCE
    reversals, previous, accepted = 0, 0.0, 0
    for _ in range(_MOST_BATCHES):
        run.advance(run.time + _BATCH)
        excess = (run.moves[0] - accepted) / _BATCH - goal
        reversals += excess * previous <= 0
        previous, accepted = excess, run.moves[0]
        step_size *= math.exp(_GAIN * excess / reversals**_GAIN_DECAY)
        if reversals == overshoots:
            charge(surface, run.cost)
            return step_size, run.x
        run.set_step_size(step_size)
    raise UnusableError(
        f"no step size gives a usable acceptance rate (the last was {step_size:.3g}); "
        "check that the target is a proper, continuous density"
    )


def fit_step_size(warm_up: WarmUp, walk: Walk, factor: Factor | None, points: Sequence[Floats]) -> float:
    """The median of the step sizes that suit some typical points, since the best may vary between them."""
    guess = 1.0 if factor is not None else float(warm_up.surface.usable_scales(points[0]).min())
    jobs = [(walk(guess, factor), x, warm_up.next_seed(), _AT_THE_END) for x in points]
    return float(np.median([step_size for step_size, _ in warm_up.map("fitting the step", _fit_step, jobs)]))


def _correlation(centred: Floats) -> Floats:
    units = centred / np.maximum(np.linalg.norm(centred, axis=0), _TINY)
    return units.T @ units


def _refit_factor(factor: Floats, draws: Floats) -> Floats:
    """Correct a preconditioner by the covariance of some draws.

    Correlations that remain after whitening are shrunk by as much as they vary between stretches of draws.
    """
    centred = whiten(factor, draws - draws.mean(axis=0))
    scales = np.maximum(centred.std(axis=0), _LEAST_CHANGE)
    if factor.ndim == 1:
        return factor * scales
    identity = np.eye(scales.size)
    stretches = [_correlation(stretch) for stretch in np.array_split(centred, _STRETCHES)]
    noise = np.var(stretches, axis=0, ddof=1).sum() / _STRETCHES
    correlation = _correlation(centred)
    np.fill_diagonal(correlation, 1)
    shrinkage = np.clip(noise / max(np.square(correlation - identity).sum(), _TINY), _LEAST_CHANGE, 1)
    return factor * scales @ np.linalg.cholesky((1 - shrinkage) * correlation + shrinkage * identity)


class WalkAdaptation(Adaptation):
    """Adapts MALA if there is a gradient, and otherwise RWM. The chains take about `iterations` in all."""

    usual_rounds = _USUAL_ROUNDS

    def __init__(
        self, target: BaseTarget, dense: bool | None, effort: float, iterations: float | None = None
    ) -> None:
        dimension = target.dimension
        self._walk: Walk = MALA if target.has_gradient else RWM
        largest = LARGEST_DENSE if target.has_gradient else LARGEST_CURVED
        self.dense = dimension <= largest if dense is None else dense
        needed = _MALA_PER_DIMENSION * dimension if self._walk is MALA else _RWM_PER_ENTRY * dimension**2
        # An affordable walk has so few independent draws that their noise would only spoil the curvature.
        self._trusts_curvature = dense is None and self.dense and dimension > LARGEST_DENSE
        if self._trusts_curvature:
            needed = min(needed, _RWM_PER_DIMENSION * dimension)
        iterations = iterations or effort * max(_LEAST_ITERATIONS, min(needed, _MOST_ITERATIONS))
        last = iterations // CHAINS // 2  # of the usual rounds, since the earlier ones add up to as much
        doublings = range(1 - _USUAL_ROUNDS, 1 + _FURTHER_ROUNDS)
        self.lengths = [max(_SHORTEST_ROUND, int(last * 2.0**each)) for each in doublings]

    def run(self, surface: Surface, chain: WarmUpChain, length: int, seed: Seed) -> None:
        guess = self._walk(chain.step_size, chain.factor)
        chain.step_size, x = _fit_step(surface, guess, chain.x, child_seed(seed, 0), _IN_A_ROUND)
        kernel = self._walk(chain.step_size, chain.factor)
        run = Run(surface.target, kernel, {"start": x}, child_seed(seed, 1))
        kept = max(_FEWEST_DRAWS, _DRAWS_PER_DIMENSION * x.size * self.dense)
        chain.draws = draw_from(run, length, thin=math.ceil(length / kept))
        chain.x, chain.undefined = run.x, run.undefined()
        charge(surface, run.cost)

    def refit(self, mode: Mode) -> None:
        factor, draws = mode[0].factor, draws_of(mode)
        if not self._trusts_curvature:
            factor = _refit_factor(factor, draws)
        elif not np.tril(factor, -1).any():  # the curvature was of no use, or has no correlations
            factor = np.diag(_refit_factor(np.diag(factor), draws))
        for chain in mode:
            chain.factor = factor


def fit_walk(warm_up: WarmUp, survey: Survey, walk: Walk) -> Any:
    """Give RWM or MALA the survey's preconditioner, and a step that suits the heaviest mode."""
    points = [chain.x for chain in islice(cycle(survey.modes[0]), CHAINS)]
    return walk(fit_step_size(warm_up, walk, survey.factor, points), survey.factor)


def without_gradient(kernel: RWM, draws: Floats, factor: Floats) -> RWM:
    """Let a walk's coupling read a normal that is fitted to some draws, rather than finite differences."""
    try:
        covariance = factor**2 if factor.ndim == 1 else factor @ factor.T
        return replace(kernel, surrogate=Gaussian(draws.mean(axis=0), covariance))
    except ValueError:  # the covariance is singular to within rounding, though its factor is not
        return replace(kernel, coupling="reflection")


class RandomWalk(Kind):
    """RWM with its default coupling, which reads the gradient of the target or of a surrogate."""

    kernel: ClassVar[Any] = RWM

    def fit(self, warm_up: WarmUp, survey: Survey) -> Kernel:
        kernel, mode = fit_walk(warm_up, survey, RWM), survey.modes[0]
        if survey.target.has_gradient:
            return kernel
        return without_gradient(kernel, draws_of(mode), mode[0].factor)

    def price(self, survey: Survey, kernel: Kernel) -> float:
        return 1

    def least_cost(self, survey: Survey) -> float:
        return _QUICKEST + survey.target.dimension


class WideWalk(RandomWalk):
    """RWM with steps as wide as all the modes together, so that it can jump between them."""

    def suits(self, survey: Survey) -> bool:
        return bool(survey.findings) and survey.factor is not None

    def fit(self, warm_up: WarmUp, survey: Survey) -> Kernel:
        factor = without_stretches(survey.modes[0][0].factor)
        if factor.ndim == 1 and survey.may_be_dense:  # the line between two modes is seldom an axis
            factor = np.diag(factor)
        # The modes lie two standard deviations apart.
        step_size = fit_walk(warm_up, survey, RWM).step_size / 2
        return RWM(step_size, _refit_factor(factor, survey.draws), coupling="reflection")


class Langevin(Kind):
    """MALA. It competes only if the target has a gradient."""

    kernel: ClassVar[Any] = MALA

    def suits(self, survey: Survey) -> bool:
        return survey.target.has_gradient

    def fit(self, warm_up: WarmUp, survey: Survey) -> Kernel:
        return fit_walk(warm_up, survey, self.kernel)

    def price(self, survey: Survey, kernel: Kernel) -> float:
        return _MALA_PRICE

    def handicap(self, survey: Survey) -> float:
        return _MALA_HANDICAP

    def least_cost(self, survey: Survey) -> float:
        return _QUICKEST * _MALA_PRICE
