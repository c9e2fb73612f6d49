"""Functions that keep state, are noisy, or raise."""

import math
import threading
import time

import numpy as np
import pytest
from monte_carlo import assert_mean

import coupled_mcmc as cm

pytestmark = pytest.mark.filterwarnings("ignore::coupled_mcmc.NotCompiledWarning")


class Solver:
    def __init__(self):
        self.threads = set()

    def __call__(self, x):
        self.position = x[0]
        self.threads.add(threading.get_ident())
        time.sleep(0)
        return -((self.position + 2) ** 2) / 2


@pytest.mark.parametrize("as_test_function", [False, True])
def test_a_function_with_state_stays_in_one_thread(as_test_function):
    solver = Solver()
    target = cm.Gaussian([-2.0], [1.0]) if as_test_function else cm.Target(solver, dimension=1)
    result = cm.unbiased_mean(
        target, cm.RWM(2.4), [-2.0], solver if as_test_function else None, 40, lag=10, k=10, workers=4
    )
    assert solver.threads == {threading.get_ident()}
    assert_mean(result.values, -0.5 if as_test_function else -2)


def test_a_noisy_density_is_doubted():
    noise = np.random.default_rng(0)
    with pytest.warns(cm.ReliabilityWarning, match="deterministic"):
        cm.Target(lambda x: noise.normal() - x[0] ** 2, dimension=1).log_density([0.0])


def gamma(x):
    return 3 * math.log(x[0]) - x[0]


def beta(x):
    """Beta(2, 2), as the determinant of a matrix that is positive definite only on (0, 1)."""
    factor = np.linalg.cholesky(np.diag(np.array([x[0], 1 - x[0]])))
    return 2 * np.log(factor[0, 0] * factor[1, 1])


def half_normal(x):
    return math.exp(1000.0 * (x[0] < 0)) - x[0] ** 2 / 2


@pytest.mark.parametrize(
    ("log_density", "kind", "mean"),
    [(gamma, "ValueError", 4), (beta, "LinAlgError", 0.5), (half_normal, "OverflowError", 0.79788)],
)
def test_a_numerical_exception_is_a_rejection_except_at_the_start(log_density, kind, mean):
    target = cm.Target(log_density, dimension=1)
    with pytest.warns(cm.NumericalWarning, match=rf"{kind} .* at [\d,]+ points") as caught:
        result = cm.unbiased_mean(target, cm.RWM(mean), [mean], replicates=60)
    assert [each.category for each in caught].count(cm.NumericalWarning) == 1
    assert_mean(result.values, mean)
    with pytest.raises((ValueError, ArithmeticError)) as raised:
        cm.sample(target, cm.RWM(1.0), [-1.0], 10)
    assert raised.typename == kind


def test_any_other_exception_reaches_the_user():
    def log_density(x):
        if x[0] > 1:
            raise ValueError("the table ends at 1")
        return -(x[0] ** 2)

    with pytest.raises(ValueError, match="the table ends"):
        cm.sample(cm.Target(log_density, dimension=1), cm.RWM(2.0), [-3.0], 1000)
