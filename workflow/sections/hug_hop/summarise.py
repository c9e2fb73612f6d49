"""Summaries for Hug and Hop against HMC."""

import numpy as np
import pandas as pd

from workflow.sections.bounds import lagged_bounds
from workflow.sections.hug_hop.settings import Settings
from workflow.sections.measurements import (
    Measurements,
    Read,
    Summary,
    mean,
    meeting_measurements,
    threshold_sweep,
)

_ROUNDING = 1e-32  # stands in for a squared distance of exactly zero on a logarithmic scale


def hug_hop_convergence(settings: Settings, read: Read) -> Summary:
    rows = read("hug_hop_convergence")
    table, measurements = lagged_bounds("svm", rows, settings["hug_hop_convergence"]["lag"], thin=1)
    moves = "hug", "hop", "hmc", "hmc_longer"
    return table, measurements | {f"{move}_acceptance": mean(rows[move].dropna()) for move in moves}


def hug_hmc_integration_time(settings: Settings, read: Read) -> Summary:
    rows = read("hug_hmc_integration_time")
    rows["trace"] = [np.maximum(trace, _ROUNDING) for trace in rows["trace"]]
    decades = rows["trace"].map(lambda trace: np.log10(trace[0] / trace[-1]))
    cells = decades.groupby([rows["method"], rows["integration_time"]])
    measurements = {f"decades.{method}.{time:g}": mean(values) for (method, time), values in cells}
    return rows.explode(["time", "trace"]).infer_objects(), measurements


def hug_hmc_tuning(settings: Settings, read: Read) -> Summary:
    rows = read("hug_hmc_tuning")
    return rows.assign(squared_distance=rows["squared_distance"].clip(lower=_ROUNDING)), {}


def hop_threshold(settings: Settings, read: Read) -> Summary:
    rows = read("hop_threshold")
    return rows, threshold_sweep("hop_threshold", rows, settings["hug_hop"]["threshold"])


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
