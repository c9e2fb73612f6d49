"""Meeting times on the Gaussian with alternating variances, by dimension."""

from itertools import product

import coupled_mcmc as cm
from paperwright import Rows, Shard, meeting
from workflow.sections.dimension.model import stationary_starts
from workflow.sections.dimension.settings import Settings
from workflow.sections.spherical.model import centred, natural_rwm


def dimension_meeting(shard: Shard[Settings]) -> Rows:
    own = shard.settings["dimension_meeting"]
    for replicate, dimension, coupling in product(shard, own["dimensions"], ("reflection", "gcrn", "gcrefl")):
        target = centred(shard.settings["elliptical"]["variances"], dimension)
        cap = own["max_sweeps"] * dimension
        kernel = natural_rwm(target, own["step_size"], coupling, None)
        starts = stationary_starts(target, replicate, dimension)
        pair = cm.couple(target, kernel, *starts, cap, replicate.seed(dimension, coupling), thin=cap)
        yield replicate.row(dimension=dimension, coupling=coupling, **meeting(pair))
