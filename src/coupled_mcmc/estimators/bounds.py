"""Upper bounds on the distance to the target, from lagged pairs.

Biswas, Jacob and Vanetti (2019), NeurIPS 32, in the time index of Papp and Sherlock.
"""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from coupled_mcmc import checks
from coupled_mcmc.alerts import ReliabilityWarning, warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.tables import data_frame
from coupled_mcmc.estimators.averages import standard_error
from coupled_mcmc.estimators.meetings import Meetings
from coupled_mcmc.estimators.withholding import is_void

if TYPE_CHECKING:
    import pandas as pd

_LEVEL = 0.95  # of the upper limits that a printed result shows
_DISTANCES_SHOWN = 0.25, 0.01  # in total variation: the usual mixing time's, and one that is surely small
_TIMES_SHOWN = 500  # more than a plot resolves


@dataclass(frozen=True, eq=False, repr=False)
class Convergence(Meetings):
    """The result of `convergence`: bounds on how far a chain is from the target after t iterations.

    In each method, `t` is a number or an array, and the result has its shape. The bounds are infinite if any
    pair of chains did not meet, or if one of the `findings` makes them unreliable.

    Attributes
    ----------
    lag, thin
        The settings that the run used.
    squared_distances
        For each pair, the squared distance between its chains at the stored times, until they met.
    meeting_times, kernel, initial, divergences, cost, findings
        As for `Posterior`.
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
        is_unknown = self.censored or is_void(self.findings)
        values = [(math.inf, math.nan) if is_unknown else at(int(time)) for time in times.flat]
        return np.array(values).reshape(-1, 2).T.reshape(2, *times.shape)

    def _lags_apart(self, time: float) -> Floats:
        return np.maximum(0, np.ceil((self.meeting_times - time) / self.lag))

    def _tv(self, time: int) -> tuple[float, Any]:
        lags_apart = self._lags_apart(time)
        return lags_apart.mean(), standard_error(lags_apart)

    def _tv_limit(self, time: float, level: float) -> float:
        """An upper confidence limit for the TV bound, which allows for one more late pair than was seen.

        That one stays apart as long as the slower half typically do. It is the gamma limit for a weighted sum
        of Poisson counts (Fay and Feuer, 1997).
        """
        lags_apart, slower = self._lags_apart(time), self._lags_apart(float(np.median(self.meeting_times)))
        unseen = max(lags_apart.max(), slower[slower > 0].mean() if slower.any() else 1)
        total, squares = lags_apart.sum() + unseen, np.square(lags_apart).sum() + unseen**2
        return float(special.gammaincinv(total**2 / squares, level) * squares / total / lags_apart.size)

    def _warn_if_all_met(self, t: ArrayLike) -> None:
        if np.size(t) and np.min(t) >= (last := self.meeting_times.max()):
            warn(
                f"All {self.meeting_times.size:,} pairs had met by iteration {last:,.0f}, so from then on "
                "the estimated bound is 0. The true distance may be positive, but too small for so few pairs "
                "to detect. Use tv_upper_limit, or raise replicates.",
                ReliabilityWarning,
            )

    @cached_property
    def _distances(self) -> Floats:
        """The squared distances, as [pair, multiple of the lag, time within the lag]."""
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
        """Return the estimated bound on the total variation distance after `t` iterations.

        A value above 1 says nothing; run `convergence` again with a longer lag.
        """
        bound = self._bound(t, self._tv)[0]
        self._warn_if_all_met(t)
        return bound

    def tv_upper_limit(self, t: ArrayLike, level: float = 0.95) -> Any:
        """Return an upper confidence limit, at this `level`, for `tv_bound` after `t` iterations.

        At 95% it is never below 3 / replicates. It is Fay and Feuer's gamma limit, which allows for one more
        slow pair than was seen, but not for a rare pair that is far slower than all of those seen.
        """
        level = checks.probability("level", level)
        return self._bound(t, lambda time: (self._tv_limit(time, level), math.nan))[0]

    def tv_standard_error(self, t: ArrayLike) -> Any:
        """Return the Monte Carlo standard error of `tv_bound` after `t` iterations."""
        return self._bound(t, self._tv)[1]

    def w2_bound(self, t: ArrayLike) -> Any:
        """Return the estimated bound on the squared 2-Wasserstein distance after `t` iterations.

        Distances were stored every `thin` iterations, so `t` is rounded down to such a time.
        """
        bound = self._bound(t, self._w2)[0]
        self._warn_if_all_met(t)
        return bound

    def w2_standard_error(self, t: ArrayLike) -> Any:
        """Return the Monte Carlo standard error of `w2_bound` after `t` iterations."""
        return self._bound(t, self._w2)[1]

    def _first_time(self, reached: Callable[[int], Any]) -> int:
        return bisect.bisect_left(range(int(self.meeting_times.max()) + 1), True, key=reached)

    def burn_in(self, tv_distance: float = 0.01, level: float | None = None) -> int | None:
        """Return the first iteration at which `tv_bound` is at most `tv_distance`; None if it is infinite.

        R pairs cannot resolve a distance below 1 / R: the answer is then too low, and comes with a warning.
        With a `level` such as 0.95, `tv_upper_limit` is used in place of `tv_bound`. The answer is then an
        upper confidence limit, and a distance too small for the number of pairs raises a `ValueError`.
        """
        distance, pairs = checks.positive("tv_distance", tv_distance), self.meeting_times.size
        level = None if level is None else checks.probability("level", level)
        if self.censored or is_void(self.findings):
            return None
        if level is not None:
            if (least := self._tv_limit(math.inf, level)) > distance:
                raise ValueError(
                    f"at level {level:g}, {pairs:,} pairs cannot resolve a tv_distance below {least:.3g}; "
                    f"{distance:g} needs replicates of at least {np.ceil(pairs * least / distance):,.0f}"
                )
            return self._first_time(lambda time: self._tv_limit(time, level) <= distance)
        if distance < 1 / pairs:
            warn(
                f"{pairs:,} pairs cannot resolve a TV distance below {1 / pairs:.3g}, so this burn-in is "
                f"their last meeting time, and too low for {distance:g}. That needs replicates of at least "
                f"{np.ceil(1 / distance):,.0f}. burn_in(..., level=0.95) gives an upper confidence limit.",
                ReliabilityWarning,
            )
        return self._first_time(lambda time: self._tv(time)[0] <= distance)

    def _describe_burn_in(self, distance: float) -> str:
        if distance < 1 / self.meeting_times.size:
            return f"not resolved by fewer than {math.ceil(1 / distance):,} pairs"
        if distance < self._tv_limit(math.inf, _LEVEL):
            return f"{self.burn_in(distance):,} iterations (too few pairs for a 95% upper limit)"
        return f"{self.burn_in(distance):,} iterations (95% upper limit {self.burn_in(distance, _LEVEL):,})"

    def to_frame(self, times: ArrayLike | None = None) -> "pd.DataFrame":
        """Return a DataFrame of both bounds and their standard errors, with a row for each of `times`.

        By default there are up to 500 times, which end when the last pair met.
        """
        if times is None:
            last = self.meeting_times[np.isfinite(self.meeting_times)].max(initial=0) + self.thin - 1
            spread = np.linspace(0, last, _TIMES_SHOWN).astype(np.int64)
            times = np.unique(spread - spread % self.lag % self.thin)
        values = [*self._bound(times, self._tv), *self._bound(times, self._w2)]
        names = "tv_bound", "tv_standard_error", "w2_bound", "w2_standard_error"
        return data_frame({"time": times, **dict(zip(names, values, strict=True))})

    def plot(self) -> Any:
        """Draw the meeting times, and both bounds with two standard errors. Return the matplotlib figure."""
        from coupled_mcmc.plots.estimators import plot_convergence

        return plot_convergence(self.to_frame(), self.meeting_times)

    def __repr__(self) -> str:
        lines = [f"Convergence bounds from {self.meeting_times.size:,} pairs at lag {self.lag:,}"]
        if not (self.censored or is_void(self.findings)):
            lines += [f"  burn-in for TV <= {tv}: {self._describe_burn_in(tv)}" for tv in _DISTANCES_SHOWN]
        return "\n".join([*lines, self._describe_meetings()])
