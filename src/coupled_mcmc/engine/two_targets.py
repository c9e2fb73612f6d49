"""Pairs with a chain on each of two targets. They can part again after meeting, so they run to the end."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.chains import Pair, trace_pair
from coupled_mcmc.engine.driver import ACCUMULATE, Tally
from coupled_mcmc.engine.movement import why_unmet
from coupled_mcmc.engine.plan import Outcome, Plan
from coupled_mcmc.engine.run import Run
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.sums import Sums
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.state import POSITION, Chains
from coupled_mcmc.numerics.jit import entry
from coupled_mcmc.numerics.lanes import LANES, load, store
from coupled_mcmc.targets.base import BaseTarget

_MOST_KEPT = 10_000  # distances of each pair, by default: far more than a time average needs


def time_averages(pair: Pair, burn_in: int) -> tuple[float, float]:
    """A pair's mean squared distance, and its share of time apart, from `burn_in` on."""
    late = pair.times >= burn_in
    return float(pair.squared_distance[late].mean()), float(pair.apart[late].mean())


@entry(ACCUMULATE)
def _add_squared_differences(chains: Chains, tally: Tally, apart: bool) -> None:
    x, y, squares = chains.vectors[POSITION][0], chains.vectors[POSITION][1], tally.sums[0]
    if tally.clock.time >= tally.clock.k:
        for i in range(0, squares.size, LANES):
            difference = load(x, i) - load(y, i)
            store(squares, i, load(squares, i) + difference * difference)


@dataclass(frozen=True)
class _SquaredDifferences(Sums):
    accumulate = _add_squared_differences

    def read(self, tally: Tally) -> Floats:
        return tally.sums[0, : self.outputs].copy()


class Distances(NamedTuple):
    """What a pair on two targets gives."""

    pair: Pair
    averages: tuple[float, float]  # as from `time_averages`
    by_coordinate: Floats  # the sum of (x - y)^2 from the burn-in on
    y_divergences: int


class TwoTargetPlan(Plan):
    """A plan for pairs on two targets, each of which gives its `Distances`."""

    def follow(self, run: Run) -> Outcome:
        pair = trace_pair(run, self.cap, self.thin, to_meeting=False)
        if run.abandoned:
            raise ValueError(f"a pair could not go on after {run.time:,} iterations. {why_unmet(run)}")
        averages = time_averages(pair, self.window.k)
        return Outcome.of(run, Distances(pair, averages, run.sums, run.y_divergences))


def plan_two_targets(
    targets: tuple[BaseTarget, BaseTarget],
    kernel: Kernel,
    starts: Starts,
    seed: np.random.SeedSequence,
    count: int,
    iterations: int,
    burn_in: int | None = None,
    thin: int | None = None,
) -> TwoTargetPlan:
    """Plan `count` pairs of so many iterations. By default their first half is the burn-in."""
    thin = thin or math.ceil(iterations / _MOST_KEPT)
    burn_in = iterations // 2 if burn_in is None else burn_in
    if burn_in > (last := iterations - iterations % thin):
        raise ValueError(f"burn_in must not exceed the last kept iteration, {last}")
    sums = _SquaredDifferences(None, targets[0].dimension, k=burn_in, m=iterations, lag=1)
    pairs = targets[0], kernel, starts, seed, count, iterations
    return TwoTargetPlan(*pairs, most_unmet=math.inf, stage=(), y_target=targets[1], thin=thin, sums=sums)
