"""Nothing may assume that parameters are near 0 and of size 1, or that densities have double precision."""

import numpy as np
import pytest
from monte_carlo import assert_mean

import coupled_mcmc as cm

UNITS = [(0.0, 1e-8), (0.0, 1e8), (1.0, 1e-7), (-3e7, 1.0), (1e11, 1e6)]
DATA = np.linspace(1, 4, 400, dtype=np.float32)


def logistic(centre, scale, gradient_factor=1.0):
    """Its curvature at the mode is 1 / (2 scale^2). With no factor, it has no gradient."""

    def log_density(x):
        return -2 * np.sum(np.logaddexp((x - centre) / scale / 2, (centre - x) / scale / 2))

    def gradient(x):
        return -gradient_factor * np.tanh((x - centre) / scale / 2) / scale

    return cm.Target(log_density, gradient if gradient_factor else None, 2)


def in_single_precision(gradient_factor):
    """A normal mean, whose posterior has variance 1 / 400."""

    def log_density(x):
        return np.float32(-3000) - np.sum((DATA - np.float32(x[0])) ** 2) / np.float32(2)

    def gradient(x):
        return gradient_factor * np.sum(DATA - np.float32(x[0]))

    return cm.Target(log_density, gradient if gradient_factor else None, 1)


@pytest.mark.parametrize(("centre", "scale"), UNITS)
def test_the_gradient_check_tells_right_from_wrong(centre, scale):
    start = [centre, centre]
    assert cm.sample(logistic(centre, scale), cm.RWM(scale), start, 100).acceptance_rate > 0
    with pytest.raises(ValueError, match="gradient disagrees"):
        cm.sample(logistic(centre, scale, 1.05), cm.RWM(scale), start, 100)


@pytest.mark.parametrize(("centre", "scale"), UNITS)
def test_finite_differences_are_close_to_the_gradient(centre, scale):
    point = centre + scale * np.array([0.7, -2.0])
    exact = logistic(centre, scale).gradient(point)
    np.testing.assert_allclose(logistic(centre, scale, None).gradient(point), exact, rtol=0.01)


@pytest.mark.parametrize("gradient_factor", [1.0, None])
@pytest.mark.parametrize(("centre", "scale"), UNITS)
def test_laplace(centre, scale, gradient_factor):
    approximation = cm.laplace(logistic(centre, scale, gradient_factor))
    np.testing.assert_allclose((approximation.mean - centre) / scale, 0, atol=0.01)
    np.testing.assert_allclose(approximation.covariance / scale**2, 2 * np.eye(2), atol=0.02)


@pytest.mark.parametrize("kind", [cm.RWM, cm.MALA])
def test_tune_on_mixed_units(kind):
    centre, scale = np.array([2e-6, 5e9]), np.array([1e-8, 1e8])
    target = logistic(centre, scale)
    draws = cm.sample(target, cm.tune(target, [0, 0], kind), centre, 40_000).draws
    assert_mean((((draws - centre) / scale) ** 2).reshape(40, -1, 2).mean(axis=1), np.pi**2 / 3)


@pytest.mark.parametrize("gradient_factor", [1.0, None])
def test_single_precision(gradient_factor):
    target = in_single_precision(gradient_factor)
    assert cm.laplace(target).covariance.item() == pytest.approx(1 / 400, rel=0.05)
    assert_mean(cm.unbiased_mean(target).values, 2.5)


def test_a_wrong_gradient_is_caught_in_single_precision():
    with pytest.raises(ValueError, match="gradient disagrees"):
        cm.sample(in_single_precision(1.3), cm.RWM(0.1), [2.5], 10)
