"""Summary for the bias of the Laplace approximation."""

import numpy as np
import pandas as pd

import coupled_mcmc as cm
from paperwright import Measurement, Measurements, Read, Summary, columns, mean, observed, paired_ratio
from workflow.sections.columns import COUPLING, ITERATIONS, SQUARED_LENGTH, error_of
from workflow.sections.internals import Floats
from workflow.sections.laplace.settings import Settings
from workflow.sections.measurements import jackknifed, trace_band


def _gelbrich(chains: pd.DataFrame, approximation: pd.Series) -> Measurements:
    mode = approximation["mean"]

    def bound(first: Floats, triangle: Floats) -> float:
        second = np.zeros((first.size, first.size))
        second[np.tril_indices(first.size)] = triangle
        covariance = second + np.tril(second, -1).T - np.outer(first, first)
        approximate = approximation["covariance"].reshape(second.shape)
        return cm.gelbrich_bound(first, covariance, 0 * mode, approximate)

    def mean_norm(first: Floats) -> float:
        return float(np.linalg.norm(mode + first))

    gelbrich, bias = jackknifed(bound, chains["first"], chains["second"])
    return {
        "laplace.gelbrich": gelbrich,
        "laplace.gelbrich_bias": observed(bias),
        "laplace.mean_norm": jackknifed(mean_norm, chains["first"])[0],
    }


@columns(
    time=("The time since the start", ITERATIONS),
    mean=(
        "The mean squared distance between the chain on the posterior and that on its approximation",
        SQUARED_LENGTH,
    ),
    standard_error=error_of("mean", SQUARED_LENGTH),
    coupling=COUPLING,
    bound=(
        "The average of `mean` after `burn_in`: an upper bound on the squared 2-Wasserstein distance",
        SQUARED_LENGTH,
    ),
    bound_error=error_of("bound", SQUARED_LENGTH),
    gelbrich=("Gelbrich's lower bound on that squared distance", SQUARED_LENGTH),
    burn_in=("The time from which `bound` averages", ITERATIONS),
)
def laplace_bias(settings: Settings, read: Read) -> Summary:
    pairs, chains = read("laplace_bias"), read("laplace_moments")
    measurements = _gelbrich(chains, read("laplace_approximation").iloc[0])
    two_scale, bands, bounds = pairs["coupling"] == "two_scale", [], {}
    for coupling, rows in pairs[~two_scale].groupby("coupling", sort=False):
        bounds[coupling] = bound = measurements[f"laplace.{coupling}"] = mean(rows["distance"])
        band = trace_band(rows)
        bands.append(band.assign(coupling=coupling, bound=bound.value, bound_error=bound.standard_error))
    gcrn = bounds.pop("gcrn")
    distances = pairs.pivot(index="replicate", columns="coupling", values="distance")
    for other in bounds:
        measurements[f"laplace.gcrn_over.{other}"] = paired_ratio(distances["gcrn"], distances[other])
    root = Measurement(np.sqrt(gcrn.value), gcrn.standard_error / (2 * np.sqrt(gcrn.value)), gcrn.replicates)
    lower, burn_in = measurements["laplace.gelbrich"].value, settings["laplace_bias"]["burn_in"]
    return pd.concat(bands).assign(gelbrich=lower, burn_in=burn_in), measurements | {
        "laplace_relative_error": root
        / measurements["laplace.mean_norm"],  # W2 bounds the distance of the means
        "laplace_tv_bound": mean([*pairs["apart"][two_scale], *read("laplace_focus")["apart"]]),
        "hug_acceptance_long": mean(chains["acceptance"]),
    }
