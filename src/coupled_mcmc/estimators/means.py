"""The lagged estimator H_{k:m}, for a kernel and starts that are already chosen.

Jacob, O'Leary and Atchade (2020), JRSS B 82, with the lagged weights given by Papp and Sherlock.
It does not import the warm-up, and so an edit there leaves the paper's experiments up to date.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from coupled_mcmc.engine.pairs import Pairs
from coupled_mcmc.engine.plan import Plan
from coupled_mcmc.engine.runner import check_memory, run_pairs
from coupled_mcmc.engine.sums import Sums
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.diagnostics import diagnose
from coupled_mcmc.estimators.estimates import Estimate
from coupled_mcmc.estimators.meetings import common_fields
from coupled_mcmc.estimators.value_checks import Values
from coupled_mcmc.estimators.window import Window, choose_window
from coupled_mcmc.findings import Finding
from coupled_mcmc.functions.interface import PointFunction


@dataclass(frozen=True, eq=False, repr=False)
class UnbiasedMean(Estimate):
    """The result of `unbiased_mean`.

    Attributes
    ----------
    values
        Each pair's own unbiased estimate, along the first axis. Diagnostics never replace these by NaN.
    names, lag, k, m
        The names of the function's components, if it has any, and the settings that the run used.
    meeting_times, kernel, initial, divergences, cost, findings
        As for `Posterior`.
    """

    lag: int
    k: int
    m: int

    def _title(self) -> str:
        return f"Unbiased mean from {len(self.values):,} pairs (lag {self.lag:,}, k {self.k:,}, m {self.m:,})"


def estimate_mean(
    plan: Plan,
    function: PointFunction | None,
    window: Window,
    workers: Workers,
    remedy: Callable[[Pairs, Sequence[Finding], Workers], Plan | None] | None = None,
) -> UnbiasedMean:
    statistic = plan.statistic_of(function)
    check_memory(plan.count, 2 * statistic.outputs + 4 * plan.target.dimension * plan.keeps_endpoints)
    plan, (lag, k, m) = choose_window(plan, window, workers)
    sums = Sums(statistic, statistic.outputs, k, m, lag)
    pairs = run_pairs(plan.summing(sums), workers, "unbiased mean")
    in_window, correction = pairs.sums(sums.outputs)
    rows = (in_window + correction) / sums.length
    names, constant = statistic.names, statistic.constant
    values = Values(rows, names, known_constant=constant, terms=sums.length, tails=in_window)
    found = diagnose(pairs, values)
    if remedy and (better := remedy(pairs, found, workers)):
        return estimate_mean(better, function, window, workers, remedy)
    common = common_fields(pairs, found)
    return UnbiasedMean(values=rows.reshape(-1, *statistic.shape), names=names, lag=lag, k=k, m=m, **common)
