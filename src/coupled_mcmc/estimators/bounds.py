"""Upper bounds on the distance to the target, from lagged pairs.

Biswas, Jacob and Vanetti (2019), NeurIPS 32, in the time index of Papp and Sherlock.
"""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.tables import data_frame
from coupled_mcmc.estimators.averages import standard_error
from coupled_mcmc.estimators.meetings import Meetings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Convergence(Meetings):
    """Bounds on the distance between the law after t iterations and the target.

    Each takes one time or an array of times, and is infinite if any pair did not meet.
    """

    lag: int
    thin: int
    # Per pair until it met, at the times t with (t mod lag) a multiple of thin.
    squared_distances: Sequence[Floats]

    def _bound(self, t: ArrayLike, at: Any) -> Any:
        """Evaluate `at`, which maps one time to a bound and its standard error."""
        times = np.asarray(t, dtype=np.float64)
        if not (np.isfinite(times) & (times >= 0)).all():
            raise ValueError(f"t must be finite and not negative, not {times}")
        values = [(math.inf, math.nan) if self.censored else at(int(time)) for time in times.flat]
        return np.array(values).reshape(-1, 2).T.reshape(2, *times.shape)

    def _tv(self, time: int) -> tuple[float, Any]:
        lags_apart = np.maximum(0, np.ceil((self.meeting_times - time) / self.lag))
        return lags_apart.mean(), standard_error(lags_apart)

    @cached_property
    def _distances(self) -> Floats:
        """[pair, multiple of the lag, time within the lag]."""
        per_lag = -(-self.lag // self.thin)
        lags = max(trace.size for trace in self.squared_distances) // per_lag + 1
        table = np.zeros((len(self.squared_distances), lags * per_lag))
        for row, trace in zip(table, self.squared_distances, strict=True):
            row[: trace.size] = trace
        return table.reshape(len(table), lags, per_lag)

    def _w2(self, time: int) -> tuple[float, Any]:
        terms = self._distances[:, time // self.lag :, time % self.lag // self.thin]
        terms = terms[:, terms.any(axis=0)]
        roots = np.sqrt(terms.mean(axis=0))
        return roots.sum() ** 2, standard_error(terms @ (roots.sum() / roots))  # the delta method

    def tv_bound(self, t: ArrayLike) -> Any:
        """The bound on total variation. Values above 1 say nothing, and call for a longer lag."""
        return self._bound(t, self._tv)[0]

    def tv_standard_error(self, t: ArrayLike) -> Any:
        return self._bound(t, self._tv)[1]

    def w2_bound(self, t: ArrayLike) -> Any:
        """The bound on the squared 2-Wasserstein distance, at the last kept time not after `t`."""
        return self._bound(t, self._w2)[0]

    def w2_standard_error(self, t: ArrayLike) -> Any:
        return self._bound(t, self._w2)[1]

    def burn_in(self, tv_distance: float = 0.01) -> int | None:
        """The first time at which the TV bound is at most `tv_distance`; None if a pair did not meet.

        R replicates cannot resolve distances much below 1 / R.
        """
        distance = checks.positive("tv_distance", tv_distance)
        if self.censored:
            return None
        times = range(int(self.meeting_times.max()) + 1)
        return bisect.bisect_left(times, True, key=lambda time: self._tv(time)[0] <= distance)

    def to_frame(self, times: ArrayLike | None = None) -> "pd.DataFrame":
        """Both bounds with their errors; by default at up to 500 kept times, until all pairs met."""
        if times is None:
            last = self.meeting_times[np.isfinite(self.meeting_times)].max(initial=0) + self.thin - 1
            spread = np.linspace(0, last, 500).astype(np.int64)
            times = np.unique(spread - spread % self.lag % self.thin)
        values = [*self._bound(times, self._tv), *self._bound(times, self._w2)]
        names = "tv_bound", "tv_standard_error", "w2_bound", "w2_standard_error"
        return data_frame({"time": times, **dict(zip(names, values, strict=True))})

    def plot(self) -> Any:
        """Draw the meeting times, and both bounds with two standard errors; returns the matplotlib figure."""
        from coupled_mcmc.plots.estimators import plot_convergence

        return plot_convergence(self)

    def __repr__(self) -> str:
        lines = [f"Convergence bounds from {self.meeting_times.size:,} pairs at lag {self.lag:,}"]
        if not self.censored:
            lines += [f"  burn-in for TV <= {tv}: {self.burn_in(tv):,} iterations" for tv in (0.25, 0.01)]
        return "\n".join([*lines, self._describe_meetings()])
