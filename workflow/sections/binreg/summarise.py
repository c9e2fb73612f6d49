"""Summaries for the random walk against MALA."""

from dataclasses import replace
from functools import partial
from operator import attrgetter

import numpy as np
import pandas as pd

from workflow.sections.binreg.cells import best, compare, read_cells, rwm_over_mala
from workflow.sections.binreg.model import Moments
from workflow.sections.binreg.settings import Settings
from workflow.sections.internals import Floats
from workflow.sections.measurements import (
    Measurement,
    Measurements,
    Read,
    Summary,
    exact,
    geometric_mean,
    jackknifed,
    mean,
    observed,
    smallest,
)


def _largest_eigenvalue_share(power: int, first: Floats, second: Floats) -> float:
    """Of the diagonally preconditioned covariance (power 1) or precision (power -1)."""
    moments = Moments.pool(pd.DataFrame({"first": [first], "second": [second]}))
    correlation = moments.covariance / np.sqrt(np.outer(moments.variances, moments.variances))
    spectrum = np.linalg.eigvalsh(correlation) ** power
    return spectrum.max() / spectrum.sum()


def binreg_iterations(settings: Settings, read: Read) -> Summary:
    cells, moments = list(read_cells(settings, read)), read("binreg_moments")
    measurements = rwm_over_mala(
        "binreg", cells, {shape: {"rwm": 1, "mala": 2} for shape in settings["binreg_steps"]}
    )
    for name, power in ("binreg_eigenvalue_share", -1), ("binreg.covariance_share", 1):
        share = partial(_largest_eigenvalue_share, power)
        measurements[name] = jackknifed(share, moments["first"], moments["second"])[0]
    for shape in settings["binreg_steps"]:
        mixing, meeting = attrgetter("mean_iact"), attrgetter("meeting_time")
        mixer, meeter = (best(cells, shape, "rwm", cost) for cost in (mixing, meeting))
        measurements[f"trade_off.{shape}"] = compare(mixer, meeter, meeting)
    measurements["binreg.dimension"] = exact(moments["first"].iloc[0].size)
    return pd.DataFrame([cell.row() for cell in cells]), measurements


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
            views[f"{prefix}.costed"] = cells.assign(
                iterations=cells["iterations"] * (1 + cells["acceptance"])
            )
            views |= {f"{prefix}.{threshold:g}": cell for threshold, cell in cells.groupby("threshold")}
        for key, view in views.items():
            measurements[key] = smallest(
                [_typical_meeting_time(cell) for _, cell in view.groupby("threshold")]
            )
    return shown.drop(columns="acceptance"), measurements


def binreg_batch_means(settings: Settings, read: Read) -> Summary:
    unbiased = {
        (cell.preconditioner, cell.kernel, cell.step_size): mean(cell.mean_iact)
        for cell in read_cells(settings, read)
    }
    rows = []
    measurements: Measurements = {}
    for (*cell, length), chains in read("binreg_batch_means").groupby(
        ["preconditioner", "kernel", "step_size", "length"]
    ):
        batch, epave = mean(chains["iact"]), unbiased[tuple(cell)]
        rows.append([*cell, length, batch.value, batch.standard_error, epave.value, epave.standard_error])
        # Lengths ascend, so the longest chain has the last word.
        measurements[f"batch_means_share.{cell[0]}.{cell[1]}"] = batch / epave
        measurements[f"lugsail_share.{cell[0]}.{cell[1]}"] = mean(chains["lugsail"]) / epave
    columns = [
        "preconditioner",
        "kernel",
        "step_size",
        "length",
        "batch_means",
        "batch_means_error",
        "epave",
        "epave_error",
    ]
    return pd.DataFrame(rows, columns=columns), measurements


def binreg_unbiased(settings: Settings, read: Read) -> Summary:
    iacts = {
        (each.kernel, each.step_size): mean(each.mean_iact) for each in read_cells(settings, read, ["full"])
    }
    table = []
    measurements: Measurements = {}
    for (kernel, step_size, window), rows in read("binreg_unbiased").groupby(
        ["kernel", "step_size", "window"]
    ):
        if window > 1:  # a long chain's squared error, times its length, is the IACT
            found = {"cost": mean(rows["iterations"] * rows["squared_error"]) / iacts[kernel, step_size]}
            measurements[f"unbiased.cost.{kernel}"] = found["cost"]  # windows ascend, and the longest stays
        else:
            found = {name: mean(rows[name]) for name in ("bias", "plain_bias")}
            measurements[f"unbiased.bias.{kernel}.{window:g}"] = found["bias"]
            measurements.setdefault(f"unbiased.plain_bias.{kernel}", found["plain_bias"])
        table += [[kernel, window, name, each.value, each.standard_error] for name, each in found.items()]
    return pd.DataFrame(
        table, columns=["kernel", "window", "quantity", "mean", "standard_error"]
    ), measurements
