"""All that a posterior knows: its target's identity, and its tables of pairs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np

from coupled_mcmc import findings
from coupled_mcmc.engine.pairs import Pairs
from coupled_mcmc.engine.plan import Outcome, Plan
from coupled_mcmc.estimators.value_checks import Values, check_values
from coupled_mcmc.estimators.withholding import is_void, withhold
from coupled_mcmc.findings import Finding
from coupled_mcmc.fits.fingerprint import Fingerprint, fingerprint_of
from coupled_mcmc.fits.measures import Measures, void_measure
from coupled_mcmc.fits.run_settings import describe_pickled, describe_run, rebuild_run
from coupled_mcmc.targets.base import BaseTarget, spaced_from_end
from coupled_mcmc.targets.variables import Variables

_TOLERATED_MISS = 1.2  # of a precision: two standard errors of the standard error from 50 pairs
_PAIRS_COMPARED, _STATES_COMPARED = 500, 1000
PairSet = SimpleNamespace  # pickles of version 0.3 hold each run as one of these


def identity(seed: np.random.SeedSequence) -> tuple[int, ...]:
    """A key that is equal for two seeds that give the same pairs."""
    return tuple(seed.pool.tolist())


@dataclass
class Record:
    """What identifies a target, and the runs on it: one, unless some were merged. Only the first can grow."""

    variables: Variables
    constant: Any  # for each quantity, or for all, whether it is constant by construction
    has_density: bool
    dimension: int
    fingerprint: Fingerprint
    sets: list[Pairs]
    pooling: str = ""  # what each pair's data were drawn from, if they were
    data_sets: int = 0  # in their list
    lacks_data: bool = False  # whether a file or a pickle left out the model's
    needs_data: bool = True  # to predict, as a PyMC model does if a prior reads them. Older files do not say.

    @classmethod
    def of(cls, plan: Plan) -> "Record":
        target, fingerprint = plan.target, fingerprint_of(plan.target, plan.kernel)
        return cls(
            target.variables,
            target.is_constant,
            target.has_density,
            target.dimension,
            fingerprint,
            [Pairs(plan)],
            target.pooling,
            target.data_sets,
            needs_data=target.priors_read_data,
        )

    @property
    def target(self) -> BaseTarget | None:
        """The target itself, unless it has no density or was left behind by a file."""
        return next((each.plan.target for each in self.sets if each.plan.target.has_density), None)

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome for each in self.sets for outcome in each.outcomes]

    @property
    def censored(self) -> int:
        return sum(len(each.unmet) for each in self.sets)

    @cached_property
    def measures(self) -> Measures:
        void = void_measure(len(self.variables.names))
        measures = [outcome.value or void for outcome in self.outcomes]
        return Measures(measures, self.constant, self.data_sets > 0)

    @cached_property
    def doubts(self) -> list[Finding]:
        """The findings about the pairs' values."""
        if self.censored:  # which the run has said
            return []
        measures, terms = self.measures, max(each.plan.window.length for each in self.sets)
        sizes = [len(each.outcomes) for each in self.sets]
        labels = self.variables.labels
        values = Values(measures.means, labels, known_constant=measures.known_constant, terms=terms)
        values = replace(values, tails=measures.window_means, states=measures, run_sizes=sizes)
        unused = [findings.unused_data(max(sizes), self.data_sets)] if max(sizes) < self.data_sets else []
        return check_values(replace(values, has_all_data=self.data_sets > 0 and not unused)) + unused

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Those of each run's chains, and those of all the pairs together."""
        of_runs = [each for pairs in self.sets for each in pairs.all_findings]
        goals = [each.figures["wanted"] for each in of_runs if each.kind == "missed_precision"]
        of_runs = [each for each in of_runs if each.kind != "missed_precision"]
        return tuple(dict.fromkeys(of_runs + self.doubts + self.missed(min(goals, default=None))))

    @property
    def is_void(self) -> bool:
        return bool(self.censored) or is_void(self.findings)

    @property
    def precision(self) -> float:
        """The worst of the means whose errors are not withheld."""
        nothing = np.zeros(len(self.variables.labels))
        errors = withhold(self.doubts, self.variables.labels, "mean", nothing, nothing)[1]
        return np.nan if self.censored else self.measures.worst_precision(np.isinf(errors))

    def missed(self, precision: float | None) -> list[Finding]:
        if not (precision and (reached := self.precision) > _TOLERATED_MISS * precision):
            return []
        more = math.ceil(len(self.outcomes) * ((reached / precision) ** 2 - 1))
        return [findings.missed_precision(reached, precision, more)]

    def without_data(self) -> "Record":
        if not self.variables.data:
            return replace(self)
        has_constants = any(each.group == "constant_data" for each in self.variables.data)
        is_pymcs = has_constants and self.variables.first_index == 0
        bare = self.variables.with_data(())
        return replace(self, variables=bare, lacks_data=True, needs_data=self.needs_data and is_pymcs)

    def forget(self) -> None:
        """Drop what was computed from the pairs, when there are more."""
        for name in "measures", "doubts":
            vars(self).pop(name, None)

    def _could_come_from(self, target: BaseTarget | None) -> bool:
        """Whether a target gives the quantities that these pairs kept, at their extremes and in between."""
        states = [each.value.states for each in self.outcomes if each.value]
        if target is None or not states or target is self.target:
            return True
        rows = np.concatenate(spaced_from_end(states, _PAIRS_COMPARED))
        extremes = np.unique([rows.argmin(axis=0), rows.argmax(axis=0)])[:_STATES_COMPARED]
        return target.could_report(np.concatenate([rows[extremes], spaced_from_end(rows, _STATES_COMPARED)]))

    def check_same_target(self, other: "Record", subject: str) -> None:
        if self.pooling != other.pooling:
            sources = (each.pooling.partition(", and")[0] or "fixed data" for each in (self, other))
            raise ValueError(f"{subject}: one has {', and the other '.join(sources)}; pass the same data=")
        ours, theirs = self.variables.labels, other.variables.labels
        if len(ours) != len(theirs):
            raise ValueError(f"{subject}: one has {len(ours)} quantities, and the other {len(theirs)}")
        for our, their in zip(ours, theirs, strict=True):
            if our != their:
                raise ValueError(f"{subject}: one has {our} where the other has {their}")
        targets = self.target, other.target
        is_same = self.dimension == other.dimension and self.fingerprint.matches(other.fingerprint, *targets)
        if not (is_same and self._could_come_from(other.target) and other._could_come_from(self.target)):
            what = "the densities" if self.has_density else "the steps of the CustomKernel"
            raise ValueError(f"{subject}: {what} or the reported quantities differ, as when the data do")

    def __getstate__(self) -> dict[str, Any]:
        """As for a file, the target, its data and an `initial` that is a function are left behind."""
        sets = [
            describe_run(each) | {"outcomes": each.outcomes, "live_kernel": each.plan.kernel}
            for each in self.sets
        ]
        return vars(self.without_data()) | {"sets": sets}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, sets=[])
        for each in state["sets"]:
            stored = describe_pickled(each) if isinstance(each, PairSet) else each
            pairs = rebuild_run(stored, self.dimension)
            plan = replace(pairs.plan, kernel=stored["live_kernel"] or pairs.plan.kernel)
            self.sets.append(replace(pairs, plan=plan, outcomes=stored["outcomes"]))
