"""Summaries of when GCRN stalls."""

import math
from itertools import product
from typing import Any

import pandas as pd

from paperwright import Measurement, Measurements, Read, Summary, columns, mean, observed, share
from workflow.sections.beyond.stall_number import SAFE, UNSAFE
from workflow.sections.columns import COUNT, COUPLING, DIMENSION, LABEL, NUMBER, PROBABILITY, error_of

# Our first hypothesis, on h^2 times the top precision.
_ZONES = {"safe": (0.0, 1.0), "unsafe": (2.0, math.inf)}
_AUTHORS_SWEEPS = 1000  # the length of the runs in elliptical.R
_SMALL_SHARES_FROM = 1000  # the level is predicted from this dimension on, as its formula needs small shares
_STEP = "The natural step, h times the root of the precision's trace", NUMBER
_STALL_NUMBER = (
    "The squared natural step, times the effective dimension and the sum of the cubed shares",
    NUMBER,
)


def _stalled(pairs: pd.DataFrame) -> Measurement:
    return share(pairs["stalled"]) if len(pairs) else observed(math.nan)


def _by_zone(name: str, pairs: pd.DataFrame) -> Measurements:
    zones = {"safe": pairs["stall_number"] <= SAFE, "unsafe": pairs["stall_number"] >= UNSAFE}
    return {f"law.{zone}.{name}": _stalled(pairs[inside]) for zone, inside in zones.items()}


@columns(
    target=("gaussian, logistic, sonar, or sonar_gaussian for the Gaussian with its moments", LABEL),
    coupling=COUPLING,
    dimension=DIMENSION,
    stiff=("How many directions are stiff", COUNT),
    step_size=_STEP,
    stall_number=_STALL_NUMBER,
    pairs=("How many pairs ran", COUNT),
    stalled=("The share of them that had not contracted at the cap", PROBABILITY),
    level=(
        "Those pairs' mean squared distance, over d, the step's fourth power and the cubed shares",
        NUMBER,
    ),
    standard_error=error_of("level", NUMBER),
)
def stall_law(settings: dict[str, Any], read: Read) -> Summary:
    rows, table = pd.concat([read("stall_law"), read("stall_control")]), []
    measurements: Measurements = {}
    names = ["target", "coupling", "dimension", "stiff", "step_size", "stall_number"]
    for cell, pairs in rows.groupby(names):
        target, coupling, dimension, stiff, step, number = cell
        level = mean(levels) if len(levels := pairs["level"].dropna()) > 1 else observed(math.nan)
        table.append([*cell, len(pairs), pairs["stalled"].mean(), level.value, level.standard_error])
        is_predicted = number >= UNSAFE and dimension >= _SMALL_SHARES_FROM
        if (target, coupling) == ("gaussian", "gcrn") and is_predicted:
            measurements[f"law.level.{dimension}_{stiff}_{step:g}"] = level
    constants = pd.Series([each.value for each in measurements.values()], dtype=float).round(2)
    measurements["law.constant.least"] = observed(constants.min())
    measurements["law.constant.most"] = observed(constants.max())
    for (target, dimension, stiff), pairs in rows[rows["coupling"] == "gcrn"].groupby(names[:1] + names[2:4]):
        measurements |= _by_zone(f"{target}.{dimension}_{stiff}", pairs)
    for (target, dimension), pairs in rows[rows["coupling"] == "split"].groupby(["target", "dimension"]):
        measurements[f"law.split.{target}.{dimension}"] = _stalled(pairs)
    return pd.DataFrame(table, columns=[*names, "pairs", "stalled", "level", "standard_error"]), measurements


@columns(
    family=("map for the grid; variances or precisions for targets in which those are chi-square", LABEL),
    coupling=COUPLING,
    dimension=DIMENSION,
    step_size=_STEP,
    share=("The stiffest direction's share of the precision's trace", NUMBER),
    stiffness=("h^2 times the largest precision", NUMBER),
    stall_number=_STALL_NUMBER,
    stalled=("Whether the pair was short of rounding error at the cap", "true or false"),
)
def gcrn_stalls(settings: dict[str, Any], read: Read) -> Summary:
    rows = read("gcrn_stalls")
    rows = rows.assign(stiffness=rows["step_size"] ** 2 * rows["share"], stalled=rows["sweeps"] == math.inf)
    families = dict(list(rows.groupby("family")))
    measurements: Measurements = {}
    for coupling, (zone, bounds) in product(("gcrn", "split"), _ZONES.items()):
        grid, drawn = (
            each[(each["coupling"] == coupling) & each["stiffness"].between(*bounds)]
            for each in (families["map"], families["variances"])
        )
        measurements[f"stalls.variances.{coupling}.{zone}"] = _stalled(drawn)
        for (part, step), cell in grid.groupby(["share", "step_size"]):
            measurements[f"stalls.map.{coupling}.{zone}.{part:g}_{step:g}"] = _stalled(cell)

    variances, precisions = dict(list(families["variances"].groupby("coupling"))), families["precisions"]
    measurements |= {f"stalls.variances.{coupling}": _stalled(each) for coupling, each in variances.items()}
    for dimension, pairs in variances["gcrn"].groupby("dimension"):
        measurements |= _by_zone(f"drawn.{dimension}", pairs)
    for dimension, pairs in precisions.groupby("dimension"):
        measurements[f"stalls.precisions_by_dimension.{dimension}"] = _stalled(pairs)
    measurements["stalls.precisions.gcrn"] = _stalled(precisions)
    measurements["stalls.precisions.gcrn.early"] = share(precisions["sweeps"] > _AUTHORS_SWEEPS)
    return rows.drop(columns=["replicate", "sweeps"]), measurements
