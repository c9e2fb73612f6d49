"""Summaries for the spherical Gaussian section."""

import numpy as np
import pandas as pd

import coupled_mcmc as cm
from workflow.sections.internals import Floats
from workflow.sections.measurements import Read, Summary, exact, observed
from workflow.sections.spherical.settings import Settings


def grid(start: float, stop: float, step: float) -> Floats:
    """From `start` to `stop`, both included."""
    return np.linspace(start, stop, max(2, round((stop - start) / step)) + 1).round(10)


def _plane(horizontal: Floats, vertical: Floats) -> list[Floats]:
    return [axis.ravel() for axis in np.meshgrid(horizontal, vertical)]


def spherical_traces(settings: Settings, read: Read) -> Summary:
    rows = read("spherical_traces").drop(columns="replicate")
    rows["ode"] = [
        cm.theory.ode_limit(
            row.coupling, row.step_size, (row.x0, row.y0, row.rho0), row.time
        ).squared_distance
        for row in rows.itertuples()
    ]
    rows["crn_asymptote"] = cm.theory.asymptote("crn", rows["step_size"].to_numpy())
    rows["average"] = rows["chain"].map(np.mean)
    averages = rows.pivot(index=["x0", "y0", "rho0", "step_size"], columns="coupling", values="average")
    measurements = {  # one pair per cell, as in the original, leaves no error to estimate
        "spherical.ode_gap": observed(np.mean([np.abs(row.chain - row.ode) for row in rows.itertuples()])),
        "spherical.gcrn_over_baselines": observed(
            (averages["gcrn"] / averages[["crn", "reflection"]].min(axis=1)).mean()
        ),
    }
    return rows.drop(columns="average").explode(["time", "chain", "ode"]).infer_objects(), measurements


def spherical_scaling(settings: Settings, read: Read) -> Summary:
    spacing, largest = (
        settings["spherical_scaling"]["grid_step"],
        settings["spherical_scaling"]["max_step_size"],
    )
    radii = grid(0, 2, spacing)
    x, step = _plane(radii, grid(0, largest, spacing)[1:])
    y, rho = _plane(radii[1:], grid(0, 1, spacing)[:-1])
    best_step, stationary_step = cm.theory.optimal_convergence_step(radii), cm.theory.optimal_step_size()
    panels = {
        "efficiency": (x, step, cm.theory.convergence_efficiency(step, x)),
        "best_step": (radii, best_step, cm.theory.acceptance_rate(best_step, radii)),
        "gcrn_step": (y, rho, cm.theory.optimal_contraction("gcrn", y, rho)[0]),
    }
    table = pd.concat(
        pd.DataFrame({"panel": name, "horizontal": across, "vertical": up, "value": value.astype(np.float32)})
        for name, (across, up, value) in panels.items()
    )
    return table, {
        "esjd_optimal_step": exact(stationary_step),
        "esjd_optimal_acceptance": exact(cm.theory.acceptance_rate(stationary_step)),
        # 2.38 is the step that the published bound is about, not the optimum to more digits.
        "efficiency_stationary_step": exact(np.min(cm.theory.convergence_efficiency(2.38, radii))),
        "efficiency_mode_step": exact(
            np.min(cm.theory.convergence_efficiency(cm.theory.optimal_convergence_step(0.0), radii))
        ),
        "mode_step": exact(cm.theory.optimal_convergence_step(0.0)),
        "transient_acceptance": exact(np.median(panels["best_step"][2])),
        "gcrn_stationary_step": exact(cm.theory.optimal_contraction("gcrn", 1.0, 0.5)[0]),
    }


def optimal_scaling(settings: Settings, read: Read) -> Summary:
    spacing, largest = settings["optimal_scaling"]["grid_step"], settings["optimal_scaling"]["max_step_size"]
    y, rho = _plane(grid(0, 2, spacing)[1:], grid(-1, 1, spacing)[:-1])
    step, drift = cm.theory.optimal_contraction("optimal", y, rho, largest)
    efficiency = cm.theory.optimal_contraction("gcrn", y, rho, largest)[1] / drift
    table = pd.DataFrame(
        {"y": y, "rho": rho, "step": step.astype(np.float32), "efficiency": efficiency.astype(np.float32)}
    )
    return table, {
        "gcrn_efficiency.median": exact(np.median(efficiency)),
        "gcrn_efficiency.least": exact(efficiency.min()),
    }
