"""Summaries of how the couplings behave as the dimension grows."""

import numpy as np
import pandas as pd

import coupled_mcmc as cm
from paperwright import (
    Measurement,
    Measurements,
    Read,
    Summary,
    columns,
    exact,
    geometric_mean,
    mean,
    mean_meeting_time,
    share,
)
from workflow.sections.columns import (
    CENSORED,
    COUPLING,
    DIMENSION,
    FLAG,
    ITERATIONS,
    LENGTH,
    NUMBER,
    REPLICATE,
    SQUARED_LENGTH,
    SWEEPS,
    TARGET,
    error_of,
)
from workflow.sections.dimension.settings import Settings
from workflow.sections.internals import Floats
from workflow.sections.measurements import jackknifed, meeting_ratio, trace_band

_STIFF = 0.3  # of the precision's trace in one direction: the share on Sonar, where GCRN fails


def _share_beyond_step(pairs: pd.DataFrame) -> Measurement:
    return share(pairs["squared_distance"] > 10 * pairs["h"] ** 2)


@columns(
    replicate=REPLICATE,
    target=TARGET,
    dimension=DIMENSION,
    coupling=COUPLING,
    h=("The step", LENGTH),
    squared_distance=(
        "The pair's median squared distance late in its run, and at least 1e-24 times the covariance's trace",
        SQUARED_LENGTH,
    ),
    at_rounding=("Whether it fell to that floor, where the states agree to twelve digits", FLAG),
)
def dimension_contraction(settings: Settings, read: Read) -> Summary:
    rows, focus = read("dimension_contraction"), read("dimension_focus")
    measurements: Measurements = {}
    later = focus[focus["dimension"] >= 10]
    if len(later):
        measurements["gcrn_stalls.beyond_step"] = _share_beyond_step(later)
    for is_stiff, pairs in later.groupby(later["stiffest"] > _STIFF):
        measurements[f"gcrn_stalls.{'stiff' if is_stiff else 'even'}"] = share(~pairs["at_rounding"])
    for target, pairs in pd.concat([rows[rows["coupling"] == "gcrn"], focus]).groupby("target"):
        promised = pairs[pairs["dimension"] >= (4 if target == "spherical" else 10)]
        if len(promised):
            measurements[f"gcrn_short_of_rounding.{target}"] = share(~promised["at_rounding"])
        measurements[f"gcrn_beyond_step.{target}"] = _share_beyond_step(pairs)
    return rows, measurements


@columns(
    dimension=DIMENSION,
    distance=(
        "The geometric mean over pairs of the long-run squared distance under reflection",
        SQUARED_LENGTH,
    ),
    distance_error=error_of("distance", SQUARED_LENGTH),
    sweeps=(
        "The mean meeting time of the reflection-maximal coupling; a lower bound if any are censored",
        SWEEPS,
    ),
    sweeps_error=error_of("sweeps", SWEEPS),
    censored=CENSORED,
)
def reflection_scaling(settings: Settings, read: Read) -> Summary:
    rows, table = read("reflection_scaling"), []
    measurements: Measurements = {}
    for dimension, pairs in rows.groupby("dimension"):
        distance = geometric_mean(pairs["squared_distance"])
        sweeps = mean_meeting_time(pairs) * (1 / dimension)
        soon = pairs["met"] & (pairs["iterations"] <= settings["reflection_scaling"]["sweeps"] * dimension)
        measurements |= {f"reflection.sweeps.{dimension}": sweeps, f"reflection.met.{dimension}": share(soon)}
        values = distance.value, distance.standard_error, sweeps.value, sweeps.standard_error
        table.append([dimension, *values, (~pairs["met"]).sum()])
    logarithms = np.log(rows.pivot(index="dimension", columns="replicate", values="squared_distance"))
    for name, part in ("slope", logarithms), ("upper_slope", logarithms[len(logarithms) // 2 :]):
        slopes = np.polyfit(np.log(part.index), part, 1)[0] if len(part) > 1 else [np.nan]
        measurements[f"reflection.{name}"] = mean(slopes)
    names = ["dimension", "distance", "distance_error", "sweeps", "sweeps_error", "censored"]
    return pd.DataFrame(table, columns=names), measurements


@columns(
    coupling=COUPLING,
    dimension=DIMENSION,
    mean=("The mean meeting time; a lower bound if any are censored", ITERATIONS),
    standard_error=error_of("mean", ITERATIONS),
    censored=CENSORED,
)
def dimension_meeting(settings: Settings, read: Read) -> Summary:
    every, rows, measurements = read("dimension_meeting"), [], {}
    largest = dict(list(every[every["dimension"] == every["dimension"].max()].groupby("coupling")))
    measurements["gcrefl_scales"] = meeting_ratio(largest["gcrefl"], largest["reflection"])
    for (coupling, dimension), pairs in every.groupby(["coupling", "dimension"]):
        time = measurements[f"largest_dimension.{coupling}"] = mean_meeting_time(pairs)  # dimensions ascend
        rows.append([coupling, dimension, time.value, time.standard_error, (~pairs["met"]).sum()])
    table = pd.DataFrame(rows, columns=["coupling", "dimension", "mean", "standard_error", "censored"])
    return table, measurements | {"largest_dimension": exact(table["dimension"].max())}


def _share_in_the_limit(steps: pd.DataFrame) -> Measurement:
    """Concordance over its bound, the squared jump, continued in 1 / sqrt(d) from the two largest dimensions.

    That is the order of the difference between the chains' gradients, and so of the chance of a lone move.
    """
    dimensions = np.sort(steps["dimension"].unique())[-2:]
    by_replicate = steps[steps["dimension"].isin(dimensions)].sort_values("dimension").groupby("replicate")

    def limit(concordance: Floats, squared_jump: Floats) -> float:
        return np.polyfit(dimensions**-0.5, concordance / squared_jump, dimensions.size - 1)[-1]

    values = (by_replicate[name].apply(np.array) for name in ("concordance", "squared_jump"))
    return jackknifed(limit, *values)[0]


@columns(
    target=TARGET,
    coupling=COUPLING,
    dimension=DIMENSION,
    mean=("The mean inner product of the two chains' jumps, times the mean squared gradient over d", NUMBER),
    standard_error=error_of("mean", NUMBER),
    limit=("The limit of `mean` as d grows", NUMBER),
)
def jump_concordance(settings: Settings, read: Read) -> Summary:
    rows, step_size = [], settings["jump_concordance"]["step_size"]
    every = read("jump_concordance")
    measurements = {
        f"concordance_share.{target}.{coupling}": _share_in_the_limit(steps)
        for (target, coupling), steps in every.groupby(["target", "coupling"])
    }
    for (target, coupling, dimension), steps in every.groupby(["target", "coupling", "dimension"]):
        traces = steps["precision_trace"].iloc[0], steps["covariance_trace"].iloc[0]
        shape = cm.theory.eccentricity(*traces, dimension)
        value = mean(steps["concordance"])
        limit = cm.theory.jump_concordance(coupling, step_size, eccentricity=shape)
        rows.append([target, coupling, dimension, value.value, value.standard_error, limit])
    names = ["target", "coupling", "dimension", "mean", "standard_error", "limit"]
    return pd.DataFrame(rows, columns=names), measurements


@columns(
    time=("The time since the start", SWEEPS),
    mean=("The pairs' mean squared distance, over the trace of the covariance", NUMBER),
    standard_error=error_of("mean", NUMBER),
    dimension=DIMENSION,
    coupling=COUPLING,
    ode=("The ODE's limit of `mean`", NUMBER),
)
def alternating_ode(settings: Settings, read: Read) -> Summary:
    tables = []
    gaps: dict[int, list[np.ndarray]] = {}
    step_size, variances = settings["alternating_ode"]["step_size"], settings["elliptical"]["variances"]
    for (dimension, coupling), pairs in read("alternating_ode").groupby(["dimension", "coupling"]):
        band = trace_band(pairs).assign(dimension=dimension, coupling=coupling)
        ode = cm.theory.alternating_ode_limit(coupling, step_size, variances, band["time"])
        band["ode"] = ode.squared_distance
        tables.append(band)
        errors = np.abs(np.stack(pairs["trace"]) - band["ode"].to_numpy())
        gaps.setdefault(dimension, []).append(errors.mean(axis=1))
    by_dimension = [mean(np.mean(gap, axis=0)) for gap in gaps.values()]
    measurements = {"alternating.gap_smallest": by_dimension[0], "alternating.gap_largest": by_dimension[-1]}
    return pd.concat(tables), measurements
