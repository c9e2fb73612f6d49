"""Test functions, and estimates that average one value per pair."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine import driver
from coupled_mcmc.engine.tables import data_frame
from coupled_mcmc.estimators.averages import interval_factor, standard_error
from coupled_mcmc.estimators.meetings import Meetings
from coupled_mcmc.numerics.jit import Compiled
from coupled_mcmc.numerics.user_functions import PointFunction, compile_functions

if TYPE_CHECKING:
    import pandas as pd


def prepare_function(function: PointFunction | None, point: Floats) -> tuple[Compiled, tuple[int, ...]]:
    """Compile a test function, by default the identity, and find the shape of its value."""
    if function is None:
        return driver.identity.compiled, point.shape
    checks.function("function", function, "of a point")
    return compile_functions(function=function)[0], np.shape(function(point.copy()))


def evaluate(compiled: Compiled, point: Floats, outputs: int) -> Floats:
    values = np.empty(outputs)
    compiled.call(point, values)
    return values


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Meetings):
    """An average of independent `values`, one per pair. It is NaN if any pair did not meet."""

    values: Floats

    @property
    def estimate(self) -> Any:
        return self.values.mean(axis=0)

    @property
    def standard_error(self) -> Any:
        return standard_error(self.values)

    def confidence_interval(self, level: float = 0.95) -> tuple[Any, Any]:
        margin = interval_factor(len(self.values), level) * self.standard_error
        return self.estimate - margin, self.estimate + margin

    def to_frame(self, level: float = 0.95) -> "pd.DataFrame":
        """One row per component of the test function."""
        names = "estimate", "standard_error", "lower", "upper"
        values = self.estimate, self.standard_error, *self.confidence_interval(level)
        return data_frame(dict(zip(names, map(np.ravel, values), strict=True)))

    def plot(self) -> Any:
        """Draw the meeting times, and the estimates with 95% intervals; returns the matplotlib figure."""
        from coupled_mcmc.plots.estimators import plot_estimate

        return plot_estimate(self)

    def _title(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        table = self.to_frame().to_string(max_rows=12, float_format="{:.4g}".format)
        return f"{self._title()}, with 95% intervals\n{table}\n{self._describe_meetings()}"
