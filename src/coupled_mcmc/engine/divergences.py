"""Report HMC's divergent trajectories, and say where they begin.

A trajectory diverges where the target curves too sharply for the step. Chains seldom enter such a region, and
leave it slowly, so that a run of ordinary length can miss its mass (Betancourt, arXiv:1701.02434).
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.run import Divergences
from coupled_mcmc.targets.base import BaseTarget, spaced_from_end
from coupled_mcmc.targets.surface import Surface

_FEWEST = 5
# Shares of the iterations. Between them, divergences matter only if they gather in one tail: the longest
# jittered steps diverge now and then from anywhere.
_RARE, _COMMON = 0.001, 0.005
_FAR_OUT = 15.0  # in log density, below all the draws: a chain there is still on its way in
_EXTREME = 0.25  # a mean rank so near 0 or 1 is worth naming
_FALSE_ALARMS = 0.01
_MOST_POINTS = 64


def _parameters(target: BaseTarget, points: Floats) -> dict[str, Floats]:
    """The values at the points, by name, on the model's own scale."""
    rows = [target._transformed(point) for point in points]
    if rows[0]:
        return {name: np.array([row[name] for row in rows]) for name in rows[0]}
    names = target._coordinate_names or [f"coordinate {index}" for index in range(target.dimension)]
    return dict(zip(names, points.T, strict=True))


def _where(target: BaseTarget, starts: Floats, draws: Floats) -> list[str]:
    """The parameters whose values at `starts` lie in one tail of the draws, by a rank-sum test."""
    divergent, usual = _parameters(target, starts), _parameters(target, draws)
    ranks = {
        name: 0.5 + np.sign(np.subtract.outer(values, usual[name])).mean() / 2
        for name, values in divergent.items()
    }
    error = math.sqrt((1 / len(starts) + 1 / len(draws)) / 12)
    least = max(0.5 - _EXTREME, -special.ndtri(_FALSE_ALARMS / (2 * len(ranks))) * error)
    named = sorted(
        (name for name in ranks if abs(ranks[name] - 0.5) > least), key=lambda n: -abs(ranks[n] - 0.5)
    )
    return [
        f"{name} is {'low' if ranks[name] < 0.5 else 'high'} (about {np.median(divergent[name]):.2g})"
        for name in named[:3]
    ]


def _among_the_draws(target: BaseTarget, records: Sequence[Divergences], draws: Floats) -> list[Divergences]:
    surface = Surface(target)
    lowest = min(map(surface.log_density, draws)) - _FAR_OUT
    return [record for record in records if max(map(surface.log_density, record.starts)) > lowest]


def diverging(
    target: BaseTarget, records: Sequence[Divergences], iterations: int, draws: Floats
) -> list[str]:
    """A caution if they are many. `draws` are typical points, to compare their starts with."""
    enough = max(_FEWEST, _RARE * iterations)
    if sum(record.total for record in records) < enough:
        return []
    records = _among_the_draws(target, records, draws)
    if (total := sum(record.total for record in records)) < enough:
        return []
    starts = np.concatenate([record.starts for record in records])
    places = _where(target, spaced_from_end(starts, _MOST_POINTS), draws)
    if not places and total < _COMMON * iterations:
        return []
    where = f", mostly where {' and '.join(places)}" if places else ""
    return [
        f"{total:,} of {iterations:,} iterations had a divergent trajectory{where}. The target curves too "
        "sharply there, so the chains may miss mass, and estimates can be off by many standard errors. The "
        "usual remedy is to reparameterise. If the scale of a hierarchy is low there, write its effects in "
        "non-centred form, as mean + scale * z with z standard normal; if it is high, in centred form. "
        "Otherwise tighten the priors, or give HMC more steps."
    ]
