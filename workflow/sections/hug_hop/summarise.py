"""Summaries for Hug and Hop against HMC."""

import numpy as np
import pandas as pd

from paperwright import Measurements, Read, Summary, columns, mean, mean_meeting_time
from workflow.sections.bounds import BOUND_COLUMNS, lagged_bounds
from workflow.sections.columns import (
    CENSORED,
    COUNT,
    ITERATIONS,
    LABEL,
    LENGTH,
    MEETING_TIME,
    MET,
    NUMBER,
    REPLICATE,
    SQUARED_LENGTH,
    THRESHOLD,
    error_of,
)
from workflow.sections.hug_hop.settings import Settings
from workflow.sections.internals import Floats
from workflow.sections.measurements import meeting_measurements, meeting_ratio, threshold_sweep

_ROUNDING = 1e-32  # stands in for a squared distance of exactly zero on a logarithmic scale
_NEAR_ROUNDING = 1e-22
_METHOD = "The kernel: hug_hop or hmc", LABEL
_INTEGRATION_TIME = "The duration of a trajectory, whose velocity is standard normal", LENGTH
_RADII = "radii of the sphere"


@columns(**BOUND_COLUMNS)
def hug_hop_convergence(settings: Settings, read: Read) -> Summary:
    rows = read("hug_hop_convergence")
    table, measurements = lagged_bounds("svm", rows, settings["hug_hop_convergence"]["lag"], thin=1)
    moves = "hug", "hop", "hmc", "hmc_longer"
    return table, measurements | {f"{move}_acceptance": mean(rows[move].dropna()) for move in moves}


def _late_rate(times: Floats, trace: Floats) -> float:
    """Decades of squared distance lost per 1,000 iterations, in the later half of the run above rounding."""
    above = np.flatnonzero(trace > _NEAR_ROUNDING)
    late = above[above.size // 2 :]
    return -1000 * np.polyfit(times[late], np.log10(trace[late]), 1)[0]


@columns(
    replicate=REPLICATE,
    method=_METHOD,
    integration_time=_INTEGRATION_TIME,
    time=("The time since the start", ITERATIONS),
    trace=("The pair's squared distance; 1e-32 stands for anything smaller", SQUARED_LENGTH),
)
def hug_hmc_integration_time(settings: Settings, read: Read) -> Summary:
    rows = read("hug_hmc_integration_time")
    rates = pd.Series(map(_late_rate, rows["time"], rows["trace"]))
    cells = rates.groupby([rows["method"], rows["integration_time"]])
    measurements = {f"rate.{method}.{time:g}": mean(values) for (method, time), values in cells}
    rows["trace"] = [np.maximum(trace, _ROUNDING) for trace in rows["trace"]]
    return rows.explode(["time", "trace"]).infer_objects(), measurements


@columns(
    replicate=REPLICATE,
    method=_METHOD,
    integration_time=_INTEGRATION_TIME,
    steps=("Bounces or leapfrog steps in each trajectory", COUNT),
    checkpoint=("The time of the measurement", ITERATIONS),
    squared_distance=("The pair's squared distance then; 1e-32 stands for anything smaller", SQUARED_LENGTH),
)
def hug_hmc_tuning(settings: Settings, read: Read) -> Summary:
    rows = read("hug_hmc_tuning")
    rows["squared_distance"] = rows["squared_distance"].clip(lower=_ROUNDING)
    early = rows[rows["checkpoint"] == rows["checkpoint"].min()]  # later, many pairs are at rounding error
    efficiency = np.log10(early["start"] / early["squared_distance"]) / early["steps"]
    measurements: Measurements = {}
    for method, own in efficiency.groupby(early["method"]):
        cells = own.groupby([early["integration_time"], early["steps"]])
        found = {f"tuning.{method}.{time:g}.{steps}": mean(values) for (time, steps), values in cells}
        measurements |= found | {f"tuning.{method}.best": max(found.values(), key=lambda each: each.value)}
    return rows.drop(columns="start"), measurements


@columns(replicate=REPLICATE, threshold=THRESHOLD, met=MET, iterations=MEETING_TIME)
def hop_threshold(settings: Settings, read: Read) -> Summary:
    rows = read("hop_threshold")
    return rows, threshold_sweep("hop_threshold", rows, settings["hug_hop"]["threshold"])


@columns(
    replicate=REPLICATE,
    coupling=("The coupling of Hop above the threshold", LABEL),
    met=MET,
    iterations=MEETING_TIME,
    trace=(
        "The first 300 kept squared distances, for the first five replicates; otherwise empty",
        SQUARED_LENGTH,
    ),
    thin=("The time between two entries of `trace`", ITERATIONS),
)
def hop_coupling(settings: Settings, read: Read) -> Summary:
    rows = read("hop_coupling")
    measurements: Measurements = {}
    for coupling, pairs in rows.groupby("coupling"):
        measurements |= meeting_measurements(f"hop.{coupling}", pairs)
    shown = rows["replicate"] < 5
    rows["trace"] = [
        trace[: 300 * show].astype(np.float32) for trace, show in zip(rows["trace"], shown, strict=True)
    ]
    return rows.assign(thin=settings["hop_coupling"]["thin"]), measurements


@columns(
    threshold=THRESHOLD,
    version=("How Y's Hop proposal is drawn when it is not X's: exact, or as by the authors", LABEL),
    quantity=("What `mean` holds: meeting_time, or squared_noise, which should be 1", LABEL),
    mean=(
        "The mean meeting time, a lower bound if any are censored; or the mean square of Y's noise along "
        "its gradient, at a pair's first try to meet",
        f"{ITERATIONS}; {NUMBER}",
    ),
    standard_error=error_of("mean", "as `mean`"),
    censored=CENSORED,
)
def hop_residual(settings: Settings, read: Read) -> Summary:
    table, measurements = [], {}
    for threshold, rows in read("hop_residual").groupby("threshold"):
        versions = dict(list(rows.sort_values("replicate").groupby("version")))
        for version, pairs in versions.items():
            noise = mean(pairs["squared_noise"].dropna())
            measurements[f"residual.noise.{version}.{threshold:g}"] = noise
            for quantity, each in ("meeting_time", mean_meeting_time(pairs)), ("squared_noise", noise):
                censored = (~pairs["met"]).sum()
                table.append([threshold, version, quantity, each.value, each.standard_error, censored])
        slowing = meeting_ratio(versions["authors"], versions["exact"])
        measurements[f"residual.slowing.{threshold:g}"] = slowing
        if threshold == min(settings["hop_residual"]["thresholds"]):  # which is the original's
            measurements["residual.chosen.noise"] = measurements[f"residual.noise.authors.{threshold:g}"]
            measurements["residual.chosen.per_pair"] = mean(versions["authors"]["residuals"])
    names = ["threshold", "version", "quantity", "mean", "standard_error", "censored"]
    return pd.DataFrame(table, columns=names), measurements


@columns(
    a=("The coordinate along the bisector of the two starts", _RADII),
    b=("The coordinate along the line from X to Y", _RADII),
    c=("The coordinate along the shared velocity", _RADII),
    circle=("The great circle: X's path (x), Y's path (y), or that through_both starts", LABEL),
    degrees=("The angle along that circle, from its start", "degrees"),
)
def hug_geometry(settings: Settings, read: Read) -> Summary:
    """Two points on the unit sphere, a velocity orthogonal to both, and the great circles that it sets."""
    half_gap = np.radians(28)
    starts = {
        name: np.array([np.cos(half_gap), side * np.sin(half_gap), 0]) for name, side in [("x", -1), ("y", 1)]
    }
    velocity = np.cross(starts["x"], starts["y"])
    velocity /= np.linalg.norm(velocity)
    across = np.cross(velocity, starts["x"])
    angles = np.linspace(0, 2 * np.pi, 361)
    circles = {
        "x": (starts["x"], velocity),
        "y": (starts["y"], velocity),
        "through_both": (starts["x"], across),
    }
    table = pd.concat(
        pd.DataFrame(
            np.outer(np.cos(angles), start) + np.outer(np.sin(angles), heading), columns=["a", "b", "c"]
        ).assign(circle=name, degrees=np.degrees(angles).round())
        for name, (start, heading) in circles.items()
    )
    return table, {}
