"""Report HMC's divergent trajectories, and say where they begin.

A trajectory diverges where the target curves too sharply for the step. Chains seldom enter such a region, and
leave it slowly, so that a run of ordinary length can miss its mass (Betancourt, arXiv:1701.02434).
"""

import math
from collections.abc import Iterable

import numpy as np
from scipy import special

from coupled_mcmc import findings
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.pairs import Pairs
from coupled_mcmc.engine.run import Divergences
from coupled_mcmc.findings import Finding
from coupled_mcmc.targets.base import BaseTarget, spaced_from_end
from coupled_mcmc.targets.surface import Surface

_FEWEST = 5  # fewer say nothing of their rate
# Shares of the iterations. Between them, divergences matter only if they gather in one tail: the longest
# jittered steps diverge now and then from anywhere.
_RARE, _COMMON = 0.001, 0.005
_FAR_OUT = 15.0  # in log density, below all the draws: a chain there is still on its way in
_EXTREME = 0.25  # a mean rank so near 0 or 1 is worth naming
_FALSE_ALARMS = 0.01  # of naming a parameter, which is only a hint
_MOST_POINTS = 64  # that are ranked, since each must be transformed in Python


def _parameters(target: BaseTarget, points: Floats) -> dict[str, Floats]:
    """Give the values at the points by name, on the model's own scale."""
    rows = [target.transformed(point) for point in points]
    if rows[0]:
        return {name: np.array([row[name] for row in rows]) for name in rows[0]}
    names = target.coordinates or [f"coordinate {index}" for index in range(target.dimension)]
    return dict(zip(names, points.T, strict=True))


def _where(target: BaseTarget, starts: Floats, draws: Floats) -> tuple[list[str], list[float], list[float]]:
    """Find the parameters whose values at `starts` lie in one tail of the draws, by a rank-sum test.

    Return their names, the most extreme first, with their mean ranks and their medians at `starts`.
    """
    divergent, usual = _parameters(target, starts), _parameters(target, draws)
    signs = {name: np.sign(np.subtract.outer(divergent[name], usual[name])).mean() for name in usual}
    ranks = {name: 0.5 + sign / 2 for name, sign in signs.items()}
    error = math.sqrt((1 / len(starts) + 1 / len(draws)) / 12)  # a uniform rank has variance 1 / 12
    least = max(0.5 - _EXTREME, -special.ndtri(_FALSE_ALARMS / (2 * len(ranks))) * error)
    offsets = {name: abs(rank - 0.5) for name, rank in ranks.items()}
    names = sorted((name for name in ranks if offsets[name] > least), key=lambda name: -offsets[name])
    return names, [ranks[name] for name in names], [float(np.median(divergent[name])) for name in names]


def often_diverging(total: int, iterations: int) -> list[Finding]:
    """Find divergences that are too many wherever they begin."""
    is_common = total >= max(_FEWEST, _COMMON * iterations)
    return [findings.divergences(total, iterations, [], [], [])] if is_common else []


def diverging(
    target: BaseTarget, records: Iterable[Divergences | None], iterations: int, draws: Floats
) -> list[Finding]:
    """Find divergences that are many, or that gather in one tail of the typical points `draws`."""
    enough, found = max(_FEWEST, _RARE * iterations), [record for record in records if record]
    if sum(record.total for record in found) < enough:
        return []
    surface = Surface(target)
    lowest = min(map(surface.log_density, draws)) - _FAR_OUT
    found = [record for record in found if max(map(surface.log_density, record.starts)) > lowest]
    if (total := sum(record.total for record in found)) < enough:
        return []
    starts = np.concatenate([record.starts for record in found])
    names, ranks, medians = _where(target, spaced_from_end(starts, _MOST_POINTS), draws)
    if not names:
        return often_diverging(total, iterations)
    return [findings.divergences(total, iterations, names, ranks, medians)]


def diverging_pairs(pairs: Pairs) -> list[Finding]:
    """Find the divergences of some pairs' chains X, whose ends serve as the typical points."""
    records = [each.divergences for each in pairs.outcomes]
    return diverging(pairs.plan.target, records, pairs.moves[1], pairs.endpoints[1, 0])
