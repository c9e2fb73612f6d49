"""H_{k:m} from the mode: its error and cost over long windows, and its bias over short ones."""

import math
import warnings
from itertools import product

import numpy as np

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.binreg.model import Moments, middle_kernels, posterior
from workflow.sections.binreg.settings import Settings
from workflow.sections.pair_internals import unbiased_mean_from


def binreg_unbiased(shard: Shard[Settings]) -> Rows:
    own, target = shard.settings["binreg_unbiased"], posterior(shard.settings)
    moments = Moments.pool(shard.read("binreg_moments"))
    # Just off it: at the mode itself, the gradient's direction is rounding error, and so depends on the CPU.
    mode = 0.99 * cm.laplace(target).mean + 0.01 * moments.mean
    offset = np.linalg.solve(moments.covariance, mode - moments.mean)
    along = offset / (offset @ (mode - moments.mean))  # reads 1 at the start, and 0 at the mean
    kernels = list(middle_kernels(shard, Moments.pool(shard.read("binreg_pilot"))))
    warnings.simplefilter("ignore", cm.ReliabilityWarning)  # they judge one replicate, and we pool many
    for replicate, (cell, kernel), window in product(shard, kernels, own["windows"]):
        if cell["preconditioner"] != "full":
            continue
        lag, key = own["lags"]["rwm" if isinstance(kernel, cm.RWM) else "mala"], (cell["kernel"], window)
        k, m = lag if window > 1 else 0, math.ceil(window * lag)
        run = own["pairs"], replicate.seed(*key), (lag, k, m), own["max_iterations"]
        result = unbiased_mean_from(target, kernel, mode, *run)
        errors, times = result.values - moments.mean, result.meeting_times
        plain = math.nan
        if k == 0:
            seeds = (replicate.seed(*key, i) for i in range(own["pairs"]))
            chains = (cm.sample(target, kernel, mode, m, seed) for seed in seeds)
            plain = np.mean([(np.vstack([mode, each.draws]) - moments.mean) @ along for each in chains])
        yield replicate.row(
            **cell,
            window=window,
            iterations=np.mean(np.maximum(m, lag + times) + times),  # of both chains
            squared_error=np.mean(errors**2 / moments.variances),
            bias=np.mean(errors @ along),
            plain_bias=plain,
        )
