"""Propositions 1, 3 and 5 and the advice on steps, each from many fresh states."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.internals import Floats
from workflow.sections.spherical.model import centred, correlated, natural_rwm

Points = Iterator[tuple[str, str, float, float]]  # a case, its coupling, a setting or prediction, and a mean
COUPLINGS = "crn", "reflection", "gcrn"
_STATES = np.array([[[1, 2, 0], [2, -1, 1]], [[1, 0, 1], [-1, 3, 0]], [[3, 1, 1], [1, 1, 2]]], dtype=float)
# Of the odd and the even coordinates. They differ, so that a moment of the wrong order would show.
_X_NORMS, _Y_NORMS, _COSINES = np.array([1.3, 0.8]), np.array([0.7, 1.1]), np.array([0.2, 0.7])
_DRIFT_STEPS = 10  # from each state, too few to move it


def _unit(vector: Floats) -> Floats:
    return vector / np.linalg.norm(vector)


def _correlations(own: dict[str, Any], variances: Floats, generator: np.random.Generator) -> Points:
    """A flat target accepts every proposal, which shows the noises. A surrogate gives the gradients."""
    flat, shape = centred([1e20], 3), centred(variances, 3)
    for (index, (x, y)), coupling in product(enumerate(_STATES), COUPLINGS):
        n_x, n_y, e = _unit(shape.gradient(x)), _unit(shape.gradient(y)), _unit(x - y)
        predicted: Any = {"crn": n_x @ n_y, "reflection": n_x @ n_y - 2 * (n_x @ e) * (n_y @ e), "gcrn": 1.0}
        kernel = cm.RWM(1.0, None, coupling, 0, surrogate=shape)
        pairs = (cm.couple(flat, kernel, x, y, 1, generator) for _ in range(own["pairs"]))
        products = [(pair.x - x) @ n_x * ((pair.y - y) @ n_y) for pair in pairs]
        yield str(index), coupling, predicted[coupling], float(np.mean(products))


def _fluctuations(own: dict[str, Any], variances: Floats, generator: np.random.Generator) -> Points:
    for dimension, coupling in product(own["dimensions"], COUPLINGS):
        kernel, squares = natural_rwm(sphere := centred([1.0], dimension), own["step_size"], coupling), []
        for _ in range(own["pairs"]):
            x, y = generator.standard_normal((2, dimension))
            new = cm.couple(sphere, kernel, x, y, 1, generator)
            changes = new.x @ new.x - x @ x, new.y @ new.y - y @ y, new.x @ new.y - x @ y
            squares.append(np.sum(np.square(changes)))
        yield str(dimension), coupling, dimension, float(np.mean(squares))


def _drifts(own: dict[str, Any], variances: Floats, generator: np.random.Generator) -> Points:
    dimension, target = own["dimension"], centred(variances, own["dimension"])
    weights = np.resize(variances, dimension) ** np.array([[1.0], [0.0], [-1.0]])  # the orders -1, 0 and 1
    weights /= weights.sum(axis=1, keepdims=True)
    blocks = _X_NORMS, _Y_NORMS, _COSINES * np.sqrt(_X_NORMS * _Y_NORMS)
    moments = [weights @ np.resize(each, dimension) for each in blocks]
    shape = cm.theory.eccentricity(target.precision_trace, target.covariance_trace, dimension)
    state: list[Any] = [np.resize(each, dimension) for each in (_X_NORMS, _Y_NORMS, _COSINES)]
    for coupling in COUPLINGS:
        kernel, changes = natural_rwm(target, own["step_size"], coupling), []
        for _ in range(own["pairs"]):
            x, y = correlated(target.sample(generator), target.sample(generator), *state)
            new = cm.couple(target, kernel, x, y, _DRIFT_STEPS, generator, thin=_DRIFT_STEPS)
            changes.append([weights @ (new.x**2 - x**2), weights @ (new.x * new.y - x * y)])
        found = np.mean(changes, axis=0) / (_DRIFT_STEPS * kernel.step_size**2)
        drift = cm.theory.elliptical_drift(
            coupling, own["step_size"], moments[0], moments[1], moments[2], shape
        )
        for form, predicted, simulated in ("norm", drift.alpha_x, found[0]), ("inner", drift.beta, found[1]):
            for order in range(3):
                yield f"{form}_{order - 1}", coupling, predicted[order], simulated[order]


def _contraction(own: dict[str, Any], variances: Floats, generator: np.random.Generator) -> Points:
    """The fall per step in the squared Mahalanobis distance, over a fifth of a sweep."""
    target, length = centred(variances, own["dimension"]), own["dimension"] // 5
    for step_size in own["step_sizes"]:
        kernel, falls = natural_rwm(target, step_size, "gcrn"), []
        for _ in range(math.ceil(own["pairs"] / 20)):
            x, y = target.sample(generator), target.sample(generator)
            new = cm.couple(target, kernel, x, y, length, generator, thin=length)
            falls.append(2 * (target.log_density(new.x - new.y) - target.log_density(x - y)) / length)
        yield f"{step_size:g}", "gcrn", step_size, float(np.mean(falls))


def single_steps(shard: Shard[Any]) -> Rows:
    own = shard.settings["single_steps"]
    variances = np.array(shard.settings["elliptical"]["variances"], float)
    checks = {
        "correlation": _correlations,
        "fluctuation": _fluctuations,
        "drift": _drifts,
        "step": _contraction,
    }
    for replicate, (name, check) in product(shard, checks.items()):
        for case, coupling, horizontal, value in check(own, variances, replicate.generator(name)):
            yield replicate.row(panel=name, case=case, coupling=coupling, horizontal=horizontal, value=value)
