import math
import pickle
import warnings
from functools import cache

import numba
import numpy as np
import pytest
from monte_carlo import assert_mean
from scipy import special, stats

import coupled_mcmc as cm


def logistic_density(x):
    return -np.sum(x - 1 + 2 * np.log1p(np.exp(1 - x)))


def logistic_gradient(x):
    return -np.tanh((x - 1) / 2)


@cache
def logistic_target(dimension):
    """Independent logistic coordinates with mean 1."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        if dimension == 2:
            return cm.Target(numba.njit(logistic_density), numba.njit(logistic_gradient), dimension)
        return cm.Target(logistic_density, logistic_gradient, dimension)


KERNELS = [
    *(cm.RWM(0.6, coupling=coupling) for coupling in ("gcrefl", "gcrn", "reflection", "crn", "optimal")),
    *(cm.MALA(1.2, coupling=coupling) for coupling in ("reflection", "crn")),
    cm.HMC(1.5, 3),
    *(cm.HugAndHop(1.0, 3, coupling=coupling) for coupling in ("gcrn", "crn")),
]


@pytest.mark.parametrize("kernel", KERNELS, ids=repr)
@pytest.mark.parametrize("dimension", [1, 2, 17])
def test_every_kernel_coupling_and_estimator(kernel, dimension):
    target = logistic_target(dimension)

    def initial(generator):
        return generator.normal(3, 1, dimension)

    def stationary(generator):
        return generator.logistic(1, 1, dimension)

    bounds = cm.convergence(target, kernel, initial, lag=50, replicates=20)
    assert bounds.tv_bound(0) >= 1 > bounds.tv_bound(bounds.burn_in(0.5))
    slowest = int(bounds.meeting_times.max())
    # CRN meets so slowly in 17 dimensions that the default window would take minutes.
    options = {"lag": slowest, "k": slowest, "m": 2 * slowest, "replicates": 40} if slowest > 1e4 else {}
    assert_mean(cm.unbiased_mean(target, kernel, initial, **{"replicates": 100} | options).values, 1)
    assert np.isfinite(cm.asymptotic_variance(target, kernel, stationary, initial, replicates=10).iact).all()
    assert cm.bias_bound(target, cm.laplace(target), kernel, initial, 500, replicates=4).w2_bound > 0


def test_functions_that_numba_cannot_compile_give_one_warning_and_the_same_chain():
    with pytest.warns(cm.NotCompiledWarning) as caught:
        slow = cm.Target(
            lambda x: stats.logistic.logpdf(x, 1).sum(), lambda x: list(1 - 2 * special.expit(x - 1)), 2
        )
    assert len(caught) == 1
    results = [
        cm.unbiased_mean(
            target, cm.MALA(1.2), lambda generator: generator.normal(size=2), replicates=6, lag=3, k=3
        )
        for target in (slow, logistic_target(2))
    ]
    np.testing.assert_allclose(results[0].values, results[1].values)


def test_a_wrong_gradient_is_caught_even_from_the_mode():
    target = cm.Target(lambda x: -0.5 * x @ x, lambda x: x * np.array([-1.0, -1.0, 1.0]), 3)
    with pytest.raises(ValueError, match=r"gradient disagrees.*coordinate 2"):
        cm.sample(target, cm.RWM(1.0), np.zeros(3), 10)


@pytest.mark.parametrize("outside", [-math.inf, math.nan])
def test_proposals_outside_the_support_are_rejected(outside):
    gamma = cm.Target(lambda x: 2 * np.log(x[0]) - x[0] if x[0] > 0 else outside, lambda x: 2 / x - 1, 1)
    for kernel in cm.RWM(3.0), cm.MALA(1.5), cm.HMC(2.0, 3), cm.HugAndHop(1.0, 2):
        draws = cm.sample(gamma, kernel, [1.0], 400_000).draws
        assert draws.min() > 0
        assert_mean(draws.reshape(40, -1).mean(axis=1), 3)
    with pytest.raises(ValueError, match=r"log density is .* at start"):
        cm.sample(gamma, cm.RWM(1.0), [-1.0], 10)


def test_errors_in_a_users_function_reach_the_caller_from_any_thread():
    def reads_too_far(x):
        return -(x[0] ** 2) if x[0] < 1.5 else x[5]

    with pytest.raises(IndexError):
        cm.convergence(
            cm.Target(reads_too_far, lambda x: -2 * x, 1), cm.RWM(2.0), lambda _: [0.0], 100, workers=2
        )
    with pytest.raises(ValueError, match="gradient must return one value per dimension"):
        cm.Target(lambda x: -x @ x, lambda x: -2 * x[:2], 3).gradient(np.ones(3))


def test_a_function_may_overwrite_its_argument():
    def careless(x):
        x -= 1
        return -np.sum(x + 2 * np.log1p(np.exp(-x)))

    chains = (
        cm.sample(target, cm.RWM(1.0), [0, 0], 50)
        for target in (cm.Target(careless, logistic_gradient, 2), logistic_target(2))
    )
    np.testing.assert_allclose(*(chain.draws for chain in chains))


def test_targets_survive_pickling():
    for target in logistic_target(1), cm.Gaussian.from_banded_precision([1], [[2]]):
        assert pickle.loads(pickle.dumps(target)).log_density([0.3]) == target.log_density([0.3])
