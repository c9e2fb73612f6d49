"""Lagged pairs under two-scale GCRN and GCRefl, started from the prior."""

import coupled_mcmc as cm
from paperwright import Rows, Shard, meeting
from workflow.sections.spherical.model import natural_rwm
from workflow.sections.svm.model import posterior
from workflow.sections.svm.settings import Settings


def svm_convergence(shard: Shard[Settings]) -> Rows:
    own = shard.settings["svm_convergence"]
    target, approximation = posterior(shard.settings)
    walk, lag = shard.settings["svm_rwm"], own["lag"]
    kernels = {
        coupling: natural_rwm(approximation, walk["step_size"], coupling, threshold)
        for coupling, threshold in walk["thresholds"].items()
    }
    for replicate in shard:
        generator = replicate.generator()
        x, y = target.sample_prior(generator), target.sample_prior(generator)
        # Both couplings continue from this one chain.
        head_start = cm.sample(target, kernels["gcrn"], x, lag, replicate.seed("lag"), thin=lag)
        for coupling, kernel in kernels.items():
            cap, seed = own["max_iterations"], replicate.seed(coupling)
            pair = cm.couple(target, kernel, head_start.x, y, cap, seed, thin=own["thin"])
            kept = {"trace": pair.squared_distance, "acceptance": pair.acceptance_rate}
            yield replicate.row(method=coupling, **meeting(pair), **kept)
