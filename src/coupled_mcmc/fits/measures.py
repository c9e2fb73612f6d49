"""Statistics of many pairs' signed measures. Every standard error is taken across the pairs."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.measure import Measure
from coupled_mcmc.estimators.averages import standard_error
from coupled_mcmc.fits.marginals import Marginal

_TINY_SPREAD = 1e-12  # relative; a variance below it may be only the rounding of a long sum
_CONSTANT_ULPS = 16  # states so close are one constant, computed in different ways
_NOT_ROUNDING, _FAR_MORE = 1e-9, 1000  # a spread between pairs: beside their size, and that within them


def void_measure(size: int) -> Measure:
    """The measure of a pair that did not meet. It makes estimates NaN, as leaving it out would bias them."""
    unknown = np.full(size, np.nan)
    return Measure(unknown, unknown, unknown, unknown[np.newaxis], np.full(1, np.nan))


class Measures:
    """The measures of some pairs, and which of their quantities are constant by construction.

    With `differ_in_data`, tails are judged about each pair's own mean.
    """

    def __init__(
        self, measures: Sequence[Measure], constant: Any = False, differ_in_data: bool = False
    ) -> None:
        self._measures, self._differ_in_data = measures, differ_in_data
        self.means = np.array([measure.mean for measure in measures])  # [pair, quantity]
        within = np.abs([measure.variance for measure in measures]).max(axis=0) ** 0.5
        with np.errstate(invalid="ignore"):
            rounding = _NOT_ROUNDING * np.abs(self.means).max(axis=0)
            self.varies_within_pairs = within > rounding
            # One that is constant given the data may still vary with them.
            self.known_constant = constant & ~(np.ptp(self.means, axis=0) > rounding + _FAR_MORE * within)

    @property
    def window_means(self) -> Floats:
        return np.array([measure.window_mean for measure in self._measures])

    @cached_property
    def variances(self) -> Floats:
        """Each pair's value for each posterior variance. Their average is unbiased."""
        count = len(self.means)
        with np.errstate(all="ignore"):
            between = (self.means - self.means.mean(axis=0)) ** 2 * count / max(count - 1, 1)
        return np.array([measure.variance for measure in self._measures]) + between

    def standard_deviation(self) -> tuple[Floats, Floats]:
        """Each standard deviation, and its error by the delta method. A negative variance gives NaN."""
        variance, scale = self.variances.mean(axis=0), np.abs(self.means).max(axis=0)
        with np.errstate(all="ignore"):
            is_constant = np.abs(variance) <= (_TINY_SPREAD * scale) ** 2
            for index in np.flatnonzero(is_constant & np.logical_not(self.known_constant)).tolist():
                is_constant[index] = np.ptp(self.column(index)) <= _CONSTANT_ULPS * np.spacing(scale[index])
            deviation = np.where(is_constant, 0, np.sqrt(variance))
            return deviation, np.where(is_constant, 0, standard_error(self.variances) / (2 * deviation))

    def worst_precision(self, skipped: Any = False) -> float:
        """The largest standard error of a mean, as a share of the posterior standard deviation.

        Quantities that are constant or not finite are passed over, and have cautions of their own.
        """
        deviation, error = self.standard_deviation()[0], standard_error(self.means)
        judged = (deviation != 0) & np.isfinite(error) & ~(self.known_constant | skipped)
        for index in np.flatnonzero(judged & np.isnan(deviation)).tolist():  # the variance came out negative
            deviation[index] = self.column(index).std()
        return float((error[judged] / deviation[judged]).max(initial=0))

    @cached_property
    def _weights(self) -> Floats:
        return np.concatenate([measure.weights for measure in self._measures])

    @cached_property
    def _pair_of_state(self) -> Any:
        return np.repeat(np.arange(len(self._measures)), [measure.weights.size for measure in self._measures])

    def column(self, index: int) -> Floats:
        """One quantity at every kept state. Working a column at a time bounds the memory."""
        return np.concatenate([measure.states[:, index] for measure in self._measures])

    def marginal(self, index: int) -> Marginal:
        return Marginal(self.column(index), self._weights, self._pair_of_state, len(self._measures))

    def window_column(self, index: int) -> Floats:
        """One quantity at the kept states of the windows, which are ordinary draws, less their mean."""
        offsets = self._centres[:, index]
        columns = (each.window_states[:, index] for each in self._measures)
        return np.concatenate([column - offset for column, offset in zip(columns, offsets, strict=True)])

    @cached_property
    def _centres(self) -> Floats:
        means = self.window_means
        return means if self._differ_in_data else np.broadcast_to(means.mean(axis=0), means.shape)

    def kurtosis(self) -> Floats:
        """Each quantity's kurtosis, over the kept states of the windows. A normal's is 3."""
        count, second, fourth = 0, 0.0, 0.0
        for measure, centre in zip(self._measures, self._centres, strict=True):
            squares = np.square(measure.window_states - centre)
            count += len(squares)
            second += squares.sum(axis=0)
            fourth += np.square(squares).sum(axis=0)
        return count * fourth / np.square(second)

    def expectations(self, function: Callable[[Floats], Any]) -> Floats:
        """Integrate a function of one state, giving [whole measure or window alone, pair, ...]."""
        integrals: list[Any] = []
        for measure in self._measures:
            if math.isnan(measure.weights[0]):
                integrals.append(np.nan)
                continue
            values = np.array([function(state) for state in measure.states.copy()])
            if values.dtype.kind not in "biuf":
                raise TypeError(f"function must return real numbers, not {values[0]!r}")
            in_window = np.where(np.arange(len(values)) < len(measure.window_states), measure.weights, 0)
            integrals.append(np.tensordot([measure.weights, in_window], values, axes=1))
        shape = max((np.shape(each) for each in integrals), key=len) or (2,)
        return np.stack([np.broadcast_to(each, shape) for each in integrals], axis=1)
