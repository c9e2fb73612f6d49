"""Autocorrelation times by batch means, on stationary chains of growing length."""

from itertools import product

import numpy as np

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.binreg.batch_means import asymptotic_variances
from workflow.sections.binreg.model import Moments, middle_kernels, posterior, stationary_runner
from workflow.sections.binreg.settings import Settings


def binreg_batch_means(shard: Shard[Settings]) -> Rows:
    target, run = posterior(shard.settings), stationary_runner(shard)
    kernels = list(middle_kernels(shard, Moments.pool(shard.read("binreg_pilot"))))
    variances = Moments.pool(shard.read("binreg_moments")).variances
    lengths = shard.settings["binreg_batch_means"]["lengths"]
    for replicate, (cell, kernel) in product(shard, kernels):
        start = run(replicate, *cell.values()).x
        draws = cm.sample(target, kernel, start, max(lengths), replicate.seed(*cell.values())).draws
        for length in lengths:
            estimates = np.array([asymptotic_variances(chain) for chain in draws[:length].T.copy()])
            plain, lugsail = (estimates.T / variances).mean(axis=1)
            yield replicate.row(**cell, length=length, iact=plain, lugsail=lugsail)
