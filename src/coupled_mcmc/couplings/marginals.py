"""Tests that each chain of a coupled pair has the law that it would have alone.

Every p-value is exact or an upper bound, and Bonferroni's correction joins them. So a right coupling is
refused with a chance below `FALSE_ALARMS`, whatever the dimension and the number of draws.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from coupled_mcmc.checks import Floats

FALSE_ALARMS = 1e-6


class Finding(NamedTuple):
    p_value: float
    description: str


def verdict(findings: Sequence[Finding], subject: str, remedy: str) -> float:
    """The corrected p-value. Raises ValueError if it is below `FALSE_ALARMS`."""
    worst = min(findings, key=lambda finding: finding.p_value)
    p_value = min(1.0, worst.p_value * len(findings))
    if p_value < FALSE_ALARMS:
        raise ValueError(
            f"{subject}: {worst.description} (p < {max(p_value, 1e-300):.0e}). Such a chain does not sample "
            f"the target, so estimates and bounds would be wrong. {remedy}"
        )
    return p_value


def squares_finding(sum_of_squares: float, count: int, label: str) -> Finding:
    """Of `count` values that should be independent standard normals."""
    tail = min(special.chdtr(count, sum_of_squares), special.chdtrc(count, sum_of_squares))
    return Finding(2 * tail, f"{label} has mean square {sum_of_squares / count:.3g}, not 1")


def normal_findings(values: Floats, label: str) -> Iterator[Finding]:
    """Test the mean, the variance and the whole distribution of independent standard normals."""
    count, mean = values.size, values.mean()
    yield Finding(2 * special.ndtr(-abs(mean) * math.sqrt(count)), f"{label} has mean {mean:.3g}, not 0")
    yield squares_finding(float(values @ values), count, label)
    excess = np.arange(1, count + 1) / count - special.ndtr(np.sort(values))
    distance = max(excess.max(), 1 / count - excess.min())
    # The Dvoretzky-Kiefer-Wolfowitz inequality.
    yield Finding(2 * math.exp(-2 * count * distance**2), f"{label} is not normal")


def _score_differences(first: Floats, second: Floats) -> Floats:
    """[score, draw]: from the pooled ranks: normal scores for location, their squares, and quartiles."""
    pooled = np.concatenate([first, second])
    ordered = np.sort(pooled)
    mid_ranks = (ordered.searchsorted(pooled, "left") + ordered.searchsorted(pooled, "right")) / 2
    shares = mid_ranks / pooled.size
    normal = special.ndtri(shares)
    scores = np.array([normal, normal**2, shares < 0.25, shares < 0.5, shares < 0.75])
    return scores[:, : first.size] - scores[:, first.size :]


def _symmetry_p_value(differences: Floats) -> float:
    """If two samples have one law, each difference has a random sign, so Hoeffding's inequality applies."""
    squares = np.maximum(np.square(differences).sum(axis=1), 1e-300)
    return 2 * len(differences) * math.exp(-(differences.sum(axis=1) ** 2 / squares).max() / 2)


def two_sample_findings(samples: Mapping[str, Sequence[tuple[Floats, Floats]]]) -> Iterator[Finding]:
    """Each description has pairs of samples, of one size, that should agree. Test each, and all at once."""
    for description, pairs in samples.items():
        differences = [_score_differences(*pair) for pair in pairs]
        for each in (*differences, np.hstack(differences)):
            yield Finding(_symmetry_p_value(each), description)
