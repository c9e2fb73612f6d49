"""The paper's tables, as rows of text and measurements."""

from collections import defaultdict

from workflow.report.evidence import Evidence
from workflow.sections.measurements import Measurement, exact

Table = list[dict[str, str | Measurement]]


def _acceptance_rates(evidence: Evidence) -> Table:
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
        {"Move": move, "Setting": tuning, "Acceptance rate": evidence.measurements[name]}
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
            **{title: evidence.measurements[f"svm.{method}.{name}"] for title, name in columns.items()},
        }
        for method, label in methods.items()
    ]


def _bias_bounds(evidence: Evidence) -> Table:
    upper = {"crn": "CRN", "reflection": "Reflection", "gcrefl": "GCRefl", "gcrn": "GCRN"}
    bounds = {f"laplace.{name}": ("Squared Wasserstein, upper", label) for name, label in upper.items()} | {
        "laplace.gelbrich": ("Squared Wasserstein, lower", "Gelbrich"),
        "laplace_relative_error": ("Relative error of the mean, upper", "GCRN"),
        "laplace_tv_bound": ("Total variation, upper", "Two-scale GCRefl"),
    }
    return [
        {"Bound": kind, "Method": method, "Value": evidence.measurements[name]}
        for name, (kind, method) in bounds.items()
    ]


def _rwm_against_mala(evidence: Evidence) -> Table:
    found = evidence.measurements
    return [
        {
            "Preconditioner": shape.capitalize(),
            "Goal": goal.capitalize(),
            "Ratio by cost model": found[f"binreg_{goal}_ratio_{shape}"],
            "Ratio as timed": found[f"timed_{goal}_ratio_{shape}"],
            "RWM (µs)": exact(round(found[f"timed.{shape}.rwm"].value, 1)),
            "MALA (µs)": exact(round(found[f"timed.{shape}.mala"].value, 1)),
        }
        for shape in ("diagonal", "full")
        for goal in ("mixing", "meeting")
    ]


def _computation(evidence: Evidence) -> Table:
    hours: dict[str, float] = defaultdict(float)
    for experiment in evidence.experiments.values():
        hours[experiment["section"]] += experiment["core_seconds"] / 3600
    rows = [*hours.items(), ("all", sum(hours.values()))]
    return [{"Section": section, "Core-hours": exact(round(value, 3))} for section, value in rows]


def result_tables(evidence: Evidence) -> dict[str, Table]:
    makers = _acceptance_rates, _meeting_times, _bias_bounds, _rwm_against_mala, _computation
    return {maker.__name__.lstrip("_"): maker(evidence) for maker in makers}
