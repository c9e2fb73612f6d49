"""The stochastic volatility posterior that three sections share."""

from __future__ import annotations  # so that importing this file does not load numba

import numpy as np

import coupled_mcmc as cm
from workflow.sections.svm.settings import Settings


def posterior(settings: Settings) -> tuple[cm.StochasticVolatility, cm.Gaussian]:
    """The target and its Laplace approximation."""
    model = settings["svm"]
    parameters = {name: model[name] for name in ("beta", "phi", "sigma")}
    if model["simulate"]:
        generator = np.random.default_rng(settings["seed"])
        target = cm.StochasticVolatility.simulate(model["simulate"], generator, **parameters)
    elif model["observations"]:
        series = cm.datasets.read_series(model["observations"], model["column"])
        target = cm.StochasticVolatility(series, **parameters)
    else:
        target = cm.StochasticVolatility(cm.datasets.svm_observations(), **parameters)
    return target, cm.laplace(target)
