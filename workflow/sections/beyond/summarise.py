"""Summaries of reflection on a sphere, and of HMC's resonance."""

import math
from dataclasses import replace
from typing import Any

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
    mean_meeting_time,
    smallest,
)
from workflow.sections.columns import (
    CENSORED,
    COUNT,
    DIMENSION,
    LABEL,
    NUMBER,
    PROBABILITY,
    SQUARED_LENGTH,
    SWEEPS,
    TARGET,
    error_of,
)


def _exponent(ratio: Measurement, factor: float) -> Measurement:
    """The power of the dimension that gives `ratio` when the dimension grows by `factor`."""
    error = ratio.standard_error / ratio.value
    logarithm = replace(ratio, value=math.log(ratio.value), standard_error=error, interval="plain")
    return logarithm * (1 / math.log(factor))


@columns(
    method=("full for the library's kernel, or reduced for the pair as three numbers", LABEL),
    dimension=DIMENSION,
    quantity=("What `mean` holds: squared_distance, lone_moves or sweeps", LABEL),
    mean=(
        "The long-run squared distance or share of steps with a lone move, under reflection; or the "
        "meeting time of the reflection-maximal coupling, which is a lower bound if any are censored",
        f"{SQUARED_LENGTH}; {PROBABILITY}; {SWEEPS}",
    ),
    standard_error=error_of("mean", "as `mean`"),
    censored=CENSORED,
)
def reflection_reduced(settings: dict[str, Any], read: Read) -> Summary:
    own, rows, table, found = settings["reflection_reduced"], read("reflection_reduced"), [], {}
    for (method, dimension), pairs in rows.groupby(["method", "dimension"]):
        means = {
            name: mean(pairs[name]) for name in ("squared_distance", "lone_moves") if pairs[name].count()
        }
        for quantity, each in (means | {"sweeps": mean_meeting_time(pairs) * (1 / dimension)}).items():
            found[method, dimension, quantity] = each
            censored = (~pairs["met"]).sum()
            table.append([method, dimension, quantity, each.value, each.standard_error, censored])

    measurements: Measurements = {}
    *_, lower, upper = sorted(own["dimensions"])
    for name in "squared_distance", "sweeps":
        reduced, full = (found[method, own["check_dimension"], name] for method in ("reduced", "full"))
        measurements[f"reduced.over_full.{name}"] = reduced / full
    for name in "squared_distance", "lone_moves", "sweeps":
        ratio = found["reduced", upper, name] / found["reduced", lower, name]
        measurements[f"reduced.exponent.{name}"] = _exponent(ratio, upper / lower)
    largest = rows[rows["dimension"] == upper]
    at_meeting = geometric_mean(largest["final_imbalance"].dropna())
    measurements["reduced.final_imbalance"] = at_meeting / geometric_mean(largest["imbalance"])
    measurements["reduced.quiet_spell"] = at_meeting / geometric_mean(largest["imbalance_at_fixed_time"])
    measurements["reduced.largest_dimension"] = exact(upper)
    names = ["method", "dimension", "quantity", "mean", "standard_error", "censored"]
    return pd.DataFrame(table, columns=names), measurements


@columns(
    aim=("contract, for the squared distance to fall by ten decades; or meet", LABEL),
    target=TARGET,
    method=("The kernel: hmc or hug_hop, each with or without jittered_", LABEL),
    multiple=("The mean integration time, over half a period of the stiffest direction", NUMBER),
    mean=("The mean number of gradients that both chains used; a lower bound if any are censored", COUNT),
    standard_error=error_of("mean", COUNT),
    censored=("How many pairs did not reach their aim before the cap", COUNT),
)
def hmc_resonance(settings: dict[str, Any], read: Read) -> Summary:
    rows, table, work = read("hmc_resonance"), [], {}
    for cell, pairs in rows.groupby(["aim", "target", "method", "multiple"], sort=False):
        work[cell] = each = replace(mean(pairs["gradients"]), may_be_higher=not pairs["reached"].all())
        table.append([*cell, each.value, each.standard_error, (~pairs["reached"]).sum()])

    measurements, multiples = {}, settings["hmc_resonance"]["multiples"]
    for target, time in rows.groupby("target")["resonant_time"].first().items():
        measurements[f"resonance.time.{target}"] = exact(time)
        if min(multiples) < 1 < max(multiples):
            below = max(each for each in multiples if each < 1)
            above = min(each for each in multiples if each > 1)
            for method in "hmc", "jittered_hmc":
                past, before = (work["contract", target, method, each] for each in (above, below))
                measurements[f"resonance.cliff.{method}.{target}"] = past / before
    for method in rows["method"].unique():
        best = smallest([work["meet", "volatility", method, each] for each in multiples])
        measurements[f"resonance.best.{method}"] = best
    names = ["aim", "target", "method", "multiple", "mean", "standard_error", "censored"]
    return pd.DataFrame(table, columns=names), measurements
