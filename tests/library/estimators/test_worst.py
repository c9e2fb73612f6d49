import numpy as np
import pytest
from monte_carlo import TOLERANCE, assert_mean

from coupled_mcmc.estimators.averages import standard_error
from coupled_mcmc.estimators.worst import worst_component

RUNS, REPLICATES, COMPONENTS = 200, 50, 61


def samples(lead):
    """The first component leads the others by this many standard errors."""
    values = np.random.default_rng(1).normal(size=(RUNS, REPLICATES, COMPONENTS))
    values[..., 0] += lead / np.sqrt(REPLICATES)
    return values


def test_there_is_no_upward_selection_bias():
    assert_mean([worst_component(values).mean() for values in samples(0)], 0)
    assert samples(0).mean(axis=1).max(axis=1).mean() > 0.3  # what the plain maximum would report


@pytest.mark.parametrize("lead", [0, 3, 12])
def test_the_standard_error_is_the_spread_between_runs(lead):
    worst = np.array([worst_component(values) for values in samples(lead)])
    spread, reported = worst.mean(axis=1).std(ddof=1), standard_error(worst.T).mean()
    assert abs(np.log(spread / reported)) < TOLERANCE / np.sqrt(2 * (RUNS - 1))


@pytest.mark.parametrize("replicates", [2, 7, 50])
def test_a_clear_leader_is_returned_as_it_is(replicates):
    values = samples(1000)[0, :replicates]
    assert np.array_equal(worst_component(values), values[:, 0])


def test_a_pair_without_an_estimate_voids_the_mean():
    values = samples(0)[0]
    values[3] = np.nan
    assert np.isnan(worst_component(values).mean())
