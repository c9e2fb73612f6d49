"""On the sphere: the distance that reflection keeps, and the time that its maximal form takes to meet."""

import math
from itertools import product

import coupled_mcmc as cm
from paperwright import Rows, Shard, meeting
from workflow.sections.dimension.model import stationary_starts
from workflow.sections.dimension.settings import Settings
from workflow.sections.spherical.model import centred, natural_rwm

_SMALLEST_RUN = 20_000


def reflection_scaling(shard: Shard[Settings]) -> Rows:
    own = shard.settings["reflection_scaling"]
    for replicate, dimension in product(shard, own["dimensions"]):
        target, length = centred([1.0], dimension), max(_SMALLEST_RUN, own["sweeps"] * dimension)
        starts, cap = stationary_starts(target, replicate, dimension), own["max_sweeps"] * dimension
        plain, maximal = (natural_rwm(target, own["step_size"], "reflection", each) for each in (0, math.inf))
        pair = cm.couple(target, plain, *starts, length, replicate.seed(dimension), thin=length // 1000)
        closing = cm.couple(target, maximal, *starts, cap, replicate.seed(dimension, "meet"), thin=cap)
        distance = pair.squared_distance[500:].mean()
        yield replicate.row(dimension=dimension, squared_distance=distance, **meeting(closing))
