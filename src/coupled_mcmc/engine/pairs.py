"""The table of a run's finished pairs."""

import math
from dataclasses import dataclass, field

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.plan import Outcome, Plan
from coupled_mcmc.findings import UNCLASSIFIED, Finding

INSPECTED = 64  # the first pairs, whose endpoints are kept for the diagnostics


@dataclass(eq=False)
class Pairs:
    """The first pairs of a plan, in order: a row for each, and their columns as properties."""

    plan: Plan
    outcomes: list[Outcome] = field(default_factory=list)
    findings: tuple[Finding, ...] = ()  # about their chains; a file keeps these, as it has no target to ask

    def __post_init__(self) -> None:
        self.outcomes = [*(self.outcomes or self.plan.failed_pilot)]  # a copy of the table can grow apart

    @property
    def meeting_times(self) -> Floats:
        """When each pair met; inf if it did not."""
        times = [math.inf if each.meeting_time is None else each.meeting_time for each in self.outcomes]
        return np.array(times, float)

    @property
    def unmet(self) -> list[Outcome]:
        """The pairs that should have met, and did not. Those on two targets need not."""
        return [] if self.plan.y_target else [each for each in self.outcomes if each.meeting_time is None]

    @property
    def own_cost(self) -> Cost:
        densities = sum(each.cost.density_evaluations for each in self.outcomes)
        return Cost(densities, sum(each.cost.gradient_evaluations for each in self.outcomes))

    @property
    def cost(self) -> Cost:
        """The cost of these pairs, with that of the warm-up and pilots behind their plan."""
        return self.plan.cost + self.own_cost

    @property
    def all_findings(self) -> tuple[Finding, ...]:
        """The warm-up's findings and these pairs' own, which replace any of the same kind."""
        kinds = {finding.kind for finding in self.findings} - {UNCLASSIFIED}
        return *(each for each in self.plan.findings if each.kind not in kinds), *self.findings

    @property
    def moves(self) -> tuple[int, int]:
        """How many proposals the chains X accepted in all, and how many they made."""
        return sum(each.moves[0] for each in self.outcomes), sum(each.moves[1] for each in self.outcomes)

    @property
    def divergences(self) -> int:
        return sum(each.divergences.total for each in self.outcomes if each.divergences)

    @property
    def endpoints(self) -> Floats:
        """Where the first pairs began and ended: [start or end, chain, pair, coordinate]."""
        return np.array([each.endpoints for each in self.outcomes[:INSPECTED]]).transpose(1, 2, 0, 3)

    def sums(self, outputs: int) -> Floats:
        """Each pair's sums: [window or correction, pair, output]. They are NaN if it did not meet."""
        missing = np.full((2, outputs), np.nan)
        rows = np.array([missing if each.value is None else each.value for each in self.outcomes])
        return rows.swapaxes(0, 1)
