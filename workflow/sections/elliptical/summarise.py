"""Summaries for the elliptical Gaussian section."""

import numpy as np
import pandas as pd
from scipy import integrate, stats

import coupled_mcmc as cm
from workflow.sections.elliptical.settings import Settings, Shapes
from workflow.sections.measurements import Measurements, Read, Summary, exact, observed
from workflow.sections.spherical.summarise import grid


def _limiting_eccentricities(shapes: Shapes) -> Measurements:
    """From each target's limiting spectrum, not from the closed forms that are being checked."""
    correlation, variances = shapes["correlation"], np.array(shapes["variances"])

    def ar1_moment(power: int) -> float:
        def spectrum(frequency: float) -> float:
            return (1 - correlation**2) / (1 - 2 * correlation * np.cos(frequency) + correlation**2)

        return integrate.quad(lambda frequency: spectrum(frequency) ** power, 0, np.pi)[0] / np.pi

    chi_square = stats.chi2(shapes["degrees_of_freedom"])
    return {
        "eccentricity_ar1": exact(cm.theory.eccentricity(ar1_moment(-1), ar1_moment(1), 1)),
        "eccentricity_chi_square": exact(
            cm.theory.eccentricity(chi_square.expect(np.reciprocal), chi_square.mean(), 1)
        ),
        "eccentricity_alternating": exact(
            cm.theory.eccentricity(np.sum(1 / variances), variances.sum(), variances.size)
        ),
    }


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
    worst = cm.theory.asymptote("reflection", steps, max(own["eccentricities"])) / cm.theory.asymptote(
        "crn", steps
    )
    return table, _limiting_eccentricities(settings["elliptical"]) | {
        "reflection_over_crn_asymptote": exact(worst.max())
    }


def elliptical_traces(settings: Settings, read: Read) -> Summary:
    rows = read("elliptical_traces")
    dimension = settings["elliptical_traces"]["dimension"]
    rows["eccentricity"] = cm.theory.eccentricity(
        rows["precision_trace"], rows["covariance_trace"], dimension
    )
    rows["asymptote"] = [
        cm.theory.asymptote(row.coupling, row.step_size, row.eccentricity) for row in rows.itertuples()
    ]
    late = rows["chain"].map(lambda trace: trace[trace.size * 3 // 4 :].mean())
    stalls = rows["coupling"].isin(["crn", "reflection"])
    gcrn, optimal = (
        np.stack(rows["chain"][rows["coupling"] == name].map(np.mean)) for name in ("gcrn", "optimal")
    )
    measurements = {  # one pair per cell, as in the original, leaves no error to estimate
        "elliptical.late_gap": observed((late - rows["asymptote"])[stalls].abs().mean()),
        "elliptical.gcrn_late": observed(late[rows["coupling"] == "gcrn"].mean()),
        "elliptical.reflection_late": observed(late[rows["coupling"] == "reflection"].mean()),
        "elliptical.gcrn_over_optimal": observed(np.mean(gcrn / optimal)),
    }
    columns = ["target", "step_size", "coupling", "eccentricity", "asymptote", "time", "chain"]
    return rows[columns].explode(["time", "chain"]).infer_objects(), measurements
