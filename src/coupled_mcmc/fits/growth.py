"""Add pairs to a posterior. A new run, an extension and a resumed checkpoint all come through here."""

import math
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from coupled_mcmc import checks, findings
from coupled_mcmc.engine.plan import Plan
from coupled_mcmc.engine.runner import STOPS, add_pairs
from coupled_mcmc.engine.setup import Setup, check_problem
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.diagnostics import diagnose
from coupled_mcmc.findings import Finding
from coupled_mcmc.fits.checkpoint import Checkpoint
from coupled_mcmc.fits.kernel_settings import StoredKernel, first_difference
from coupled_mcmc.fits.record import Record
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.targets.base import check_target

_SAME_START = 1e-9  # relative; two machines may differ in the last digits
_MOMENT_ROWS, _STATE_EXTRAS, _OUTCOME_FLOATS = 8, 4, 200  # a pair's memory beside its states
_MEMORY_SHARE = 0.25  # that a run for a given time may fill, since a summary and a file need copies
_MOST_TIMED = 1e9  # pairs, where the system does not say how much memory it has
_WITNESSES = 4  # pairs, at whose starts and ends the fingerprint keeps the density
_UNREPEATABLE = "numerical_exceptions", "unseeded_starts", "cut_off"  # the table may not show these again


def attach(record: Record, target: Any, kernel: Kernel | Setup | None, initial: Any, source: str) -> None:
    """Reattach the target, kernel and starts to a loaded fit, after checking that they are the run's."""
    pairs, plan = record.sets[0], record.sets[0].plan
    if plan.remedies:  # which replaced them
        kernel = initial = None
    if isinstance(kernel, Setup) and initial is None:
        initial = kernel.initial
    if kernel is not None:
        target, given = check_problem(target, kernel, "initial", np.zeros(record.dimension))
        if differing := first_difference(plan.kernel, given):
            raise ValueError(f"{source} was run with another kernel, which differs in its {differing}")
        plan = replace(plan, kernel=given)
    elif target is None and not record.has_density:
        raise ValueError(f"{source} was run with a CustomKernel, which a file cannot hold; pass kernel")
    target = check_target("target", target)
    plan = replace(plan, target=target if record.variables.names == target.names else target.deferring())
    record.check_same_target(Record.of(plan), f"{source} is of another target")
    if record.lacks_data:
        record.variables, record.lacks_data = record.variables.with_data(target.variables.data), False
    pairs.plan = plan if initial is None else replace(plan, starts=Starts(target, initial=initial))


def resume(record: Record) -> None:
    """Make a record's plan ready for more pairs, with the stored kernel and starts, and so no warm-up."""
    pairs, plan = record.sets[0], record.sets[0].plan
    lacking = {
        "target": record.has_density and record.target is None,
        "data": record.pooling and record.target is None,
        "kernel": isinstance(plan.kernel, StoredKernel),
        "initial": plan.starts is None,
    }
    if arguments := ", ".join(f"{name}=..." for name in lacking if lacking[name]):
        raise ValueError(f"a saved fit lacks your functions, so to add pairs write load(path, {arguments})")
    target = record.target or plan.target
    plan = replace(plan, target=target, starts=Starts(target, **plan.starts.draws))
    first = plan.starts.first(plan.stage_seed).starts[0]
    is_comparable = pairs.outcomes and plan.turn_of(0) not in plan.own
    if is_comparable and not np.allclose(first, pairs.outcomes[0].endpoints[0], rtol=_SAME_START, atol=0):
        raise ValueError("initial gives other starts than in the original run; pass the initial of that run")
    statistic = plan.statistic_of(None)
    kept = {each.kind: each for each in pairs.findings if each.kind in _UNREPEATABLE}
    earlier = [each for each in plan.findings if each.kind not in kept]
    plan = replace(plan, findings=(*earlier, *kept.values()), keeps_endpoints=plan.is_adapted)
    pairs.plan = plan.summing(replace(plan.window, statistic=statistic, outputs=statistic.outputs))


def _floats_per_pair(plan: Plan) -> int:
    return (plan.window.kept_states + _MOMENT_ROWS) * (plan.window.outputs + _STATE_EXTRAS) + _OUTCOME_FLOATS


def most_in_memory(plan: Plan) -> int:
    floats = _MEMORY_SHARE * checks.usable_memory() / np.dtype(float).itemsize
    return max(2, int(min(floats / _floats_per_pair(plan), _MOST_TIMED)))


def grow(
    record: Record, count: int, workers: Workers, checkpoint: Checkpoint | None, seconds: float = math.inf
) -> bool:
    """Run pairs until the record's first run has `count`, and diagnose them. False if it was stopped.

    After Ctrl-C it keeps those before the first unfinished one. A second skips only the step that it hits.
    """
    pairs, remedy = record.sets[0], "ask for fewer pairs or less precision, or lower kept_states"
    checks.fits_in_memory(count * _floats_per_pair(pairs.plan), f"{count:,} pairs", remedy)
    pairs.plan = plan = replace(pairs.plan, count=count)
    record.forget()
    lasting = [each for each in pairs.findings if each.kind == "missed_precision"]  # to be judged again
    if (unfinished := findings.unfinished()) not in pairs.findings:  # until `diagnose` replaces them
        pairs.findings += (unfinished,)

    def save() -> None:
        if witnesses := [each.endpoints[:, 0] for each in pairs.outcomes[:_WITNESSES]]:
            record.fingerprint = record.fingerprint.having_visited(plan.target, np.concatenate(witnesses))
        if checkpoint:
            checkpoint.write(record)

    def save_if_due() -> None:
        if checkpoint and time.monotonic() >= checkpoint.due:
            save()

    stopped: list[Finding] = []
    try:
        try:
            save()  # what the warm-up and the pilots chose
            add_pairs(pairs, workers, "posterior", seconds, save_if_due)
        except STOPS as stop:
            if len(pairs.outcomes) < 2:
                raise
            stopped.append(findings.interrupted(len(pairs.outcomes), type(stop).__name__))
        with suppress(*STOPS):
            diagnose(pairs)
    finally:
        kinds = {each.kind for each in pairs.findings}
        pairs.findings += (*stopped, *(each for each in lasting if each.kind not in kinds))
        with suppress(*STOPS):
            save()
    return not stopped and unfinished not in pairs.findings
