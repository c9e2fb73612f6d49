"""Summaries for the spherical Gaussian section."""

from typing import Any

import numpy as np
import pandas as pd

import coupled_mcmc as cm
from paperwright import Measurement, Read, Summary, columns, exact, mean, paired_ratio
from workflow.sections.columns import COUPLING, LABEL, NUMBER, SWEEPS
from workflow.sections.internals import Floats
from workflow.sections.spherical.settings import Settings

_CELL = ["x0", "y0", "rho0", "step_size"]


def grid(start: float, stop: float, step: float) -> Floats:
    """From `start` to `stop`, both included."""
    return np.linspace(start, stop, max(2, round((stop - start) / step)) + 1).round(10)


def _plane(horizontal: Floats, vertical: Floats) -> list[Floats]:
    return [axis.ravel() for axis in np.meshgrid(horizontal, vertical)]


def _gap_from_ode(
    pairs: pd.DataFrame, coupling: str, step_size: float, start: Any
) -> tuple[Measurement, Floats]:
    """The mean gap as a share of the ODE's peak, and that curve."""
    ode = cm.theory.ode_limit(coupling, step_size, start, pairs["time"].iloc[0]).squared_distance
    return mean(np.abs(np.stack(pairs["chain"]) - ode).mean(axis=1) / ode.max()), ode


@columns(
    x0=("X's starting squared norm, over d", NUMBER),
    y0=("Y's starting squared norm, over d", NUMBER),
    rho0=("The cosine between the two starts", NUMBER),
    step_size=("The scaled step, h times the root of d", NUMBER),
    coupling=COUPLING,
    time=("The time since the start", SWEEPS),
    chain=("The first pair's squared distance, over d", NUMBER),
    ode=("The ODE's limit of `chain`", NUMBER),
    crn_asymptote=("The level at which CRN's `ode` settles", NUMBER),
)
def spherical_traces(settings: Settings, read: Read) -> Summary:
    shown, focus = [], settings["spherical_focus"]
    gap, ode = _gap_from_ode(read("spherical_focus"), "reflection", focus["step_size"], focus["start"])
    measurements = {"spherical.gap.focus": gap, "spherical.absolute_gap": gap * float(ode.max())}
    for (*start, step_size), cell in read("spherical_traces").groupby(_CELL, sort=False):
        name, averages = "_".join(f"{value:.3g}" for value in (*start, step_size)), {}
        for coupling, pairs in cell.groupby("coupling", sort=False):
            gap, ode = _gap_from_ode(pairs, coupling, step_size, start)
            measurements[f"spherical.gap.{name}.{coupling}"] = gap
            averages[coupling] = pairs["chain"].map(np.mean)
            shown.append(pairs[:1].assign(ode=[ode], crn_asymptote=cm.theory.asymptote("crn", step_size)))
        for other in "crn", "reflection", "optimal":
            kind = "gcrn_over_optimal" if other == "optimal" else f"gcrn_over_baseline.{other}"
            measurements[f"spherical.{kind}.{name}"] = paired_ratio(averages["gcrn"], averages[other])
    table = pd.concat(shown, ignore_index=True).drop(columns="replicate")
    return table.explode(["time", "chain", "ode"]).infer_objects(), measurements


@columns(
    panel=("The table that the row is in: efficiency, best_step or gcrn_step", LABEL),
    horizontal=("A squared norm over d: X's in efficiency and best_step, and Y's in gcrn_step", NUMBER),
    vertical=(
        "In efficiency, the scaled step. In best_step, the scaled step that converges fastest. "
        "In gcrn_step, the cosine between Y and a stationary X",
        NUMBER,
    ),
    value=(
        "In efficiency, the speed of convergence over that at the best step. In best_step, that step's "
        "acceptance rate. In gcrn_step, the scaled step at which GCRN contracts fastest",
        NUMBER,
    ),
)
def spherical_scaling(settings: Settings, read: Read) -> Summary:
    spacing = settings["spherical_scaling"]["grid_step"]
    largest = settings["spherical_scaling"]["max_step_size"]
    radii = grid(0, 2, spacing)
    x, step = _plane(radii, grid(0, largest, spacing)[1:])
    y, rho = _plane(radii[1:], grid(0, 1, spacing)[:-1])
    best_step, stationary_step = cm.theory.optimal_convergence_step(radii), cm.theory.optimal_step_size()
    gcrn_step, fastest = cm.theory.optimal_contraction("gcrn", y, rho)

    def gcrn_efficiency(step_size: Floats | float) -> Floats:
        return np.asarray(cm.theory.distance_drift("gcrn", step_size, 1.0, y, rho) / fastest)

    panels = {
        "efficiency": (x, step, cm.theory.convergence_efficiency(step, x)),
        "best_step": (radii, best_step, cm.theory.acceptance_rate(best_step, radii)),
        "gcrn_step": (y, rho, gcrn_step),
    }
    table = pd.concat(
        pd.DataFrame({"panel": name, "horizontal": across, "vertical": up, "value": value.astype(np.float32)})
        for name, (across, up, value) in panels.items()
    )
    mode_step = cm.theory.optimal_convergence_step(0.0)
    off_the_best = np.minimum(gcrn_efficiency(1.5 * gcrn_step), gcrn_efficiency(gcrn_step / 1.5))
    return table, {
        "esjd_optimal_step": exact(stationary_step),
        "esjd_optimal_acceptance": exact(cm.theory.acceptance_rate(stationary_step)),
        # 2.38 is the step that the published bound is about, not the optimum to more digits.
        "efficiency_stationary_step": exact(np.min(cm.theory.convergence_efficiency(2.38, radii))),
        "efficiency_mode_step": exact(np.min(cm.theory.convergence_efficiency(mode_step, radii))),
        "mode_step": exact(mode_step),
        "transient_acceptance": exact(np.median(panels["best_step"][2])),
        "transient_step": exact(np.max(best_step) / stationary_step),
        "gcrn_step_close": exact(np.mean(gcrn_efficiency(2.38) >= 0.9)),
        "gcrn_step_insensitive": exact(np.median(1 / off_the_best)),
        "gcrn_stationary_step": exact(cm.theory.optimal_contraction("gcrn", 1.0, 0.5)[0]),
    }


@columns(
    y=("Y's squared norm, over d; X is stationary", NUMBER),
    rho=("The cosine between X and Y", NUMBER),
    step=("The scaled step at which the optimal Markovian coupling contracts fastest", NUMBER),
    efficiency=("GCRN's rate of contraction over the optimal coupling's, each at its best step", NUMBER),
)
def optimal_scaling(settings: Settings, read: Read) -> Summary:
    spacing, largest = settings["optimal_scaling"]["grid_step"], settings["optimal_scaling"]["max_step_size"]
    y, rho = _plane(grid(0, 2, spacing)[1:], grid(-1, 1, spacing)[:-1])
    step, drift = cm.theory.optimal_contraction("optimal", y, rho, largest)
    efficiency = cm.theory.optimal_contraction("gcrn", y, rho, largest)[1] / drift
    table = pd.DataFrame(
        {"y": y, "rho": rho, "step": step.astype(np.float32), "efficiency": efficiency.astype(np.float32)}
    )
    median, least = exact(np.median(efficiency)), exact(efficiency.min())
    return table, {"gcrn_efficiency.median": median, "gcrn_efficiency.least": least}
