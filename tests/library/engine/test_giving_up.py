"""Runs that cannot succeed end early, say why, and never count as met."""

import threading

import numpy as np
import pytest

import coupled_mcmc as cm
from coupled_mcmc.engine import run

QUARTIC = cm.Target(lambda x: -(x[0] ** 4), lambda x: -4 * x**3, 1)
# Hop's steps are lost in rounding, and Y's wider proposal has the lower density there: all are redrawn.
STEEP, LESS_STEEP = cm.Gaussian([0.0], [1e-30]), cm.Gaussian([0.0], [1e-25])
HOP = cm.HugAndHop(1e-40, 2, threshold=np.inf)


def test_mala_in_the_tails_is_reported_after_a_fraction_of_one_cap():
    with pytest.warns(cm.UnmetPairsWarning, match="MALA overshoots"):
        bounds = cm.convergence(QUARTIC, cm.MALA(0.7), lambda generator: generator.normal(15, 1, 1))
    assert bounds.cost.density_evaluations < 100_000
    assert bounds.censored == bounds.meeting_times.size
    assert bounds.burn_in() is None
    assert bounds.tv_bound(10**7) == np.inf


def test_pairs_in_separate_modes_end_the_pilot_and_void_the_estimate():
    target = cm.Target(lambda x: -((abs(x[0]) - 30) ** 2), dimension=1)
    with pytest.warns(cm.UnmetPairsWarning, match="separate modes"):
        result = cm.unbiased_mean(target, cm.RWM(1.0, coupling="reflection"), [[-30], [30]])
    assert result.censored == 2
    assert np.isnan(result.estimate).all()


def test_an_explicit_cap_runs_every_pair():
    with pytest.warns(cm.UnmetPairsWarning, match="7 of 7 pairs"):
        cm.convergence(QUARTIC, cm.MALA(0.7), lambda g: g.normal(15, 1, 1), 1, 7, max_iterations=100)


def test_the_cap_reaches_hops_rejection_loop():
    with pytest.warns(cm.UnmetPairsWarning, match="Hop found no proposal"):
        pair = cm.couple(STEEP, HOP, [1.0], [1.0], 50, y_target=LESS_STEEP)
    assert pair.iterations < 50
    with pytest.raises(ValueError, match="Hop found no proposal"):
        cm.bias_bound(STEEP, LESS_STEEP, HOP, [1.0], 50)


def test_an_interruption_reaches_hops_rejection_loop(monkeypatch):
    pair = run.Run(STEEP, HOP, {"x": [1.0], "y": [1.0]}, seed=1, y_target=LESS_STEEP)

    class SetOnceLooping(threading.Event):
        def is_set(self):
            return pair._status["unfinished_draws"] > 0

    monkeypatch.setattr(run.interruption, "event", SetOnceLooping(), raising=False)
    with pytest.raises(KeyboardInterrupt):
        pair.advance(10**15)
