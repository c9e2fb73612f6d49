"""Adapt HMC: its step size by dual averaging, and its factor and steps from draws and gradients."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.chains import run_chain
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.run import Run
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.kernels.preconditioning import whiten
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.adaptation import LARGEST_DENSE, Adaptation
from coupled_mcmc.warm_up.gradient_factor import Stretch, fit_factor, stiffness, widest_spread
from coupled_mcmc.warm_up.modes import Mode, WarmUpChain

JITTER = 0.5
# On a standard normal, with that jitter, this time gives the mean and the spread equal errors at least cost.
UNIT_TIME = 1.8
_ACCEPTANCE = 0.85  # above the rate that mixes best, because a move by one chain alone parts a pair
_MOST_UPDATES = 40  # of the step size, in one run
_SHORTEST_STEP, _MOST_STEPS = 1e-3, 1024
# Where the step falls below these shares of what curvature allows, something else causes the rejections.
_LEAST_REACH, _USELESS_REACH = 0.2, 0.06
_FEW_DIMENSIONS, _LARGEST_DENSE = 30, 1500
_SCOUTING = 30_000  # iterations, times the dimension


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


def first_time(mode: Mode) -> float:
    """Short of crossing the width: if that comes from a funnel, no trajectory can, however long."""
    return UNIT_TIME * math.sqrt(width(mode))


def most_steps(mode: Mode, time: float) -> int:
    """At an edge or a jump of the density, it is time that must be short, and more steps gain nothing."""
    step_size = mode[0].step_size * max(1.0, _LEAST_REACH / mode[0].reach)
    return min(math.ceil(time / step_size), _MOST_STEPS)


def _halves(mode: Mode) -> Iterator[Stretch]:
    middle = len(mode[0].draws) // 2
    for half in slice(middle), slice(middle, None):
        draws = np.concatenate([chain.draws[half] for chain in mode])
        yield Stretch(draws, np.concatenate([chain.gradients[half] for chain in mode]))


class HamiltonianAdaptation(Adaptation):
    """The factor is dense where that pays. `dense` allows or forbids it in any dimension."""

    def __init__(self, target: BaseTarget, dense: bool | None = None) -> None:
        dimension = target.dimension
        self.dense = dimension <= LARGEST_DENSE and dense is not False
        self._may_be_dense = dimension <= _LARGEST_DENSE if dense is None else dense
        self.lengths = [25, 25, *(25 * 2**doublings for doublings in range(11))]
        self.usual_rounds = 6 if dimension <= _FEW_DIMENSIONS else 7  # a large dense factor needs more draws
        self.most_evaluations = max(400_000, 4000 * dimension)

    def run(self, chain: WarmUpChain, length: int, surface: Surface, seeds: Iterator[Seed]) -> Cost:
        run = _begin(surface.target, chain, next(seeds))
        thin = max(1, length // max(400, chain.x.size * self._may_be_dense))
        chain.step_size, (chain.draws,) = _adapt_step([run], chain.step_size, length, thin)
        chain.gradients = np.array([surface.gradient(x) for x in chain.draws])
        chain.x, chain.undefined = run.x, run.undefined()
        return run.cost

    def refit(self, mode: Mode) -> None:
        earlier, later = _halves(mode)
        factor = fit_factor(mode[0].factor, earlier, later, self._may_be_dense)
        # Steps that were fitted to a very different factor say little about this one.
        step_size = float(np.clip(np.median([chain.step_size for chain in mode]), _SHORTEST_STEP, 2))
        reach = step_size * max(1.0, stiffness(later.whitened(mode[0].factor).gradients))
        for chain in mode:
            chain.factor, chain.step_size, chain.reach = factor, step_size, reach
        steps = min(most_steps(mode, first_time(mode)), 2 * mode[0].steps)
        for chain in mode:
            chain.steps = steps

    def scout(self, chain: WarmUpChain, surface: Surface, seed: Seed) -> tuple[list[WarmUpChain], Cost]:
        """In few dimensions, a long walk can fall into a narrow mode that HMC's short rounds would miss."""
        dimension = chain.x.size
        if dimension > _FEW_DIMENSIONS:
            return [], Cost()
        # HMC's own walk, which saves compiling RWM.
        walk = HMC(1.0, 1, chain.factor, rwm_probability=1, rwm_step_size=3 / math.sqrt(dimension))
        length = _SCOUTING // dimension
        run, draws = run_chain(surface.target, walk, chain.x, length, seed, thin=length // 50)
        return [replace(chain, x=max(draws, key=surface.log_density))], run.cost

    def suits(self, mode: Mode) -> bool:
        """The gradients of a proper density also point back towards its mean, on average."""
        chain = mode[0]
        pulls_back = np.sum((chain.draws - chain.draws.mean(axis=0)) * chain.gradients) < 0
        return bool(pulls_back and chain.reach > _USELESS_REACH and chain.step_size > _SHORTEST_STEP)
