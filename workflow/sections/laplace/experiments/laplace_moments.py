"""Each chain's first two moments about the Laplace mode, accumulated in pieces to bound memory."""

import numpy as np

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.laplace.model import sampler
from workflow.sections.laplace.settings import Settings
from workflow.sections.svm.model import posterior

_FLOATS_AT_ONCE = 2_000_000


def laplace_moments(shard: Shard[Settings]) -> Rows:
    target, approximation = posterior(shard.settings)
    iterations = shard.settings["laplace_moments"]["iterations"]
    piece = max(1, _FLOATS_AT_ONCE // target.dimension)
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
