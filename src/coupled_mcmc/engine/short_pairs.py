"""Many short pairs in one compiled call. Setting one up in Python takes as long as a thousand cheap steps.

The call stops at a pair that is long or unusual, which is then run the ordinary way. Both give the same bits.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types

from coupled_mcmc.checks import Floats
from coupled_mcmc.couplings.synchronous import can_normalise
from coupled_mcmc.engine import driver
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.plan import Outcome, Plan
from coupled_mcmc.engine.run import SLICE_SECONDS, Run, heed_interruption
from coupled_mcmc.engine.stalls import MOST_STRETCHES, STALL_LENGTH, STUCK_INTERVAL
from coupled_mcmc.engine.sums import AVERAGE
from coupled_mcmc.kernels.state import CHAINS, POSITION, Chains
from coupled_mcmc.numerics.jit import caller, entry
from coupled_mcmc.numerics.linear import ROWS, VECTOR
from coupled_mcmc.numerics.random import SEED_STREAM, seed_stream

_KEPT_ROWS = 2**16  # of distances, for all the pairs of one call: a megabyte
_LONGEST_MODEL = STUCK_INTERVAL // 4  # after a longer pair, too many others would outlast that interval
_MEETING, _DENSITIES, _GRADIENTS, _ACCEPTED, _PROPOSED, _STALLS, _ROWS_KEPT, _COUNTS = range(8)
_call_seed, _call_begin, _call_advance = map(caller, (SEED_STREAM, driver.BEGIN, driver.ADVANCE))


class _Settings(NamedTuple):
    seed: int  # these four are addresses
    begin: int
    advance: int
    step: int
    needs_gradient: int
    needs_direction: int
    latest: int  # the time by which a pair must meet
    end: int
    room: int  # the most rows that a pair may keep
    budget: int  # of iterations, after which no pair is begun


_BLOCKS = types.float64[:, :, ::1]
_SIGNATURE = types.int64(
    *(types.NamedUniTuple(types.int64, len(_Settings._fields), _Settings), VECTOR, CHAINS, driver.TALLY),
    *(types.UniTuple(VECTOR, Run.MEMORY_PARTS), VECTOR, types.uint32[:, ::1]),
    *(types.float64[:, :, :, ::1], types.int64[:, ::1], _BLOCKS, ROWS),
)


@entry(_SIGNATURE)
def _run_pairs(
    settings: _Settings,
    parameters: Floats,
    chains: Chains,
    tally: driver.Tally,
    memory: tuple[Floats, ...],
    blank: Floats,
    pools: Any,
    endpoints: Floats,
    counts: Any,
    sums: Floats,
    kept: Floats,
) -> int:
    """Run pairs in turn. Return their number n, or -1 - n if the next one is long or unusual."""
    status, clock, positions = chains.status, tally.clock, chains.vectors[POSITION]
    rows = spent = 0
    for pair in range(len(pools)):
        if spent > settings.budget or rows + settings.room > len(kept):  # there is room for one
            return pair
        read = 0
        for part in memory:
            for i in range(part.size):
                part[i] = blank[read + i]
            read += part.size
        _call_seed(settings.seed, (chains.stream, pools[pair]))
        usual = clock.time < 0  # without a lag, equal starts have met already
        for i in range(status.dimension):
            positions[0, i], positions[1, i] = endpoints[pair, 0, 0, i], endpoints[pair, 0, 1, i]
            usual |= positions[0, i] != positions[1, i]
        _call_begin(settings.begin, (chains, 2, settings.needs_gradient))
        for chain in range(2):
            usual &= math.isfinite(status.log_density[chain])
            usual &= math.isfinite(status.squared_gradient[chain])
            usual &= not settings.needs_direction or can_normalise(status.squared_gradient[chain])
        if not usual:
            return -1 - pair

        spent -= clock.time
        stop, stretches = settings.latest, -1
        while True:
            accepted = status.accepted[0] + status.accepted[1]
            rows += _call_advance(
                settings.advance, (settings.step, parameters, chains, tally, True, stop, kept[rows:])
            )
            if clock.meeting_time == driver.UNMET or status.unfinished_draws:
                return -1 - pair
            if status.undefined[0] or status.undefined[1] or status.divergences:
                return -1 - pair
            stretches += 1  # as in `run_after_meeting`
            if 0 < stretches <= MOST_STRETCHES and stop == counts[pair, _MEETING] + STALL_LENGTH * stretches:
                counts[pair, _STALLS] += accepted == status.accepted[0] + status.accepted[1]
            counts[pair, _MEETING] = clock.meeting_time
            if clock.time >= settings.end:
                break
            stop = min(clock.time + STALL_LENGTH, settings.end)
        spent += clock.time

        counts[pair, _DENSITIES] = status.density_evaluations
        counts[pair, _GRADIENTS] = status.gradient_evaluations
        counts[pair, _ACCEPTED] = status.accepted[0] + status.accepted[1]
        counts[pair, _PROPOSED] = status.proposed[0] + status.proposed[1]
        counts[pair, _ROWS_KEPT] = rows
        for chain in range(2):
            for i in range(status.dimension):
                endpoints[pair, 1, chain, i] = positions[0, i]
            for i in range(clock.outputs):
                sums[pair, chain, i] = tally.sums[AVERAGE + chain, i]
    return len(pools)


class ShortPairs:
    """Runs further pairs in the memory of one that has finished."""

    def __init__(self, run: Run, plan: Plan, budget: int) -> None:
        self._run, self._plan = run, plan
        latest = min(plan.cap, STUCK_INTERVAL - plan.lag, budget)  # before any look for a stuck chain
        self._settings = _Settings(
            seed=seed_stream.compiled.address,
            begin=driver.begin.compiled.address,
            advance=driver.advance.compiled.address,
            step=run.kernel.compiled_step.compiled.address,
            needs_gradient=int(run.kernel.needs_gradient),
            needs_direction=int(run.kernel.needs_direction),
            latest=latest,
            end=plan.end,
            room=run.most_kept(plan.lag + latest),
            budget=budget,
        )

    @classmethod
    def like(cls, run: Run, plan: Plan, seconds: float) -> "ShortPairs | None":
        """Prepare to run more pairs like `run`, which took `seconds`; None unless it was short and usual."""
        length = plan.lag + run.time
        budget = int(SLICE_SECONDS * max(1, length) / seconds)
        is_short = length < min(_LONGEST_MODEL, budget)
        is_usual = run.meeting_time is not None and not run.undefined() and not run.divergences()
        return cls(run, plan, budget) if is_short and is_usual else None

    def run(self, starts: Floats, pools: Any) -> list[Outcome]:
        """Run these pairs, up to the first that is long or unusual."""
        outcomes: list[Outcome] = []
        stopped = False
        while len(outcomes) < len(pools) and not stopped:
            heed_interruption()
            more, stopped = self._call(starts[len(outcomes) :], pools[len(outcomes) :])
            outcomes += more
        return outcomes

    def _call(self, starts: Floats, pools: Any) -> tuple[list[Outcome], bool]:
        plan, count = self._plan, len(pools)
        endpoints = np.empty((count, 2, *starts.shape[1:]))
        endpoints[:, 0] = starts
        counts = np.zeros((count, _COUNTS), np.int64)
        sums = np.empty((count, 2, plan.sums.outputs if plan.sums else 0))
        kept = np.empty((_KEPT_ROWS if plan.thin else 0, 2))
        memory = self._run.memory()
        result = _run_pairs.compiled.call(self._settings, *memory, pools, endpoints, counts, sums, kept)
        counts = counts[: result if result >= 0 else -1 - result]
        ends = counts[:, _ROWS_KEPT].tolist()
        distances = kept[: max(ends, default=0), 0].copy()
        traces = (distances[first:last] for first, last in zip([0, *ends], ends, strict=False))
        rows = zip(counts.tolist(), traces if plan.thin else sums, endpoints, strict=False)
        outcomes = [
            Outcome(met, Cost(densities, gradients), value, (accepted, proposed), stalls, False, "", points)
            for (met, densities, gradients, accepted, proposed, stalls, _), value, points in rows
        ]
        return outcomes, result < 0
