"""More pairs for the one case of `spherical_traces` that decides its claim: reflection from one start."""

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.spherical.model import centred, correlated, natural_rwm
from workflow.sections.spherical.settings import Settings


def spherical_focus(shard: Shard[Settings]) -> Rows:
    own, traces = shard.settings["spherical_focus"], shard.settings["spherical_traces"]
    dimension, iterations = traces["dimension"], traces["sweeps"] * traces["dimension"]
    target = centred([1.0], dimension)
    for replicate in shard:
        first, second = replicate.generator().standard_normal((2, dimension))
        kernel = natural_rwm(target, own["step_size"], "reflection")
        starts = correlated(first, second, *own["start"])
        pair = cm.couple(target, kernel, *starts, iterations, replicate.seed(), thin=-(-iterations // 250))
        yield replicate.row(time=pair.times / dimension, chain=pair.squared_distance / dimension)
