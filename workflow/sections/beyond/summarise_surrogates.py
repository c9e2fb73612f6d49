"""Summaries of the couplings that read a surrogate's gradient."""

from typing import Any

import numpy as np
import pandas as pd

import coupled_mcmc as cm
from paperwright import Measurements, Read, Summary, columns, mean, mean_meeting_time, observed
from workflow.sections.columns import CENSORED, DIMENSION, ITERATIONS, LABEL, NUMBER, TARGET, error_of
from workflow.sections.internals import Floats

_WIDE = 15  # degrees, above which a level is far from the noise of single lone moves
CLOSE, FAR = 5, 50  # our prediction, in d sin^2: no loss up to the first, and a large one from the second
_ANGLE = "The typical angle between the surrogate's gradient and the target's", "degrees"


def limit(step_size: float, angle: Floats | float) -> Floats:
    """It is reflection's, on a target whose eccentricity is 1 / cos^2."""
    return np.asarray(cm.theory.asymptote("reflection", step_size, np.cos(np.radians(angle)) ** -2))


@columns(
    correlation=("The target's autocorrelation; NaN in the rows of a curve", NUMBER),
    step_size=("The natural step, h times the root of the precision's trace", NUMBER),
    angle=_ANGLE,
    level=(
        "The long-run squared distance over the covariance's trace: simulated, or a curve's limit",
        NUMBER,
    ),
    standard_error=error_of("level", NUMBER),
)
def surrogate_limit(settings: dict[str, Any], read: Read) -> Summary:
    table, measurements = [], {}
    cells = read("surrogate_limit").groupby(["correlation", "error", "step_size"])
    for (correlation, error, step), pairs in cells:
        level, angle = mean(pairs["level"]), pairs["angle"].iloc[0]
        table.append([correlation, step, angle, level.value, level.standard_error])
        relative = level * float(1 / limit(step, angle))
        measurements[f"surrogate.level.{correlation:g}_{error:g}_{step:g}"] = relative
    wide = [each for row, each in zip(table, measurements.values(), strict=True) if row[2] > _WIDE]
    worst = max((abs(each.value - 1) for each in wide), default=np.nan)
    measurements["surrogate.worst_gap"] = observed(np.ceil(100 * worst))
    angles = np.arange(61.0)
    for step in settings["surrogate_limit"]["step_sizes"]:
        table += [[np.nan, step, *point, np.nan] for point in zip(angles, limit(step, angles), strict=True)]
    names = ["correlation", "step_size", "angle", "level", "standard_error"]
    return pd.DataFrame(table, columns=names), measurements


@columns(
    target=TARGET,
    dimension=DIMENSION,
    surrogate=(
        "exact; none, for the reflection-maximal coupling; or the Gaussian whose gradient is read",
        LABEL,
    ),
    angle=_ANGLE,
    mean=("The mean meeting time; a lower bound if any are censored", ITERATIONS),
    standard_error=error_of("mean", ITERATIONS),
    censored=CENSORED,
)
def surrogate_meeting(settings: dict[str, Any], read: Read) -> Summary:
    table = []
    measurements: Measurements = {}
    for (target, dimension), rows in read("surrogate_meeting").groupby(["target", "dimension"], sort=False):
        exact = mean_meeting_time(rows[rows["surrogate"] == "exact"])
        for name, pairs in rows.groupby("surrogate", sort=False):
            time, squared_sine = mean_meeting_time(pairs), pairs["squared_sine"].iloc[0]
            angle = np.degrees(np.arcsin(np.sqrt(squared_sine)))
            censored = (~pairs["met"]).sum()
            table.append([target, dimension, name, angle, time.value, time.standard_error, censored])
            if name != "exact":
                error = dimension * squared_sine
                zones = ["slowing", *["close"] * bool(error <= CLOSE), *["far"] * bool(error >= FAR)]
                measurements |= {f"surrogate.{zone}.{target}.{name}": time / exact for zone in zones}
            if squared_sine > 0:
                measurements[f"surrogate.angle.{target}.{name}"] = observed(np.round(angle))
    names = ["target", "dimension", "surrogate", "angle", "mean", "standard_error", "censored"]
    return pd.DataFrame(table, columns=names), measurements
