"""Optimal step sizes, the paper's exact values, and refusal of bad input."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from coupled_mcmc import theory

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RADII = np.linspace(0, 2, 201)


def test_optimal_step_size():
    step = theory.optimal_step_size()
    assert round(step, 4) == 2.3812
    assert round(theory.acceptance_rate(step), 3) == 0.234
    assert np.all(theory.esjd([step - 1e-5, step + 1e-5]) < theory.esjd(step))


def test_worst_convergence_efficiencies():
    worst = theory.convergence_efficiency([[2.38], [np.sqrt(2)]], RADII).min(axis=1)
    assert_allclose(worst, [0.4533, 0.8655], rtol=0, atol=5e-5)


def test_acceptance_at_the_optimal_convergence_step():
    rates = theory.acceptance_rate(theory.optimal_convergence_step(RADII), RADII)
    assert_allclose([rates.min(), np.median(rates), rates.max()], [0.340, 0.355, 0.368], rtol=0, atol=5e-4)


def test_convergence_limits():
    assert_allclose(theory.optimal_convergence_step(0), np.sqrt(2), rtol=1e-6)
    near = 1 + np.array([-1e-4, -1e-13, 1e-13, 1e-4])
    assert_allclose(theory.optimal_convergence_step(near), theory.optimal_convergence_step(1), rtol=1e-4)
    assert_allclose(theory.convergence_efficiency(3, near), theory.convergence_efficiency(3, 1), rtol=1e-4)
    assert 0 < theory.convergence_efficiency(50, 1) < 1e-100


@pytest.mark.parametrize("x", [0.2, 3.0, 1e4])
def test_convergence_efficiency_matches_a_fine_grid(x):
    steps = np.geomspace(0.1, 1000, 20_001)
    speed = np.abs(theory.radial_drift(steps, x))
    assert_allclose(theory.convergence_efficiency(steps, x), speed / speed.max(), rtol=0, atol=1e-6)


@pytest.mark.parametrize("coupling", ["gcrn", "optimal"])
@pytest.mark.parametrize("limit", [1.0, 2.4, 5.0, 50.0])
def test_no_step_on_a_fine_grid_contracts_more(coupling, limit):
    y, rho = np.array([[0], [0.01], [0.5], [0.999], [1.2], [2], [30]]), np.array([-1, 0, 0.8, 0.99, 1])
    step, drift = theory.optimal_contraction(coupling, y, rho, limit)
    trials = np.geomspace(1e-5, limit, 3000)[:, None, None]
    assert np.all((step > 0) & (step <= limit))
    assert_allclose(drift, theory.distance_drift(coupling, step, 1, y, rho))
    assert np.all(drift <= theory.distance_drift(coupling, trials, 1, y, rho).min(axis=0) * (1 - 1e-7))


@pytest.mark.parametrize("coupling", ["gcrn", "optimal"])
def test_stationary_chains_contract_best_at_the_mixing_step_unless_equal(coupling):
    step, drift = theory.optimal_contraction(coupling, 1, [0, 1])
    best = theory.optimal_step_size()
    assert_allclose(step, [best, np.nan], rtol=1e-6)
    assert_allclose(drift, [-2 * theory.esjd(best), 0])


def test_eccentricity():
    assert_allclose(theory.eccentricity(1 + 1 / 24, 25, 2), 625 / 96)
    assert theory.eccentricity(1 / 49, 49, 1) == 1  # The product rounds to just below 1.


def test_meeting_probability_is_the_overlap_of_the_proposals():
    points = np.linspace(-5, 5, 20_001)
    overlap = np.exp(-np.maximum(points**2, (points - 0.6) ** 2) / (2 * 0.5**2)) / (0.5 * np.sqrt(2 * np.pi))
    assert_allclose(theory.meeting_probability([0.36, 0], 0.5), [np.trapezoid(overlap, points), 1], rtol=1e-6)


@pytest.mark.parametrize(
    ("function", "arguments", "name"),
    [
        (theory.esjd, (0,), "step_size"),
        (theory.esjd, ("2",), "step_size"),
        (theory.esjd, (None,), "step_size"),
        (theory.acceptance_rate, (1, [1, np.nan]), "x"),
        (theory.meeting_probability, (-1, 1), "squared_distance"),
        (theory.eccentricity, (1, 1, 2), "precision_trace"),
        (theory.eccentricity, (9, 9, 2.5), "dimension"),
        (theory.radial_drift, (1, -0.1), "x"),
        (theory.distance_drift, ("gcrefl", 1, 1, 1, 0), "coupling"),
        (theory.distance_drift, ("crn", 1, 1, 1, 1.1), "rho"),
        (theory.jump_concordance, ("crn", 1, 1, -1), "y"),
        (theory.elliptical_drift, ("crn", 1, 1, [1] * 3, [0] * 3), "x"),
        (theory.elliptical_drift, ("crn", 1, [1] * 3, [1] * 3, [0, 2, 0]), "v"),
        (theory.ode_limit, ("crn", [1, 2], (1, 1, 0), [1]), "step_size"),
        (theory.ode_limit, ("crn", 1, (1, 1), [1]), "start"),
        (theory.ode_limit, ("crn", 1, (1, 1, 2), [1]), "rho0"),
        (theory.ode_limit, ("crn", 1, (1, 1, 0), [-1]), "times"),
        (theory.alternating_ode_limit, ("crn", 1, (1, 0), [1]), "variances"),
        (theory.alternating_ode_limit, ("crn", 1, (1, 2, 3), [1]), "variances"),
        (theory.asymptote, ("crn", 1, 0.9), "eccentricity"),
        (theory.convergence_efficiency, (np.inf, 1), "step_size"),
        (theory.optimal_contraction, ("crn", 1, 0), "coupling"),
        (theory.optimal_contraction, ("gcrn", 1, 0, -1), "max_step_size"),
    ],
)
def test_bad_input_is_refused_by_name(function, arguments, name):
    with pytest.raises(ValueError, match=rf"^{name}\b"):
        function(*arguments)
