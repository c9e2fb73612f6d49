"""A measurement's interval against a band, and how many replicates would decide between them."""

from __future__ import annotations

import bisect
import math
from dataclasses import replace
from typing import TYPE_CHECKING

from scipy import special

from paperwright.report.verdicts import DIFFERS, INCONCLUSIVE, REPRODUCED
from paperwright.study.measurements import Measurement

if TYPE_CHECKING:  # bands print numbers, which need `interval`
    from paperwright.report.bands import Band

CONFIDENCE, POWER = 0.99, 0.9
_MOST_REPLICATES = 10**8


def interval(found: Measurement, confidence: float = CONFIDENCE, slack: float = 0.0) -> tuple[float, float]:
    """Widened by `slack` standard errors. Censoring leaves it open on a side; without an error it is NaN."""
    value, count = found.value, found.replicates
    errors = float(special.stdtrit(count - 1, (1 + confidence) / 2)) + slack if count else 1
    margin = errors * found.standard_error
    if found.interval == "binomial" and count:  # Clopper and Pearson's
        hits = value * count
        tail = (1 - confidence) / 2
        extra = slack * math.sqrt(value * (1 - value) / count)
        low = special.betaincinv(hits, count - hits + 1, tail) - extra if value > 0 else 0.0
        high = special.betaincinv(hits + 1, count - hits, 1 - tail) + extra if value < 1 else 1.0
    elif found.interval == "log" and value > 0:
        factor = math.exp(min(margin / value, 100))
        low, high = value / factor, value * factor
    else:
        low, high = value - margin, value + margin
    return -math.inf if found.may_be_lower else low, math.inf if found.may_be_higher else high


def verdict(found: Measurement, band: Band, cells: int = 1, slack: float = 0.0) -> str:
    """One of many `cells` may stray by chance, so to differ it must do so at Bonferroni's level."""
    low, high = interval(found, CONFIDENCE, slack)
    if band.lower <= low and high <= band.upper:
        return REPRODUCED
    low, high = interval(found, 1 - (1 - CONFIDENCE) / cells, slack)
    return DIFFERS if high < band.lower or low > band.upper else INCONCLUSIVE


def replicates_to_decide(found: Measurement, band: Band, cells: int = 1) -> float:
    """The fewest that give a verdict with probability `POWER`, if the estimate and its spread are right."""
    if not found.replicates:
        return math.nan
    spread = found.standard_error * math.sqrt(found.replicates)

    def decides(count: int) -> bool:
        larger = replace(found, standard_error=spread / math.sqrt(count), replicates=count)
        return verdict(larger, band, cells, special.ndtri(POWER)) != INCONCLUSIVE

    needed = bisect.bisect_left(range(_MOST_REPLICATES), True, lo=2, key=decides)
    return needed if needed < _MOST_REPLICATES else math.inf
