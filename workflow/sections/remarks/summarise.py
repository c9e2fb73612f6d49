"""The summary of the statements made in passing."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import pandas as pd

import coupled_mcmc as cm
from paperwright import Read, Summary, columns, geometric_mean, mean, smallest
from workflow.sections.columns import COUPLING, LABEL, NUMBER, error_of
from workflow.sections.remarks.formulas import formula_measurements


@columns(
    panel=("correlation, fluctuation, drift, step or threshold", LABEL),
    series=(f"{COUPLING[0]}; in threshold, whether that is relative to h^2 or absolute", LABEL),
    horizontal=(
        "In correlation and drift, the predicted `mean`. Else the dimension, step or threshold",
        NUMBER,
    ),
    mean=(
        "The simulated value; in threshold, the geometric mean of the meeting times",
        "as the panel's axis",
    ),
    standard_error=error_of("mean", "as `mean`"),
)
def passing_remarks(settings: dict[str, Any], read: Read) -> Summary:
    own, table, found = settings["single_steps"], [], {}
    measurements = formula_measurements()
    # A drift's scale is how fast GCRN contracts independent stationary states, as in the elliptical section.
    scales = {"correlation": 1.0, "drift": 2 * float(cm.theory.acceptance_rate(own["step_size"]))}
    cells = read("single_steps").groupby(["panel", "case", "coupling"], sort=False)
    for (panel, case, coupling), rows in cells:
        found[panel, case, coupling] = each = mean(rows["value"])
        table.append([panel, coupling, rows["horizontal"].iloc[0], each.value, each.standard_error])
        if panel in scales:
            gaps = (rows["value"] - rows["horizontal"]) / scales[panel]
            measurements[f"remarks.{panel}.{case}.{coupling}"] = mean(gaps)
    for (panel, case, coupling), each in found.items():
        if panel == "fluctuation" and int(case) > (lowest := min(own["dimensions"])):
            measurements[f"remarks.{panel}.{case}.{coupling}"] = each / found[panel, str(lowest), coupling]
        usual = f"{own['step_size']:g}"
        if panel == "step" and case != usual and (panel, usual, coupling) in found:
            measurements[f"remarks.{panel}.{case}"] = found[panel, usual, coupling] / each
    by_unit = defaultdict(list)
    for (unit, threshold), pairs in read("threshold_units").groupby(["unit", "threshold"], sort=False):
        typical = replace(geometric_mean(pairs["iterations"]), may_be_higher=not pairs["met"].all())
        table.append(["threshold", unit, threshold, typical.value, typical.standard_error])
        by_unit[unit].append(typical)
    for unit, times in by_unit.items():
        slowest = max(times, key=lambda each: each.value)
        measurements[f"remarks.threshold.{unit}.sensitivity"] = slowest / smallest(times)
    names = ["panel", "series", "horizontal", "mean", "standard_error"]
    return pd.DataFrame(table, columns=names), measurements
