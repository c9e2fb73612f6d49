"""All that the workflow takes from beyond the library's public interface.

Sections store single pairs, so that a run can be split and extended, and need the estimators' own parts
to put them together. Those that load numba are imported on use, since summaries need none.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.estimators.averages import interval_factor, jackknife, standard_error
from coupled_mcmc.estimators.bounds import Convergence
from coupled_mcmc.estimators.worst import worst_component

if TYPE_CHECKING:
    from coupled_mcmc.engine.chains import Pair, Sample
    from coupled_mcmc.kernels.base import Kernel
    from coupled_mcmc.targets.base import BaseTarget
else:
    Pair = Sample = Kernel = BaseTarget = Any  # for annotations only

__all__ = [
    "BaseTarget",
    "Floats",
    "Kernel",
    "Pair",
    "Sample",
    "interval_factor",
    "jackknife",
    "standard_error",
    "worst_component",
]


def convergence_from(meeting_times: Floats, lag: int, thin: int, traces: Sequence[Floats]) -> Convergence:
    return Convergence(meeting_times, Cost(), lag, thin, traces)


def pair_with_differences(
    target: BaseTarget, kernel: Kernel, starts: Mapping[str, Floats], cap: int, seed: Any
) -> tuple[Any, Floats]:
    """A pair run until it meets, and its sum of X_t - Y_t."""
    from coupled_mcmc.estimators.variance import run_to_meeting

    return run_to_meeting(target, kernel, starts, cap, seed)


def epave(centred_starts: Floats, differences: Floats, variances: Floats) -> Floats:
    from coupled_mcmc.estimators import variance

    return variance.epave(centred_starts, differences, variances)


def time_averages(pair: Pair, burn_in: int) -> tuple[float, float]:
    from coupled_mcmc.estimators import bias

    return bias.time_averages(pair, burn_in)
