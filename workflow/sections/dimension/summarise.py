"""Summaries of how the couplings behave as the dimension grows."""

import numpy as np
import pandas as pd

import coupled_mcmc as cm
from workflow.sections.dimension.settings import Settings
from workflow.sections.measurements import (
    Measurements,
    Read,
    Summary,
    exact,
    geometric_mean,
    mean,
    mean_meeting_time,
    observed,
    share,
    trace_band,
)


def dimension_contraction(settings: Settings, read: Read) -> Summary:
    rows, measurements = read("dimension_contraction"), {}
    for target, least in ("spherical", 4), ("alternating", 10):
        pairs = rows[(rows["coupling"] == "gcrn") & (rows["target"] == target) & (rows["dimension"] >= least)]
        if len(pairs):
            measurements[f"gcrn_rounding_{target}"] = observed((~pairs["at_rounding"]).sum())
    for dimension, pairs in rows[
        (rows["coupling"] == "reflection") & (rows["target"] == "spherical")
    ].groupby("dimension"):
        if len(pairs) == 1:  # the largest dimensions may have no error to report
            continue
        measurements[f"reflection_met.{dimension}"] = share(pairs["met"])
        measurements[f"reflection_distance.{dimension}"] = geometric_mean(pairs["squared_distance"])
    return rows, measurements


def dimension_meeting(settings: Settings, read: Read) -> Summary:
    rows, measurements = [], {}
    for (coupling, dimension), pairs in read("dimension_meeting").groupby(["coupling", "dimension"]):
        time = measurements[f"largest_dimension.{coupling}"] = mean_meeting_time(pairs)  # dimensions ascend
        rows.append([coupling, dimension, time.value, time.standard_error, (~pairs["met"]).sum()])
    table = pd.DataFrame(rows, columns=["coupling", "dimension", "mean", "standard_error", "censored"])
    return table, measurements | {"largest_dimension": exact(table["dimension"].max())}


def jump_concordance(settings: Settings, read: Read) -> Summary:
    rows, step_size = [], settings["jump_concordance"]["step_size"]
    measurements: Measurements = {}
    for (target, coupling, dimension), steps in read("jump_concordance").groupby(
        ["target", "coupling", "dimension"]
    ):
        shape = cm.theory.eccentricity(
            steps["precision_trace"].iloc[0], steps["covariance_trace"].iloc[0], dimension
        )
        value, limit = (
            mean(steps["concordance"]),
            cm.theory.jump_concordance(coupling, step_size, eccentricity=shape),
        )
        rows.append([target, coupling, dimension, value.value, value.standard_error, limit])
        # Dimensions ascend, so the largest has the last word.
        measurements |= {
            f"concordance.{target}.{coupling}": value,
            f"concordance_limit.{target}.{coupling}": exact(limit),
        }
    return pd.DataFrame(
        rows, columns=["target", "coupling", "dimension", "mean", "standard_error", "limit"]
    ), measurements


def alternating_ode(settings: Settings, read: Read) -> Summary:
    tables = []
    gaps: dict[int, list[np.ndarray]] = {}
    step_size, variances = settings["alternating_ode"]["step_size"], settings["elliptical"]["variances"]
    for (dimension, coupling), pairs in read("alternating_ode").groupby(["dimension", "coupling"]):
        band = trace_band(pairs).assign(dimension=dimension, coupling=coupling)
        band["ode"] = cm.theory.alternating_ode_limit(
            coupling, step_size, variances, band["time"]
        ).squared_distance
        tables.append(band)
        gaps.setdefault(dimension, []).append(
            np.abs(np.stack(pairs["trace"]) - band["ode"].to_numpy()).mean(axis=1)
        )
    by_dimension = [mean(np.mean(gap, axis=0)) for gap in gaps.values()]
    return pd.concat(tables), {
        "alternating.gap_smallest": by_dimension[0],
        "alternating.gap_largest": by_dimension[-1],
    }
