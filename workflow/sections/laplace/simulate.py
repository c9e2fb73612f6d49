"""Bias of the Laplace approximation to the stochastic volatility posterior."""

from collections.abc import Iterator

import numpy as np

import coupled_mcmc as cm
from workflow.sections.internals import Pair, time_averages
from workflow.sections.laplace.model import sampler
from workflow.sections.laplace.settings import Settings
from workflow.sections.shard import Replicate, Rows, Shard
from workflow.sections.spherical.model import natural_rwm
from workflow.sections.svm.model import posterior

_FLOATS_AT_ONCE = 2_000_000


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
    for replicate in shard:
        generator = replicate.generator()
        start, y = approximation.sample(generator), approximation.sample(generator)
        warm_up = own["warm_up"]
        x = cm.sample(
            target, sampler(shard.settings), start, warm_up, replicate.seed("warm up"), thin=warm_up
        ).x
        for name, kernel in kernels.items():
            seed = replicate.seed(name)
            pair = cm.couple(
                target, kernel, x, y, own["iterations"], seed, thin=own["thin"], y_target=approximation
            )
            yield replicate, name, pair


def laplace_bias(shard: Shard[Settings]) -> Rows:
    for replicate, name, pair in _pairs(shard, ["crn", "reflection", "gcrn", "gcrefl", "two_scale"]):
        distance, apart = time_averages(pair, shard.settings["laplace_bias"]["burn_in"])
        shown = slice(None, None, -(-pair.times.size // 500))
        yield replicate.row(
            coupling=name,
            distance=distance,
            apart=apart,
            time=pair.times[shown],
            trace=pair.squared_distance[shown],
        )


def laplace_focus(shard: Shard[Settings]) -> Rows:
    """More pairs for the bound on total variation."""
    for replicate, _, pair in _pairs(shard, ["two_scale"]):
        yield replicate.row(apart=time_averages(pair, shard.settings["laplace_bias"]["burn_in"])[1])


def laplace_moments(shard: Shard[Settings]) -> Rows:
    """Each chain's first two moments about the Laplace mode, accumulated in pieces to bound memory."""
    target, approximation = posterior(shard.settings)
    iterations, piece = (
        shard.settings["laplace_moments"]["iterations"],
        max(1, _FLOATS_AT_ONCE // target.dimension),
    )
    for replicate in shard:
        x = approximation.sample(replicate.generator())
        first, second, accepted = np.zeros(x.size), np.zeros((x.size, x.size)), 0.0
        for done in range(0, iterations, piece):
            length = min(piece, iterations - done)
            chain = cm.sample(target, sampler(shard.settings), x, length, replicate.seed(done))
            x, offsets = chain.x, chain.draws - approximation.mean
            first += offsets.sum(axis=0)
            second += offsets.T @ offsets
            accepted += chain.acceptance_rate * length
        # The matrix is symmetric, and single precision is far finer than its Monte Carlo error.
        triangle = (second[np.tril_indices(x.size)] / iterations).astype(np.float32)
        yield replicate.row(first=first / iterations, second=triangle, acceptance=accepted / iterations)


def laplace_approximation(shard: Shard[Settings]) -> Rows:
    """Stored, so that the summary needs no compiled code."""
    approximation = posterior(shard.settings)[1]
    for replicate in shard:
        yield replicate.row(mean=approximation.mean, covariance=approximation.covariance.ravel())
