"""Batch means, with the batch length that the R package mcmcse would choose.

No Python package has that rule: Liu, Vats and Flegal (2022), "Batch size selection for variance
estimators in MCMC", Methodology and Computing in Applied Probability 24.
"""

import math

import numpy as np
from scipy import linalg

from workflow.sections.internals import Floats


def best_batch_length(chain: Floats) -> int:
    """The length with the least mean squared error, if the chain is the autoregression that AIC picks."""
    size, centred = chain.size, chain - chain.mean()
    lags = np.arange(min(size - 1, int(10 * math.log10(size))) + 1)
    covariances = np.array([centred[lag:] @ centred[: size - lag] for lag in lags]) / size
    if not covariances[0] > 0:
        return 1
    innovations = np.diag(linalg.cholesky(linalg.toeplitz(covariances))) ** 2  # of each order
    order = int(np.argmin(size * np.log(innovations) + 2 * lags))
    if order == 0:
        return 1
    weights = linalg.solve_toeplitz(covariances[:order], covariances[1 : order + 1])
    variance = innovations[order] / (1 - weights.sum()) ** 2
    # The sum of k times the covariance at lag k, which sets the bias, follows from the model's recursion.
    early = np.convolve(lags[1:], covariances)[:order]
    moment = weights @ (early + lags[1 : order + 1] * (variance - covariances[0]) / 2) / (1 - weights.sum())
    return max(1, min(size // 10, int(np.cbrt(size * (2 * moment / variance) ** 2))))


def batch_means(chain: Floats, length: int) -> float:
    batches = chain[: chain.size // length * length].reshape(-1, length)
    return length * float(batches.mean(axis=1).var(ddof=1))


def asymptotic_variances(chain: Floats) -> tuple[float, float]:
    """By plain batch means, and with the lugsail correction (Vats and Flegal, 2022), mcmcse's default."""
    length = best_batch_length(chain)
    plain = batch_means(chain, length)
    return plain, 2 * plain - batch_means(chain, max(1, length // 3))
