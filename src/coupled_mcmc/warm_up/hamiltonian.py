"""Adapt HMC: a step size by dual averaging, and a factor and a trajectory's length from draws and gradients."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.run import Run
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.kernels.preconditioning import whiten
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.adaptation import LARGEST_DENSE, Adaptation
from coupled_mcmc.warm_up.gradient_factor import Sample, fit_factor, widest_spread
from coupled_mcmc.warm_up.modes import Mode, WarmUpChain

JITTER = 0.5
# On a standard normal, with that jitter, this time gives the mean and the spread equal errors at least cost.
UNIT_TIME = 1.8
_ACCEPTANCE = 0.85  # above the rate that mixes best, because a move by one chain alone parts a pair
_MOST_UPDATES = 40  # of the step size, in one run
_MOST_STEPS = 1024
_MOST_EXITS = 0.08  # as a share of the trajectories: about half of those that may be rejected
_LARGEST_DENSE = 1500


class DualAveraging:
    """Seeks the step size with a given acceptance probability (Hoffman and Gelman, 2014, JMLR 15)."""

    def __init__(self, step_size: float) -> None:
        self._guess = self._latest = self._average = math.log(step_size)
        self._updates, self._shortfall = 0, 0.0

    def update(self, acceptance: float) -> None:
        self._updates += 1
        self._shortfall += (_ACCEPTANCE - acceptance - self._shortfall) / (self._updates + 10)
        self._latest = self._guess - 10 * math.sqrt(self._updates) * self._shortfall
        self._average += (self._latest - self._average) * self._updates**-0.75

    @property
    def next_step_size(self) -> float:
        return math.exp(self._latest)

    @property
    def step_size(self) -> float:
        return math.exp(self._average)


def _begin(target: BaseTarget, chain: WarmUpChain, seed: Seed) -> Run:
    kernel = HMC(chain.step_size * chain.steps, chain.steps, chain.factor, rwm_probability=0, jitter=JITTER)
    return Run(target, kernel, {"start": chain.x}, seed)


def _adapt_step(runs: Sequence[Run], step_size: float, length: int, thin: int) -> tuple[float, Floats]:
    """Advance the runs side by side, with one step size. Return it, and [run, draw, coordinate]."""
    averaging, batch = DualAveraging(step_size), math.ceil(length / _MOST_UPDATES)
    draws = np.empty((len(runs), length // thin, runs[0].x.size))
    for run in runs:
        run.keep_every(thin)
    before = 0.0
    for time in range(0, length, batch):
        stop = min(time + batch, length)
        for run, rows in zip(runs, draws, strict=True):
            run.set_step_size(averaging.next_step_size)
            run.advance(stop, draws=rows[time // thin :])
        total = sum(run.acceptance_probabilities for run in runs)
        averaging.update((total - before) / len(runs) / (stop - time))
        before = total
    return averaging.step_size, draws


def fit_leapfrog(target: BaseTarget, mode: Mode, length: int, seeds: Iterator[Seed]) -> tuple[float, Cost]:
    """One step size for all the mode's chains, as the best may vary from point to point."""
    runs = [_begin(target, chain, next(seeds)) for chain in mode]
    step_size, _ = _adapt_step(runs, mode[0].step_size, length, thin=length)
    return step_size, sum((run.cost for run in runs), Cost())


def width(mode: Mode) -> float:
    """The standard deviation of the widest direction in the factor's units, less what chance adds to it."""
    draws = np.concatenate([chain.draws[len(chain.draws) // 2 :] for chain in mode])
    count, dimension = draws.shape
    spread = widest_spread(whiten(mode[0].factor, draws - draws.mean(axis=0)))
    return max(1.0, spread / (1 + math.sqrt(dimension / count)))


def is_confined(mode: Mode) -> bool:
    """Whether the support's edge limits the trajectories, so that more and shorter steps gain nothing."""
    return bool(np.mean([chain.exit_share for chain in mode]) > _MOST_EXITS)


def _halves(mode: Mode) -> Iterator[Sample]:
    middle = len(mode[0].draws) // 2
    for half in slice(middle), slice(middle, None):
        draws = np.concatenate([chain.draws[half] for chain in mode])
        yield Sample(draws, np.concatenate([chain.gradients[half] for chain in mode]))


class HamiltonianAdaptation(Adaptation):
    """`dense` says whether the factor must be so; by default it is wherever that pays."""

    usual_rounds = 6

    def __init__(self, target: BaseTarget, dense: bool | None = None) -> None:
        dimension = target.dimension
        self.dense = dimension <= LARGEST_DENSE and dense is not False
        self._may_be_dense = dimension <= _LARGEST_DENSE if dense is None else dense
        self.lengths = [25, 25, *(25 * 2**doublings for doublings in range(11))]
        self.most_evaluations = max(400_000, 4000 * dimension)

    def run(self, chain: WarmUpChain, length: int, surface: Surface, seeds: Iterator[Seed]) -> Cost:
        run = _begin(surface.target, chain, next(seeds))
        thin = max(1, length // max(400, chain.x.size * self._may_be_dense))
        chain.step_size, (chain.draws,) = _adapt_step([run], chain.step_size, length, thin)
        chain.gradients = np.array([surface.gradient(x) for x in chain.draws])
        chain.x, chain.undefined, chain.exit_share = run.x, run.undefined(), run.exits / length
        return run.cost

    def refit(self, mode: Mode) -> None:
        factor = fit_factor(mode[0].factor, *_halves(mode), self._may_be_dense)
        # Steps that were fitted to a very different factor say little about this one.
        step_size = float(np.clip(np.median([chain.step_size for chain in mode]), 1e-3, 2))
        for chain in mode:
            chain.factor, chain.step_size = factor, step_size
        # Where the width comes from a funnel, a trajectory cannot cross it however long it is.
        wanted = math.ceil(UNIT_TIME * math.sqrt(width(mode)) / step_size)
        most = math.ceil(mode[0].steps / 2) if is_confined(mode) else min(2 * mode[0].steps, _MOST_STEPS)
        for chain in mode:
            chain.steps = min(wanted, most)
