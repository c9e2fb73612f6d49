"""Run the pairs of a plan. This is the only way that an estimator, a pilot or a trial runs any."""

import math
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.engine.pairs import INSPECTED, Pairs
from coupled_mcmc.engine.plan import Outcome, Plan
from coupled_mcmc.engine.run import resized
from coupled_mcmc.engine.short_pairs import ShortPairs
from coupled_mcmc.engine.starts import Batch
from coupled_mcmc.engine.time_limit import TimeLimit
from coupled_mcmc.engine.workers import Workers

STOPS = KeyboardInterrupt, MemoryError  # after these, the finished pairs still make a result
_LAST_BATCHES = 2  # for each worker: batches shrink towards the end, so that the workers finish together
_LARGEST_BATCH = 1024  # pairs; handing out a batch then costs next to nothing for each
_MOST_GROWTH = 4  # of one batch over the last, whose pairs may have been quick by chance
_CONFIRMED = 24  # ends of pairs at which compiled code is compared with Python
_FLOATS_PER_OUTCOME = 30  # the memory of a row of the table, beside its value
_ENDPOINTS, _FORGOTTEN = Outcome._fields.index("endpoints"), np.empty(0)


def check_memory(count: int, floats_per_value: float = 0, remedy: str = "lower replicates") -> None:
    """Refuse a run whose table of pairs would not fit in memory."""
    checks.fits_in_memory(count * (_FLOATS_PER_OUTCOME + floats_per_value), f"{count:,} pairs", remedy)


def _without_endpoints(outcome: Outcome) -> Outcome:
    """Copy an outcome without its endpoints. `_replace` would do the same, but more slowly."""
    return Outcome._make((*outcome[:_ENDPOINTS], _FORGOTTEN, *outcome[_ENDPOINTS + 1 :]))


def _run_batch(plan: Plan, batch: Batch) -> tuple[list[Outcome], float]:
    """Run some consecutive pairs on one worker. Return their outcomes, and the seconds that they took."""
    outcomes: list[Outcome] = []
    unmet, size, first_began = 0, len(batch.pools), time.perf_counter()
    # An interpreted function may keep state, and so must not see a pair that is begun twice.
    may_batch = plan.is_plain and not plan.interpreted
    while len(outcomes) < size and unmet <= plan.most_unmet:
        began = time.perf_counter()
        run = plan.begin(batch, len(outcomes))
        outcome = plan.follow(run)
        seconds = time.perf_counter() - began
        outcomes.append(outcome._replace(seconds=seconds))
        unmet += run.meeting_time is None
        if may_batch and len(outcomes) < size and (short := ShortPairs.like(run, plan, seconds)):
            outcomes += short.run(batch.starts[len(outcomes) :], batch.pools[len(outcomes) :])
    inspected = size if plan.keeps_endpoints else max(0, INSPECTED - batch.first)
    outcomes[inspected:] = map(_without_endpoints, outcomes[inspected:])
    return outcomes, time.perf_counter() - first_began


def finished_pairs(plan: Plan, workers: Workers, first: int = 0) -> Generator[Outcome, None, None]:
    """Yield the plan's pairs in order, from number `first` on. Closing the generator stops the work.

    Starts and seeds are drawn here, in order, so no result depends on who runs which pair.
    """
    supply, size = plan.starts.supply(plan.stage_seed), 1
    first_use = partial(plan.begin, supply.first, 0)
    first_use()  # its checks may send a function to Python, so they come before any threads
    supply.skip(first)

    def batches() -> Iterator[Batch]:
        left = plan.count - first
        while left:
            batch = supply.take(min(size, _LARGEST_BATCH, math.ceil(left / (_LAST_BATCHES * workers.count))))
            left -= len(batch.pools)
            yield batch

    results = workers.in_order(partial(_run_batch, plan), batches(), plan.interpreted, first_use)
    with closing(results):
        for outcomes, seconds in results:
            size = resized(len(outcomes), seconds, workers.batch_seconds, _MOST_GROWTH)
            yield from outcomes


def _drop_if_miscompiled(pairs: Pairs) -> bool:
    """Compare compiled code with Python where the pairs ended, and drop them all if the two differ.

    A function that differs runs in Python from then on.
    """
    if not pairs.outcomes:
        return False
    plan, (x_ends, y_ends) = pairs.plan, pairs.endpoints[1, :, :_CONFIRMED]
    users = (plan.target, x_ends), (plan.y_target, y_ends), (plan.statistic, x_ends)
    verdicts = [user.confirm(ends) for user, ends in users if user is not None]  # of every one
    if not all(verdicts):
        pairs.outcomes.clear()
    return not pairs.outcomes


def add_pairs(
    pairs: Pairs,
    workers: Workers,
    label: str,
    seconds: float = math.inf,
    on_pair: Callable[[], None] | None = None,
) -> None:
    """Append to a table until it has its plan's count, too many pairs have not met, or the time is up.

    It is filled in place, so that the finished pairs outlive an exception.
    """
    plan, outcomes = pairs.plan, pairs.outcomes
    first, unmet, limit = len(outcomes), 0, TimeLimit(seconds, outcomes)
    if first >= plan.count or pairs.unmet:
        return
    check_memory(plan.count)
    try:
        stream = finished_pairs(plan, workers, first)
        with closing(stream), workers.progress(label, first) as report:
            for outcome in stream:
                # A pair that did not meet voids the result, which dropping it would hide.
                if not limit.admits(outcome, workers.count) and outcome.meeting_time is not None:
                    break
                outcomes.append(outcome)
                unmet += outcome.meeting_time is None
                if unmet > plan.most_unmet:
                    break
                report(len(outcomes), limit.expected(plan.count, workers.count))
                if on_pair:
                    on_pair()
    except STOPS:
        _drop_if_miscompiled(pairs)
        raise
    if _drop_if_miscompiled(pairs):
        add_pairs(pairs, workers, label, seconds, on_pair)


def run_pairs(plan: Plan, workers: Workers, label: str) -> Pairs:
    """Run a plan, and return its table of pairs. `label` names the run in the progress display."""
    pairs = Pairs(plan)
    add_pairs(pairs, workers, label)
    return pairs
