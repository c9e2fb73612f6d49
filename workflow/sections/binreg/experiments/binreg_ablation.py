"""Meeting times by coupling, threshold and step."""

from collections.abc import Container
from itertools import product

import coupled_mcmc as cm
from paperwright import Cell, Rows, Shard, meeting
from workflow.sections.binreg.model import Moments, coupled_kernel, posterior
from workflow.sections.binreg.settings import Settings


def _ablation(shard: Shard[Settings], methods: Container[tuple[str, str]] | None = None) -> Rows:
    """Of all methods, or of those named with their preconditioner."""
    own = shard.settings["binreg_ablation"]
    target, pilot = posterior(shard.settings), Moments.pool(shard.read("binreg_pilot"))
    approximation, cap = pilot.gaussian(), own["max_iterations"]
    for replicate, (shape, grids) in product(shard, own["thresholds"].items()):
        for method, thresholds in grids.items():
            if methods is not None and (shape, method) not in methods:
                continue
            name, coupling = method.split("_")
            for threshold, step_size in product(thresholds, shard.settings["binreg_steps"][shape][name]):
                cell: Cell = {
                    "preconditioner": shape,
                    "method": method,
                    "threshold": threshold,
                    "step_size": step_size,
                }
                factor = pilot.preconditioner(shape)
                kernel = coupled_kernel(name, coupling, shape, factor, step_size, threshold)
                generator = replicate.generator(*cell.values())
                x, y = approximation.sample(generator), approximation.sample(generator)
                pair = cm.couple(target, kernel, x, y, cap, replicate.seed(*cell.values()), thin=cap)
                yield replicate.row(**cell, **meeting(pair), acceptance=pair.acceptance_rate)


def binreg_ablation(shard: Shard[Settings]) -> Rows:
    return _ablation(shard)


def binreg_focus(shard: Shard[Settings]) -> Rows:
    """More pairs for the ablation's two close contests."""
    return _ablation(shard, {("full", "rwm_gcrefl"), ("diagonal", "mala_crn")})
