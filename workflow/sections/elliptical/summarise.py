"""Summaries for the elliptical Gaussian section."""

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import integrate

import coupled_mcmc as cm
from paperwright import Measurements, Read, Summary, columns, exact, mean, paired_ratio
from workflow.sections.columns import COUPLING, DIMENSION, FLAG, LABEL, NUMBER, SWEEPS, TARGET, error_of
from workflow.sections.elliptical.settings import Settings, Shapes
from workflow.sections.internals import Floats
from workflow.sections.measurements import trace_band
from workflow.sections.spherical.summarise import grid

_NATURAL_STEP = "The natural step, h times the root of the precision's trace", NUMBER
_ECCENTRICITY = "The product of the traces of the covariance and the precision, over d^2", NUMBER
_ASYMPTOTE = "The predicted long-run squared distance, over the trace of the covariance", NUMBER


def _limiting_eccentricities(shapes: Shapes) -> Measurements:
    """From each target's limiting spectrum, not from the closed forms that are being checked."""
    correlation, variances = shapes["correlation"], np.array(shapes["variances"])

    def ar1_moment(power: int) -> float:
        def spectrum(frequency: float) -> float:
            return (1 - correlation**2) / (1 - 2 * correlation * np.cos(frequency) + correlation**2)

        return integrate.quad(lambda frequency: spectrum(frequency) ** power, 0, np.pi)[0] / np.pi

    def chi_square_integral(power: int) -> float:
        exponent = shapes["degrees_of_freedom"] / 2 - 1 + power
        return integrate.quad(lambda variance: variance**exponent * np.exp(-variance / 2), 0, np.inf)[0]

    precision, total, variance = map(chi_square_integral, (-1, 0, 1))
    alternating = cm.theory.eccentricity(np.sum(1 / variances), variances.sum(), variances.size)
    return {
        "eccentricity_ar1": exact(cm.theory.eccentricity(ar1_moment(-1), ar1_moment(1), 1)),
        "eccentricity_chi_square": exact(cm.theory.eccentricity(precision / total, variance / total, 1)),
        "eccentricity_alternating": exact(alternating),
    }


@columns(
    step_size=_NATURAL_STEP,
    asymptote=_ASYMPTOTE,
    esjd=("A stationary chain's expected squared jump distance, in the limit", NUMBER),
    coupling=COUPLING,
    eccentricity=_ECCENTRICITY,
)
def elliptical_asymptotes(settings: Settings, read: Read) -> Summary:
    own = settings["elliptical_asymptotes"]
    steps = grid(0, own["max_step_size"], own["grid_step"])[1:]
    curves = [("crn", 1.0), ("gcrn", 1.0), *(("reflection", value) for value in own["eccentricities"])]
    table = pd.concat(
        pd.DataFrame(
            {
                "step_size": steps,
                "asymptote": cm.theory.asymptote(coupling, steps, value),
                "esjd": cm.theory.esjd(steps),
            }
        ).assign(coupling=coupling, eccentricity=value)
        for coupling, value in curves
    )
    shapes = np.array(sorted(own["eccentricities"]))[:, np.newaxis]
    reflection, crn = cm.theory.asymptote("reflection", steps, shapes), cm.theory.asymptote("crn", steps)
    rises = np.asarray(reflection)[:-1] / np.asarray(reflection)[1:]
    return table, _limiting_eccentricities(settings["elliptical"]) | {
        "reflection_over_crn_asymptote": exact(np.max(reflection / crn)),
        "reflection_rises": exact(np.max(rises, initial=0)),
    }


def _last_quarter(trace: Floats) -> float:
    return trace[trace.size * 3 // 4 :].mean()


@columns(
    target=TARGET,
    step_size=_NATURAL_STEP,
    coupling=COUPLING,
    eccentricity=_ECCENTRICITY,
    asymptote=_ASYMPTOTE,
    time=("The time since the start", SWEEPS),
    chain=("The first pair's squared distance, over the trace of the covariance", NUMBER),
)
def elliptical_traces(settings: Settings, read: Read) -> Summary:
    rows = read("elliptical_traces")
    dimension = settings["elliptical_traces"]["dimension"]
    traces = rows["precision_trace"], rows["covariance_trace"]
    rows["eccentricity"] = cm.theory.eccentricity(*traces, dimension)
    rows["asymptote"] = [*map(cm.theory.asymptote, rows["coupling"], rows["step_size"], rows["eccentricity"])]
    rows["late"] = rows["chain"].map(_last_quarter)
    rows["average"] = rows["chain"].map(np.mean)
    focus = read("elliptical_focus")
    focus_step = settings["elliptical_focus"]["step_size"]
    predicted = cm.theory.asymptote("reflection", focus_step, focus["eccentricity"])
    measurements = {"elliptical.level.focus": paired_ratio(focus["chain"].map(_last_quarter), predicted)}
    for (target, step_size), cell in rows.groupby(["target", "step_size"]):
        name = f"{target}.{step_size:.3g}"
        wide = cell.pivot(index="replicate", columns="coupling", values=["late", "asymptote", "average"])
        late, level, average = wide["late"], wide["asymptote"], wide["average"]
        measurements |= {
            f"elliptical.level.{name}.crn": paired_ratio(late["crn"], level["crn"]),
            f"elliptical.level.{name}.reflection": paired_ratio(late["reflection"], level["reflection"]),
            f"elliptical.gcrn_over_reflection.{name}": paired_ratio(late["gcrn"], late["reflection"]),
            f"elliptical.gcrn_over_optimal.{name}": paired_ratio(average["gcrn"], average["optimal"]),
        }
    names = ["target", "step_size", "coupling", "eccentricity", "asymptote", "time", "chain"]
    return rows.loc[rows["replicate"] == 0, names].explode(["time", "chain"]).infer_objects(), measurements


@columns(
    time=("The time since the start", SWEEPS),
    mean=("The pairs' mean squared distance, over the trace of the covariance", NUMBER),
    standard_error=error_of("mean", NUMBER),
    dimension=DIMENSION,
    asymptote=_ASYMPTOTE,
)
def elliptical_settling(settings: Settings, read: Read) -> Summary:
    bands, step_size = [], settings["elliptical_settling"]["step_size"]
    measurements: Measurements = {}
    for dimension, pairs in read("elliptical_settling").groupby("dimension"):
        level = cm.theory.asymptote("reflection", step_size, pairs["eccentricity"].iloc[0])
        bands.append(trace_band(pairs).assign(dimension=dimension, asymptote=level))
        late = mean([trace[trace.size // 2 :].mean() / level for trace in pairs["trace"]])
        measurements[f"settling.{dimension}"] = measurements["settling.largest"] = late  # dimensions ascend
        measurements.setdefault("settling.smallest", late)
    return pd.concat(bands, ignore_index=True), measurements


def _predicted_change(step_size: float, case: pd.Series, cosines: ArrayLike) -> Floats:
    inner = np.sqrt(case["x0"] * case["y0"]) * np.asarray(cosines)
    x, y, v = ([moment] * 3 for moment in (case["x0"], case["y0"], inner))  # alike at every order
    drift = cm.theory.elliptical_drift(case["coupling"], step_size, x, y, v, case["eccentricity"])
    return step_size**2 * drift.gamma[2]


def _largest_drift(step_size: float) -> float:
    """How fast GCRN contracts independent stationary states, which is the scale of every curve."""
    return -float(cm.theory.distance_drift("gcrn", step_size, 1.0, 1.0, 0.0))


@columns(
    cosine=("The cosine between the two states, once whitened", NUMBER),
    predicted=("The limit of `mean`, in the rows of a curve; NaN in those of a simulated point", NUMBER),
    is_fixed_point=("Whether the point was simulated at the predicted fixed point", FLAG),
    case=("spherical, unequal (a sphere, with unequal norms) or alternating", LABEL),
    coupling=COUPLING,
    mean=("The mean change in the squared Mahalanobis distance in one step; NaN in a curve", NUMBER),
    standard_error=error_of("mean", NUMBER),
)
def one_step_drift(settings: Settings, read: Read) -> Summary:
    """The table holds each predicted curve, and then the simulated points on it."""
    own, tables = settings["one_step_drift"], []
    cosines = np.linspace(min(0, *own["cosines"]), 1, 201)
    measurements: Measurements = {}
    for (case, coupling), rows in read("one_step_drift").groupby(["case", "coupling"], sort=False):
        predict = partial(_predicted_change, own["step_size"], rows.iloc[0])
        curve, points = predict(cosines), []
        for (cosine, is_fixed_point), steps in rows.groupby(["cosine", "is_fixed_point"]):
            change = mean(steps["change"])
            points.append([cosine, change.value, change.standard_error, is_fixed_point])
            name = "fixed_point" if is_fixed_point else f"gap.{cosine:g}"
            gaps = (steps["change"] - predict(cosine)) / _largest_drift(own["step_size"])
            measurements[f"drift.{name}.{case}.{coupling}"] = mean(gaps)
            if is_fixed_point:  # where the drift would vanish, going by the predicted curve's slope
                slope = np.interp(cosine, cosines, np.gradient(curve, cosines))
                levels = 1 + steps["change"] / (slope * (1 - cosine))
                measurements[f"drift.level.{case}.{coupling}"] = mean(levels)
        if rows["is_fixed_point"].any():  # `change` is that of the closest states
            measurements[f"drift.closest.{case}.{coupling}"] = change
        simulated = pd.DataFrame(points, columns=["cosine", "mean", "standard_error", "is_fixed_point"])
        predicted = pd.DataFrame({"cosine": cosines, "predicted": curve, "is_fixed_point": False})
        tables += [each.assign(case=case, coupling=coupling) for each in (predicted, simulated)]
    return pd.concat(tables, ignore_index=True), measurements
