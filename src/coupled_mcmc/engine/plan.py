"""What each pair of an estimator is to do, and what became of it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.diagnostics import why_unmet
from coupled_mcmc.engine.run import Divergences, Run, Undefined
from coupled_mcmc.engine.stalls import run_after_meeting, run_until_meeting
from coupled_mcmc.engine.sums import Sums

INSPECTED = 64  # the first pairs, whose endpoints the diagnostics read


class Outcome(NamedTuple):
    meeting_time: int | None
    cost: Cost
    value: Any  # what the plan asked for; None if the pair did not meet
    moves: tuple[int, int]  # X's accepted and proposed
    stalls: int
    stuck: bool
    why_unmet: str
    endpoints: Floats  # [start or end, chain, coordinate]
    undefined: tuple[Undefined, ...] = ()
    seconds: float = 0.0  # how long it took; short pairs in a batch are not timed
    divergences: Divergences | None = None


def outcome_of(run: Run, value: Any, why: str = "") -> Outcome:
    return Outcome(
        meeting_time=run.meeting_time,
        cost=run.cost,
        value=value,
        moves=run.moves,
        stalls=run.stalls,
        stuck=run.stuck is not None,
        why_unmet=why,
        endpoints=np.array([run.starts, [run.x, run.y]]),
        undefined=run.undefined(most=4),
        divergences=run.divergences(most=2),
    )


@dataclass(frozen=True)
class PairPlan:
    """X runs alone for `lag` iterations. The pair then runs until it meets, and X on until time `end`.

    The outcome's value is the squared distances if there is a `thin`, and otherwise the sums.
    """

    cap: int
    gives_up: bool  # on a pair that is stuck, before the cap
    lag: int = 0
    thin: int = 0  # how often the squared distance is kept, from time 0; that needs a lag
    sums: Sums | None = None
    end: int = 0
    keeps_endpoints: bool = False  # of all pairs, and not only the inspected ones

    @property
    def is_plain(self) -> bool:
        """Whether `short_pairs` can do in compiled code what `follow` does."""
        return type(self) is PairPlan and (self.sums is None or type(self.sums) is Sums)

    def follow(self, run: Run) -> Outcome:
        if self.thin:
            run.keep_every(self.thin, period=self.lag)
        kept = run_until_meeting(run, self.cap, self.gives_up)
        if run.meeting_time is None:  # the result is void, so a long trace would only take up memory
            return outcome_of(run, None, why_unmet(run))
        run_after_meeting(run, self.end)
        return outcome_of(run, kept[:, 0].copy() if self.thin else run.sums)
