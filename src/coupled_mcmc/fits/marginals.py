"""One quantity's estimated distribution: its quantiles, shortest interval and histogram, with errors."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.estimators.averages import standard_error

_WOODRUFF = 1.96  # standard errors on each side, over which the quantile function's slope is taken
_FEWEST_BEYOND = 10  # pairs and states beyond a quantile; with fewer, the slope there is unknown
_GROUPS = 10  # of pairs, whose shortest intervals give the error of the whole's
_FEWEST_OUTSIDE = 2 * _GROUPS  # states beyond each end of that interval, so that most groups have one
_TAIL = 0.001  # the mass that a default histogram leaves out at each end
_MOST_BINS = 10**6  # far more than any run has states to fill
_LARGEST_HALVED = 2.0**51  # beyond it, floats are all whole numbers, or nearly
_COPIES = 3  # of the table of pairs by bins
_CONSTANT, _AROUND_CONSTANT = 1e-15, 1e-6  # relative: a range that is only rounding, and the bins to give it


class Marginal:
    """The kept values of one quantity, their weights, and which of `count` pairs each came from."""

    def __init__(self, values: Floats, weights: Floats, pair: NDArray[np.intp], count: int) -> None:
        self._values, self._weights, self._pair, self._count = values, weights, pair, count
        self._is_void = bool(np.isnan(values).any())
        self._points, positions = np.unique(values, return_inverse=True)
        # With negative weights the distribution function can fall, and then counts as flat.
        self._distribution = np.maximum.accumulate(np.bincount(positions, weights).cumsum()) / count

    def _inverse(self, probability: Any) -> Any:
        return self._points[np.minimum(self._distribution.searchsorted(probability), self._points.size - 1)]

    def _is_supported(self, probability: float, value: float) -> bool:
        beyond = self._values <= value if probability < 0.5 else self._values >= value
        states = min(probability, 1 - probability) * self._values.size
        pairs_needed = min(_FEWEST_BEYOND, self._count // 2)  # a run of few pairs has a caution of its own
        return states >= _FEWEST_BEYOND and np.unique(self._pair[beyond]).size >= pairs_needed

    def quantile(self, probability: float) -> tuple[float, float]:
        """Where the distribution function first reaches a probability, and the standard error of that.

        The error carries that function's own through its inverse (Woodruff, 1952, JASA 47). It is infinite
        where too few states lie beyond.
        """
        if self._is_void:
            return np.nan, np.nan
        if not self._is_supported(probability, value := self._inverse(probability)):
            return value, np.inf
        below = np.bincount(self._pair, self._weights * (self._values <= value), self._count)
        error = float(standard_error(below))
        low, high = max(probability - _WOODRUFF * error, 0), min(probability + _WOODRUFF * error, 1)
        if self._inverse(high) == self._inverse(low):  # as for an integer whose mass spans them both
            return value, 0.0
        return value, error * (self._inverse(high) - self._inverse(low)) / (high - low)

    def _shortest(self, mass: float) -> Floats:
        below = np.append(0, self._distribution[:-1])  # the mass under each point
        lows = self._points[below + mass <= max(mass, self._distribution[-1])]
        highs = self._inverse(below[: lows.size] + mass)
        return np.array([lows, highs])[:, np.nan_to_num(highs - lows, nan=np.inf).argmin()]

    def shortest_interval(self, mass: float) -> Floats:
        """The highest density interval, as [lower or upper end, estimate or standard error].

        Its ends converge only as the cube root of the pairs (Kim and Pollard, 1990), and so their errors are
        scaled by that from the spread between groups of pairs.
        """
        if self._is_void:
            return np.full((2, 2), np.nan)
        ends, groups, parts = self._shortest(mass), min(_GROUPS, self._count), []
        for group in range(groups):
            own, count = self._pair % groups == group, len(range(group, self._count, groups))
            part = Marginal(self._values[own], self._weights[own], self._pair[own], count)
            parts.append(part._shortest(mass))
        errors = standard_error(parts) * groups ** (1 / 2 - 1 / 3)
        is_supported = (1 - mass) / 2 * self._values.size >= _FEWEST_OUTSIDE
        return np.column_stack([ends, errors if is_supported else np.full(2, np.inf)])

    def _edges(self, bins: Any) -> Floats:
        count = checks.count("bins", bins, maximum=_MOST_BINS)
        low, high = self._inverse([_TAIL, 1 - _TAIL])
        if self._is_void or not np.isfinite(high - low):
            return np.linspace(0, 1, count + 1)
        if max(-low, high) < _LARGEST_HALVED and not (self._values % 1).any():
            width = np.ceil((high - low + 1) / count)  # so that every bin holds as many integers
            return np.arange(low - 0.5, high + width, width)
        is_constant = high - low <= _CONSTANT * count * abs(low)
        margin = 0.5 * max(1, _AROUND_CONSTANT * abs(low)) if is_constant else 0
        return np.linspace(low - margin, high + margin, count + 1)

    def histogram(self, bins: Any) -> dict[str, Floats]:
        """The density in each bin. As in `numpy.histogram`, only the last bin includes its upper edge.

        A bin that no state fell in may still hold about one state's mass, so no error is below that.
        """
        edges = checks.vector("bins", bins) if np.ndim(bins) else self._edges(bins)
        if edges.size < 2 or np.diff(edges).min() <= 0:
            raise ValueError("bins must be a count, or at least two edges that increase")
        count, inside = edges.size - 1, (edges[0] <= self._values) & (self._values <= edges[-1])
        checks.fits_in_memory(_COPIES * self._count * count, "The histogram", "lower bins")
        in_bin = np.minimum(edges.searchsorted(self._values[inside], "right") - 1, count - 1)
        cells = self._pair[inside] * count + in_bin
        masses = np.bincount(cells, self._weights[inside], self._count * count).reshape(-1, count)
        masses = np.full(masses.shape, np.nan) if self._is_void else masses
        errors, widths = np.maximum(standard_error(masses), 1 / self._values.size), np.diff(edges)
        density = (masses / widths).mean(axis=0)
        return {"left": edges[:-1], "right": edges[1:], "density": density, "density_se": errors / widths}
