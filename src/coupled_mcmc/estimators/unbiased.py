"""Unbiased estimates of expectations: the lagged estimator H_{k:m}.

Jacob, O'Leary and Atchade (2020), JRSS B 82, with the lagged weights given by Papp and Sherlock.
"""

import math
from dataclasses import dataclass

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.replicates import Initial, check_initial, draw_starts, run_replicates
from coupled_mcmc.engine.run import Cost, Run, Sums, check_problem
from coupled_mcmc.estimators.estimates import Estimate, prepare_function
from coupled_mcmc.estimators.meetings import MAIN, PILOT, as_times, check_cap, pilot_lag, warn_if_unmet
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.numerics.user_functions import PointFunction
from coupled_mcmc.targets.base import BaseTarget


@dataclass(frozen=True, eq=False, repr=False)
class UnbiasedMean(Estimate):
    lag: int
    k: int
    m: int

    def _title(self) -> str:
        return f"Unbiased mean from {len(self.values):,} pairs (lag {self.lag:,}, k {self.k:,}, m {self.m:,})"


def unbiased_mean(
    target: BaseTarget,
    kernel: Kernel,
    initial: Initial,
    function: PointFunction | None = None,
    replicates: int = 200,
    seed: Seed = 1,
    *,
    lag: int | None = None,
    k: int | None = None,
    m: int | None = None,
    max_iterations: int | None = None,
    workers: int | None = None,
) -> UnbiasedMean:
    """Estimate the target's mean of `function` without burn-in bias.

    Parameters
    ----------
    function
        Maps a point to a number or an array; by default the point itself.
    lag, k, m
        Each pair averages over iterations k to m and corrects the bias with a chain `lag` steps behind.
        By default lag and k are the 99% quantile of separate pilot meetings, and m is 10 k.

    The other arguments are those of `convergence`.
    """
    check_problem(target, kernel)
    check_initial("initial", initial)
    replicates, cap = (
        checks.count("replicates", replicates),
        check_cap(kernel, max_iterations, target.dimension),
    )
    lag = None if lag is None else checks.count("lag", lag)
    k = None if k is None else checks.count("k", k, 0)
    m = None if m is None else checks.count("m", m, k or 0)
    root, cost = child_seed(seed), Cost()
    trial = Run(target, kernel, draw_starts(child_seed(root, MAIN, 0), initial=initial), root)
    compiled, shape = prepare_function(function, trial.x)
    checks.fits_in_memory(2 * replicates * (15 + math.prod(shape)), "The results", "lower replicates")
    if lag is None or k is None:
        quantile, cost = pilot_lag(target, kernel, initial, cap, child_seed(root, PILOT), workers)
        lag = lag or quantile
        if k is None:
            k = quantile if m is None else min(quantile, m)
    sums = Sums(compiled, math.prod(shape), k, 10 * k if m is None else m, lag)

    def replicate(stream: np.random.SeedSequence) -> tuple[int | None, Floats, Cost]:
        run = Run(target, kernel, draw_starts(stream, initial=initial), stream, lag=sums.lag, sums=sums)
        run.advance(cap, to_meeting=True)
        if run.meeting_time is None:
            return None, np.full(shape, np.nan), run.cost
        run.advance(sums.m - sums.lag + 1)
        return run.meeting_time, run.sums.sum(axis=0).reshape(shape) / (sums.m - sums.k + 1), run.cost

    outcomes = run_replicates(replicate, replicates, child_seed(root, MAIN), workers, "unbiased mean")
    times, values, costs = zip(*outcomes, strict=True)
    warn_if_unmet(as_times(times), cap, "the estimate is NaN: leaving them out would bias it")
    return UnbiasedMean(as_times(times), sum(costs, cost), np.array(values), sums.lag, sums.k, sums.m)
