"""Numbers with their Monte Carlo error: what claims are judged on and the paper quotes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Literal, ParamSpec

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperwright.pipeline.files import UserError
from paperwright.pipeline.inputs import Inputs


@dataclass(frozen=True)
class Measurement:
    """A number with its Monte Carlo standard error.

    Measurements can be added, subtracted and divided, which treats them as independent. For two from the
    same replicates, use `paired_difference`, `paired_sum` or `paired_ratio`. Plain numbers count as exact.
    """

    value: float
    standard_error: float = 0.0
    replicates: int | None = None  # None for a formula's value, or an `observed` one
    # Censored pairs leave a quantity open on one side, or on both.
    may_be_higher: bool = False
    may_be_lower: bool = False
    # Student's interval for the value or for its logarithm, or the exact one for a share.
    interval: Literal["plain", "log", "binomial"] = "plain"
    # What each replicate adds to the value's error, to first order. It serves for pairing, and is not stored.
    influence: np.ndarray | None = field(default=None, compare=False, repr=False)
    labels: pd.Index | None = field(default=None, compare=False, repr=False)  # of those, if they had any

    def __add__(self, other: "Measurement | float") -> "Measurement":
        other = other if isinstance(other, Measurement) else exact(other)
        simulated = [each for each in (self, other) if each.standard_error != 0]
        return Measurement(
            self.value + other.value,
            math.hypot(self.standard_error, other.standard_error),
            min(filter(None, (self.replicates, other.replicates)), default=None),
            self.may_be_higher or other.may_be_higher,
            self.may_be_lower or other.may_be_lower,
            influence=simulated[0].influence if len(simulated) == 1 else None,
            labels=simulated[0].labels if simulated else None,
        )

    __radd__ = __add__

    def __neg__(self) -> "Measurement":
        return self * -1

    def __sub__(self, other: "Measurement | float") -> "Measurement":
        return self + -other

    def __rsub__(self, other: float) -> "Measurement":
        is_share = self.interval == "binomial" and other == 1
        return replace(-self + other, interval="binomial" if is_share else "plain")

    def __mul__(self, factor: float) -> "Measurement":
        sides = [self.may_be_higher, self.may_be_lower][:: -1 if factor < 0 else 1]
        was_share = self.interval == "binomial" and factor != 1
        error = self.standard_error * abs(factor)
        return Measurement(
            self.value * factor,
            error,
            self.replicates,
            sides[0],
            sides[1],
            "plain" if was_share else self.interval,
            None if self.influence is None else self.influence * factor,
            self.labels,
        )

    __rmul__ = __mul__

    def __truediv__(self, other: "Measurement | float") -> "Measurement":
        if not isinstance(other, Measurement):
            return self * (1 / other)
        if other.value < 0:
            return self * -1 / (other * -1)
        if self.value < 0:
            return self * -1 / other * -1
        if not other.value > 0:
            return Measurement(math.nan, math.nan)
        value = self.value / other.value
        return Measurement(
            value,
            math.hypot(self.standard_error, value * other.standard_error) / other.value,
            min(filter(None, (self.replicates, other.replicates)), default=None),
            self.may_be_higher or other.may_be_lower,
            self.may_be_lower or other.may_be_higher,
            "log",
        )


Measurements = dict[str, Measurement]
Summary = tuple[pd.DataFrame, Measurements]
Read = Inputs
Arguments = ParamSpec("Arguments")


def numbers_in(values: ArrayLike) -> np.ndarray:
    """Dropping a failed replicate can bias a result, so that is left to the author."""
    if missing := np.sum(np.asarray(pd.isna(values)) | np.ma.getmask(values)):
        raise UserError(
            f"{missing} of the {np.size(values)} values of a measurement are missing. "
            "Leave them out with .dropna(), or give them a value with .fillna(...)."
        )
    numbers = np.asarray(values, dtype=np.float64)
    return numbers[:, 0] if numbers.shape[1:] == (1,) else numbers  # a frame of one column


def _shared_labels(indexes: list[Any]) -> pd.Index | None:
    """Replicates are paired by position. Rows of one frame that were dropped unevenly would be mismatched."""
    first, *others = [each for each in indexes if isinstance(each, pd.Index)] or [None]
    if any(not each.equals(first) and each.isin(first).any() for each in others):
        raise UserError(
            "These values come from different rows. Drop the missing ones from the whole table first."
        )
    return first


def from_replicates(measure: Callable[Arguments, Measurement]) -> Callable[Arguments, Measurement]:
    """Check that the arguments' rows match, and note them in the measurement for later pairing."""

    @wraps(measure)
    def labelled(*values: Arguments.args, **named: Arguments.kwargs) -> Measurement:
        labels = _shared_labels([getattr(each, "index", None) for each in [*values, *named.values()]])
        return replace(measure(*values, **named), labels=labels)

    return labelled


def from_influence(value: float, influence: np.ndarray) -> Measurement:
    count = influence.size
    error = float(influence.std(ddof=1) / math.sqrt(count)) if count > 1 else math.nan
    return Measurement(float(value), error, count, influence=influence)


def exact(value: ArrayLike) -> Measurement:
    """Return a `Measurement` of `value` that has no Monte Carlo error, such as the result of a formula."""
    return Measurement(float(np.asarray(value)))


def observed(value: ArrayLike) -> Measurement:
    """Return a `Measurement` of a simulated `value` whose error is not known, such as a timing."""
    return replace(exact(value), standard_error=math.nan)


@from_replicates
def mean(values: ArrayLike) -> Measurement:
    """Return the mean of `values`, one for each replicate, as a `Measurement` with its standard error."""
    numbers = numbers_in(values)
    found = from_influence(numbers.mean(), numbers)
    return replace(found, interval="binomial") if np.asarray(values).dtype == bool else found


@from_replicates
def geometric_mean(values: ArrayLike) -> Measurement:
    """Return the geometric mean of the positive `values`, one for each replicate, as a `Measurement`."""
    logarithm = mean(np.log(numbers_in(values)))
    return replace(logarithm, value=1.0, interval="log") * math.exp(logarithm.value)


@from_replicates
def share(flags: ArrayLike) -> Measurement:
    """Return the proportion of true values in `flags`, as a `Measurement`.

    Its standard error is Agresti and Coull's, which stays positive when all values agree.
    """
    hits = numbers_in(flags)
    if not np.isin(hits, (0, 1)).all():
        raise UserError("A share needs values that are true or false, as in share(errors > 0).")
    centre = (hits.sum() + 2) / (hits.size + 4)
    error = math.sqrt(centre * (1 - centre) / (hits.size + 4))
    return Measurement(float(hits.mean()), error, hits.size, interval="binomial", influence=hits)


@from_replicates
def paired_ratio(first: ArrayLike, second: ArrayLike) -> Measurement:
    """Return the mean of `first` over the mean of `second`, as a `Measurement`.

    Both hold one value for each of the same replicates. The standard error allows for their correlation.
    """
    above, below = numbers_in(first), numbers_in(second)
    if below.mean() == 0:
        return Measurement(math.nan, math.nan, above.size)
    value = float(above.mean() / below.mean())
    return replace(from_influence(value, (above - value * below) / below.mean()), interval="log")


def paired_sum(first: Measurement, second: Measurement) -> Measurement:
    """Return the sum of two measurements that were made from the same replicates, in the same order.

    Its standard error allows for their correlation.
    """
    if first.influence is None or second.influence is None or first.influence.shape != second.influence.shape:
        raise UserError("To pair two measurements, make both from the same replicates, within one summary.")
    labels = _shared_labels([first.labels, second.labels])
    paired = from_influence(first.value + second.value, first.influence + second.influence)
    # Two shares may agree in every replicate by chance, so their error is at least that of one disagreement.
    least = 1 / first.influence.size if "binomial" in (first.interval, second.interval) else 0
    error = max(paired.standard_error, least)
    return replace(first + second, standard_error=error, influence=paired.influence, labels=labels)


def paired_difference(first: Measurement, second: Measurement) -> Measurement:
    """Return `first` less `second`, where both were made from the same replicates, in the same order.

    Its standard error allows for their correlation, and so is often smaller than that of `first - second`.
    """
    return paired_sum(first, -second)


def mean_meeting_time(rows: pd.DataFrame) -> Measurement:
    """Return the mean meeting time of `rows`, which have the columns of `meeting`, as a `Measurement`.

    A pair that did not meet counts with the iterations that it ran, and the mean is then a lower bound.
    """
    return replace(mean(rows["iterations"]), may_be_higher=not rows["met"].all())


def smallest(candidates: list[Measurement]) -> Measurement:
    """Return the `Measurement` with the least value among `candidates`. Its error ignores that choice."""
    return min(candidates, key=lambda each: (math.isnan(each.value), each.value))
