"""ODE limits and asymptotes against the authors' R package and against simulated chains."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from coupled_mcmc import theory

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

COUPLINGS = ["crn", "reflection", "gcrn", "optimal"]


def reference(name):
    path = Path(__file__).parents[2] / "reference" / name
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_ode_limit_matches_reference(coupling):
    table = reference("ode_limits.csv")
    table = table[table["coupling"] == coupling]
    settings = table[["step_size", "x0", "y0", "rho0"]]
    assert table.size == 24
    for setting in np.unique(settings):
        rows = table[settings == setting]
        step, *start = setting.item()
        path = theory.ode_limit(coupling, step, start, rows["t"])
        for name in ("x", "y", "squared_distance"):
            assert_allclose(getattr(path, name), rows[name], rtol=0, atol=2e-5)


@pytest.mark.parametrize("coupling", ["crn", "reflection"])
def test_asymptote_matches_reference(coupling):
    table = reference("asymptotes.csv")
    values = theory.asymptote(coupling, table["step_size"], table["eccentricity"])
    assert_allclose(values, table[coupling], rtol=0, atol=1e-8)


def simulate_alternating(coupling, step, variances, times, dimension=400, replicates=24):
    rng = np.random.default_rng(2)
    variance = np.tile(variances, dimension // 2)
    h = step / np.sqrt(np.sum(1 / variance))
    pair = rng.standard_normal((2, replicates, dimension)) * np.sqrt(variance)
    distances = []
    for iterations in np.diff(times, prepend=0) * dimension:
        for _ in range(round(iterations)):
            noise = np.stack([rng.standard_normal((replicates, dimension))] * 2)
            if coupling == "reflection":
                mirror = pair[0] - pair[1]
                noise[1] -= 2 * (np.vecdot(mirror, noise[1]) / np.vecdot(mirror, mirror))[:, None] * mirror
            if coupling == "gcrn":
                normal = pair / variance
                normal /= np.sqrt(np.vecdot(normal, normal))[..., None]
                noise += (rng.standard_normal(replicates) - np.vecdot(normal, noise))[..., None] * normal
            proposal = pair + h * noise
            accept = np.log(rng.random(replicates)) < (pair**2 - proposal**2) @ (0.5 / variance)
            pair[accept] = proposal[accept]
        distances.append(np.sum((pair[0] - pair[1]) ** 2, axis=1) / variance.sum())
    return np.array(distances)


@pytest.mark.parametrize("coupling", ["crn", "reflection", "gcrn"])
def test_alternating_limit_matches_simulation(coupling):
    times, variances = [0.5, 1.5, 3], [1.0, 4.0]
    distances = simulate_alternating(coupling, 2.38, variances, times)
    limit = theory.alternating_ode_limit(coupling, 2.38, variances, times).squared_distance
    assert np.all(np.abs(distances.mean(axis=1) - limit) < 4 * stats.sem(distances, axis=1))


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_alternating_limit_settles_at_the_asymptote(coupling):
    path = theory.alternating_ode_limit(coupling, 2.38, (1, 24), [0, 1000])
    assert_allclose(path.squared_distance, [2, theory.asymptote(coupling, 2.38, 625 / 96)], atol=1e-7)
    assert_allclose([path.x, path.y], 1)


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_equal_variances_give_the_spherical_limit(coupling):
    alternating = theory.alternating_ode_limit(coupling, 1.5, (7, 7), [0.3, 2])
    spherical = theory.ode_limit(coupling, 1.5, (1, 1, 0), [0.3, 2])
    assert_allclose(alternating.squared_distance, spherical.squared_distance, rtol=1e-6)


@pytest.mark.parametrize("coupling", COUPLINGS)
def test_ode_edges(coupling):
    for start in [(0.3, 0.3, 1), (0, 0, 0)]:
        assert theory.ode_limit(coupling, 2.38, start, 50).squared_distance < 1e-10
    path = theory.ode_limit(coupling, 2.38, (2, 0, -1), 100)
    assert_allclose(
        [path.x, path.y, path.squared_distance], [1, 1, theory.asymptote(coupling, 2.38)], atol=1e-7
    )
    assert_allclose(theory.ode_limit(coupling, 50, (1, 1, -1), 10).squared_distance, 4)


def test_times_may_repeat_and_come_in_any_order():
    times = np.array([[2, 0], [0.5, 2]])
    # Stationary GCRN chains close in exponentially, at the rate of the jump distance.
    expected = 2 * np.exp(-theory.esjd(2) * times)
    assert_allclose(theory.ode_limit("gcrn", 2, (1, 1, 0), times).squared_distance, expected, rtol=1e-7)
    assert theory.ode_limit("gcrn", 2, (1, 1, 0), [0]).squared_distance == [2]
    assert theory.ode_limit("gcrn", 2, (1, 1, 0), []).x.shape == (0,)


def test_asymptote_edges():
    assert theory.asymptote("reflection", 2.38) == theory.asymptote("gcrn", 2.38, 10) == 0
    assert theory.fixed_point("optimal", 2.38, 10) == 1
    assert isinstance(theory.asymptote("crn", 2.38), float)
    assert_allclose(theory.asymptote("crn", [50, 200]), 2)
    # For a small step the loss is linear in the angle, which gives s* = (1 - 1 / eccentricity) l^2 / (2 pi).
    assert_allclose(theory.asymptote("crn", 1e-8), 1e-16 / (2 * np.pi), rtol=1e-6)
    assert_allclose(theory.asymptote("reflection", 1e-8, 1 + 2**-30), 2**-30 * 1e-16 / (2 * np.pi), rtol=1e-6)


@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(st.floats(0.05, 8), st.floats(1.01, 100))
def test_fixed_points_are_ordered_and_balance_the_drift(step, eccentricity):
    crn, reflection = (theory.fixed_point(name, step, eccentricity) for name in ("crn", "reflection"))
    assert 0 < crn < reflection < 1
    for name, v in (("crn", crn), ("reflection", reflection)):
        concordance = theory.jump_concordance(name, step, rho=v, eccentricity=eccentricity)
        assert concordance == pytest.approx(v * theory.esjd(step), rel=1e-8)
