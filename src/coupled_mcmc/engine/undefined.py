"""Tell a density that is NaN or +inf outside its support from one that is so where it has mass.

Kernels reject such proposals, which cuts the target off there. Going from a chain towards one of them,
a density that has ended has fallen away, or tends to 0 or infinity as a power. A broken one just stops.
"""

import math
from collections.abc import Sequence

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.run import Undefined
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.surface import Surface

_NEGLIGIBLE = 15.0  # a fall in the log density; 5.5 standard deviations of a normal
_NEAR, _NEARER = 1e-6, 1e-12  # to an edge, as shares of the way there
_POWER_LAW = 0.05  # a change in the log density between those two
_MOST_EXAMINED = 64
_EVALUATIONS_PER_EXAMINED = 200  # by the run itself; each edge takes about 45


def _fault(surface: Surface, x: Floats, with_gradient: bool) -> str | None:
    """Why a kernel cannot move to `x`: "" if the density is properly zero there, and None if it can."""
    log_density = surface.raw_log_density(x)
    if log_density == -math.inf:
        return ""
    if not math.isfinite(log_density):
        return f"log density is {'NaN' if math.isnan(log_density) else '+inf'}"
    if with_gradient and not np.isfinite(surface.gradient(x)).all():
        return "gradient is not finite"
    return None


def _abrupt_edge(surface: Surface, start: Floats, end: Floats, with_gradient: bool) -> str | None:
    """Describe the edge between a chain's position and an undefined point, if it cuts off mass."""
    if not (fault := _fault(surface, end, with_gradient)):
        return None
    inside, outside = 0.0, 1.0
    while outside - inside > _NEARER * inside and outside > 1e-100:
        middle = (inside + outside) / 2
        if (found := _fault(surface, start + middle * (end - start), with_gradient)) is None:
            inside = middle
        else:
            outside, fault = middle, found
    if not inside:  # a divergent trajectory ended too far out for the edge to be found
        return None
    edge = start + inside * (end - start)
    at_edge, near_edge = surface.log_density(edge), surface.log_density(edge + _NEAR * (start - edge))
    if fault and at_edge > surface.log_density(start) - _NEGLIGIBLE and abs(at_edge - near_edge) < _POWER_LAW:
        shown = np.array2string(edge, threshold=6, precision=4, suppress_small=False)
        return f"The {fault} just beyond {shown}, where the density is still substantial"
    return None


def _examine(
    target: BaseTarget, records: Sequence[Undefined], with_gradient: bool, evaluations: int
) -> list[str]:
    """Find the edges before some of the recorded points, and stop at the first abrupt one."""
    examples = [(record.position, point) for record in records for point in record.points]
    if not examples:
        return []
    most = min(_MOST_EXAMINED, 2 + evaluations // _EVALUATIONS_PER_EXAMINED)
    surface, chosen = Surface(target), examples[:: -math.ceil(len(examples) / most)]
    with np.errstate(all="ignore"):
        edge = next(filter(None, (_abrupt_edge(surface, *each, with_gradient) for each in chosen)), None)
    target._report(quietly=True)
    if edge is None:
        return []
    return [
        f"{edge}. The chains were turned back by NaN or infinity at {sum(each.total for each in records):,} "
        "points, so any mass beyond that edge is missing from the result. Look for an overflow or "
        "0 * log(0), and work with logarithms. If the support does end there, return -inf outside it."
    ]


def cut_off(
    target: BaseTarget,
    y_target: BaseTarget | None,
    records: Sequence[Undefined],
    with_gradient: bool,
    cost: Cost,
) -> list[str]:
    """Cautions about the runs behind `records`. Report the targets' exceptions first: this forgets them."""
    evaluations = cost.density_evaluations
    if y_target is None:
        return _examine(target, records, with_gradient, evaluations)
    of_x, of_y = ([each for each in records if each.chain == chain] for chain in range(2))
    second = [
        f"In the second target: {each}" for each in _examine(y_target, of_y, with_gradient, evaluations)
    ]
    return _examine(target, of_x, with_gradient, evaluations) + second
