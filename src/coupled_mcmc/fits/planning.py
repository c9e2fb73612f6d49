"""Plan the pairs of a posterior: their window, and how many reach a precision.

Separate pilots decide both, since stopping on the estimate's own error would bias the estimate.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coupled_mcmc.engine.divergences import diverging_pairs
from coupled_mcmc.engine.measure import MeasureSums
from coupled_mcmc.engine.pairs import Pairs
from coupled_mcmc.engine.plan import ROUGH_EFFORT, VARIANCE_PILOT, Plan, effort_for
from coupled_mcmc.engine.runner import run_pairs
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.window import Window, choose_window
from coupled_mcmc.fits.measures import Measures

_FLOATS_PER_PAIR, _FEWEST_STATES, _MOST_STATES = 100_000, 16, 256  # a pair keeps under a megabyte, by default
_SHORTEST_WINDOW = 50  # iterations, in which even a kernel that meets at once averages several draws
_MINOR = 0.5  # corrections whose spread is so much of the window's add only a quarter to the variance
_LONG_RUN = 500  # pairs, before which the pilot's divergences are worth curing
_MOST_PAIRS = 1e18  # an integer can hold it, and the check of memory refuses it


class _Sizes(NamedTuple):
    pilot_pairs: int
    margin: float  # the 90% upper confidence limit of a variance from that many, over its estimate
    pilot_ks: int  # their window is at least so many times k,
    pilot_share: int  # and at least one part in so many of the run's
    fewest_pairs: int


# 50 pairs give a standard error to a tenth, and with 30, two of them still cover 94%.
_USUAL = _Sizes(pilot_pairs=40, margin=1.4, pilot_ks=2, pilot_share=5, fewest_pairs=50)
_SMALL = _Sizes(pilot_pairs=16, margin=1.75, pilot_ks=1, pilot_share=10, fewest_pairs=30)


def _with_length(plan: Plan, length: int) -> Plan:
    sums = plan.window
    return plan.summing(replace(sums, m=sums.k + length - 1, kept_states=min(sums.kept_states, length)))


def _rehearse(plan: Plan, count: int, workers: Workers) -> tuple[Pairs, Measures]:
    """Run pairs like the main run's, but independent of them."""
    pairs = run_pairs(replace(plan, count=count, stage=VARIANCE_PILOT, most_unmet=0), workers, "pilot")
    if pairs.unmet:
        raise ValueError(
            f"a pilot pair did not meet within {plan.cap:,} iterations, so the run cannot work out how many "
            f"pairs the precision needs. {pairs.unmet[0].why_unmet}"
        )
    return pairs, Measures([each.value for each in pairs.outcomes], plan.target.is_constant)


def with_variance(plan: Plan, precision: float, workers: Workers, may_shorten: bool = False) -> Plan:
    """Measure the variance of one pair. With `may_shorten`, cut the window to what the fewest pairs need.

    Over a window of several meeting times the variance falls as 1 / length, so the pilot's is short.
    """
    if plan.pilot_variance is not None or plan.failed_pilot:
        return plan
    is_rough, whole = may_shorten and effort_for(precision) <= ROUGH_EFFORT, plan.window
    sizes = _SMALL if is_rough else _USUAL
    least = max(sizes.pilot_ks * whole.k, whole.length // sizes.pilot_share, _SHORTEST_WINDOW)
    short = min(whole.length, least)
    if plan.target.pooling:  # what the data add to the variance does not fall so
        short = whole.length
    pilot, measures = _rehearse(_with_length(plan, short), sizes.pilot_pairs, workers)
    corrections = measures.means - measures.window_means  # their variance does not fall so
    if short < whole.length and np.any(corrections.std(axis=0) > _MINOR * measures.window_means.std(axis=0)):
        short = whole.length
        pilot, measures = _rehearse(replace(plan, cost=pilot.cost), sizes.pilot_pairs, workers)
    per_iteration = sizes.pilot_pairs * measures.worst_precision() ** 2 * short
    needed = sizes.margin * per_iteration / precision / precision / sizes.fewest_pairs
    length = math.ceil(np.clip(needed, short, whole.length)) if may_shorten else whole.length
    variance = per_iteration / length
    if variance > _LONG_RUN * precision**2:
        plan = replace(plan, findings=(*plan.findings, *diverging_pairs(pilot)))
    return replace(_with_length(plan, length), cost=pilot.cost, pilot_variance=variance, is_rough=is_rough)


def count_for(plan: Plan, precision: float) -> int:
    """The number of pairs that reach a precision, by the plan's pilot."""
    sizes = _SMALL if plan.is_rough else _USUAL
    needed = sizes.margin * (plan.pilot_variance or 0) / precision / precision
    return in_whole_turns(plan, max(sizes.fewest_pairs, math.ceil(min(needed, _MOST_PAIRS))))


def in_whole_turns(plan: Plan, count: int) -> int:
    """Round up, so that each data set of a list is used equally often."""
    return count + -count % (plan.target.data_sets or 1)


def plan_posterior(
    plan: Plan,
    given: Window,
    kept_states: int | None,
    precision: float | None,
    is_warmed_up: bool,
    workers: Workers,
) -> Plan:
    """Choose the lag, k and m from pilot pairs. After a warm-up, these follow the precision."""
    statistic = plan.statistic_of(None)
    plan, (lag, k, m) = choose_window(plan, given, workers, effort_for(precision if is_warmed_up else None))
    is_free = bool(precision) and is_warmed_up and given.m is None
    if is_free:  # where pairs meet at once, so many short ones would spend most of their time on starting
        m = max(m, k + _MOST_STATES - 1)
    affordable = _FLOATS_PER_PAIR // statistic.outputs
    kept_states = kept_states or int(np.clip(affordable, _FEWEST_STATES, _MOST_STATES))
    plan = plan.summing(MeasureSums(statistic, statistic.outputs, k, m, lag, min(kept_states, m - k + 1)))
    return with_variance(plan, precision, workers, is_free) if precision else plan
