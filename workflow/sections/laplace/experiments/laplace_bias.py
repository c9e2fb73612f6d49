"""Pairs with one chain on the posterior and one on its Laplace approximation."""

from collections.abc import Iterator

import coupled_mcmc as cm
from paperwright import Replicate, Rows, Shard
from workflow.sections.internals import Pair
from workflow.sections.laplace.model import sampler
from workflow.sections.laplace.settings import Settings
from workflow.sections.pair_internals import time_averages
from workflow.sections.spherical.model import natural_rwm
from workflow.sections.svm.model import posterior


def _pairs(shard: Shard[Settings], names: list[str]) -> Iterator[tuple[Replicate, str, Pair]]:
    """One chain on the posterior and one on its approximation, from starts that the couplings share."""
    target, approximation = posterior(shard.settings)
    own, walk = shard.settings["laplace_bias"], shard.settings["svm_rwm"]
    kernels = {
        name: natural_rwm(approximation, walk["step_size"], "gcrefl", walk["thresholds"]["gcrefl"])
        if name == "two_scale"
        else natural_rwm(approximation, walk["step_size"], name)
        for name in names
    }
    warm_up, length, thin = own["warm_up"], own["iterations"], own["thin"]
    for replicate in shard:
        generator = replicate.generator()
        start, y = approximation.sample(generator), approximation.sample(generator)
        seed = replicate.seed("warm up")
        x = cm.sample(target, sampler(shard.settings), start, warm_up, seed, thin=warm_up).x
        for name, kernel in kernels.items():
            seed = replicate.seed(name)
            pair = cm.couple(target, kernel, x, y, length, seed, thin=thin, y_target=approximation)
            yield replicate, name, pair


def laplace_bias(shard: Shard[Settings]) -> Rows:
    for replicate, name, pair in _pairs(shard, ["crn", "reflection", "gcrn", "gcrefl", "two_scale"]):
        distance, apart = time_averages(pair, shard.settings["laplace_bias"]["burn_in"])
        shown = slice(None, None, -(-pair.times.size // 500))
        times, trace = pair.times[shown], pair.squared_distance[shown]
        yield replicate.row(coupling=name, distance=distance, apart=apart, time=times, trace=trace)


def laplace_focus(shard: Shard[Settings]) -> Rows:
    """More pairs for the bound on total variation."""
    for replicate, _, pair in _pairs(shard, ["two_scale"]):
        yield replicate.row(apart=time_averages(pair, shard.settings["laplace_bias"]["burn_in"])[1])
