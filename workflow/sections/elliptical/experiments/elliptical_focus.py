"""More pairs for the one case of `elliptical_traces` that decides its claim: reflection on the AR(1)."""

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.elliptical.model import autoregression
from workflow.sections.elliptical.settings import Settings
from workflow.sections.spherical.model import natural_rwm


def elliptical_focus(shard: Shard[Settings]) -> Rows:
    traces, step_size = shard.settings["elliptical_traces"], shard.settings["elliptical_focus"]["step_size"]
    target = autoregression(shard.settings["elliptical"]["correlation"], traces["dimension"])
    kernel = natural_rwm(target, step_size, "reflection")
    iterations = traces["sweeps"]["ar1"] * target.dimension
    shape = cm.theory.eccentricity(target.precision_trace, target.covariance_trace, target.dimension)
    for replicate in shard:
        generator = replicate.generator()
        x, y = target.sample(generator), target.sample(generator)
        pair = cm.couple(target, kernel, x, y, iterations, replicate.seed(), thin=-(-iterations // 250))
        yield replicate.row(eccentricity=shape, chain=pair.squared_distance / target.covariance_trace)
