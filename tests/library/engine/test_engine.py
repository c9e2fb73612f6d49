import tracemalloc

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import coupled_mcmc as cm
from coupled_mcmc.engine.run import Run
from coupled_mcmc.engine.sums import Sums

TARGET = cm.Gaussian([1.0, -2.0], [1.0, 4.0])
KERNEL = cm.RWM(1.5)


def far_off(generator):
    return generator.normal(10, 1, 2)


@given(k=st.integers(0, 12), extra=st.integers(0, 25), lag=st.integers(1, 9), seed=st.integers(0, 1000))
def test_lagged_estimator_is_the_average_of_single_start_estimators(k, extra, lag, seed):
    m, starts = k + extra, {"x": [5.0, 5.0], "y": [-4.0, 6.0]}
    stepwise, xs, ys = Run(TARGET, KERNEL, starts, seed, lag=lag), {}, {}
    while stepwise.meeting_time is None or stepwise.time <= max(m, stepwise.meeting_time):
        xs[stepwise.time], ys[stepwise.time] = stepwise.x, stepwise.y
        stepwise.advance(stepwise.time + 1)
    singles = [
        xs[s - lag] + sum(xs[t] - ys[t] for t in range(s, stepwise.meeting_time, lag))
        for s in range(k, m + 1)
    ]

    run = Run(TARGET, KERNEL, starts, seed, lag=lag, sums=Sums(None, 2, k, m, lag))
    run.advance(stepwise.time)
    np.testing.assert_allclose(run.sums.sum(axis=0) / (m - k + 1), np.mean(singles, axis=0), atol=1e-10)


def test_results_do_not_depend_on_workers_or_on_later_replicates():
    one, many, more = (
        cm.convergence(TARGET, KERNEL, far_off, replicates=count, workers=workers)
        for count, workers in [(20, 1), (20, 5), (30, 2)]
    )
    assert one.to_frame().equals(many.to_frame())
    np.testing.assert_array_equal(one.meeting_times, more.meeting_times[:20])
    assert not np.array_equal(
        one.meeting_times, cm.convergence(TARGET, KERNEL, far_off, replicates=20, seed=2).meeting_times
    )


def test_pairs_that_only_come_close_have_not_met():
    pair = cm.couple(
        cm.Gaussian(np.zeros(10), np.ones(10)),
        cm.RWM(0.7, None, "gcrn", 0),
        np.ones(10),
        -np.ones(10),
        50_000,
    )
    assert pair.squared_distance[-1] < 1e-25
    assert pair.meeting_time is None


def test_memory_does_not_grow_with_iterations():
    def peak(iterations):
        tracemalloc.start()
        cm.sample(TARGET, KERNEL, [0, 0], iterations, thin=iterations)
        cm.couple(TARGET, cm.RWM(1.0, threshold=0), [0, 0], [1, 1], iterations, thin=iterations)
        cm.unbiased_mean(TARGET, KERNEL, far_off, replicates=2, lag=5, k=5, m=iterations, workers=1)
        _, size = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return size

    peak(10)
    assert peak(1_000_000) < peak(1000) + 100_000
