"""The lag and the window k..m of the estimator H_{k:m}, and the pilot that chooses them."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.engine.plan import LAG_PILOT, Plan
from coupled_mcmc.engine.runner import run_pairs
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.diagnostics import unmet_pairs
from coupled_mcmc.findings import announce

# After Jacob, O'Leary and Atchade (2020): k, and here the lag, at a high quantile of the meeting times, so
# that few pairs need a correction; and m at 10 k, so that the burn-in wastes a tenth of the work.
_PILOT_PAIRS, _QUANTILE, _M_PER_K = 100, 0.99, 10
_LONGER = 3  # for each try that a few pairs dominated


class Window(NamedTuple):
    """The lag, the burn-in k and the last iteration m. Any that is None is left to the pilot."""

    lag: Any
    k: Any
    m: Any

    @classmethod
    def checked(cls, lag: Any, k: Any, m: Any) -> "Window":
        k = checks.optional(checks.count, "k", k, 0, checks.MOST_ITERATIONS // (_M_PER_K if m is None else 1))
        lag = checks.optional(checks.iterations, "lag", lag)
        return cls(lag, k, checks.optional(checks.iterations, "m", m, k or 0))


def pilot_lag(plan: Plan, workers: Workers, effort: float = 1.0) -> tuple[Plan, int]:
    """Find a high quantile of the meeting time at lag 1, or else the cap. The plan gains the cost."""
    count = round(effort * _PILOT_PAIRS)
    pilot = replace(plan, count=count, stage=LAG_PILOT, lag=1, gives_up=True, most_unmet=1)
    pairs = run_pairs(pilot, workers, "pilot")
    quantile = np.quantile(pairs.meeting_times, _QUANTILE, method="inverted_cdf")
    if quantile > plan.cap and (plan.gives_up or any(each.stuck for each in pairs.outcomes)):
        failed = tuple(each._replace(value=None) for each in pairs.outcomes)
        return replace(plan, failed_pilot=failed), plan.cap
    if quantile > plan.cap:  # say so now, because the main run will be long
        announce(unmet_pairs(pairs))
    return replace(plan, cost=pairs.cost), int(min(quantile, plan.cap))


def choose_window(plan: Plan, given: Window, workers: Workers, effort: float = 1.0) -> tuple[Plan, Window]:
    """Fill in what the user left out, from a pilot."""
    lag, k, m = given
    if lag is None or k is None:
        plan, quantile = pilot_lag(plan, workers, effort)
        quantile *= _LONGER ** sum("dominated" in each.figures["kinds"] for each in plan.remedies)
        lag = lag or quantile
        if k is None:
            k = quantile if m is None else min(quantile, m)
    return plan, Window(lag, k, max(_M_PER_K * k, k + plan.kernel.shortest_window) if m is None else m)
