"""Coupled random walks on elliptical Gaussians."""

from itertools import product

import numpy as np

import coupled_mcmc as cm
from workflow.sections.elliptical.model import autoregression, elliptical_targets
from workflow.sections.elliptical.settings import Settings
from workflow.sections.shard import Cell, Rows, Shard
from workflow.sections.spherical.model import THEORY_COUPLINGS, centred, correlated, natural_rwm


def elliptical_traces(shard: Shard[Settings]) -> Rows:
    own = shard.settings["elliptical_traces"]
    dimension = own["dimension"]
    for replicate in shard:
        targets = elliptical_targets(shard.settings["elliptical"], dimension, replicate.generator("targets"))
        for name, target in targets.items():
            generator, iterations = replicate.generator(name), own["sweeps"][name] * dimension
            x, y = target.sample(generator), target.sample(generator)
            for step_size, coupling in product(own["step_sizes"], THEORY_COUPLINGS):
                kernel, seed = (
                    natural_rwm(target, step_size, coupling),
                    replicate.seed(name, step_size, coupling),
                )
                pair = cm.couple(target, kernel, x, y, iterations, seed, thin=-(-iterations // 250))
                yield replicate.row(
                    target=name,
                    step_size=step_size,
                    coupling=coupling,
                    precision_trace=target.precision_trace,
                    covariance_trace=target.covariance_trace,
                    time=pair.times / dimension,
                    chain=pair.squared_distance / target.covariance_trace,
                )


def elliptical_settling(shard: Shard[Settings]) -> Rows:
    """Reflection on the AR(1) target, for longer and in more dimensions than in `elliptical_traces`."""
    own = shard.settings["elliptical_settling"]
    for replicate, dimension in product(shard, own["dimensions"]):
        target = autoregression(shard.settings["elliptical"]["correlation"], dimension)
        generator, iterations = replicate.generator(dimension), own["sweeps"] * dimension
        x, y = target.sample(generator), target.sample(generator)
        kernel, seed = natural_rwm(target, own["step_size"], "reflection"), replicate.seed(dimension)
        pair = cm.couple(target, kernel, x, y, iterations, seed, thin=-(-iterations // 200))
        yield replicate.row(
            dimension=dimension,
            eccentricity=cm.theory.eccentricity(target.precision_trace, target.covariance_trace, dimension),
            time=pair.times / dimension,
            trace=pair.squared_distance / target.covariance_trace,
        )


def one_step_drift(shard: Shard[Settings]) -> Rows:
    """The change per step in the squared Mahalanobis distance, from fresh states with given moments."""
    own = shard.settings["one_step_drift"]
    dimension, step_size, steps = own["dimension"], own["step_size"], own["steps"]
    cases = {
        "spherical": ([1.0], 1.0, 1.0),
        "unequal": ([1.0], *own["unequal_norms"]),
        "alternating": (shard.settings["elliptical"]["variances"], 1.0, 1.0),
    }
    for (case, (variances, x0, y0)), coupling in product(cases.items(), ("crn", "reflection", "gcrn")):
        target, weights = centred(variances, dimension), 1 / np.resize(variances, dimension)
        kernel = natural_rwm(target, step_size, coupling)
        shape = cm.theory.eccentricity(target.precision_trace, target.covariance_trace, dimension)
        fixed_point = float(cm.theory.fixed_point(coupling, step_size, shape))
        stalls = [fixed_point] if fixed_point < 1 and case != "unequal" else []
        for replicate, (position, cosine) in product(shard, enumerate(own["cosines"] + stalls)):
            generator, change = replicate.generator(case, coupling, position), 0.0
            for index in range(own["pairs"]):
                x, y = correlated(target.sample(generator), target.sample(generator), x0, y0, cosine)
                seed = replicate.seed(case, coupling, position, index)
                pair = cm.couple(target, kernel, x, y, steps, seed, thin=steps)
                change += weights @ ((pair.x - pair.y) ** 2 - (x - y) ** 2) / (steps * own["pairs"])
            cell: Cell = {"case": case, "coupling": coupling, "x0": x0, "y0": y0, "eccentricity": shape}
            yield replicate.row(**cell, cosine=cosine, is_fixed_point=cosine in stalls, change=change)


def elliptical_focus(shard: Shard[Settings]) -> Rows:
    """More pairs for the one case of `elliptical_traces` that decides its claim: reflection on the AR(1)."""
    traces, step_size = shard.settings["elliptical_traces"], shard.settings["elliptical_focus"]["step_size"]
    target = autoregression(shard.settings["elliptical"]["correlation"], traces["dimension"])
    kernel, iterations = (
        natural_rwm(target, step_size, "reflection"),
        traces["sweeps"]["ar1"] * target.dimension,
    )
    shape = cm.theory.eccentricity(target.precision_trace, target.covariance_trace, target.dimension)
    for replicate in shard:
        generator = replicate.generator()
        x, y = target.sample(generator), target.sample(generator)
        pair = cm.couple(target, kernel, x, y, iterations, replicate.seed(), thin=-(-iterations // 250))
        yield replicate.row(eccentricity=shape, chain=pair.squared_distance / target.covariance_trace)
