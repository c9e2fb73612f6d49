"""Many independent pairs on one problem, and what became of each."""

import math
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.replicates import run_replicates
from coupled_mcmc.engine.run import Cost, Run
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.statistic import Statistic
from coupled_mcmc.engine.trouble import why_unmet
from coupled_mcmc.engine.watching import meet
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.blas import one_blas_thread
from coupled_mcmc.targets.base import BaseTarget

# Runs one pair from its starts, and returns the finished run with whatever the estimator wants of it.
Replicate = Callable[[np.random.SeedSequence, dict[str, Floats]], tuple[Run, Any]]
_WATCHED = 64  # the first pairs keep their starts and ends
_CONFIRMED = 24  # ends at which compiled code is compared with Python


class Outcome(NamedTuple):
    meeting_time: int | None
    cost: Cost
    value: Any
    moves: tuple[int, int]  # X's accepted and proposed
    stalls: int
    stuck: bool
    why_unmet: str
    journey: Floats | None  # [start or end, chain, coordinate]


def total_cost(outcomes: Sequence[Outcome]) -> Cost:
    return sum((outcome.cost for outcome in outcomes), Cost())


def meeting_times(outcomes: Sequence[Outcome]) -> Floats:
    return np.array(
        [math.inf if each.meeting_time is None else each.meeting_time for each in outcomes], float
    )


def journeys(outcomes: Sequence[Outcome]) -> Floats:
    return np.array([outcome.journey for outcome in outcomes[:_WATCHED]])


@dataclass(frozen=True)
class Pairs:
    target: BaseTarget
    kernel: Kernel
    starts: Starts
    workers: int | None
    y_target: BaseTarget | None = None

    def run(
        self,
        replicate: Replicate,
        count: int,
        seed: np.random.SeedSequence,
        label: str,
        statistic: Statistic | None = None,
        most_unmet: float = math.inf,
    ) -> list[Outcome]:
        """Run `count` pairs, or stop at the first that makes more than `most_unmet` fail to meet."""

        def outcome(stream: np.random.SeedSequence, starts: dict[str, Floats]) -> Outcome:
            run, value = replicate(stream, starts)
            journey = np.array([run.starts, [run.x, run.y]]) if stream.spawn_key[-1] < _WATCHED else None
            why = "" if run.meeting_time is not None or self.y_target else why_unmet(run)
            return Outcome(
                run.meeting_time, run.cost, value, run.moves, run.stalls, run.stuck is not None, why, journey
            )

        # The checks of first use may send a function to Python, so they come before any threads.
        Run(self.target, self.kernel, self.starts.first(seed), seed, y_target=self.y_target)
        users = [each for each in (self.target, self.y_target, statistic) if each is not None]
        while True:
            interpreted = any(each._interpreted for each in users)
            with nullcontext() if interpreted else one_blas_thread():
                outcomes = run_replicates(
                    outcome,
                    self.starts,
                    count,
                    seed,
                    1 if interpreted else self.workers,
                    label,
                    failed=lambda each: each.meeting_time is None,
                    most_failures=most_unmet,
                )
            ends = journeys(outcomes)[:_CONFIRMED, 1]
            if all([each._confirm(ends[:, int(each is self.y_target)]) for each in users]):
                return outcomes

    def meet(
        self, count: int, cap: int, seed: np.random.SeedSequence, label: str, most_unmet: int
    ) -> list[Outcome]:
        """Pairs at lag 1, of which only the meeting times are wanted."""

        def replicate(stream: np.random.SeedSequence, starts: dict[str, Floats]) -> tuple[Run, None]:
            run = Run(self.target, self.kernel, starts, stream, lag=1)
            meet(run, cap, watchful=True)
            return run, None

        return self.run(replicate, count, seed, label, most_unmet=most_unmet)
