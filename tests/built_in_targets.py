"""Random instances of the built-in targets."""

import numpy as np
import plain

import coupled_mcmc as cm


def banded(dimension, bandwidth, generator):
    bands = generator.uniform(-1, 1, (bandwidth + 1, dimension))
    bands[0] += 2 * bandwidth + 2
    lower = sum(np.diag(band[: dimension - k], -k) for k, band in enumerate(bands[:dimension]))
    return bands, np.linalg.inv(lower + np.tril(lower, -1).T)


def make(kind, dimension, generator):
    """A target and its plain counterpart."""
    mean = generator.normal(size=dimension)
    if kind == "volatility":
        returns = mean * (generator.random(dimension) > 0.2)  # some returns are zero
        return cm.StochasticVolatility(returns), plain.volatility(returns)
    if kind == "logistic":
        design, response = (
            generator.normal(size=(2 * dimension + 1, dimension)),
            generator.integers(2, size=2 * dimension + 1),
        )
        return cm.LogisticRegression(design, response), plain.logistic(design, response)
    bands, covariance = banded(dimension, {"diagonal": 0, "wide": 17}.get(kind, 2), generator)
    if kind in ("banded", "wide"):
        return cm.Gaussian.from_banded_precision(mean, bands), plain.gaussian(mean, covariance)
    return cm.Gaussian(mean, np.diag(covariance) if kind == "diagonal" else covariance), plain.gaussian(
        mean, covariance
    )
