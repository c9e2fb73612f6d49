"""Meeting times of two-scale GCRefl on two posteriors, with surrogates of falling quality."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

import coupled_mcmc as cm
from paperwright import Replicate, Rows, Shard, meeting
from workflow.sections.binreg.diagonal import diagonal_regression
from workflow.sections.elliptical.model import autoregression
from workflow.sections.internals import BaseTarget, Floats
from workflow.sections.spherical.model import centred, natural_rwm
from workflow.sections.svm.model import posterior

_DRAWS = 200  # at which an angle is measured
_POOR = 20  # in d sin^2: beyond it a pair is slow, and a few show that


def _blurred(fitted: cm.Gaussian, scales: Floats, share: float) -> cm.Gaussian:
    """Move a share of the precision's trace to a sphere, in the coordinates of the preconditioner."""
    precision = np.linalg.inv(fitted.covariance)
    level = np.mean(np.diag(precision) * scales**2)
    precision = (1 - share) * precision + share * level * np.diag(scales**-2)
    if np.abs(np.triu(precision, 2)).max() > 1e-9 * precision.max():
        covariance = np.linalg.inv(precision)
        return cm.Gaussian(fitted.mean, (covariance + covariance.T) / 2)
    bands = [np.diag(precision), np.append(np.diag(precision, -1), 0)]  # which make a step cost O(d)
    return cm.Gaussian.from_banded_precision(fitted.mean, bands)


def _squared_sine(target: BaseTarget, surrogate: BaseTarget, scales: Floats, draws: Floats) -> float:
    true, read = (scales * np.array([each.gradient(x) for x in draws]) for each in (target, surrogate))
    cosines = np.sum(true * read, axis=1) / np.linalg.norm(true, axis=1) / np.linalg.norm(read, axis=1)
    return float(1 - np.mean(cosines**2))


def _models(
    shard: Shard[Any],
) -> Iterator[tuple[str, BaseTarget, cm.Gaussian, cm.RWM, dict[str, BaseTarget]]]:
    """Each with a fitted Gaussian, the original's kernel, and the surrogates that a user has at hand."""
    settings, walk = shard.settings, shard.settings["svm_rwm"]
    volatility, fitted = posterior(settings)
    kernel = natural_rwm(fitted, walk["step_size"], "gcrefl", walk["thresholds"]["gcrefl"])
    prior = autoregression(settings["svm"]["phi"], volatility.dimension)  # only gradients' directions matter
    yield "volatility", volatility, fitted, kernel, {"laplace": fitted, "prior": prior}

    sonar, fitted, scales = diagonal_regression(shard)
    kernel = cm.RWM(settings["surrogate_meeting"]["sonar_step"], scales)
    at_hand = {"moments": fitted, "laplace": cm.laplace(sonar), "prior": centred([1.0], sonar.dimension)}
    yield "sonar", sonar, fitted, kernel, dict(at_hand)


def surrogate_meeting(shard: Shard[Any]) -> Rows:
    own = shard.settings["surrogate_meeting"]
    for model, target, fitted, exact, surrogates in _models(shard):
        scales = (
            np.ones(target.dimension) if exact.preconditioner is None else np.asarray(exact.preconditioner)
        )
        surrogates |= {f"blurred_{share:g}": _blurred(fitted, scales, share) for share in own["blurs"]}
        explorer, seed = cm.HMC(1.5, 10, np.linalg.cholesky(fitted.covariance)), shard.settings["seed"]
        start = fitted.sample(Replicate(seed, shard.experiment, 0).generator(model))
        draws = cm.sample(target, explorer, start, 2 * _DRAWS, seed).draws[_DRAWS:]
        cases = {
            "exact": (exact, 0.0),
            "none": (replace(exact, coupling="reflection", threshold=None), math.nan),
        }
        for name, each in surrogates.items():
            cases[name] = replace(exact, surrogate=each), _squared_sine(target, each, scales, draws)

        for name, (kernel, squared_sine) in cases.items():
            is_good, cap = target.dimension * squared_sine <= _POOR, own["max_iterations"]
            for replicate in (each for each in shard if is_good or each.index < own["poor_replicates"]):
                generator = replicate.generator(model, name)
                x, y = fitted.sample(generator), fitted.sample(generator)
                pair = cm.couple(target, kernel, x, y, cap, generator, thin=cap)
                cell = {"target": model, "dimension": target.dimension, "surrogate": name}
                yield replicate.row(**cell, squared_sine=squared_sine, **meeting(pair))
