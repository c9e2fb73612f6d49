"""The main experiment: meeting and mixing of the random walk and MALA, along a grid of steps."""

import math

import numpy as np

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.binreg.model import Moments, coupled_kernel, posterior, stationary_runner
from workflow.sections.binreg.settings import Meetings, Settings
from workflow.sections.pair_internals import epave, pair_with_differences


def _main_experiment(shard: Shard[Settings], shape: str, own: Meetings) -> Rows:
    target, run = posterior(shard.settings), stationary_runner(shard)
    factor = Moments.pool(shard.read("binreg_pilot")).preconditioner(shape)
    moments, steps = Moments.pool(shard.read("binreg_moments")), shard.settings["binreg_steps"][shape]
    couplings = {"rwm": ("gcrefl", own["threshold"]), "mala": ("reflection", math.inf)}
    kernels = {
        (name, step_size): coupled_kernel(name, coupling, shape, factor, step_size, threshold)
        for name, (coupling, threshold) in couplings.items()
        for step_size in steps[name]
    }
    for replicate in shard:
        starts = {"the stationary start": run(replicate).x, "the posterior mean": moments.mean}
        centred = starts["the stationary start"] - moments.mean
        for (name, step_size), kernel in kernels.items():
            cap, seed = own["max_iterations"], replicate.seed(name, step_size)
            pair, differences = pair_with_differences(target, kernel, starts, cap, seed)
            iact = epave(centred, differences, moments.variances) / moments.variances
            # X's rate until meeting depends on when it met, so a run of fixed length measures it.
            rate_seed = replicate.seed(name, step_size, "rate")
            rate = cm.sample(target, kernel, centred + moments.mean, 100, rate_seed, thin=100)
            yield replicate.row(
                kernel=name,
                step_size=step_size,
                met=pair.meeting_time is not None,
                iterations=pair.time,
                acceptance=rate.acceptance_rate,
                iact=iact.astype(np.float32),  # far finer than its Monte Carlo error, at half the memory
            )


def binreg_diagonal(shard: Shard[Settings]) -> Rows:
    return _main_experiment(shard, "diagonal", shard.settings["binreg_diagonal"])


def binreg_full(shard: Shard[Settings]) -> Rows:
    return _main_experiment(shard, "full", shard.settings["binreg_full"])
