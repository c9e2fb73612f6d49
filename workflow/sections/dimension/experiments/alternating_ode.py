"""Squared distances on the Gaussian with alternating variances, to set beside their ODE limit."""

import math
from itertools import product

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.dimension.model import stationary_starts
from workflow.sections.dimension.settings import Settings
from workflow.sections.spherical.model import THEORY_COUPLINGS, centred, natural_rwm


def alternating_ode(shard: Shard[Settings]) -> Rows:
    own = shard.settings["alternating_ode"]
    for replicate, dimension, coupling in product(shard, own["dimensions"], THEORY_COUPLINGS):
        target = centred(shard.settings["elliptical"]["variances"], dimension)
        iterations = own["sweeps"] * dimension
        kernel = natural_rwm(target, own["step_size"], coupling)
        starts = stationary_starts(target, replicate, dimension, coupling)
        seed, thin = replicate.seed(dimension, coupling), math.ceil(iterations / 100)
        pair = cm.couple(target, kernel, *starts, iterations, seed, thin=thin)
        trace = pair.squared_distance / target.covariance_trace
        yield replicate.row(dimension=dimension, coupling=coupling, time=pair.times / dimension, trace=trace)
