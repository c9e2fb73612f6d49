"""The plan of a run of independent pairs, and what became of one pair."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.movement import why_unmet
from coupled_mcmc.engine.run import Divergences, Run, Undefined
from coupled_mcmc.engine.setup import OwnSetup, Setup
from coupled_mcmc.engine.stalls import run_after_meeting, run_until_meeting
from coupled_mcmc.engine.starts import Batch, Starts
from coupled_mcmc.engine.statistic import Statistic
from coupled_mcmc.engine.sums import Sums
from coupled_mcmc.findings import REMEDIED, Finding, announce_early
from coupled_mcmc.functions.interface import PointFunction
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import Pool, child_seed
from coupled_mcmc.targets.base import BaseTarget

# The keys of each stage's seed below a call's own. They differ, so that no choice can bias an estimate.
LAG_PILOT, MAIN, WARM_UP, VARIANCE_PILOT, TWO_WARM_UPS, AGAIN = ((key,) for key in range(6))
_LEAST_CAP, _CAP_PER_DIMENSION = 10**6, 10**4  # a random walk meets within a few hundred times d, or never
_UNDEFINED_PER_PAIR, _DIVERGENCES_PER_PAIR = 4, 2  # examples that are kept; a run has many pairs
ROUGH_EFFORT = 0.5  # an effort at which the warm-up drops a round, and the run needs fewer pairs
_FINE = 0.0125  # at a rougher precision, the usual warm-up and pilots would outlast the run
_LEAST_EFFORT = 0.25  # with less, a poorer kernel costs more than is saved


def effort_for(precision: float | None) -> float:
    """The share of their usual length that the warm-up and the pilots take, for a run of this precision."""
    return min(1.0, max(_LEAST_EFFORT, _FINE / (precision or _FINE)))


class Outcome(NamedTuple):
    """What became of one pair."""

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

    @classmethod
    def of(cls, run: Run, value: Any, why: str = "") -> "Outcome":
        return cls(
            meeting_time=run.meeting_time,
            cost=run.cost,
            value=value,
            moves=run.moves,
            stalls=run.stalls,
            stuck=run.stuck is not None,
            why_unmet=why,
            endpoints=np.array([run.starts, [run.x, run.y]]),
            undefined=run.undefined(_UNDEFINED_PER_PAIR),
            divergences=run.divergences(_DIVERGENCES_PER_PAIR),
        )


@dataclass(frozen=True, eq=False)
class Plan:
    """Everything that decides a run of independent pairs.

    In each, X runs alone for `lag` iterations. The pair then runs until it meets, and X on until time `end`.
    Its value is its squared distances if there is a `thin`, and otherwise its `sums`.
    """

    target: BaseTarget
    kernel: Kernel
    starts: Starts
    seed: np.random.SeedSequence
    count: int  # of pairs
    cap: int  # on the iterations until a pair meets
    gives_up: bool = True  # on a pair that is stuck, before the cap
    most_unmet: float = 0  # the run ends at the first pair beyond so many that do not meet
    stage: tuple[int, ...] = MAIN
    y_target: BaseTarget | None = None
    lag: int = 0
    end: int = 0
    thin: int = 0  # how often the squared distance is kept, from time 0; that needs a lag
    sums: Sums | None = None
    keeps_endpoints: bool = False  # of all pairs, and not only of those that the diagnostics read
    # What the warm-up and the pilots leave behind:
    cost: Cost = field(default_factory=Cost)
    findings: tuple[Finding, ...] = ()
    pilot_variance: float | None = None  # of one pair's worst mean, over the posterior variance
    is_rough: bool = False  # whether that pilot was the small one
    target_accept: float | None = None  # as it was asked for, which a resumed run must not change
    is_adapted: bool = False  # whether the warm-up chose the kernel, so that a remedy may replace it
    own: dict[int, OwnSetup] = field(default_factory=dict)  # by data set, in place of the kernel and starts
    failed_pilot: tuple[Outcome, ...] = ()  # if its pairs did not meet, they stand in for the run

    @classmethod
    def of(
        cls,
        target: BaseTarget,
        setup: Setup,
        seed: np.random.SeedSequence,
        count: int,
        max_iterations: int | None,
    ) -> "Plan":
        """Begin an estimator's plan. Without `max_iterations`, the run ends once its result is void."""
        if not setup.kernel.can_meet:
            raise ValueError(
                f"kernel can never meet, as its threshold or rwm_probability is 0: {setup.kernel}"
            )
        announce_early(setup._lasting_findings)
        cap = setup._cap or max(_LEAST_CAP, _CAP_PER_DIMENSION * target.dimension)
        plan = cls(target, setup.kernel, Starts(target, initial=setup.initial), seed, count, cap)
        plan = replace(plan, cost=setup.cost, findings=setup._lasting_findings)
        plan = replace(plan, target_accept=setup._target_accept, own=setup._own or {})
        # A remedy searches from where the pairs ended.
        return replace(plan, is_adapted=setup._is_free, keeps_endpoints=setup._is_free).capped(max_iterations)

    def capped(self, max_iterations: int | None) -> "Plan":
        """Set the user's limit on a pair's iterations. With none, the second unmet pair ends the run."""
        if max_iterations is None:
            return replace(self, most_unmet=1)
        return replace(self, cap=max_iterations, gives_up=False, most_unmet=math.inf)

    def summing(self, sums: Sums) -> "Plan":
        """Set the estimator H_{k:m} that each pair computes, and with it the lag and the end."""
        return replace(self, sums=sums, lag=sums.lag, end=sums.m - sums.lag + 1)

    @property
    def window(self) -> Sums:
        """The sums of a plan that has them, with their lag, k and m."""
        assert self.sums is not None
        return self.sums

    @property
    def remedies(self) -> list[Finding]:
        """One for each earlier try."""
        return [each for each in self.findings if each.kind == REMEDIED]

    @property
    def stage_seed(self) -> np.random.SeedSequence:
        return child_seed(self.seed, *AGAIN * len(self.remedies), *self.stage)

    @cached_property
    def _turns(self) -> Any:
        return np.random.default_rng(self.stage_seed).permutation(self.target.data_sets or 1)

    def turn_of(self, pair: int) -> int:
        """Pairs take the data sets of a list in one random order, again and again."""
        return int(self._turns[pair % self._turns.size])

    def first_pair(self) -> Run:
        """Set up the first pair without running it, which raises if it cannot start."""
        return self.begin(self.starts.first(self.stage_seed), 0)

    def statistic_of(self, function: PointFunction | None) -> Statistic:
        """Prepare a test function, and try it at the first start."""
        return Statistic(self.target, function, self.first_pair().x)

    @property
    def statistic(self) -> Statistic | None:
        return self.sums.statistic if self.sums else None

    @property
    def interpreted(self) -> bool:
        """Whether a pair calls any function that runs in Python."""
        parts = self.target, self.y_target, self.kernel, self.statistic
        return any(part.interpreted for part in parts if part is not None)

    @property
    def is_plain(self) -> bool:
        """Whether the pairs share one target and keep no signed measure, as `short_pairs` needs."""
        has_one_target = self.y_target is None and not self.target.pooling
        return has_one_target and (self.sums is None or type(self.sums) is Sums)

    def begin(self, batch: Batch, index: int) -> Run:
        starts, seed = batch.starts_of(index), Pool(batch.pools[index])
        target, kernel, sums = self.target, self.kernel, self.sums
        if target.pooling:
            target = target.for_pair(seed, turn := self.turn_of(batch.first + index))
            if turn in self.own:
                kernel, points = self.own[turn]
                starts = dict(zip(starts, np.random.default_rng(seed.pool).choice(points, 2), strict=True))
        if sums and sums.statistic and target is not self.target:
            sums = replace(sums, statistic=sums.statistic.on(target))
        return Run(target, kernel, starts, seed, y_target=self.y_target, lag=self.lag, sums=sums)

    def follow(self, run: Run) -> Outcome:
        """Run one pair to its end."""
        if self.thin:
            run.keep_every(self.thin, period=self.lag)
        kept = run_until_meeting(run, self.cap, self.gives_up)
        if run.meeting_time is None:  # the result is void, so a long trace would only take up memory
            return Outcome.of(run, None, why_unmet(run))
        run_after_meeting(run, self.end)
        return Outcome.of(run, kept[:, 0].copy() if self.thin else run.sums)

    def __getstate__(self) -> dict[str, Any]:
        """Leave the starts behind on the way to a worker, since each batch brings its own."""
        return vars(self) | {"starts": None}
