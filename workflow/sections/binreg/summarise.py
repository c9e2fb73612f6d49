"""Summaries for the random walk against MALA."""

from dataclasses import replace
from functools import partial
from operator import attrgetter

import numpy as np
import pandas as pd

from paperwright import (
    Measurement,
    Measurements,
    Read,
    Summary,
    columns,
    exact,
    geometric_mean,
    mean,
    observed,
    smallest,
)
from workflow.sections.binreg.cells import best, compare, read_cells, rwm_over_mala
from workflow.sections.binreg.model import Moments
from workflow.sections.binreg.settings import Settings
from workflow.sections.columns import (
    FLAG,
    ITERATIONS,
    LABEL,
    MEETING_TIME,
    MET,
    NUMBER,
    PROBABILITY,
    REPLICATE,
    error_of,
)
from workflow.sections.internals import Floats
from workflow.sections.measurements import jackknifed

_PRECONDITIONER = "diagonal (the posterior's standard deviations) or full (its Cholesky factor)", LABEL
_KERNEL = "rwm, coupled by GCRefl, or mala, by the reflection-maximal coupling", LABEL
_STEP = "The step h, which multiplies the preconditioner", NUMBER
_CELL_COLUMNS = {
    "censored": ("Whether any pair did not meet, which leaves only lower bounds and NaN", FLAG),
    "preconditioner": _PRECONDITIONER,
    "kernel": _KERNEL,
    "step_size": _STEP,
    "acceptance": ("A stationary chain's acceptance rate", PROBABILITY),
    "acceptance_error": error_of("acceptance", PROBABILITY),
    "meeting_time": ("The mean meeting time", ITERATIONS),
    "meeting_time_error": error_of("meeting_time", ITERATIONS),
    "mean_iact": ("The integrated autocorrelation time, averaged over coordinates", ITERATIONS),
    "mean_iact_error": error_of("mean_iact", ITERATIONS),
    "worst_iact": ("The integrated autocorrelation time of the worst coordinate", ITERATIONS),
    "worst_iact_error": error_of("worst_iact", ITERATIONS),
}


def _largest_eigenvalue_share(power: int, first: Floats, second: Floats) -> float:
    """Of the diagonally preconditioned covariance (power 1) or precision (power -1)."""
    moments = Moments.pool(pd.DataFrame({"first": [first], "second": [second]}))
    correlation = moments.covariance / np.sqrt(np.outer(moments.variances, moments.variances))
    spectrum = np.linalg.eigvalsh(correlation) ** power
    return spectrum.max() / spectrum.sum()


@columns(**_CELL_COLUMNS)
def binreg_iterations(settings: Settings, read: Read) -> Summary:
    cells, moments = list(read_cells(settings, read)), read("binreg_moments")
    costs = {shape: {"rwm": 1.0, "mala": 2.0} for shape in settings["binreg_steps"]}
    measurements = rwm_over_mala("binreg", cells, costs)
    for name, power in ("binreg_eigenvalue_share", -1), ("binreg.covariance_share", 1):
        share = partial(_largest_eigenvalue_share, power)
        measurements[name] = jackknifed(share, moments["first"], moments["second"])[0]
    for shape in settings["binreg_steps"]:
        mixing, meeting = attrgetter("mean_iact"), attrgetter("meeting_time")
        mixer, meeter = (best(cells, shape, "rwm", cost) for cost in (mixing, meeting))
        measurements[f"trade_off.{shape}"] = compare(mixer, meeter, meeting)
    measurements["binreg.dimension"] = exact(moments["first"].iloc[0].size)
    return pd.DataFrame([cell.row() for cell in cells]), measurements


@columns(
    **_CELL_COLUMNS,
    mixing_seconds=("A single chain's time for ten effective samples of the worst coordinate", "seconds"),
    mixing_seconds_error=error_of("mixing_seconds", "seconds"),
    meeting_seconds=("The mean time that a pair takes to meet", "seconds"),
    meeting_seconds_error=error_of("meeting_seconds", "seconds"),
)
def binreg_wall_time(settings: Settings, read: Read) -> Summary:
    cells, timings = list(read_cells(settings, read)), read("binreg_costs")
    seconds = timings.groupby(["preconditioner", "kernel"])["seconds"].median()
    costs = {shape: seconds[shape].to_dict() for shape in settings["binreg_steps"]}
    rows = [
        cell.row(
            mixing_seconds=cell.mixing_cost(costs[cell.preconditioner]),
            meeting_seconds=cell.meeting_cost(costs[cell.preconditioner]),
        )
        for cell in cells
    ]
    microseconds = {
        f"timed.{shape}.{kernel}": observed(1e6 * value) for (shape, kernel), value in seconds.items()
    }
    return pd.DataFrame(rows), rwm_over_mala("timed", cells, costs) | microseconds


def _typical_meeting_time(rows: pd.DataFrame) -> Measurement:
    """The geometric mean over a grid of steps, so that no one step dominates."""
    by_replicate = np.exp(np.log(rows["iterations"]).groupby(rows["replicate"]).mean())
    return replace(geometric_mean(by_replicate), may_be_higher=not rows["met"].all())


@columns(
    replicate=REPLICATE,
    preconditioner=_PRECONDITIONER,
    method=("The kernel, and its coupling above the threshold", LABEL),
    threshold=(
        "The squared preconditioned gap below which a pair tries to meet; inf means always",
        "h^2 for GCRefl with the diagonal preconditioner; otherwise dimensionless",
    ),
    step_size=_STEP,
    met=MET,
    iterations=MEETING_TIME,
)
def binreg_ablation(settings: Settings, read: Read) -> Summary:
    shown, focus = read("binreg_ablation"), read("binreg_focus")
    rows = pd.concat([shown, focus.assign(replicate=-1 - focus["replicate"])], ignore_index=True)
    measurements: Measurements = {}
    # With an infinite threshold every two-scale coupling is the reflection-maximal one.
    kernel = rows["method"].str.split("_").str[0]
    family = rows["method"].where(np.isfinite(rows["threshold"]), kernel + "_reflection")
    for (shape, name), cells in rows.groupby(["preconditioner", family]):
        prefix, steps = f"ablation.{shape}.{name}", cells["step_size"]
        views = {prefix: cells}
        if name in ("rwm_gcrefl", "rwm_reflection"):
            views[f"{prefix}.small_step"] = cells[steps == steps.min()]
            views[f"{prefix}.large_step"] = cells[steps == steps.max()]
        if name == "rwm_gcrefl":  # in the original's cost model, each move adds one iteration's work
            work = cells["iterations"] * (1 + cells["acceptance"])
            views[f"{prefix}.costed"] = cells.assign(iterations=work)
            views |= {f"{prefix}.{threshold:g}": cell for threshold, cell in cells.groupby("threshold")}
        for key, view in views.items():
            times = [_typical_meeting_time(cell) for _, cell in view.groupby("threshold")]
            measurements[key] = smallest(times)
    return shown.drop(columns="acceptance"), measurements


@columns(
    preconditioner=_PRECONDITIONER,
    kernel=_KERNEL,
    step_size=_STEP,
    length=("The length of each chain", ITERATIONS),
    batch_means=("The integrated autocorrelation time by batch means, averaged over coordinates", ITERATIONS),
    batch_means_error=error_of("batch_means", ITERATIONS),
    epave=("The same time by the unbiased estimator EPAVE", ITERATIONS),
    epave_error=error_of("epave", ITERATIONS),
)
def binreg_batch_means(settings: Settings, read: Read) -> Summary:
    unbiased = {
        (cell.preconditioner, cell.kernel, cell.step_size): mean(cell.mean_iact)
        for cell in read_cells(settings, read)
    }
    rows = []
    measurements: Measurements = {}
    keys = ["preconditioner", "kernel", "step_size", "length"]
    for (*cell, length), chains in read("binreg_batch_means").groupby(keys):
        batch, epave = mean(chains["iact"]), unbiased[tuple(cell)]
        rows.append([*cell, length, batch.value, batch.standard_error, epave.value, epave.standard_error])
        # Lengths ascend, so the longest chain has the last word.
        measurements[f"batch_means_share.{cell[0]}.{cell[1]}"] = batch / epave
        measurements[f"lugsail_share.{cell[0]}.{cell[1]}"] = mean(chains["lugsail"]) / epave
    names = [*keys, "batch_means", "batch_means_error", "epave", "epave_error"]
    return pd.DataFrame(rows, columns=names), measurements


@columns(
    kernel=_KERNEL,
    window=("The estimator's last iteration m, over the lag", NUMBER),
    quantity=("What `mean` holds: bias, plain_bias or cost", LABEL),
    mean=(
        "The share of the start's error that the unbiased estimator (bias) or a plain average (plain_bias) "
        "keeps; or the estimator's work for a given error, over a long chain's (cost)",
        NUMBER,
    ),
    standard_error=error_of("mean", NUMBER),
)
def binreg_unbiased(settings: Settings, read: Read) -> Summary:
    cells = read_cells(settings, read, ["full"])
    iacts = {(each.kernel, each.step_size): mean(each.mean_iact) for each in cells}
    table = []
    measurements: Measurements = {}
    runs = read("binreg_unbiased").groupby(["kernel", "step_size", "window"])
    for (kernel, step_size, window), rows in runs:
        if window > 1:  # a long chain's squared error, times its length, is the IACT
            found = {"cost": mean(rows["iterations"] * rows["squared_error"]) / iacts[kernel, step_size]}
            measurements[f"unbiased.cost.{kernel}"] = found["cost"]  # windows ascend, and the longest stays
        else:
            found = {name: mean(rows[name]) for name in ("bias", "plain_bias")}
            measurements[f"unbiased.bias.{kernel}.{window:g}"] = found["bias"]
            measurements.setdefault(f"unbiased.plain_bias.{kernel}", found["plain_bias"])
        table += [[kernel, window, name, each.value, each.standard_error] for name, each in found.items()]
    names = ["kernel", "window", "quantity", "mean", "standard_error"]
    return pd.DataFrame(table, columns=names), measurements
