"""Acceptance rates and drifts against quadrature, simulation and the paper's own closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

from coupled_mcmc import theory

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

COUPLINGS = ["crn", "reflection", "gcrn", "optimal"]
quick = settings(derandomize=True, deadline=None, max_examples=60, database=None)
steps, norms, cosines = st.floats(0.01, 50), st.floats(0, 10), st.floats(-1, 1)


def both_accept(step, x, y, rho):
    """Integrate out Z2 exactly and Z1 by adaptive quadrature, in logs."""
    a, b, shift = step * np.sqrt(x), step * np.sqrt(y), step**2 / 2
    deviation = b * np.sqrt(1 - rho**2)

    def log_integrand(z):
        cap, mean = np.minimum(0, a * z - shift), b * rho * z - shift
        if deviation == 0:
            return np.minimum(cap, mean) - z**2 / 2
        score = (cap - mean) / deviation
        below = mean + deviation**2 / 2 + special.log_ndtr(score - deviation)
        return np.logaddexp(cap + special.log_ndtr(-score), below) - z**2 / 2

    grid = np.linspace(-60, 60, 2401)
    peak = grid[log_integrand(grid).argmax()]
    top, kinks = log_integrand(peak), [0, peak, shift / a, shift / b]
    value, _ = integrate.quad(
        lambda z: np.exp(log_integrand(z) - top), peak - 12, peak + 12, points=kinks, epsabs=0, epsrel=1e-11
    )
    return value * np.exp(top) / np.sqrt(2 * np.pi)


@pytest.mark.parametrize("step", [0.05, 1.0, 2.38, 10.0, 50.0])
@pytest.mark.parametrize(("x", "y"), [(1, 1), (1.5, 0.5), (4, 9), (2, 2.001)])
def test_rates_match_quadrature_in_relative_terms(step, x, y):
    rho = np.array([-1, -0.6, 0, 0.7, 0.999, 1])
    expected = [step**2 * both_accept(step, x, y, value) for value in rho]
    assert_allclose(theory.jump_concordance("crn", step, x, y, rho), expected, rtol=1e-8)
    assert_allclose(theory.jump_concordance("gcrn", step, x, y, rho), expected[-1], rtol=1e-8)
    assert_allclose(theory.acceptance_rate(step, x), both_accept(step, x, x, 1), rtol=1e-8)


def test_spherical_reflection_uses_the_published_correlation():
    x, y, rho = 1.5, 0.5, 0.3
    v = rho * np.sqrt(x * y)
    correlation = (2 * x * y - (x + y) * v) / (np.sqrt(x * y) * (x + y - 2 * v))
    assert_allclose(
        theory.jump_concordance("reflection", 2, x, y, rho), 4 * both_accept(2, x, y, correlation)
    )


def test_stationary_reflection_degrades_with_eccentricity():
    expected = 4 * both_accept(2, 1, 1, 0.2 + 0.8 / 3)
    assert_allclose(theory.jump_concordance("reflection", 2, rho=0.2, eccentricity=3), expected)


@pytest.mark.parametrize("x", [0.01, 0.6, 1.7])
def test_radial_drift_matches_quadrature(x):
    step, spread = 1.8, 1.8 * np.sqrt(x)

    def change(z):
        return (step**2 - 2 * spread * z) * np.exp(min(0, spread * z - step**2 / 2) - z**2 / 2)

    value, _ = integrate.quad(change, -12, 12, points=[step**2 / 2 / spread], epsabs=1e-12)
    assert_allclose(theory.radial_drift(step, x), value / np.sqrt(2 * np.pi))


@pytest.mark.parametrize("coupling", ["crn", "reflection", "gcrn"])
def test_elliptical_drift_matches_one_step_of_the_chains(coupling):
    rng = np.random.default_rng(1)
    dimension, draws, step = 400, 10_000, 1.5
    precision = np.tile([1.0, 0.2], dimension // 2)
    # The blocks differ in scale and in cosine, so that mixing up two orders changes the answer.
    x = rng.standard_normal(dimension) * np.tile([1.3, 1.2], dimension // 2)
    y = x * np.tile([0.1, 1.6], dimension // 2) + 0.6 * rng.standard_normal(dimension)
    gradient_x, gradient_y, mirror = (u / np.linalg.norm(u) for u in (precision * x, precision * y, x - y))
    noise_x = noise_y = rng.standard_normal((draws, dimension))
    if coupling == "reflection":
        noise_y = noise_x - 2 * np.outer(noise_x @ mirror, mirror)
    if coupling == "gcrn":
        shared = rng.standard_normal(draws)
        noise_x, noise_y = (noise_x + np.outer(shared - noise_x @ n, n) for n in (gradient_x, gradient_y))
    h, log_uniform = step / np.sqrt(precision.sum()), np.log(rng.random(draws))

    def move(state, noise):
        proposal = state + h * noise
        return np.where((log_uniform < (state**2 - proposal**2) @ precision / 2)[:, None], proposal, state)

    new_x, new_y = move(x, noise_x), move(y, noise_y)
    powers = precision[:, None] ** np.arange(-1.0, 3)
    moments = [(product @ powers[:, 1:]) / powers[:, :3].sum(axis=0) for product in (x * x, y * y, x * y)]
    eccentricity = theory.eccentricity(precision.sum(), np.sum(1 / precision), dimension)
    drift = theory.elliptical_drift(coupling, step, *moments, eccentricity)
    for predicted, change in [
        (drift.alpha_x, new_x**2 - x**2),
        (drift.alpha_y, new_y**2 - y**2),
        (drift.beta, new_x * new_y - x * y),
        (drift.gamma, (new_x - new_y) ** 2 - (x - y) ** 2),
    ]:
        sample = change @ powers[:, :3] / (h**2 * powers[:, :3].sum(axis=0))
        assert np.all(np.abs(sample.mean(axis=0) - predicted) < 4 * stats.sem(sample))
    reflected = gradient_y - 2 * (gradient_y @ mirror) * mirror
    exact = {"crn": gradient_x @ gradient_y, "reflection": gradient_x @ reflected, "gcrn": 1}
    assert_allclose(drift.correlation, exact[coupling])


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_spherical_drifts_are_elliptical_ones_with_equal_orders(coupling):
    step = np.array([0.5, 2.38])
    drift = theory.elliptical_drift(coupling, step, [2.0] * 3, [0.5] * 3, [0.3] * 3)
    assert drift.beta.shape == (3, 2)
    assert_allclose(step**2 * drift.alpha_y[0], theory.radial_drift(step, 0.5))
    assert_allclose(step**2 * drift.gamma[2], theory.distance_drift(coupling, step, 2, 0.5, 0.3))


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_edges(coupling):
    step = np.array([[0.01], [2.38], [50]])
    x = np.array([0, 1e-300, 0.3, 1, 7])
    assert np.all(theory.distance_drift(coupling, step, x, x, 1) == 0)
    assert_allclose(theory.jump_concordance(coupling, step, rho=1), theory.esjd(step))
    at_mode = theory.distance_drift(coupling, step, 1, 0, 0)
    for rho in (-1, 0.5, 1):
        near_mode = theory.distance_drift(coupling, step, 1, 1e-30, rho)
        assert np.all(np.abs(near_mode - at_mode) < 1e-9 * theory.esjd(step))
    assert theory.jump_concordance(coupling, step, rho=[0, 0.5], eccentricity=[[[1]], [[2]]]).shape == (
        2,
        3,
        2,
    )


def test_limits_at_the_mode_and_far_from_it():
    assert_allclose(theory.acceptance_rate(2, [0.0, -0.0]), np.exp(-2))
    assert_allclose(theory.radial_drift(2, 0), 4 * np.exp(-2))
    assert_allclose(theory.radial_drift(50, 1e20), -2 * 50 * 1e10 / np.sqrt(2 * np.pi))


@quick
@given(steps, norms, norms, cosines)
def test_gcrn_beats_product_couplings_and_optimal_beats_all(step, x, y, rho):
    crn, reflection, gcrn, optimal = (theory.jump_concordance(name, step, x, y, rho) for name in COUPLINGS)
    assert min(crn, reflection) >= 0
    assert max(crn, reflection) <= gcrn * (1 + 1e-9) + 1e-300
    assert gcrn <= optimal * (1 + 1e-9) + 1e-300


@quick
@given(st.sampled_from(COUPLINGS), steps, norms, norms, cosines)
def test_distance_drift_is_symmetric(coupling, step, x, y, rho):
    forward, backward = (theory.distance_drift(coupling, step, *pair, rho) for pair in ((x, y), (y, x)))
    assert backward == pytest.approx(forward, rel=1e-6, abs=1e-7)
