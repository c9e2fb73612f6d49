"""Many independent pairs on one problem, and what became of each."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.divergences import diverging
from coupled_mcmc.engine.plan import INSPECTED, Outcome, PairPlan
from coupled_mcmc.engine.progress import progress
from coupled_mcmc.engine.starts import Starts, Supply
from coupled_mcmc.engine.task import Task
from coupled_mcmc.engine.time_limit import TimeLimit
from coupled_mcmc.engine.undefined import cut_off
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.targets.base import BaseTarget

_CONFIRMED = 24  # ends at which compiled code is compared with Python


def total_cost(outcomes: Sequence[Outcome]) -> Cost:
    densities = sum(outcome.cost.density_evaluations for outcome in outcomes)
    return Cost(densities, sum(outcome.cost.gradient_evaluations for outcome in outcomes))


def count_divergences(outcomes: Sequence[Outcome]) -> int:
    return sum(outcome.divergences.total for outcome in outcomes if outcome.divergences)


def meeting_times(outcomes: Sequence[Outcome]) -> Floats:
    return np.array(
        [math.inf if each.meeting_time is None else each.meeting_time for each in outcomes], float
    )


def stacked_sums(outcomes: Sequence[Outcome], outputs: int) -> Floats:
    """[pair, window or correction, output]; NaN for a pair that has none."""
    missing = np.full((2, outputs), np.nan)
    return np.array([missing if outcome.value is None else outcome.value for outcome in outcomes])


def endpoints(outcomes: Sequence[Outcome]) -> Floats:
    return np.array([outcome.endpoints for outcome in outcomes[:INSPECTED]])


def _compiled_code_agrees(task: Task, outcomes: Sequence[Outcome]) -> bool:
    """Compare it with Python where pairs ended. A function that differs there runs in Python from now on."""
    if not outcomes:
        return True
    x_ends, y_ends = endpoints(outcomes)[:_CONFIRMED, 1].transpose(1, 0, 2)
    users = (task.target, x_ends), (task.y_target, y_ends), (task.statistic, x_ends)
    verdicts = [user._confirm(ends) for user, ends in users if user is not None]  # of every one
    return all(verdicts)


@dataclass(frozen=True)
class Pairs:
    target: BaseTarget
    kernel: Kernel
    starts: Starts
    workers: Workers
    y_target: BaseTarget | None = None

    def run(
        self,
        plan: PairPlan,
        count: int,
        supply: Supply,
        label: str,
        most_unmet: float = math.inf,
        *,
        outcomes: list[Outcome] | None = None,
        seconds: float = math.inf,
        on_pair: Callable[[], None] | None = None,
    ) -> list[Outcome]:
        """Run pairs until there are `count`, more than `most_unmet` have not met, or `seconds` are used up.

        They are appended to `outcomes`, which may hold the first ones already, and so outlive an exception.
        """
        outcomes = [] if outcomes is None else outcomes
        checks.fits_in_memory(30 * count, "The results", "lower replicates")
        task = Task(self.target, self.y_target, self.kernel, plan, self.starts.labels, most_unmet)
        # The checks of first use may send a function to Python, so they come before any threads.
        task.begin(supply.first, 0)
        while True:
            try:
                self._append(task, supply, outcomes, count, seconds, label, on_pair)
            except KeyboardInterrupt:
                if not _compiled_code_agrees(task, outcomes):
                    outcomes.clear()
                raise
            if _compiled_code_agrees(task, outcomes):
                return outcomes
            outcomes.clear()
            supply = supply.afresh()

    def _append(
        self,
        task: Task,
        supply: Supply,
        outcomes: list[Outcome],
        count: int,
        seconds: float,
        label: str,
        on_pair: Callable[[], None] | None,
    ) -> None:
        first, limit, workers = len(outcomes), TimeLimit(seconds, outcomes), self.workers
        unmet = sum(outcome.meeting_time is None for outcome in outcomes)
        if first >= count or unmet > task.most_unmet:
            return
        supply.skip(first)
        with (
            closing(workers.in_order(task, supply, count - first)) as stream,
            progress(label, first) as report,
        ):
            for outcome in stream:
                # A pair that did not meet voids the result, which dropping it would hide.
                if not limit.admits(outcome, workers.count) and outcome.meeting_time is not None:
                    return
                outcomes.append(outcome)
                unmet += outcome.meeting_time is None
                if unmet > task.most_unmet:
                    return
                report(len(outcomes), limit.expected(count, workers.count))
                if on_pair:
                    on_pair()

    def cut_off(self, outcomes: Sequence[Outcome]) -> list[str]:
        records = [record for outcome in outcomes for record in outcome.undefined]
        return cut_off(self.target, self.y_target, records, self.kernel._needs_gradient, total_cost(outcomes))

    def diverging(self, outcomes: Sequence[Outcome]) -> list[str]:
        records = [outcome.divergences for outcome in outcomes if outcome.divergences]
        iterations = sum(outcome.moves[1] for outcome in outcomes)
        return diverging(self.target, records, iterations, endpoints(outcomes)[:, 1, 0]) if records else []

    def meet(
        self, count: int, cap: int, seed: np.random.SeedSequence, label: str, most_unmet: int
    ) -> list[Outcome]:
        """Pairs at lag 1, of which only the meeting times are wanted."""
        plan = PairPlan(cap, gives_up=True, lag=1)
        return self.run(plan, count, Supply(self.starts, seed), label, most_unmet)
