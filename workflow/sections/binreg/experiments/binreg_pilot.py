"""One long MALA run, whose moments give the preconditioners."""

import math

import numpy as np

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.binreg.model import moment_columns, posterior
from workflow.sections.binreg.settings import Settings

_PILOT_DRAWS = 100_000
_USABLE_ACCEPTANCE = 0.2


def binreg_pilot(shard: Shard[Settings]) -> Rows:
    target, own = posterior(shard.settings), shard.settings["binreg_pilot"]
    for replicate in shard:
        kernel, origin = cm.MALA(own["step_size"]), np.zeros(target.dimension)
        burn_in, seed = own["burn_in"] + 1, replicate.seed("burn in")
        while (
            warm := cm.sample(target, kernel, origin, burn_in, seed, thin=burn_in)
        ).acceptance_rate < _USABLE_ACCEPTANCE:
            print(f"binreg_pilot: step {kernel.step_size:g} accepts {warm.acceptance_rate:.0%}; halving it")
            kernel = cm.MALA(kernel.step_size / 2)
        iterations = own["iterations"] - own["burn_in"]
        thin = math.ceil(iterations / _PILOT_DRAWS)
        chain = cm.sample(target, kernel, warm.x, iterations, replicate.seed(), thin=thin)
        yield replicate.row(**moment_columns(chain.draws))
