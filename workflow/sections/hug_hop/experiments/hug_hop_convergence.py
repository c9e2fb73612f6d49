"""Lagged pairs of Hug and Hop and of HMC, started from the prior."""

import math
from dataclasses import replace
from itertools import product

import coupled_mcmc as cm
from paperwright import Rows, Shard, meeting
from workflow.sections.hug_hop.model import hug_and_hop
from workflow.sections.hug_hop.settings import Settings
from workflow.sections.spherical.model import natural_rwm
from workflow.sections.svm.model import posterior

_ACCEPTANCE_RUN = 500


def hug_hop_convergence(shard: Shard[Settings]) -> Rows:
    own = shard.settings["hug_hop_convergence"]
    target, approximation = posterior(shard.settings)
    walk, lag = shard.settings["svm_rwm"], own["lag"]
    rwm = natural_rwm(approximation, walk["step_size"], "gcrn", walk["thresholds"]["gcrn"])
    hug_hop = hug_and_hop(shard.settings, shard.settings["hug_hop"])
    hmc = cm.HMC(**own["hmc"], rwm_step_size=rwm.step_size, threshold=rwm.threshold)
    # HMC at Hug's integration time, to test an explanation of the acceptance rate that was published.
    longer = replace(hmc, integration_time=hug_hop.integration_time)
    for replicate, (method, kernel) in product(shard, [("hug_hop", hug_hop), ("hmc", hmc)]):
        generator = replicate.generator(method)
        x, y = target.sample_prior(generator), target.sample_prior(generator)
        x = cm.sample(target, kernel, x, lag, replicate.seed(method, "lag"), thin=lag).x
        pair = cm.couple(target, kernel, x, y, own["max_iterations"], replicate.seed(method))
        chain = cm.sample(target, kernel, x, _ACCEPTANCE_RUN, replicate.seed(method, "rates"))
        rates = chain.acceptance_rates
        if kernel is hmc:
            chain = cm.sample(target, longer, x, _ACCEPTANCE_RUN, replicate.seed("longer"))
            rates["hmc_longer"] = chain.acceptance_rate
        columns = {move: rates.get(move, math.nan) for move in ("hug", "hop", "hmc", "hmc_longer")}
        yield replicate.row(method=method, **meeting(pair), trace=pair.squared_distance, **columns)
