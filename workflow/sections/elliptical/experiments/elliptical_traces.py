"""Coupled random walks on the three elliptical Gaussians."""

from itertools import product

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.elliptical.model import elliptical_targets
from workflow.sections.elliptical.settings import Settings
from workflow.sections.spherical.model import THEORY_COUPLINGS, natural_rwm


def elliptical_traces(shard: Shard[Settings]) -> Rows:
    own = shard.settings["elliptical_traces"]
    dimension = own["dimension"]
    for replicate in shard:
        targets = elliptical_targets(shard.settings["elliptical"], dimension, replicate.generator("targets"))
        for name, target in targets.items():
            generator, iterations = replicate.generator(name), own["sweeps"][name] * dimension
            x, y = target.sample(generator), target.sample(generator)
            for step_size, coupling in product(own["step_sizes"], THEORY_COUPLINGS):
                kernel = natural_rwm(target, step_size, coupling)
                seed = replicate.seed(name, step_size, coupling)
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
