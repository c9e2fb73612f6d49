"""The asymptotic variance of a kernel, by the EPAVE estimator of Douc et al. (2023), arXiv:2206.05691."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.replicates import Initial, check_initial, draw_starts, run_replicates
from coupled_mcmc.engine.run import Cost, Run, Sums, check_problem
from coupled_mcmc.estimators.averages import standard_error
from coupled_mcmc.estimators.estimates import Estimate, evaluate, prepare_function
from coupled_mcmc.estimators.meetings import as_times, check_cap, warn_if_unmet
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.jit import Compiled
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.numerics.user_functions import PointFunction
from coupled_mcmc.targets.base import BaseTarget


def run_to_meeting(
    target: BaseTarget,
    kernel: Kernel,
    starts: Mapping[str, ArrayLike],
    cap: int,
    seed: Seed,
    function: Compiled,
    outputs: int,
) -> tuple[Run, Floats]:
    """Return the finished run and its sum of f(X_t) - f(Y_t), which is NaN if the pair did not meet."""
    run = Run(target, kernel, starts, seed, sums=Sums(function, outputs, k=0, m=0, lag=1))  # all weights 1
    run.advance(cap, to_meeting=True)
    return run, np.full(outputs, np.nan) if run.meeting_time is None else run.sums[1]


def epave(centred_starts: Floats, differences: Floats, variance: ArrayLike) -> Floats:
    """One unbiased estimate per pair, from f(X_0) less its mean and the sum of f(X_t) - f(Y_t)."""
    return 2 * centred_starts * differences - np.asarray(variance)


def worst_component(values: Floats, folds: int = 10) -> tuple[float, float]:
    """Estimate the largest column mean of `values[replicate, component]`, with a standard error.

    The largest of many noisy means is too large. So each fold of replicates is read at the column that
    the other folds find largest; a wrong choice makes the result too small, and fades with more replicates.
    """
    fold = np.arange(len(values)) % folds
    chosen = [values[fold != held].mean(axis=0).argmax() for held in range(min(folds, len(values)))]
    held_out = values[np.arange(len(values)), np.array(chosen)[fold]]
    return float(held_out.mean()), float(standard_error(held_out))


@dataclass(frozen=True, eq=False, repr=False)
class AsymptoticVariance(Estimate):
    variance: Floats

    @property
    def iact(self) -> Any:
        """The integrated autocorrelation time: the estimate over the target's own variance."""
        return self.estimate / self.variance

    def worst_iact(self) -> tuple[float, float]:
        """The largest component's IACT and its standard error, free of upward selection bias."""
        return worst_component((self.values / self.variance).reshape(len(self.values), -1))

    def _title(self) -> str:
        return f"Asymptotic variance from {len(self.values):,} pairs"


def asymptotic_variance(
    target: BaseTarget,
    kernel: Kernel,
    stationary: Initial,
    initial: Initial,
    function: PointFunction | None = None,
    replicates: int = 1000,
    seed: Seed = 1,
    *,
    max_iterations: int | None = None,
    workers: int | None = None,
) -> AsymptoticVariance:
    """Estimate the variance in the central limit theorem for a chain's average of `function`.

    `stationary` must draw from the target, for instance by a long run: the estimate is unbiased only then.
    `initial` starts the other chain anywhere; the target's mean is a good choice.
    The other arguments are those of `unbiased_mean`.
    """
    check_problem(target, kernel)
    check_initial("stationary", stationary)
    check_initial("initial", initial)
    replicates, cap = (
        checks.count("replicates", replicates, 2),
        check_cap(kernel, max_iterations, target.dimension),
    )
    root = child_seed(seed)
    trial = Run(
        target, kernel, draw_starts(child_seed(root, 0), stationary=stationary, initial=initial), root
    )
    compiled, shape = prepare_function(function, trial.x)
    outputs = math.prod(shape)
    checks.fits_in_memory(6 * replicates * (5 + outputs), "The results", "lower replicates")

    def replicate(stream: np.random.SeedSequence) -> tuple[int | None, Floats, Floats, Cost]:
        starts = draw_starts(stream, stationary=stationary, initial=initial)
        run, differences = run_to_meeting(target, kernel, starts, cap, stream, compiled, outputs)
        x = np.array(next(iter(starts.values())), dtype=np.float64, ndmin=1)
        return run.meeting_time, evaluate(compiled, x, outputs), differences, run.cost

    outcomes = run_replicates(replicate, replicates, root, workers, "asymptotic variance")
    times, at_starts, differences, costs = zip(*outcomes, strict=True)
    warn_if_unmet(as_times(times), cap, "the estimate is NaN: leaving them out would bias it")
    centred = np.array(at_starts) - np.mean(at_starts, axis=0)
    # Sample covariances stand in for the target's moments; Bessel's factor keeps them unbiased.
    # Centring the sums changes no estimate, but a distant `initial` would otherwise inflate the error.
    values = (
        epave(centred, differences - np.mean(differences, axis=0), centred**2) * replicates / (replicates - 1)
    )
    variance = np.var(at_starts, axis=0, ddof=1).reshape(shape)
    return AsymptoticVariance(as_times(times), sum(costs, Cost()), values.reshape(-1, *shape), variance)


def batch_means_variance(draws: Floats) -> Floats:
    """The usual estimate from one chain, with batches as long as the root of its length."""
    length = math.isqrt(len(draws))
    batches = draws[: len(draws) // length * length].reshape(-1, length, draws.shape[1])
    return length * batches.mean(axis=1).var(axis=0, ddof=1)
