"""The one pass over a run's finished pairs that looks for reasons to doubt it, and its checks of the chains.

To add a check, word its finding in findings.py, and list it in `CHAIN_CHECKS` here or, if it reads only the
pairs' values, in `VALUE_CHECKS` of value_checks.py. A check returns a list of findings, usually empty.
"""

from collections.abc import Callable
from itertools import islice

import numpy as np

from coupled_mcmc import findings
from coupled_mcmc.engine.divergences import diverging_pairs, often_diverging
from coupled_mcmc.engine.measure import Measure
from coupled_mcmc.engine.movement import LOW_RATE, barely_travels, seldom_accepts
from coupled_mcmc.engine.pairs import Pairs
from coupled_mcmc.engine.plan import LAG_PILOT
from coupled_mcmc.engine.stalls import STALL_LENGTH
from coupled_mcmc.engine.undefined import target_faults
from coupled_mcmc.estimators.value_checks import Values, check_values
from coupled_mcmc.findings import Finding

# A pair is slow if it accepts under this share of that quantile of the rates, or needs so many median meeting
# times. On one data set, far fewer than this share of the pairs are.
_LOW_SHARE, _BEST, _MEDIANS_TO_MEET, _BY_CHANCE = 0.4, 0.9, 10, 0.02
_FAILURES_TRIED = 100  # one may depend on its random numbers


def faulty_target(pairs: Pairs) -> list[Finding]:
    """Find numerical exceptions, and edges at which NaN cuts off some of the mass."""
    plan, records = pairs.plan, [record for each in pairs.outcomes for record in each.undefined]
    return target_faults((plan.target, plan.y_target), records, plan.kernel.needs_gradient, pairs.own_cost)


def failed_quantities(pairs: Pairs) -> list[Finding]:
    kept = (each.value.states for each in pairs.outcomes if isinstance(each.value, Measure))
    rows = (row for states in kept for row in states[np.isnan(states).any(axis=1)])
    return pairs.plan.target.why_unreported(np.array(list(islice(rows, _FAILURES_TRIED))))


def unseeded_starts(pairs: Pairs) -> list[Finding]:
    return pairs.plan.starts.findings


def second_chain_diverges(pairs: Pairs) -> list[Finding]:
    total = sum(each.value.y_divergences for each in pairs.outcomes) if pairs.plan.y_target else 0
    return [each.about("the second target") for each in often_diverging(total, pairs.moves[1])]


def unmet_pairs(pairs: Pairs) -> list[Finding]:
    plan, unmet = pairs.plan, pairs.unmet
    if not unmet:
        return []
    if plan.failed_pilot or plan.stage == LAG_PILOT:
        stage = "failed pilot" if plan.failed_pilot else "pilot"
    else:
        stage = "estimate" if plan.sums else "bounds"
    stuck, count = [each for each in unmet if each.stuck], len(pairs.outcomes)
    is_cut_short = stage == "failed pilot" or (stage != "pilot" and count < plan.count)
    cap, reason = None if stuck else plan.cap, (stuck or unmet)[0].why_unmet
    return [findings.unmet(len(unmet), count, cap, stage, is_cut_short, reason)]


def hardly_move(pairs: Pairs) -> list[Finding]:
    """Find chains that seldom accept, go nowhere, or stall. An unmet pair's own finding covers that."""
    if pairs.unmet:
        return []
    plan, (accepted, proposed), (starts, ends) = pairs.plan, pairs.moves, pairs.endpoints
    stalls = sum(each.stalls for each in pairs.outcomes) if accepted > LOW_RATE * proposed else 0
    return (
        seldom_accepts(plan.kernel, accepted, proposed)
        or barely_travels(plan.target, starts[0], ends[0])
        or ([findings.stuck(stalls, STALL_LENGTH)] if stalls else [])
        or (barely_travels(plan.y_target, starts[1], ends[1]) if plan.y_target else [])
    )


def slow_pairs(pairs: Pairs) -> list[int]:
    """Those whose data make the shared kernel far worse than it is for the best, slowest first."""
    if not (plan := pairs.plan).target.pooling:
        return []
    shared = np.array([at for at in range(len(pairs.outcomes)) if plan.turn_of(at) not in plan.own], int)
    if not shared.size:
        return []
    accepted, proposed = np.transpose([pairs.outcomes[at].moves for at in shared])
    rates, times = accepted / np.maximum(proposed, 1), pairs.meeting_times[shared]
    is_slow = (rates < _LOW_SHARE * np.quantile(rates, _BEST)) | (times > _MEDIANS_TO_MEET * np.median(times))
    return shared[is_slow][np.argsort(-times[is_slow])].tolist()


def data_misfit(pairs: Pairs) -> list[Finding]:
    slow, count = len(slow_pairs(pairs)), len(pairs.outcomes)
    are_many = slow > 1 + _BY_CHANCE * count or (slow and pairs.unmet)
    return [findings.data_misfit(slow, count)] if are_many else []


# These may ask the target, so they run when the pairs do, and a file keeps what they found.
CHAIN_CHECKS: list[Callable[[Pairs], list[Finding]]] = [
    faulty_target,
    failed_quantities,
    unseeded_starts,
    diverging_pairs,
    second_chain_diverges,
    unmet_pairs,
    hardly_move,
    data_misfit,
]


def diagnose(pairs: Pairs, values: Values | None = None) -> tuple[Finding, ...]:
    """Run every check, and return all the findings of a run, with its warm-up's."""
    pairs.findings = tuple(finding for check in CHAIN_CHECKS for finding in check(pairs))
    return (*pairs.all_findings, *(check_values(values) if values and not pairs.unmet else []))
