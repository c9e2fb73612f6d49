import numpy as np
import plain
import pytest
from built_in_targets import make
from hypothesis import given
from hypothesis import strategies as st
from monte_carlo import assert_moments

import coupled_mcmc as cm

GAUSSIANS = ["diagonal", "banded", "wide", "dense"]


@pytest.mark.parametrize("kind", ["volatility", "logistic", *GAUSSIANS])
@given(dimension=st.sampled_from([1, 2, 15, 16, 17, 32]) | st.integers(1, 70))
def test_density_and_gradient(kind, dimension):
    generator = np.random.default_rng(dimension)
    target, (density, gradient) = make(kind, dimension, generator)
    x, direction = generator.normal(size=(2, dimension))
    assert target.log_density(x) == pytest.approx(density(x), rel=1e-10)
    np.testing.assert_allclose(target.gradient(x), gradient(x), atol=1e-8)
    slope = (target.log_density(x + 1e-5 * direction) - target.log_density(x - 1e-5 * direction)) / 2e-5
    assert slope == pytest.approx(target.gradient(x) @ direction, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("scale", [0, 1e-300, 50, 1e4, 1e100])
def test_logistic_regression_is_stable_for_any_predictor(scale):
    generator = np.random.default_rng(1)
    design, response = generator.normal(size=(40_000, 2)), generator.integers(2, size=40_000)
    target, (density, gradient) = cm.LogisticRegression(design, response), plain.logistic(design, response)
    x = scale * np.array([1.0, -0.5])
    assert target.log_density(x) == pytest.approx(density(x), rel=1e-10)
    np.testing.assert_allclose(target.gradient(x), gradient(x), rtol=1e-9)


@pytest.mark.parametrize("kind", GAUSSIANS)
def test_gaussian_draws_and_traces(kind):
    generator = np.random.default_rng(2)
    target, (_, gradient) = make(kind, 5, generator)
    precision = np.array([gradient(target.mean - step) for step in np.eye(5)])
    assert target.precision_trace == pytest.approx(np.trace(precision))
    assert target.covariance_trace == pytest.approx(np.trace(np.linalg.inv(precision)))
    assert_moments([target.sample(generator) for _ in range(10_000)], target.mean, np.linalg.inv(precision))


def test_volatility_prior_is_the_stationary_autoregression():
    target, generator = cm.StochasticVolatility(np.ones(3), phi=0.8, sigma=0.6), np.random.default_rng(3)
    covariance = 0.8 ** np.abs(np.subtract.outer(range(3), range(3)))
    assert_moments([target.sample_prior(generator) for _ in range(10_000)], 0, covariance)


def test_laplace_approximation_matches_the_authors_package():
    approximation = cm.laplace(cm.StochasticVolatility(cm.datasets.svm_observations()))
    mode = approximation.mean
    assert [mode @ mode, mode[0], mode[-1]] == pytest.approx([169.76147, -0.172772, 0.802476], abs=1e-5)
    traces = [approximation.precision_trace, approximation.covariance_trace]
    assert traces == pytest.approx([31461.02, 39.37146], rel=1e-6)


def test_laplace_approximation_of_a_gaussian_is_itself():
    target, _ = make("dense", 6, np.random.default_rng(4))
    approximation = cm.laplace(target)
    np.testing.assert_allclose(approximation.mean, target.mean, atol=1e-8)
    np.testing.assert_allclose(approximation.covariance, target.covariance, atol=1e-8)
