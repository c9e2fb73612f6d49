"""Trial pairs, by which kernels are compared."""

import math
from typing import Any, NamedTuple

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.pairs import Pairs, meeting_times, total_cost
from coupled_mcmc.engine.plan import Outcome
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.targets.base import BaseTarget


class Trial(NamedTuple):
    pairs: Pairs
    outcomes: list[Outcome]

    @property
    def kernel(self) -> Any:
        return self.pairs.kernel

    @property
    def times(self) -> Floats:
        return meeting_times(self.outcomes)


class Trials:
    def __init__(self, target: BaseTarget, seed: np.random.SeedSequence, workers: Workers) -> None:
        self._target, self._seed, self._workers = target, seed, workers
        self.cost = Cost()

    def run(self, kernel: Kernel, starts: Starts, count: int, cap: float) -> Trial:
        """It ends at the first pair that has not met by `cap`."""
        pairs = Pairs(self._target, kernel, starts, self._workers)
        outcomes = pairs.meet(count, math.ceil(cap), self._seed, "warm-up", most_unmet=0)
        self.cost += total_cost(outcomes)
        return Trial(pairs, outcomes)
