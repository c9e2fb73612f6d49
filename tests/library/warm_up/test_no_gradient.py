"""Surrogate couplings and fitted proposals. The benchmarks `against_emcee` and `coverage` measure them."""

import os
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from monte_carlo import assert_mean
from scipy import linalg, special, stats

import coupled_mcmc as cm
from coupled_mcmc.warm_up import basins
from coupled_mcmc.warm_up.mixture import Mixture, fit_mixture

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
MEAN, SCALES = np.array([1.0, -20.0, 300.0]), np.array([0.1, 1.0, 30.0])
NORMAL = cm.Target(lambda x: -np.sum(((x - MEAN) / SCALES) ** 2) / 2, dimension=3)
BANANA = cm.Target(lambda x: -(x[0] ** 2) / 2 - 2 * (x[1] - x[0] ** 2) ** 2, dimension=2)
FUNNEL = cm.Target(
    lambda x: -(x[0] ** 2) / 18 - 4 * x[0] - np.exp(-x[0]) * np.sum(x[1:] ** 2) / 2, dimension=9
)


def quietly(call, *arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        return call(*arguments, **options)


def test_a_surrogate_meets_about_as_soon_as_the_exact_gradient_and_costs_none():
    model = cm.StochasticVolatility(cm.datasets.svm_observations()[:60])
    normal = cm.laplace(model)
    exact, guessed, reflected = (
        quietly(
            cm.convergence,
            model,
            cm.RWM(2.38 / np.sqrt(normal.precision_trace), **options),
            normal.sample,
            lag=1,
            replicates=100,
        )
        for options in ({}, {"surrogate": normal}, {"surrogate": cm.Gaussian(normal.mean, np.ones(60))})
    )
    assert guessed.cost.gradient_evaluations == 0 < exact.cost.gradient_evaluations
    # Each mean has a standard error of about 7%. A surrogate of the wrong shape shows that the shape is read.
    assert guessed.meeting_times.mean() < 1.5 * exact.meeting_times.mean() < reflected.meeting_times.mean()


@pytest.mark.parametrize(
    "surrogate",
    [
        cm.Gaussian(-MEAN, [1, 5, 2]),
        cm.Target(lambda x: 0.0, lambda x: 0 * x, 3),
        cm.Target(lambda x: 0.0, lambda x: np.nan * x, 3, check_gradient=False),
    ],
    ids=["wrong", "flat", "NaN"],
)
def test_any_surrogate_leaves_the_estimate_unbiased(surrogate):
    kernel = cm.RWM(1.2, SCALES, surrogate=surrogate)
    result = quietly(cm.unbiased_mean, NORMAL, kernel, MEAN + 3 * SCALES, replicates=2000, lag=40, k=0, m=100)
    assert_mean((result.values - MEAN) / SCALES, 0)


@pytest.mark.parametrize("kind", [cm.RWM, cm.FittedProposal])
def test_without_a_gradient_no_pair_takes_finite_differences_and_the_fit_reloads(kind, tmp_path):
    fit = cm.posterior(NORMAL, cm.adapt(NORMAL, kernel=kind), replicates=40, seed=1)
    assert isinstance(fit.kernel, kind)
    assert fit.cost.gradient_evaluations == 0
    fit.save(tmp_path / "fit")
    for kernel in None, fit.kernel:
        assert (
            cm.load(tmp_path / "fit", NORMAL, kernel)
            .extend(5)
            .summary()
            .equals(cm.posterior(NORMAL, cm.adapt(NORMAL, kernel=kind), replicates=45, seed=1).summary())
        )


def test_a_file_knows_its_surrogate(tmp_path):
    def walk(surrogate):
        return cm.RWM(1.2, SCALES, surrogate=surrogate)

    for stored, other in [(None, NORMAL), (cm.Gaussian(MEAN, SCALES**2), cm.Gaussian(MEAN, SCALES))]:
        cm.posterior(NORMAL, walk(stored), MEAN, replicates=20, seed=1).save(tmp_path / "fit")
        with pytest.raises(ValueError, match="differs in its surrogate"):
            cm.load(tmp_path / "fit", NORMAL, walk(other))


def test_a_nearly_normal_target_gets_a_fitted_proposal_and_few_evaluations():
    fit = cm.posterior(NORMAL, precision=0.01, seed=1)
    assert isinstance(fit.kernel, cm.FittedProposal)
    assert_mean((fit.values - MEAN) / SCALES, 0)
    assert fit.cost.density_evaluations < 120_000


def test_an_autoregressive_proposal_lasts_to_many_dimensions():
    shapes = np.full(100, 10.0)
    target = cm.Target(lambda x: np.sum(shapes * x - np.exp(x)), dimension=100)
    kernel = cm.FittedProposal(
        [np.log(shapes)], [shapes**-0.5], degrees=100, independent_probability=0, correlation=0.9
    )
    result = cm.unbiased_mean(target, kernel, np.log(shapes), lambda x: np.exp(x).mean(), replicates=50)
    assert_mean(result.values, 10, ceiling=0.01)


def test_a_bare_density_in_hundreds_of_dimensions_keeps_its_curvature_and_meets():
    """A factor that is refitted to a walk's few independent draws is far too wide in some direction."""
    target = cm.Target(lambda x: -(0.36 * x[0] ** 2 + np.sum((x[1:] - 0.8 * x[:-1]) ** 2)) / 2, dimension=210)
    setup = cm.adapt(target, precision=0.05)
    exact = linalg.cholesky(linalg.toeplitz(0.8 ** np.arange(210)) / 0.36, lower=True)
    assert np.linalg.cond(linalg.solve(exact, setup.kernel.preconditioner)) < 1.1
    result = cm.unbiased_mean(target, setup, function=lambda x: np.mean(x**2), replicates=30)
    assert result.meeting_times.mean() < 10 * target.dimension
    assert_mean(result.values, 1 / 0.36)


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.floats(-1, 1), st.floats(0.7, 2), st.floats(2, 30), st.floats(0, 0.9), st.floats(-0.9, 0.95))
def test_a_proposal_that_fits_badly_leaves_the_estimate_unbiased(
    shift, width, degrees, independent, correlation
):
    centres, factors = [MEAN + shift * SCALES, MEAN - SCALES], [width * SCALES, 2 * SCALES]
    kernel = cm.FittedProposal(centres, factors, [3, 1], degrees, independent, 0.1, correlation)
    result = quietly(
        cm.unbiased_mean, NORMAL, kernel, MEAN, lambda x: ((x - MEAN) / SCALES) ** 2, replicates=300
    )
    assert_mean(result.values, 1, ceiling=0.05)


def test_em_finds_two_clusters_and_its_density_is_scipys():
    generator = np.random.default_rng(1)
    path = MEAN + SCALES * (generator.normal(size=(2000, 3)) + 8 * (generator.random((2000, 1)) < 0.3))
    fit = fit_mixture([path], np.linalg.cholesky(np.cov(path.T)))
    assert fit.weights[fit.centres[:, 1] > MEAN[1] + 4].sum() == pytest.approx(0.3, abs=0.05)  # 5 errors
    laws = map(stats.multivariate_t, fit.centres, fit.factors @ fit.factors.mT, fit.degrees)
    expected = special.logsumexp([law.logpdf(path) for law in laws], axis=0, b=fit.weights[:, np.newaxis])
    np.testing.assert_allclose(fit.log_density(path), expected, rtol=1e-8)


def test_the_refitted_proposal_covers_the_tips_of_a_banana_which_chains_seldom_reach():
    """Without the search, the ratio of the densities is e^4 or more somewhere on the ridge."""
    x, highest = np.linspace(-4, 4, 81), []
    for seed in range(7):
        kernel = cm.adapt(BANANA, seed=seed, kernel=cm.FittedProposal).kernel
        proposal = Mixture(kernel.centres, kernel.factors, kernel.weights, kernel.degrees)
        highest.append(np.max(-(x**2) / 2 - np.log(np.pi) - proposal.log_density(np.c_[x, x**2])))
    assert np.median(highest) < 3


def test_a_skewed_target_gets_a_mixture_and_a_run_that_is_long_enough_for_its_tail():
    shapes = np.array([0.5, 1.0, 2.0, 4.0])
    fit = cm.posterior(cm.Target(lambda x: np.sum(shapes * x - np.exp(x)), dimension=4), seed=1)
    assert len(fit.kernel.weights) > 2 and fit.m - fit.k >= 500
    assert_mean(fit.values, special.digamma(shapes), ceiling=0.03)


def test_a_funnel_whose_neck_no_mixture_covers_gets_no_fitted_proposal():
    with pytest.raises(ValueError, match="FittedProposal does not suit this target"):
        quietly(cm.adapt, FUNNEL, kernel=cm.FittedProposal)


def mixture(centres, weights, has_gradient):
    """Each mode has its own width."""
    widths = np.linspace(1, 0.3, len(weights))
    levels = np.log(weights) - centres.shape[1] * np.log(widths)

    def terms(x):
        return levels - np.sum((x - centres) ** 2, axis=1) / (2 * widths**2)

    def log_density(x):
        return terms(x).max() + np.log(np.sum(np.exp(terms(x) - terms(x).max())))

    def gradient(x):
        return (np.exp(terms(x) - log_density(x)) / widths**2) @ (centres - x)

    return cm.Target(log_density, gradient if has_gradient else None, centres.shape[1])


@pytest.mark.parametrize(
    ("dimension", "count", "has_gradient"), [(5, 2, False), (3, 7, False), (20, 3, True)]
)
def test_modes_with_a_row_of_initial_each_get_their_weights(dimension, count, has_gradient):
    centres = np.random.default_rng(1).normal(0, 300, (count, dimension))
    weights = np.arange(1.0, count + 1) ** 2 / np.sum(np.arange(1, count + 1) ** 2)
    rows = np.vstack([np.tile(centres[-1], (200, 1)), centres]) + 0.1
    fit = cm.posterior(mixture(centres, weights, has_gradient), initial=rows, seed=1)
    assert f"{count} separate places" in fit.cautions[0]
    nearest = quietly(fit.expectation, lambda x: np.arange(count) == np.abs(x[0] - centres[:, 0]).argmin())
    assert_mean(nearest.values, weights, ceiling=0.015)


def test_a_python_likelihood_runs_on_the_executor_in_the_warm_up_too(tmp_path):
    def log_density(x):
        with (tmp_path / str(os.getpid())).open("a") as tally:
            tally.write(".")
        return -x @ x / 2

    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        quietly(cm.adapt, quietly(cm.Target, log_density, dimension=2), precision=0.05, executor=pool)
    calls = {int(each.name): each.stat().st_size for each in tmp_path.iterdir()}
    assert calls.pop(os.getpid()) < 0.1 * sum(calls.values())


def test_a_narrow_mode_that_a_chain_saw_and_left_at_once_is_not_forgotten(monkeypatch):
    """One warm-up in twenty climbs to this summit from a few draws, and has no chain there afterwards."""
    target = cm.Target(
        lambda x: np.logaddexp(-x @ x / 2, np.log(16) - np.sum((x - 4) ** 2) / 0.18), dimension=3
    )
    summits, ascend = [], basins.ascend
    monkeypatch.setattr(basins, "ascend", lambda *given: summits.append(top := ascend(*given)) or top)
    for seed in range(60):
        summits.clear()
        kinds = [each.kind for each in cm.adapt(target, seed=seed).findings]
        assert kinds == ["separate_modes"] or all(top.max() < 3 for top in summits)


def test_skewed_modes_get_a_mixture_each_and_their_weights():
    def log_density(x):
        return np.logaddexp(np.sum(x + 8 - np.exp(x + 8)), np.log(3) + np.sum(4 - x - np.exp(4 - x)))

    fit = cm.posterior(cm.Target(log_density, dimension=4), initial=[[-8.0] * 4, [4.0] * 4], seed=1)
    on_the_right = np.sum(fit.kernel.centres[:, 0] > -2)
    assert 2 < on_the_right < len(fit.kernel.centres) - 2
    assert_mean(fit.values, -8 / 4 + 4 * 3 / 4 + np.euler_gamma / 2, ceiling=0.05)


def test_on_a_normal_the_proposal_is_antithetic_so_that_means_and_sds_have_like_errors():
    fit = cm.posterior(NORMAL, replicates=1000, seed=1)
    table, iterations = fit.summary([]), fit.replicates * (fit.m - fit.k + 1)
    assert fit.kernel.correlation < 0 < cm.adapt(NORMAL, precision=0.05).kernel.correlation
    assert_mean((fit.values - MEAN) / SCALES, 0)
    # Independent proposals give 1.7 and 0.85. Each figure has a standard error of 5%.
    for column in "mean_se", "sd_se":
        assert 0.7 < iterations * np.mean((table[column] / SCALES) ** 2) < 1.4


@pytest.mark.parametrize("seed", [11, 36, 78])
def test_a_mean_that_does_not_exist_is_withheld_though_the_chains_cut_its_tail_short(seed):
    """On these seeds no state passes 400, and the furthest 3% alone look like an exponential tail."""
    target = cm.Target(lambda x: -np.log1p(x[0] ** 2) if x[0] > 0 else -np.inf, dimension=1)
    assert np.isnan(quietly(cm.posterior, target, seed=seed).summary([])["mean"]).all()
