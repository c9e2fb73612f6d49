"""The asymptotic variance of a kernel, by the EPAVE estimator of Douc et al. (2023), arXiv:2206.05691."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.initial import Draw, Initial
from coupled_mcmc.engine.plan import Plan
from coupled_mcmc.engine.run import Run
from coupled_mcmc.engine.runner import check_memory, run_pairs
from coupled_mcmc.engine.setup import Setup, given_setup
from coupled_mcmc.engine.stalls import run_until_meeting
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.statistic import Statistic
from coupled_mcmc.engine.sums import CORRECTION, Sums
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.averages import standard_error
from coupled_mcmc.estimators.diagnostics import diagnose
from coupled_mcmc.estimators.estimates import Estimate
from coupled_mcmc.estimators.meetings import common_fields
from coupled_mcmc.estimators.value_checks import Values
from coupled_mcmc.estimators.worst import worst_component
from coupled_mcmc.functions.interface import PointFunction
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget

_COPIES = 6  # of each pair's value, that the estimate works with


def _differences(statistic: Statistic | None, outputs: int) -> Sums:
    return Sums(statistic, outputs, k=0, m=0, lag=1)  # all weights 1


def run_to_meeting(
    target: BaseTarget, kernel: Kernel, starts: Mapping[str, ArrayLike], cap: int, seed: Seed
) -> tuple[Run, Floats]:
    """Return the finished run and its sum of X_t - Y_t, which is NaN if the pair did not meet."""
    run = Run(target, kernel, starts, seed, sums=_differences(None, target.dimension))
    run_until_meeting(run, cap, gives_up=False)
    return run, np.full(target.dimension, np.nan) if run.meeting_time is None else run.sums[CORRECTION]


def epave(centred_starts: Floats, differences: Floats, variance: ArrayLike) -> Floats:
    """One unbiased estimate per pair, from f(X_0) less its mean and the sum of f(X_t) - f(Y_t)."""
    return 2 * centred_starts * differences - np.asarray(variance)


@dataclass(frozen=True, eq=False, repr=False)
class AsymptoticVariance(Estimate):
    """The result of `asymptotic_variance`.

    Attributes
    ----------
    values, variance
        Each pair's own estimate of the asymptotic variance, and the function's variance under the target.
    names, meeting_times, kernel, initial, divergences, cost, findings
        As for `UnbiasedMean`.
    """

    variance: Floats

    @property
    def iact(self) -> Any:
        """The integrated autocorrelation time, `estimate / variance`. It is NaN for a constant function."""
        with np.errstate(invalid="ignore"):
            return self.estimate / self.variance

    def worst_iact(self) -> tuple[float, float]:
        """Return the largest `iact` among the function's components, and its standard error.

        If several components are nearly tied, the estimate tends to be low, and the standard error is
        widened. When one of 61 components leads by three standard errors, a 99% interval covers about 92% of
        the time.
        """
        values, variance = self.values.reshape(len(self.values), -1), np.ravel(self.variance)
        if not (varies := variance != 0).any():
            return np.nan, np.nan
        if np.isinf(self.standard_error).any():  # it is withheld
            return np.nan, np.inf
        worst = worst_component(values[:, varies] / variance[varies])
        return float(worst.mean()), float(standard_error(worst))

    def _title(self) -> str:
        return f"Asymptotic variance from {len(self.values):,} pairs"


def asymptotic_variance(
    target: BaseTarget | None,
    kernel: Kernel | Setup,
    stationary: Draw,
    initial: Initial | None = None,
    function: PointFunction | None = None,
    replicates: int = 1000,
    seed: Seed = 1,
    *,
    max_iterations: int | None = None,
    workers: int | None = None,
    executor: Any = None,
    progressbar: bool = True,
) -> AsymptoticVariance:
    """Estimate the variance in the central limit theorem for a chain's average of `function`.

    Each pair of chains gives 2 (f(X_0) - mean) sum_t (f(X_t) - f(Y_t)) - variance, where the mean and
    variance are those of f under the target (Douc, Jacob, Lee and Vats, arXiv:2206.05691).

    Parameters
    ----------
    target, kernel
        The distribution, and the kernel to assess. The kernel is required.
    stationary
        A function from a numpy Generator to a draw from the target, such as the end of a long run. X starts
        there. The estimate is unbiased only if these draws follow the target.
    initial
        Where Y starts, which may be anywhere. The target's mean is a good choice.
    function, replicates, seed, max_iterations, workers, executor, progressbar
        As for `unbiased_mean`.

    Returns
    -------
    AsymptoticVariance
        With `estimate`, `standard_error`, the integrated autocorrelation time `iact`, and `worst_iact()`.

    Examples
    --------
    >>> normal = cm.Gaussian([3.0], [1.0])
    >>> result = cm.asymptotic_variance(normal, cm.RWM(2.4), normal.sample, normal.mean)
    >>> bool(3 < result.iact[0] < 6)
    True
    """
    checks.function("stationary", stationary, "from a numpy Generator to a draw from the target")
    if kernel is None or (initial is None and not isinstance(kernel, Setup)):
        raise TypeError("asymptotic_variance needs both a kernel and initial")
    replicates = checks.count("replicates", replicates, 2)
    cap = checks.optional(checks.count, "max_iterations", max_iterations)
    team = Workers(workers, executor, progressbar)
    target, setup = given_setup(target, kernel, initial)
    starts = Starts(target, stationary=stationary, initial=setup.initial)
    plan = Plan.of(target, setup, child_seed(seed), replicates, cap)
    plan = replace(plan, starts=starts, stage=(), keeps_endpoints=True)
    statistic = plan.statistic_of(function)
    shape, outputs = statistic.shape, statistic.outputs
    check_memory(replicates, _COPIES * outputs)
    pairs = run_pairs(replace(plan, sums=_differences(statistic, outputs)), team, "asymptotic variance")
    at_starts = [statistic.at(outcome.endpoints[0, 0]) for outcome in pairs.outcomes]
    differences = pairs.sums(outputs)[CORRECTION]
    centred = np.where(statistic.constant, 0, np.array(at_starts) - np.mean(at_starts, axis=0))
    # Sample covariances stand in for the target's moments; Bessel's factor keeps them unbiased.
    # Centring the sums changes no estimate, but a distant `initial` would otherwise inflate the error.
    centred_differences = differences - np.mean(differences, axis=0)
    values = epave(centred, centred_differences, centred**2) * replicates / (replicates - 1)
    variance = np.where(statistic.constant, 0, np.var(at_starts, axis=0, ddof=1)).reshape(shape)
    judged = Values(values, statistic.names, "replicates", statistic.constant, tails=centred, moment=2)
    found = diagnose(pairs, judged)
    common = common_fields(pairs, found)
    values = values.reshape(-1, *shape)
    return AsymptoticVariance(values=values, variance=variance, names=statistic.names, **common)
