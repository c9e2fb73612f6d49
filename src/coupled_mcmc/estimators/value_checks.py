"""Reasons to doubt a standard error, from the pairs' values alone. They serve merged and loaded fits too."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, pairwise
from typing import Any

import numpy as np
from scipy import special

from coupled_mcmc import findings
from coupled_mcmc.checks import Floats
from coupled_mcmc.estimators.averages import interval_factor, standard_error
from coupled_mcmc.estimators.pareto import TIED_ULPS, heavier_tail, tail_size
from coupled_mcmc.findings import Finding

_FEWEST_PAIRS = 10  # with fewer, two standard errors cover less than 92% of even normal values
_ROUNDING_ULPS = 4  # averages so close are one constant, summed in different orders
_FEW_IN, _MOST_FEW, _DOMINANT = 50, 3, 0.6  # "a few" is one pair in 50, up to 3; they must hold most variance
_FEWEST_EVENTS = 30  # pairs that saw a rare event; fewer seldom include its longest visits
_FEWEST_FOR_TAILS = 20  # pairs, which leave 10 in each tail
# The chance per call that sound values get a finding; for tails, if every one is exponential.
_FALSE_DOMINANCE, _FALSE_TAILS, _FALSE_DISAGREEMENT = 1e-4, 1e-3, 1e-5
_RISE, _RISE_LEVEL = 0.1, 0.98  # of the distance after the burn-in: a share worth a caution, and how sure
# Beyond both, intervals for a standard deviation cover too seldom: see docs/validation.md.
# A fourth moment ends at a Pareto k of 1/4, and the estimate of k has a standard error of about 0.03.
_HIGH_KURTOSIS, _POWER_TAIL = 8.0, 0.22
# Chains seldom reach the far end of a very heavy tail, which then looks light. So the states are also thinned
# to about 1,250, of which a Pareto fit takes the outer fifth. A variance ends at a Pareto k of 1/2.
_FEW_STATES, _NO_VARIANCE = 1250, 0.5


def component_names(count: int) -> list[str]:
    return [f"component {index}" for index in range(count)] if count > 1 else ["the estimated quantity"]


@dataclass(frozen=True, eq=False)
class Values:
    """Each pair's own estimate, with what the checks of their standard error need."""

    rows: Floats  # [pair, component]; the run's estimate is their mean
    given_names: Sequence[str] | None = None
    settings: str = "replicates, lag and k"  # that a caution tells the user to raise
    known_constant: Any = False  # by construction, for each component or for all
    terms: int = 1  # in the sum behind each value
    # Some estimators also give these:
    tails: Floats | None = None  # `rows` without the corrections, which are mostly 0 and so look heavy-tailed
    moment: int = 3  # that `tails` must have; without a third, an average is slow to become normal
    traces: Floats | None = None  # [pair, time]: distances after the burn-in, which should be steady
    states: Any = None  # a posterior's `Measures`
    run_sizes: Sequence[int] = ()  # the pairs in each of some merged runs
    has_all_data: bool = False  # of a list, so that an unusual data set cannot have been missed

    def names(self, chosen: Any) -> list[str]:
        return list(compress(self.given_names or component_names(chosen.size), chosen))

    @cached_property
    def resolution(self) -> Floats:
        return np.spacing(np.abs(self.rows).max(axis=0))

    @cached_property
    def varies(self) -> Any:
        beyond_rounding = np.ptp(self.rows, axis=0) > _ROUNDING_ULPS * self.resolution
        return beyond_rounding & np.logical_not(self.known_constant)


def few_pairs(values: Values) -> list[Finding]:
    """Find a run with too few pairs for its standard errors. One pair gives NaN, which misleads nobody."""
    count = len(values.rows)
    return [findings.few_pairs(count, _FEWEST_PAIRS)] if 1 < count < _FEWEST_PAIRS else []


def never_varied(values: Values) -> list[Finding]:
    chosen = ~values.varies & np.logical_not(values.known_constant)
    is_estimate = values.traces is None  # a distance of exactly 0 is a fair result
    is_found = chosen.any() and len(values.rows) > 1 and is_estimate
    return [findings.never_varied(values.names(chosen))] if is_found else []


def rare_event(values: Values) -> list[Finding]:
    """Find components in which most pairs gave one value, and too few another to judge the spread by."""
    usual = np.median(values.rows, axis=0)
    differing = np.sum(np.abs(values.rows - usual) > TIED_ULPS * np.spacing(np.abs(usual)), axis=0)
    chosen = values.varies & (differing > 0) & (differing < min(_FEWEST_EVENTS, len(values.rows) // 2))
    if values.has_all_data:  # what varies only with the data is no event
        chosen &= values.states.varies_within_pairs
    if not chosen.any() or values.traces is not None:
        return []
    return [findings.rare_event(values.names(chosen), differing[chosen].max(), len(values.rows))]


def rounding(values: Values) -> list[Finding]:
    """Find spreads below the rounding errors of a pair's sum, or of the mean of all."""
    noise = values.resolution * np.sqrt(max(values.terms, len(values.rows)))
    chosen = values.varies & (values.rows.std(axis=0) < noise)
    return [findings.rounding(values.names(chosen))] if chosen.any() else []


def _largest_shares(rows: Floats, few: int) -> Floats:
    deviations = rows - rows.mean(axis=0)
    squares = np.sort((deviations / np.abs(deviations).max(axis=0)) ** 2, axis=0)
    return squares[-few:].sum(axis=0) / squares.sum(axis=0)


def dominated(values: Values) -> list[Finding]:
    """Find components in which a few pairs hold most of the variance."""
    count = len(values.rows)
    shares = _largest_shares(values.rows, few := min(_MOST_FEW, count // _FEW_IN + 1))
    by_chance = 1 - (_FALSE_DOMINANCE / values.rows.size) ** (2 / max(count - 2, 1))  # for normal values
    chosen = values.varies & (shares > max(_DOMINANT, by_chance))
    if values.has_all_data and values.tails is not None:  # an unusual set shows without the corrections too
        chosen &= values.rows.var(axis=0) > 2 * values.tails.var(axis=0)
    if not chosen.any():
        return []
    return [findings.dominated(values.names(chosen), few, count, shares[chosen].max(), values.settings)]


def heavy_tailed(values: Values) -> list[Finding]:
    """Find components whose Pareto k says that they lack a moment.

    An exponential tail has k = 0, with a standard error of 1 / sqrt(size), which k must also stand out from.
    """
    if values.tails is None or len(values.tails) < _FEWEST_FOR_TAILS or not np.isfinite(values.tails).all():
        return []
    shapes = np.array([heavier_tail(column) for column in values.tails.T])
    by_chance = -special.ndtri(_FALSE_TAILS / (2 * shapes.size)) / np.sqrt(tail_size(len(values.tails)))
    chosen = (shapes > max(1 / values.moment, by_chance)) & np.logical_not(values.known_constant)
    if values.states is not None:  # they are far more than the pairs, and so must show it too
        for index in np.flatnonzero(chosen):
            states = values.states.window_column(index)
            thinned = states[:: max(1, states.size // _FEW_STATES)]
            chosen[index] = heavier_tail(states) > _POWER_TAIL or heavier_tail(thinned) > _NO_VARIANCE
    return [findings.heavy_tail(values.names(chosen), shapes[chosen].max())] if chosen.any() else []


def _tails_of_states(values: Values, chosen: Any) -> Floats:
    return np.array([heavier_tail(values.states.window_column(index)) for index in np.flatnonzero(chosen)])


def unreliable_sd(values: Values) -> list[Finding]:
    """Find quantities whose variance comes from a tail so long that the run cannot have seen enough of it."""
    if values.states is None:
        return []
    kurtosis = values.states.kurtosis()
    chosen = values.varies & (kurtosis > _HIGH_KURTOSIS)
    chosen[chosen] = _tails_of_states(values, chosen) > _POWER_TAIL
    return [findings.unreliable_sd(values.names(chosen), kurtosis[chosen].max())] if chosen.any() else []


def still_parting(values: Values) -> list[Finding]:
    """Find distances that rise after the burn-in, so that their mean is too low."""
    if values.traces is None or min(values.traces.shape) < 2:
        return []
    early, late = (half.mean(axis=1) for half in np.array_split(values.traces, 2, axis=1))
    least = max(_RISE * early.mean(), interval_factor(len(early), _RISE_LEVEL) * standard_error(late - early))
    return [findings.still_parting(early.mean(), late.mean())] if (late - early).mean() > least else []


def runs_disagree(values: Values) -> list[Finding]:
    """Compare each merged run with the rest. Their targets looked alike, but a run may have missed a mode."""
    for run, (first, last) in enumerate(pairwise(np.cumsum([0, *values.run_sizes]))):
        own, rest = values.rows[first:last], np.delete(values.rows, np.s_[first:last], axis=0)
        if (fewer := min(len(own), len(rest))) < _FEWEST_PAIRS:
            continue
        error = np.hypot(standard_error(own), standard_error(rest)) + values.terms * values.resolution
        scores = np.where(values.varies, np.abs(own.mean(axis=0) - rest.mean(axis=0)) / error, 0)
        level = 1 - _FALSE_DISAGREEMENT / (len(values.run_sizes) * scores.size)
        if scores.max() > interval_factor(fewer, level):
            return [findings.runs_disagree(values.names(scores == scores.max()), run, scores.max())]
    return []


VALUE_CHECKS: list[Callable[[Values], list[Finding]]] = [
    few_pairs,
    never_varied,
    rare_event,
    rounding,
    dominated,
    heavy_tailed,
    unreliable_sd,
    still_parting,
    runs_disagree,
]


def check_values(values: Values) -> list[Finding]:
    """Run every check on the values of pairs that all met."""
    found, is_finite = [], np.isfinite(values.rows).all(axis=0)
    if not is_finite.all():  # the others are still judged
        found = [findings.not_finite(values.names(~is_finite))]
        tails = None if values.tails is None else np.where(is_finite, values.tails, 0)
        rows, skipped = np.where(is_finite, values.rows, 0), values.known_constant | ~is_finite
        values = replace(values, rows=rows, tails=tails, known_constant=skipped)
    with np.errstate(all="ignore"):
        return found + [finding for check in VALUE_CHECKS for finding in check(values)]
