"""Seconds per iteration of single chains, interleaved so that a noisy machine slows all alike."""

from functools import partial
from itertools import product

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.binreg.model import Moments, middle_kernels, posterior
from workflow.sections.binreg.settings import Settings


def binreg_costs(shard: Shard[Settings]) -> Rows:
    own = shard.settings["binreg_costs"]
    target, pilot = posterior(shard.settings), Moments.pool(shard.read("binreg_pilot"))
    kernels, iterations = list(middle_kernels(shard, pilot)), own["iterations"]
    for replicate, timing_round, (cell, kernel) in product(shard, range(own["rounds"] + 1), kernels):
        start, seed = pilot.gaussian().sample(replicate.generator(timing_round)), replicate.seed(timing_round)
        seconds = shard.seconds(partial(cm.sample, target, kernel, start, iterations, seed, thin=iterations))
        if timing_round:  # the first round loads the code
            yield replicate.row(**cell, seconds=seconds / iterations)
