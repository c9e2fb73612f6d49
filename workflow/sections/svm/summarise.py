"""Summaries for the random walk on the stochastic volatility model."""

import numpy as np
import pandas as pd

import coupled_mcmc as cm
from paperwright import Measurements, Read, Summary, columns, exact, geometric_mean, mean
from workflow.sections.bounds import BOUND_COLUMNS, lagged_bounds
from workflow.sections.columns import COUPLING, MEETING_TIME, MET, REPLICATE, SQUARED_LENGTH, THRESHOLD
from workflow.sections.measurements import censored_ratio, meeting_ratio, threshold_sweep
from workflow.sections.svm.settings import Settings

_TOUCHING = 1e-6  # stands in for the zero distance of a pair that met, on a logarithmic scale


def _gcrn_against_gcrefl(pairs: pd.DataFrame, burn_in: float) -> Measurements:
    """On their shared starts. The Wasserstein bound is of use only after `burn_in`, counted in kept times."""
    gcrn, gcrefl = (pairs[pairs["method"] == name] for name in ("gcrn", "gcrefl"))
    late = [
        [trace[np.arange(trace.size) >= burn_in].sum() for trace in each["trace"]] for each in (gcrn, gcrefl)
    ]
    return {
        "svm.late_w2_ratio": censored_ratio(late[0], late[1], gcrn["met"].all(), gcrefl["met"].all()),
        "svm.meeting_ratio": meeting_ratio(gcrefl, gcrn),
    }


@columns(
    **BOUND_COLUMNS,
    trace=(
        "One pair's squared distance, in the rows of CRN and reflection, which have no bounds",
        SQUARED_LENGTH,
    ),
    predicted=("The level at which the theory says that `trace` settles", SQUARED_LENGTH),
)
def svm_convergence(settings: Settings, read: Read) -> Summary:
    own, pairs, baselines = settings["svm_convergence"], read("svm_convergence"), read("svm_baselines")
    bounds, measurements = lagged_bounds("svm", pairs, own["lag"], own["thin"])
    tables, first, step_size = [bounds], baselines.iloc[0], settings["svm_rwm"]["step_size"]
    shape = cm.theory.eccentricity(first["precision_trace"], first["covariance_trace"], first["dimension"])
    h = step_size / np.sqrt(first["precision_trace"])
    thin = settings["svm_baselines"]["thin"]
    kept = settings["svm_baselines"]["iterations"] // settings["svm_baselines"]["thin"] + 1
    for method, rows in baselines.groupby("method"):
        predicted = first["covariance_trace"] * cm.theory.asymptote(method, step_size, shape)
        traces = np.array([np.pad(trace, (0, kept - trace.size)) for trace in rows["trace"]])  # zero once met
        curves = {"time": thin * np.arange(kept), "trace": traces[0], "predicted": predicted}
        tables.append(pd.DataFrame({"method": method, **curves}))
        measurements[f"svm.{method}.settled"] = mean(traces[:, kept // 2 :].mean(axis=1))
        measurements[f"svm.{method}.predicted"] = exact(predicted)
        closest = np.maximum(traces.min(axis=1) / h**2, _TOUCHING)
        measurements[f"svm.{method}.closest"] = geometric_mean(closest)
    return pd.concat(tables, ignore_index=True), measurements | {
        "svm_rwm_acceptance": mean(pairs.groupby("replicate")["acceptance"].mean()),
        "svm.dimension": exact(first["dimension"]),
        "svm.eccentricity": exact(shape),
        "svm.h": exact(h),
        **_gcrn_against_gcrefl(pairs, measurements["svm.gcrefl.burn_in"].value / own["thin"]),
    }


@columns(replicate=REPLICATE, coupling=COUPLING, threshold=THRESHOLD, met=MET, iterations=MEETING_TIME)
def svm_threshold(settings: Settings, read: Read) -> Summary:
    rows = read("svm_threshold")
    measurements = {}
    for threshold in 1e-5, 1e-4, 1e-3, 1e-2, 0.1:
        h = rows["h"].iloc[0]
        measurements[f"coalescence.{threshold:g}"] = exact(cm.theory.meeting_probability(threshold, h))
        # The same formula without its factor 1/2, to test an explanation of the published values.
        unhalved = cm.theory.meeting_probability(threshold, h / 2)
        measurements[f"coalescence_unhalved.{threshold:g}"] = exact(unhalved)
    for coupling, cells in rows.groupby("coupling"):
        chosen = settings["svm_rwm"]["thresholds"][coupling]
        measurements |= threshold_sweep(f"svm_threshold.{coupling}", cells, chosen)
    return rows.drop(columns="h"), measurements
