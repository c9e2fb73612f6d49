"""The settings of one run as plain data, which a file or a pickle holds."""

from dataclasses import astuple, replace
from typing import Any

import numpy as np

from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.initial import Points
from coupled_mcmc.engine.measure import MeasureSums
from coupled_mcmc.engine.pairs import Pairs
from coupled_mcmc.engine.plan import Plan
from coupled_mcmc.engine.setup import OwnSetup
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.findings import Finding, unclassified
from coupled_mcmc.fits.kernel_settings import kernel_from, settings_of
from coupled_mcmc.targets.absent import NoTarget

_CHOICES = "pilot_variance", "is_rough", "target_accept", "is_adapted"  # of a plan; older formats lack some


def describe_run(pairs: Pairs) -> dict[str, Any]:
    """The settings that make a run's next pairs. Nothing in them depends on how the warm-up chose them."""
    plan, sums = pairs.plan, pairs.plan.window
    initial = plan.starts and plan.starts.draws["initial"]
    return {
        "entropy": plan.seed.entropy,
        "spawn_key": plan.seed.spawn_key,
        "kernel": settings_of(plan.kernel),
        "initial": initial.points if isinstance(initial, Points) else None,
        "own": [(turn, settings_of(kernel), points) for turn, (kernel, points) in plan.own.items()],
        "window": {"lag": sums.lag, "k": sums.k, "m": sums.m},
        "kept_states": sums.kept_states,
        "setup_cost": astuple(plan.cost),
        "setup_findings": list(map(astuple, plan.findings)),
        "run_findings": list(map(astuple, pairs.findings)),
        **{name: getattr(plan, name) for name in ("cap", "gives_up", *_CHOICES)},
    }


def rebuild_run(stored: dict[str, Any], dimension: int) -> Pairs:
    """Make an empty table from a description of any format. Stand-ins take the place of what is code."""

    def findings_of(part: str) -> tuple[Finding, ...]:
        listed = stored.get(f"{part}_findings", ())
        typed = (Finding(kind, text, tuple(names), figures) for kind, text, names, figures in listed)
        return *unclassified(stored.get(f"{part}_cautions", ())), *typed

    target, kernel = NoTarget(dimension, None), kernel_from(stored["kernel"])
    seed = np.random.SeedSequence(stored["entropy"], spawn_key=stored["spawn_key"])
    starts: Any = None if stored["initial"] is None else Starts(target, initial=Points(stored["initial"]))
    plan = Plan(target, kernel, starts, seed, count=0, cap=stored["cap"], cost=Cost(*stored["setup_cost"]))
    plan = plan.capped(None if stored["gives_up"] else plan.cap)
    plan = plan.summing(MeasureSums(None, 0, kept_states=stored["kept_states"], **stored["window"]))
    choices = {name: stored[name] for name in _CHOICES if name in stored}
    own = {turn: OwnSetup(kernel_from(each), points) for turn, each, points in stored.get("own", ())}
    plan = replace(plan, findings=findings_of("setup"), own=own, **choices)
    return Pairs(plan, findings=findings_of("run"))


def describe_pickled(old: Any) -> dict[str, Any]:
    """Describe a run that version 0.3 pickled, as format 2 would."""
    return vars(old) | {
        "entropy": old.seed.entropy,
        "spawn_key": old.seed.spawn_key,
        "kernel": old.kernel_settings,
        "live_kernel": old.kernel,
        "initial": old.initial and old.initial.points,
        "window": old.window._asdict(),
        "setup_cost": astuple(old.setup_cost),
    }
