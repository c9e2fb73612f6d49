"""Summaries for the random walk against MALA."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from workflow.sections.binreg.model import Moments
from workflow.sections.binreg.settings import Settings
from workflow.sections.internals import Floats, worst_component
from workflow.sections.measurements import (
    Measurement,
    Measurements,
    Read,
    Summary,
    exact,
    geometric_mean,
    jackknifed,
    mean,
    mean_meeting_time,
    observed,
    smallest,
)

_EFFECTIVE_SAMPLES = 10


@dataclass(frozen=True)
class _Cell:
    preconditioner: str
    kernel: str
    step_size: float
    acceptance: Measurement
    meeting_time: Measurement
    mean_iact: Measurement  # NaN, like the next, if a pair did not meet
    worst_iact: Measurement

    def row(self, **extra: Measurement) -> dict[str, object]:
        row: dict[str, object] = {"censored": self.meeting_time.may_be_higher}
        for name, value in (vars(self) | extra).items():
            is_measured = isinstance(value, Measurement)
            row |= (
                {name: value.value, f"{name}_error": value.standard_error} if is_measured else {name: value}
            )
        return row

    def mixing_cost(self, costs: dict[str, float]) -> Measurement:
        return self.worst_iact * (_EFFECTIVE_SAMPLES * costs[self.kernel])

    def meeting_cost(self, costs: dict[str, float]) -> Measurement:
        # GCRefl needs a gradient, which is what MALA adds to the random walk, after each acceptance.
        gradients = self.acceptance.value if self.kernel == "rwm" else 1
        return self.meeting_time * (2 * (costs["rwm"] + gradients * (costs["mala"] - costs["rwm"])))


def _cells(settings: Settings, read: Read) -> Iterator[_Cell]:
    for shape, grids in settings["binreg_steps"].items():
        for kernel, steps in grids.items():
            for step_size in steps:  # a cell at a time, to stay within memory at full scale
                rows = read(f"binreg_{shape}", kernel=kernel, step_size=step_size)
                iacts = np.stack(rows["iact"]).astype(np.float64)
                worst = Measurement(*worst_component(iacts), len(rows))
                averages = mean(rows["acceptance"]), mean_meeting_time(rows), mean(iacts.mean(axis=1))
                yield _Cell(shape, kernel, step_size, *averages, worst)


def _ratios(name: str, cells: list[_Cell], costs: Callable[[str], dict[str, float]]) -> Measurements:
    """The random walk's cost over MALA's, each at its own best step."""
    found = {}
    for shape in dict.fromkeys(cell.preconditioner for cell in cells):
        for goal, cost in ("mixing", _Cell.mixing_cost), ("meeting", _Cell.meeting_cost):
            rwm, mala = (
                smallest(
                    [
                        cost(cell, costs(shape))
                        for cell in cells
                        if (cell.preconditioner, cell.kernel) == (shape, kernel)
                    ]
                )
                for kernel in ("rwm", "mala")
            )
            found[f"{name}_{goal}_ratio_{shape}"] = rwm / mala
    return found


def _largest_eigenvalue_share(power: int, first: Floats, second: Floats) -> float:
    """Of the diagonally preconditioned covariance (power 1) or precision (power -1)."""
    moments = Moments.pool(pd.DataFrame({"first": [first], "second": [second]}))
    correlation = moments.covariance / np.sqrt(np.outer(moments.variances, moments.variances))
    spectrum = np.linalg.eigvalsh(correlation) ** power
    return spectrum.max() / spectrum.sum()


def binreg_iterations(settings: Settings, read: Read) -> Summary:
    cells, moments = list(_cells(settings, read)), read("binreg_moments")
    measurements = _ratios("binreg", cells, lambda _: {"rwm": 1, "mala": 2})
    for name, power in ("binreg_eigenvalue_share", -1), ("binreg.covariance_share", 1):
        share = partial(_largest_eigenvalue_share, power)
        measurements[name] = jackknifed(share, moments["first"], moments["second"])[0]
    for shape in settings["binreg_steps"]:
        walks = [cell for cell in cells if (cell.preconditioner, cell.kernel) == (shape, "rwm")]
        best_mixer = min(walks, key=lambda cell: cell.mean_iact.value)
        measurements[f"trade_off.{shape}"] = best_mixer.meeting_time / smallest(
            [cell.meeting_time for cell in walks]
        )
        # Under the cost model, a GCRefl iteration costs 1 + acceptance times as much as a reflected one.
        overhead = np.exp(np.mean([np.log1p(cell.acceptance.value) for cell in walks]))
        measurements[f"gradient_overhead.{shape}"] = observed(overhead)
    measurements["binreg.dimension"] = exact(moments["first"].iloc[0].size)
    return pd.DataFrame([cell.row() for cell in cells]), measurements


def binreg_wall_time(settings: Settings, read: Read) -> Summary:
    cells, timings = list(_cells(settings, read)), read("binreg_costs")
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
    return pd.DataFrame(rows), _ratios("timed", cells, costs.__getitem__) | microseconds


def _typical_meeting_time(rows: pd.DataFrame) -> Measurement:
    """The geometric mean over a grid of steps, so that no one step dominates."""
    by_replicate = np.exp(np.log(rows["iterations"]).groupby(rows["replicate"]).mean())
    return replace(geometric_mean(by_replicate), may_be_higher=not rows["met"].all())


def binreg_ablation(settings: Settings, read: Read) -> Summary:
    rows, measurements = read("binreg_ablation"), {}
    # With an infinite threshold every two-scale coupling is the reflection-maximal one.
    kernel = rows["method"].str.split("_").str[0]
    family = rows["method"].where(np.isfinite(rows["threshold"]), kernel + "_reflection")
    for (shape, name), cells in rows.groupby(["preconditioner", family]):
        by_threshold = [_typical_meeting_time(cell) for _, cell in cells.groupby("threshold")]
        measurements[f"ablation.{shape}.{name}"] = smallest(by_threshold)
    return rows, measurements


def binreg_batch_means(settings: Settings, read: Read) -> Summary:
    unbiased = {
        (cell.preconditioner, cell.kernel, cell.step_size): cell.mean_iact for cell in _cells(settings, read)
    }
    rows = []
    measurements: Measurements = {}
    for (*cell, length), chains in read("binreg_batch_means").groupby(
        ["preconditioner", "kernel", "step_size", "length"]
    ):
        batch, epave = mean(chains["iact"]), unbiased[tuple(cell)]
        rows.append([*cell, length, batch.value, batch.standard_error, epave.value, epave.standard_error])
        # Lengths ascend, so the longest chain has the last word.
        measurements |= {f"batch_means.{cell[0]}.{cell[1]}": batch, f"epave.{cell[0]}.{cell[1]}": epave}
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
