import numpy as np
import pytest
from monte_carlo import assert_mean
from scipy import signal

from workflow.sections.binreg.batch_means import asymptotic_variances, best_batch_length


def autoregressions(weights, size, count):
    noise = np.random.default_rng(1).standard_normal((count, size + 500))
    return signal.lfilter([1], [1, *-np.array(weights)], noise)[:, 500:]


@pytest.mark.parametrize("weights", [[0.9], [0.5, 0.3]])
def test_the_batch_length_minimises_the_asymptotic_error(weights):
    response = signal.lfilter([1], [1, *-np.array(weights)], np.eye(1, 1000)[0])
    covariances, size = np.correlate(response, response, "full")[999:], 20_000
    bias, variance = 2 * np.arange(1000) @ covariances, 2 * covariances.sum() - covariances[0]
    lengths = [best_batch_length(chain) + 0.5 for chain in autoregressions(weights, size, 30)]
    assert_mean(lengths, np.cbrt(size * (bias / variance) ** 2))


def test_batch_means_fall_short_by_the_known_bias_and_lugsail_overshoots_by_it():
    chains = autoregressions([0.9], 20_000, 200)
    shortfall = 2 * 0.9 / (1 - 0.9**2) / np.mean([best_batch_length(chain) for chain in chains])
    assert_mean(
        [asymptotic_variances(chain) for chain in chains], [100 * (1 - shortfall), 100 * (1 + shortfall)]
    )


def test_a_chain_that_never_moves():
    assert asymptotic_variances(np.ones(100)) == (0, 0)
