"""Convergence of the random walk on the stochastic volatility model."""

import math

import coupled_mcmc as cm
from workflow.sections.shard import Rows, Shard, meeting
from workflow.sections.spherical.model import natural_rwm
from workflow.sections.svm.model import posterior
from workflow.sections.svm.settings import Settings


def svm_convergence(shard: Shard[Settings]) -> Rows:
    own = shard.settings["svm_convergence"]
    target, approximation = posterior(shard.settings)
    walk, lag = shard.settings["svm_rwm"], own["lag"]
    kernels = {
        coupling: natural_rwm(approximation, walk["step_size"], coupling, threshold)
        for coupling, threshold in walk["thresholds"].items()
    }
    for replicate in shard:
        generator = replicate.generator()
        x, y = target.sample_prior(generator), target.sample_prior(generator)
        head_start = cm.sample(
            target, kernels["gcrn"], x, lag, replicate.seed("lag"), thin=lag
        )  # serves both
        for coupling, kernel in kernels.items():
            cap, seed = own["max_iterations"], replicate.seed(coupling)
            pair = cm.couple(target, kernel, head_start.x, y, cap, seed, thin=own["thin"])
            yield replicate.row(
                method=coupling, **meeting(pair), trace=pair.squared_distance, acceptance=pair.acceptance_rate
            )


def svm_baselines(shard: Shard[Settings]) -> Rows:
    own = shard.settings["svm_baselines"]
    target, approximation = posterior(shard.settings)
    step_size, iterations = shard.settings["svm_rwm"]["step_size"], own["iterations"]
    for replicate in shard:
        generator = replicate.generator()
        x, y = approximation.sample(generator), target.sample_prior(generator)
        for coupling, threshold in ("crn", 0), ("reflection", math.inf):
            kernel = natural_rwm(approximation, step_size, coupling, threshold)
            pair = cm.couple(target, kernel, x, y, iterations, replicate.seed(coupling), thin=own["thin"])
            yield replicate.row(
                method=coupling,
                **meeting(pair),
                trace=pair.squared_distance,
                dimension=target.dimension,
                precision_trace=approximation.precision_trace,
                covariance_trace=approximation.covariance_trace,
            )


def svm_threshold(shard: Shard[Settings]) -> Rows:
    own = shard.settings["svm_threshold"]
    target, approximation = posterior(shard.settings)
    step_size, cap = shard.settings["svm_rwm"]["step_size"], own["max_iterations"]
    for replicate in shard:
        for coupling, thresholds in own["thresholds"].items():
            for threshold in thresholds:
                kernel = natural_rwm(approximation, step_size, coupling, threshold)
                generator = replicate.generator(coupling, threshold)
                x, y = approximation.sample(generator), approximation.sample(generator)
                pair = cm.couple(target, kernel, x, y, cap, replicate.seed(coupling, threshold), thin=cap)
                yield replicate.row(
                    coupling=coupling, threshold=threshold, h=kernel.step_size, **meeting(pair)
                )
