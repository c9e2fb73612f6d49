"""GCRefl's meeting times on the regression, with thresholds read as they stand and in units of h^2."""

from itertools import product
from typing import Any

import coupled_mcmc as cm
from paperwright import Rows, Shard, meeting
from workflow.sections.binreg.diagonal import diagonal_regression


def threshold_units(shard: Shard[Any]) -> Rows:
    own, (target, approximation, scales) = shard.settings["threshold_units"], diagonal_regression(shard)
    h, cap = own["step_size"], own["max_iterations"]
    units = {"relative": h**2, "absolute": 1}
    for replicate, unit, threshold in product(shard, units, own["thresholds"]):
        kernel = cm.RWM(h, scales, "gcrefl", threshold * units[unit])
        generator = replicate.generator(unit, threshold)
        x, y = approximation.sample(generator), approximation.sample(generator)
        pair = cm.couple(target, kernel, x, y, cap, generator, thin=cap)
        yield replicate.row(unit=unit, threshold=threshold, **meeting(pair))
