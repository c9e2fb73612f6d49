"""Hug and Hop against HMC, on the stochastic volatility model."""

import math
from dataclasses import replace
from itertools import product

import coupled_mcmc as cm
from workflow.sections.hug_hop.model import hug_and_hop, never_meeting, pair_runner
from workflow.sections.hug_hop.settings import Settings
from workflow.sections.shard import Rows, Shard, meeting
from workflow.sections.spherical.model import natural_rwm
from workflow.sections.svm.model import posterior

_ACCEPTANCE_RUN = 500


def hug_hop_convergence(shard: Shard[Settings]) -> Rows:
    own = shard.settings["hug_hop_convergence"]
    target, approximation = posterior(shard.settings)
    walk, lag = shard.settings["svm_rwm"], own["lag"]
    rwm = natural_rwm(approximation, walk["step_size"], "gcrn", walk["thresholds"]["gcrn"])
    hug_hop = hug_and_hop(shard.settings, shard.settings["hug_hop"])
    hmc = cm.HMC(**own["hmc"], rwm_step_size=rwm.step_size, threshold=rwm.threshold)
    # HMC at Hug's integration time, to test an explanation of the acceptance rate that was published.
    longer = replace(hmc, integration_time=hug_hop.integration_time)
    for replicate, (method, kernel) in product(shard, [("hug_hop", hug_hop), ("hmc", hmc)]):
        generator = replicate.generator(method)
        x, y = target.sample_prior(generator), target.sample_prior(generator)
        x = cm.sample(target, kernel, x, lag, replicate.seed(method, "lag"), thin=lag).x
        pair = cm.couple(target, kernel, x, y, own["max_iterations"], replicate.seed(method))
        rates = cm.sample(
            target, kernel, x, _ACCEPTANCE_RUN, replicate.seed(method, "rates")
        ).acceptance_rates
        if kernel is hmc:
            rates["hmc_longer"] = cm.sample(
                target, longer, x, _ACCEPTANCE_RUN, replicate.seed("longer")
            ).acceptance_rate
        columns = {move: rates.get(move, math.nan) for move in ("hug", "hop", "hmc", "hmc_longer")}
        yield replicate.row(method=method, **meeting(pair), trace=pair.squared_distance, **columns)


def hug_hmc_integration_time(shard: Shard[Settings]) -> Rows:
    own = shard.settings["hug_hmc_integration_time"]
    run, iterations = pair_runner(shard.settings), own["iterations"]
    for replicate, method, time in product(shard, ("hug_hop", "hmc"), own["integration_times"]):
        kernel = never_meeting(shard.settings, method, time, max(1, round(time / own["step_size"])))
        pair = run(kernel, iterations, -(-iterations // 100), replicate, method, time)
        yield replicate.row(
            method=method, integration_time=time, time=pair.times, trace=pair.squared_distance
        )


def hug_hmc_tuning(shard: Shard[Settings]) -> Rows:
    own = shard.settings["hug_hmc_tuning"]
    run, checkpoints = pair_runner(shard.settings), own["checkpoints"]
    for replicate, (method, times), steps in product(shard, own["integration_times"].items(), own["steps"]):
        for time in times:
            kernel = never_meeting(shard.settings, method, time, steps)
            pair = run(kernel, max(checkpoints), 1, replicate, method, time, steps)
            for checkpoint in checkpoints:
                cell = {"method": method, "integration_time": time, "steps": steps, "checkpoint": checkpoint}
                start, end = pair.squared_distance[[0, checkpoint]]
                yield replicate.row(**cell, start=start, squared_distance=end)


def hop_threshold(shard: Shard[Settings]) -> Rows:
    own = shard.settings["hop_threshold"]
    run, cap = pair_runner(shard.settings), own["max_iterations"]
    for replicate, threshold in product(shard, own["thresholds"]):
        kernel = hug_and_hop(shard.settings, shard.settings["hug_hop"] | {"threshold": threshold})
        yield replicate.row(threshold=threshold, **meeting(run(kernel, cap, cap, replicate, threshold)))


def hop_coupling(shard: Shard[Settings]) -> Rows:
    own = shard.settings["hop_coupling"]
    run, cap = pair_runner(shard.settings), own["max_iterations"]
    for replicate, coupling in product(shard, ("crn", "gcrn")):
        kernel = hug_and_hop(shard.settings, shard.settings["hug_hop"] | {"coupling": coupling})
        pair = run(kernel, cap, own["thin"], replicate, coupling)
        yield replicate.row(coupling=coupling, **meeting(pair), trace=pair.squared_distance)
