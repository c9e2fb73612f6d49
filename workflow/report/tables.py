"""The paper's tables, as rows of text and measurements."""

from collections import defaultdict

from workflow.report.evidence import Evidence
from workflow.sections.measurements import Measurement, exact

Table = list[dict[str, str | Measurement]]
Published = dict[str, str]  # what the original prints, by claim
CSV_ONLY = "Section"  # a column of code names
_SECTIONS = {
    "spherical": "Spherical Gaussian targets",
    "elliptical": "Elliptical Gaussian targets",
    "svm": "Convergence on the volatility model",
    "laplace": "Bias of the Laplace approximation",
    "hug_hop": "Hug and Hop against HMC",
    "binreg": "The random walk against MALA",
    "dimension": "Growing the dimension",
}


def _acceptance_rates(evidence: Evidence, published: Published) -> Table:
    setting = evidence.settings
    hug = f"time {setting['hug_hop.integration_time']:g}"
    moves = {
        "svm_rwm_acceptance": ("Random walk", f"natural step {setting['svm_rwm.step_size']:g}"),
        "hop_acceptance": ("Hop", f"scale {setting['hop.scale']:g}, ratio {setting['hop.ratio']:g}"),
        "hug_acceptance": ("Hug", hug),
        "hug_acceptance_long": ("Hug", f"time {setting['laplace_sampler.integration_time']:g}"),
        "hmc_acceptance": ("HMC", f"time {setting['hug_hop_convergence.hmc.integration_time']:g}"),
        "hmc_longer_acceptance": ("HMC", hug),
    }
    return [
        {
            "Move": move,
            "Setting": tuning,
            "Acceptance rate": evidence[name],
            "Published": published.get(name, ""),
        }
        for name, (move, tuning) in moves.items()
    ]


def _meeting_times(evidence: Evidence) -> Table:
    methods = {
        "gcrn": "RWM, two-scale GCRN",
        "gcrefl": "RWM, two-scale GCRefl",
        "hug_hop": "Hug and Hop",
        "hmc": "HMC with RWM",
    }
    columns = {
        "Mean meeting time": "meeting_time",
        "Censored pairs": "censored",
        "Burn-in for TV 0.25": "burn_in",
    }
    return [
        {
            "Kernel": label,
            **{title: evidence[f"svm.{method}.{name}"] for title, name in columns.items()},
        }
        for method, label in methods.items()
    ]


def _bias_bounds(evidence: Evidence, published: Published) -> Table:
    upper = {"crn": "CRN", "reflection": "Reflection", "gcrefl": "GCRefl", "gcrn": "GCRN"}
    bounds = {f"laplace.{name}": ("Squared Wasserstein, upper", label) for name, label in upper.items()} | {
        "laplace.gelbrich": ("Squared Wasserstein, lower", "Gelbrich"),
        "laplace_relative_error": ("Relative error of the mean, upper", "GCRN"),
        "laplace_tv_bound": ("Total variation, upper", "Two-scale GCRefl"),
    }
    return [
        {"Bound": kind, "Method": method, "Value": evidence[name], "Published": published.get(name, "")}
        for name, (kind, method) in bounds.items()
    ]


def _rwm_against_mala(found: Evidence, published: Published) -> Table:
    return [
        {
            "Preconditioner": shape.capitalize(),
            "Goal": goal.capitalize(),
            "Ratio by cost model": found[f"binreg_{goal}_ratio_{shape}"],
            "Ratio as timed": found[f"timed_{goal}_ratio_{shape}"],
            "RWM (µs)": exact(round(found[f"timed.{shape}.rwm"].value, 1)),
            "MALA (µs)": exact(round(found[f"timed.{shape}.mala"].value, 1)),
            "Published ratio": published[f"binreg_{goal}_ratio_{shape}"],
        }
        for shape in ("diagonal", "full")
        for goal in ("mixing", "meeting")
    ]


def _computation(evidence: Evidence) -> Table:
    hours: dict[str, float] = defaultdict(float)
    for experiment in evidence.experiments.values():
        hours[experiment["section"]] += experiment["core_seconds"] / 3600
    rows = [*hours.items(), ("all", sum(hours.values()))]
    return [
        {
            "Section": section,
            "Core-hours": exact(round(value, 3)),
            "Experiments": _SECTIONS.get(section, section.capitalize()),
        }
        for section, value in rows
    ]


def result_tables(evidence: Evidence, published: Published) -> dict[str, Table]:
    return {
        "acceptance_rates": _acceptance_rates(evidence, published),
        "meeting_times": _meeting_times(evidence),
        "bias_bounds": _bias_bounds(evidence, published),
        "rwm_against_mala": _rwm_against_mala(evidence, published),
        "computation": _computation(evidence),
    }
