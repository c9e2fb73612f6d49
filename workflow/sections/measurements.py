"""Measurements of pairs of chains, which several summaries make."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from paperwright import Measurement, Measurements, mean_meeting_time, observed, paired_ratio, smallest
from workflow.sections.internals import jackknife, standard_error


def censored_ratio(first: ArrayLike, second: ArrayLike, first_met: bool, second_met: bool) -> Measurement:
    """A `paired_ratio` of quantities that are lower bounds unless all their pairs met."""
    return replace(paired_ratio(first, second), may_be_higher=not first_met, may_be_lower=not second_met)


def meeting_ratio(first: pd.DataFrame, second: pd.DataFrame) -> Measurement:
    return censored_ratio(first["iterations"], second["iterations"], first["met"].all(), second["met"].all())


def jackknifed(statistic: Callable[..., float], *columns: pd.Series) -> tuple[Measurement, float]:
    """A statistic of the columns' means, less its jackknife bias; and that bias."""
    count = len(columns[0])
    totals = [np.stack(column).sum(axis=0) for column in columns]
    estimate = statistic(*(total / count for total in totals))
    without = [
        statistic(*((total - value) / (count - 1) for total, value in zip(totals, row, strict=True)))
        for row in zip(*columns, strict=True)
    ]
    bias, error = jackknife(estimate, without)
    return Measurement(float(estimate - bias), error, count), bias


def meeting_measurements(prefix: str, rows: pd.DataFrame) -> Measurements:
    censored = observed((~rows["met"]).sum())
    return {f"{prefix}.meeting_time": mean_meeting_time(rows), f"{prefix}.censored": censored}


def threshold_sweep(prefix: str, rows: pd.DataFrame, chosen: float) -> Measurements:
    """Mean meeting times by threshold, at the chosen one, and at the best of the others."""
    means = {threshold: mean_meeting_time(cell) for threshold, cell in rows.groupby("threshold")}
    found = {f"{prefix}.{threshold:g}": value for threshold, value in means.items()}
    if chosen in means and len(means) > 1:
        found[f"{prefix}.chosen"] = means.pop(chosen)
        found[f"{prefix}.best_other"] = smallest(list(means.values()))
    return found


def trace_band(rows: pd.DataFrame) -> pd.DataFrame:
    """The mean and standard error of traces that share their times."""
    traces = np.stack(rows["trace"])
    return pd.DataFrame(
        {"time": rows["time"].iloc[0], "mean": traces.mean(axis=0), "standard_error": standard_error(traces)}
    )
