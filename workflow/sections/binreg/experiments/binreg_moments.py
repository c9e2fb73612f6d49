"""The posterior's moments, from many runs to stationarity."""

import numpy as np

from paperwright import Rows, Shard
from workflow.sections.binreg.model import moment_columns, stationary_runner
from workflow.sections.binreg.settings import Settings


def binreg_moments(shard: Shard[Settings]) -> Rows:
    run, burn_in = stationary_runner(shard), shard.settings["binreg_stationary"]["burn_in"]
    for replicate in shard:
        count = shard.settings["binreg_moments"]["chains"]
        chains = [moment_columns(run(replicate, i, keep=True).draws[burn_in:]) for i in range(count)]
        averages = {name: np.mean([chain[name] for chain in chains], axis=0) for name in chains[0]}
        yield replicate.row(**averages)
