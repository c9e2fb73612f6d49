"""Meeting times: caps, censoring, and the pilot that chooses a lag."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.replicates import Initial, draw_starts, run_replicates
from coupled_mcmc.engine.run import Cost, Run
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import BaseTarget

PILOT, MAIN = range(2)  # separate seeds, so that the pilot's choices cannot bias the estimate
_PILOT_REPLICATES = 100
_ADVICE = (
    "Try a larger max_iterations, a preconditioner or a smaller step (see coupled_mcmc.tune), "
    "or another coupling or threshold."
)


class UnmetPairsWarning(UserWarning):
    """Some pairs reached `max_iterations` without meeting."""


def check_cap(kernel: Kernel, max_iterations: int | None, dimension: int) -> int:
    if not kernel._can_meet:
        raise ValueError(f"kernel can never meet, as its threshold or rwm_probability is 0: {kernel}")
    if max_iterations is None:  # a random walk needs a multiple of the dimension
        return max(10**6, 10**4 * dimension)
    return checks.count("max_iterations", max_iterations)


def as_times(meeting_times: Iterable[int | None]) -> Floats:
    return np.array([math.inf if time is None else time for time in meeting_times], dtype=np.float64)


def warn_if_unmet(meeting_times: Floats, cap: int, consequence: str, depth: int = 0) -> None:
    if unmet := int(np.isinf(meeting_times).sum()):
        warnings.warn(
            f"{unmet} of {meeting_times.size} pairs did not meet within {cap:,} iterations, "
            f"so {consequence}. {_ADVICE}",
            UnmetPairsWarning,
            stacklevel=3 + depth,
        )


def pilot_lag(
    target: BaseTarget, kernel: Kernel, initial: Initial, cap: int, seed: Seed, workers: int | None
) -> tuple[int, Cost]:
    """The 99% quantile of pilot meeting times at lag 1, or the cap if that is out of reach."""

    def replicate(stream: np.random.SeedSequence) -> tuple[int | None, Cost]:
        run = Run(target, kernel, draw_starts(stream, initial=initial), stream, lag=1)
        run.advance(cap, to_meeting=True)
        return run.meeting_time, run.cost

    times, costs = zip(*run_replicates(replicate, _PILOT_REPLICATES, seed, workers, "pilot"), strict=True)
    quantile = np.quantile(as_times(times), 0.99, method="inverted_cdf")
    if quantile > cap:  # say so now, because the main run will be long
        warn_if_unmet(as_times(times), cap, "the pilot takes that cap for the lag", depth=1)
    return int(min(quantile, cap)), sum(costs, Cost())


@dataclass(frozen=True, eq=False, repr=False)
class Meetings:
    """What every estimator from meeting pairs reports. A pair that did not meet has time inf."""

    meeting_times: Floats
    cost: Cost

    @property
    def censored(self) -> int:
        """How many pairs did not meet."""
        return int(np.isinf(self.meeting_times).sum())

    def plot_meeting_times(self, axes: Any = None) -> Any:
        """Draw a histogram of the meeting times; returns the matplotlib figure."""
        from coupled_mcmc.plots.estimators import plot_meetings

        return plot_meetings(self, axes)

    def _describe_meetings(self) -> str:
        times = self.meeting_times
        if self.censored:
            return f"  {self.censored} of {times.size} pairs DID NOT MEET. {_ADVICE}\n  cost: {self.cost}"
        return f"  meeting time: mean {times.mean():,.1f}, largest {times.max():,.0f}\n  cost: {self.cost}"
