"""The stages of an estimator from meeting pairs: warm-up, pilot, main run and diagnostics."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.alerts import ReliabilityWarning, UnmetPairsWarning, warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.pairs import Pairs, count_divergences, meeting_times, total_cost
from coupled_mcmc.engine.plan import Outcome, PairPlan
from coupled_mcmc.engine.run import Run, check_problem
from coupled_mcmc.engine.starts import Starts, Supply
from coupled_mcmc.engine.statistic import Statistic
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.diagnostics import hardly_move
from coupled_mcmc.functions.interface import PointFunction
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.blas import one_blas_thread
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget, check_target
from coupled_mcmc.warm_up.choice import choose_kernel, trial_cap
from coupled_mcmc.warm_up.rounds import WarmUp
from coupled_mcmc.warm_up.trials import Trials

NAN_ESTIMATE = "the estimate is NaN: leaving them out would bias it"
_PILOT, _MAIN, _WARM_UP, _REHEARSAL = range(4)  # separate seeds, so that no choice can bias the estimate
_PILOT_PAIRS = 100


class Experiment:
    """Chooses the kernel and `initials["initial"]` if they are None.

    Without `max_iterations` it gives up on a pair that is stuck, and on the whole run at the second pair
    that does not meet, as the result is void by then.
    """

    def __init__(
        self,
        target: BaseTarget | None,
        kernel: Kernel | None,
        initials: dict[str, Any],
        seed: Seed,
        max_iterations: int | None,
        workers: Workers,
        with_pilot: bool = True,
    ) -> None:
        if kernel is None:
            target = check_target("target", target)
        else:
            target = check_problem(target, kernel, "initial", initials["initial"])
            if not kernel._can_meet:
                raise ValueError(f"kernel can never meet, as its threshold or rwm_probability is 0: {kernel}")
        self.gives_up = max_iterations is None
        default_cap = max(10**6, 10**4 * target.dimension)  # a random walk needs a multiple of the dimension
        self.cap = default_cap if max_iterations is None else checks.count("max_iterations", max_iterations)
        self.seed = child_seed(seed)
        self.cost = Cost()  # of all but the main run
        self.cautions: list[str] = []  # those that no later pair can lift
        self._outcomes: list[Outcome] = []  # the main run's, or a pilot's that ended the experiment
        self._shortfall = ""
        starts = None if initials["initial"] is None else Starts(target, **initials)
        if kernel is None or starts is None:
            with one_blas_thread():
                kernel, starts = self._warm_up(target, kernel, starts, workers)
        self.pairs = Pairs(target, kernel, starts, workers)
        self._main_seed = child_seed(self.seed, _MAIN) if with_pilot else self.seed

    @cached_property
    def supply(self) -> Supply:
        return Supply(self.pairs.starts, self._main_seed)

    def _warm_up(
        self, target: BaseTarget, kernel: Kernel | None, starts: Starts | None, workers: Workers
    ) -> tuple[Kernel, Starts]:
        seed = child_seed(self.seed, _WARM_UP)
        given = Supply(starts, child_seed(seed, 0)).first_starts if starts else {}
        warm_up = WarmUp(target, given, child_seed(seed, 1))
        self._caution(warm_up.cautions)
        if len(warm_up.modes) > 1 and self.gives_up:  # pairs cross soon or never
            self.cap = trial_cap(target.dimension)
        starts = starts or warm_up.starts
        if kernel is None:
            trials = Trials(target, child_seed(seed, 2), workers)
            kernel, cautions = choose_kernel(warm_up, trials, starts)
            self._caution(cautions)
            self.cost = trials.cost
        self.cost += warm_up.cost
        return kernel, starts

    def _caution(self, cautions: list[str]) -> None:
        """At once, because the rest may be long."""
        self.cautions += cautions
        for caution in cautions:
            warn(caution, ReliabilityWarning)

    def check_starts(self) -> Floats:
        """Raise unless the first pair can start, and return X's start."""
        return Run(self.pairs.target, self.pairs.kernel, self.supply.first_starts, self.seed).x

    def statistic(self, function: PointFunction | None) -> Statistic:
        return Statistic(self.pairs.target, function, self.check_starts())

    def pilot_lag(self) -> int:
        """The 99% quantile of meeting times at lag 1, or the cap if that is out of reach."""
        outcomes = self.pairs.meet(_PILOT_PAIRS, self.cap, child_seed(self.seed, _PILOT), "pilot", 1)
        quantile = np.quantile(meeting_times(outcomes), 0.99, method="inverted_cdf")
        if quantile > self.cap and (self.gives_up or any(outcome.stuck for outcome in outcomes)):
            self._outcomes, self._shortfall = outcomes, " These were pilot pairs, and no others were run."
            return self.cap
        if quantile > self.cap:  # say so now, because the main run will be long
            warn(self._unmet(outcomes, "the pilot takes that cap for the lag"), UnmetPairsWarning)
        self.cost += total_cost(outcomes)
        return int(min(quantile, self.cap))

    def plan(self, **fields: Any) -> PairPlan:
        return PairPlan(self.cap, self.gives_up, **fields)

    def rehearse(self, plan: PairPlan, count: int) -> list[Outcome]:
        """Pairs like the main run's, but independent of them. There are none after a pilot that failed."""
        if self._outcomes:
            return []
        supply = Supply(self.pairs.starts, child_seed(self.seed, _REHEARSAL))
        outcomes = self.pairs.run(plan, count, supply, "pilot", most_unmet=0)
        self.cost += total_cost(outcomes)
        return outcomes

    def run(
        self, plan: PairPlan, count: int, label: str, outcomes: list[Outcome] | None = None, **options: Any
    ) -> list[Outcome]:
        """The main run, as `Pairs.run` makes it. A failed pilot's pairs stand in for it, with no values."""
        outcomes = [] if outcomes is None else outcomes
        if self._outcomes:
            outcomes += [outcome._replace(value=None) for outcome in self._outcomes]
            return outcomes
        self._outcomes, most_unmet = outcomes, 1 if self.gives_up else math.inf
        self.pairs.run(plan, count, self.supply, label, most_unmet, outcomes=outcomes, **options)
        if len(outcomes) < count:
            is_timed = options.get("seconds", math.inf) < math.inf
            others = "" if is_timed else f" {count - len(outcomes):,}"
            self._shortfall = f" The other{others} pairs were not run."
        return outcomes

    def _unmet(self, outcomes: Sequence[Outcome], consequence: str) -> str:
        unmet = [outcome for outcome in outcomes if outcome.meeting_time is None]
        stuck = [outcome for outcome in unmet if outcome.stuck]
        limit = "" if stuck else f" within {self.cap:,} iterations"
        advice = "" if stuck else " A larger max_iterations gives them longer."
        return (
            f"{len(unmet)} of {len(outcomes)} pairs did not meet{limit}, so {consequence}.{self._shortfall} "
            f"{(stuck or unmet)[0].why_unmet}{advice}"
        )

    def conclude(self, consequence: str, doubts: Sequence[str] = ()) -> dict[str, Any]:
        """Give the warnings that are due, and return the fields of `Meetings`."""
        pairs, times = self.pairs, meeting_times(self._outcomes)
        self.cautions += pairs.target._report()
        cautions: dict[str, type[Warning]] = dict.fromkeys(
            [*pairs.starts.cautions, *pairs.cut_off(self._outcomes)], ReliabilityWarning
        )
        cautions |= dict.fromkeys(pairs.diverging(self._outcomes), ReliabilityWarning)
        if np.isinf(times).any():
            cautions[self._unmet(self._outcomes, consequence)] = UnmetPairsWarning
        else:
            cautions |= dict.fromkeys([*hardly_move(pairs, self._outcomes), *doubts], ReliabilityWarning)
        for caution, category in cautions.items():
            warn(caution, category)
        return {
            "meeting_times": times,
            "cost": self.cost + total_cost(self._outcomes),
            "kernel": pairs.kernel,
            "initial": pairs.starts.draws["initial"],
            "cautions": (*self.cautions, *cautions),
            "divergences": count_divergences(self._outcomes),
        }
