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
        target = cm.StochasticVolatility.simulate(
            model["simulate"], np.random.default_rng(settings["seed"]), **parameters
        )
    elif model["observations"]:
        target = cm.StochasticVolatility(
            cm.datasets.read_series(model["observations"], model["column"]), **parameters
        )
    else:
        target = cm.StochasticVolatility(cm.datasets.svm_observations(), **parameters)
    return target, cm.laplace(target)
