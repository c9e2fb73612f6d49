"""Seeds and starts, as people type them."""

import numpy as np
import pytest
from monte_carlo import assert_mean

import coupled_mcmc as cm

TARGET, KERNEL = cm.Gaussian([1.0, -2.0], [1.0, 4.0]), cm.RWM(2.0)


@pytest.mark.parametrize(
    "call",
    [
        lambda seed: cm.sample(TARGET, KERNEL, [0, 0], 20, seed).draws,
        lambda seed: cm.unbiased_mean(TARGET, replicates=20, seed=seed).values,
        lambda seed: cm.bias_bound(TARGET, TARGET, KERNEL, TARGET.sample, 200, seed=seed).squared_distances,
        lambda seed: cm.tune(TARGET, seed=seed).step_size,
    ],
    ids=["sample", "unbiased_mean", "bias_bound", "tune"],
)
def test_a_generator_is_a_seed_that_moves_on(call):
    generator = np.random.default_rng(8)
    first, second = call(generator), call(generator)
    np.testing.assert_array_equal(first, call(np.random.default_rng(8)))
    assert not np.array_equal(first, second)


@pytest.mark.parametrize("initial", [(9, 9), [[9, 9], [-9, 0]], lambda _: [9, 9]])
def test_fixed_starts(initial):
    result = cm.unbiased_mean(TARGET, KERNEL, initial)
    assert_mean(result.values, TARGET.mean)
    assert not any("generator" in caution for caution in result.cautions)


@pytest.mark.parametrize("partly", [False, True])
def test_an_initial_with_randomness_of_its_own_is_reported(partly):
    own = np.random.default_rng(0)
    with pytest.warns(cm.ReliabilityWarning, match="generator"):
        cm.convergence(TARGET, KERNEL, lambda given: own.normal(given.normal() if partly else 0, size=2))
