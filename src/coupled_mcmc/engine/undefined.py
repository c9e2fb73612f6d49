"""Tell a density that is NaN or +inf outside its support from one that is so where it has mass.

Kernels reject such proposals, which cuts the target off there. Going from a chain towards one of them,
a density that has ended has fallen away, or tends to 0 or infinity as a power. A broken one just stops.
"""

import math
from collections.abc import Sequence

import numpy as np

from coupled_mcmc import findings
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.run import Undefined
from coupled_mcmc.findings import Finding
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.surface import Surface

_NEGLIGIBLE = 15.0  # a fall in the log density; 5.5 standard deviations of a normal
_NEAR, _NEARER = 1e-6, 1e-12  # to an edge, as shares of the way there
_POWER_LAW = 0.05  # a change in the log density between those two
_NO_WAY = 1e-100  # a share of the way at which the search for an edge is given up
_FEWEST_EXAMINED, _MOST_EXAMINED = 2, 64  # undefined points; one in a few dozen finds any edge that matters
_EVALUATIONS_PER_EXAMINED = 200  # by the run itself; each edge takes about 45


def _fault(surface: Surface, x: Floats, with_gradient: bool) -> str | None:
    """Say why a kernel cannot move to `x`: "" if the density is properly zero there, and None if it can."""
    log_density = surface.raw_log_density(x)
    if log_density == -math.inf:
        return ""
    if not math.isfinite(log_density):
        return f"log density is {'NaN' if math.isnan(log_density) else '+inf'}"
    if with_gradient and not np.isfinite(surface.gradient(x)).all():
        return "gradient is not finite"
    return None


def _abrupt_edge(
    surface: Surface, start: Floats, end: Floats, with_gradient: bool
) -> tuple[str, Floats] | None:
    """Find the edge between a chain's position and an undefined point, and its fault, if it cuts off mass."""
    if not (fault := _fault(surface, end, with_gradient)):
        return None
    inside, outside = 0.0, 1.0
    while outside - inside > _NEARER * inside and outside > _NO_WAY:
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
        return fault, edge
    return None


def cut_off(
    target: BaseTarget, records: Sequence[Undefined], with_gradient: bool, cost: Cost
) -> list[Finding]:
    """Look for an abrupt edge before some of the undefined points that a run of this cost has met.

    Ask the target to `take_findings` first, because this forgets its exceptions.
    """
    examples = [(record.position, point) for record in records for point in record.points]
    if not examples:
        return []
    most = min(_MOST_EXAMINED, _FEWEST_EXAMINED + cost.density_evaluations // _EVALUATIONS_PER_EXAMINED)
    surface, chosen = Surface(target), examples[:: -math.ceil(len(examples) / most)]
    with np.errstate(all="ignore"):
        edge = next(filter(None, (_abrupt_edge(surface, *each, with_gradient) for each in chosen)), None)
    target.take_findings()
    return [findings.cut_off(*edge, sum(record.total for record in records))] if edge else []


def target_faults(
    targets: tuple[BaseTarget, BaseTarget | None],
    records: Sequence[Undefined],
    with_gradient: bool,
    cost: Cost,
) -> list[Finding]:
    """Find the exceptions and abrupt edges of X's target, and of Y's if that is another."""
    target, y_target = targets
    of_x = [record for record in records if y_target is None or record.chain == 0]
    found = target.take_findings() + cut_off(target, of_x, with_gradient, cost)
    if y_target:
        of_y = [record for record in records if record.chain == 1]
        faults = target_faults((y_target, None), of_y, with_gradient, cost)
        found += [each.about("the second target") for each in faults]
    return found
