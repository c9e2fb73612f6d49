"""Explore with HMC, which adapts its step size by dual averaging, and its factor from draws and gradients."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.chains import draw_from
from coupled_mcmc.engine.plan import ROUGH_EFFORT
from coupled_mcmc.engine.run import Run
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.kernels.preconditioning import whiten
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.adaptation import Adaptation
from coupled_mcmc.warm_up.context import WarmUp, charge
from coupled_mcmc.warm_up.gradient_factor import Stretch, fit_factor, stiffness, widest_spread
from coupled_mcmc.warm_up.modes import Mode, WarmUpChain
from coupled_mcmc.warm_up.search import LARGEST_DENSE

JITTER = 0.5  # of the step size, so that no integration time resonates with the target
# On a standard normal, with that jitter, this time gives the mean and the spread equal errors at least cost.
UNIT_TIME = 1.8
ACCEPTANCE = 0.85  # above the rate that mixes best, because a move by one chain alone parts a pair
_DELAY, _PULL, _FORGETTING = 10, 10, 0.75  # of dual averaging: Stan's t0 and kappa, and half its 1 / gamma
_MOST_UPDATES = 40  # of the step size in one run, since each costs a return to Python
_SHORTEST_STEP, _LONGEST_STEP = 1e-3, 2  # in the factor's units; beyond 2 the leapfrog is unstable
_MOST_STEPS = 1024  # as at NUTS's usual greatest depth
# Where the step falls below these shares of what curvature allows, something else causes the rejections.
_LEAST_REACH, _USELESS_REACH = 0.2, 0.06
_FIRST_ROUND, _FIRST_ROUNDS, _DOUBLINGS = 25, 2, 11  # a poor factor is mended soonest by a few short rounds
_USUAL_ROUNDS, _FEW_DIMENSIONS = 6, 30  # in more dimensions a dense factor needs another round of draws
_LARGEST_FITTED = 1500  # the dimension beyond which fitting a dense factor costs more than the whole run
_LEAST_BUDGET, _BUDGET_PER_DIMENSION = 400_000, 4000  # gradients, about those of a whole run
_FEWEST_DRAWS = 400  # that a long round keeps; each needs its gradient
_SCOUTING, _SCOUT_DRAWS = 30_000, 50  # iterations times d: about the cost of the rounds so far
_SCOUT_STEP = 3  # over the root of d; above the usual 2.38, to reach further
_MOST_GROWTH = 2  # of the leapfrog steps in one round, whose factor may still be poor


class DualAveraging:
    """Seeks the step size with a given acceptance probability (Hoffman and Gelman, 2014, JMLR 15)."""

    def __init__(self, step_size: float, goal: float = ACCEPTANCE) -> None:
        self._guess = self._latest = self._average = math.log(step_size)
        self._goal, self._updates, self._shortfall = goal, 0, 0.0

    def update(self, acceptance: float) -> None:
        self._updates += 1
        self._shortfall += (self._goal - acceptance - self._shortfall) / (self._updates + _DELAY)
        self._latest = self._guess - _PULL * math.sqrt(self._updates) * self._shortfall
        self._average += (self._latest - self._average) * self._updates**-_FORGETTING

    @property
    def next_step_size(self) -> float:
        return math.exp(self._latest)

    @property
    def step_size(self) -> float:
        return math.exp(self._average)


def exploring_hmc(chain: WarmUpChain) -> HMC:
    return HMC(chain.step_size * chain.steps, chain.steps, chain.factor, rwm_probability=0, jitter=JITTER)


def _begin(target: BaseTarget, chain: WarmUpChain, seed: Seed) -> Run:
    return Run(target, exploring_hmc(chain), {"start": chain.x}, seed)


def adapt_step(
    surface: Surface, runs: Sequence[Run], averaging: DualAveraging, length: int, thin: int
) -> Floats:
    """Advance runs side by side while their one step size adapts. Return [run, draw, coordinate]."""
    batch = math.ceil(length / _MOST_UPDATES)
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
    for run in runs:
        charge(surface, run.cost)
    return draws


def fit_leapfrog(warm_up: WarmUp, mode: Mode, length: int) -> float:
    """Find one step size for all the mode's chains, as the best may vary from point to point."""
    goal = warm_up.target_accept or ACCEPTANCE
    # The rejection rate grows as the square of the step size.
    guess = mode[0].step_size * math.sqrt((1 - goal) / (1 - ACCEPTANCE))
    steps = min(math.ceil(mode[0].steps * mode[0].step_size / guess), _MOST_STEPS)
    runs = [_begin(warm_up.target, replace(chain, steps=steps), warm_up.next_seed()) for chain in mode]
    adapt_step(warm_up.surface, runs, averaging := DualAveraging(guess, goal), length, thin=length)
    return averaging.step_size


def width(mode: Mode) -> float:
    """The standard deviation of the widest direction in the factor's units, less what chance adds to it."""
    draws = np.concatenate([chain.draws[len(chain.draws) // 2 :] for chain in mode])
    count, dimension = draws.shape
    spread = widest_spread(whiten(mode[0].factor, draws - draws.mean(axis=0)))
    return max(1.0, spread / (1 + math.sqrt(dimension / count)))


def first_time(mode: Mode) -> float:
    """An integration time to try first: short of the width, which in a funnel no trajectory crosses."""
    return UNIT_TIME * math.sqrt(width(mode))


def most_steps(mode: Mode, time: float) -> int:
    """The most leapfrog steps worth taking. At an edge or a jump of the density, more would gain nothing."""
    step_size = mode[0].step_size * max(1.0, _LEAST_REACH / mode[0].reach)
    return min(math.ceil(time / step_size), _MOST_STEPS)


def _halves(mode: Mode) -> Iterator[Stretch]:
    middle = len(mode[0].draws) // 2
    for half in slice(middle), slice(middle, None):
        draws = np.concatenate([chain.draws[half] for chain in mode])
        yield Stretch(draws, np.concatenate([chain.gradients[half] for chain in mode]))


class HamiltonianAdaptation(Adaptation):
    """Adapts HMC, with a dense or low-rank factor where that pays.

    `dense` allows or forbids a dense factor in any dimension. A low-rank one is tried only if it is None.
    """

    def __init__(self, target: BaseTarget, dense: bool | None, effort: float) -> None:
        dimension, self._effort = target.dimension, effort
        self.dense = dimension <= LARGEST_DENSE and dense is not False
        self._may_be_dense = dimension <= _LARGEST_FITTED if dense is None else dense
        self._may_be_low_rank = dense is None and not self.dense
        self.lengths = [_FIRST_ROUND] * _FIRST_ROUNDS + [_FIRST_ROUND * 2**each for each in range(_DOUBLINGS)]
        rounds = _USUAL_ROUNDS if dimension <= _FEW_DIMENSIONS else _USUAL_ROUNDS + 1
        self.usual_rounds = rounds - 1 if effort <= ROUGH_EFFORT else rounds
        self.most_evaluations = effort * max(_LEAST_BUDGET, _BUDGET_PER_DIMENSION * dimension)

    def run(self, surface: Surface, chain: WarmUpChain, length: int, seed: Seed) -> None:
        run, averaging = _begin(surface.target, chain, seed), DualAveraging(chain.step_size)
        thin = max(1, length // max(_FEWEST_DRAWS, chain.x.size * self._may_be_dense))
        (chain.draws,) = adapt_step(surface, [run], averaging, length, thin)
        chain.gradients = np.array([surface.gradient(x) for x in chain.draws])
        chain.x, chain.step_size, chain.undefined = run.x, averaging.step_size, run.undefined()

    def refit(self, mode: Mode) -> None:
        earlier, later = _halves(mode)
        factor = fit_factor(mode[0].factor, earlier, later, self._may_be_dense, self._may_be_low_rank)
        # Steps that were fitted to a very different factor say little about this one.
        median = np.median([chain.step_size for chain in mode])
        step_size = float(np.clip(median, _SHORTEST_STEP, _LONGEST_STEP))
        reach = step_size * max(1.0, stiffness(later.whitened(mode[0].factor).gradients))
        for chain in mode:
            chain.factor, chain.step_size, chain.reach = factor, step_size, reach
        steps = min(most_steps(mode, first_time(mode)), _MOST_GROWTH * mode[0].steps)
        for chain in mode:
            chain.steps = steps

    def scout(self, surface: Surface, chain: WarmUpChain, seed: Seed) -> list[WarmUpChain]:
        """In few dimensions, run a long walk, which can fall into a narrow mode that HMC's rounds miss."""
        if (dimension := chain.x.size) > _FEW_DIMENSIONS:
            return []
        # HMC's own walk, which saves compiling RWM.
        walk = HMC(1.0, 1, chain.factor, rwm_probability=1, rwm_step_size=_SCOUT_STEP / math.sqrt(dimension))
        run = Run(surface.target, walk, {"start": chain.x}, seed)
        length = int(self._effort * _SCOUTING / dimension)
        draws = draw_from(run, length, thin=length // _SCOUT_DRAWS)
        charge(surface, run.cost)
        return [replace(chain, x=max(draws, key=surface.log_density))]

    def suits(self, mode: Mode) -> bool:
        """Whether steps have a useful length, and gradients point to the mean, as a proper density's do."""
        chain = mode[0]
        pulls_back = np.sum((chain.draws - chain.draws.mean(axis=0)) * chain.gradients) < 0
        return bool(pulls_back and chain.reach > _USELESS_REACH and chain.step_size > _SHORTEST_STEP)
