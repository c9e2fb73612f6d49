"""How the couplings behave as the dimension grows."""

import math
from itertools import product

import numpy as np

import coupled_mcmc as cm
from workflow.sections.dimension.model import product_targets, stationary_starts
from workflow.sections.dimension.settings import Settings
from workflow.sections.shard import Rows, Shard, meeting
from workflow.sections.spherical.model import THEORY_COUPLINGS, centred, natural_rwm

ROUNDING = 1e-24  # squared distance over the covariance's trace: twelve digits agree
_SMALLEST_RUN = 20_000
_MOST_RUNS = 20


def dimension_contraction(shard: Shard[Settings]) -> Rows:
    own, shapes = (
        shard.settings["dimension_contraction"],
        {"spherical": [1.0], "alternating": shard.settings["elliptical"]["variances"]},
    )
    for replicate in shard:
        large = own["large_dimensions"] if replicate.index < own["large_replicates"] else []
        for name, dimension, coupling in product(shapes, own["dimensions"] + large, ("reflection", "gcrn")):
            target, cell = centred(shapes[name], dimension), (name, dimension, coupling)
            kernel, floor = (
                natural_rwm(target, own["step_size"], coupling),
                ROUNDING * target.covariance_trace,
            )
            x, y = starts = stationary_starts(target, replicate, *cell)
            length = max(_SMALLEST_RUN, own["sweeps"] * dimension)
            for run in range(_MOST_RUNS if coupling == "gcrn" else 1):
                pair = cm.couple(target, kernel, x, y, length, replicate.seed(*cell, run), thin=length // 100)
                x, y, equal = pair.x, pair.y, pair.meeting_time is not None  # it started this run equal
                distance = 0.0 if equal else float(np.median(pair.squared_distance[50:]))
                if distance <= floor:
                    break
            # Whether the pair gets close enough to meet is put to the test directly.
            maximal = natural_rwm(target, own["step_size"], "reflection", math.inf)
            tried = coupling == "reflection" and name == "spherical"
            met = (
                tried
                and cm.couple(
                    target, maximal, *starts, length, replicate.seed(*cell), thin=length
                ).meeting_time
            )
            yield replicate.row(
                target=name,
                dimension=dimension,
                coupling=coupling,
                h=kernel.step_size,
                squared_distance=max(distance, floor),
                at_rounding=distance <= floor,
                met=bool(met),
            )


def dimension_meeting(shard: Shard[Settings]) -> Rows:
    own = shard.settings["dimension_meeting"]
    for replicate, dimension, coupling in product(shard, own["dimensions"], ("reflection", "gcrn", "gcrefl")):
        target, cap = (
            centred(shard.settings["elliptical"]["variances"], dimension),
            own["max_sweeps"] * dimension,
        )
        kernel, starts = (
            natural_rwm(target, own["step_size"], coupling, None),
            stationary_starts(target, replicate, dimension),
        )
        pair = cm.couple(target, kernel, *starts, cap, replicate.seed(dimension, coupling), thin=cap)
        yield replicate.row(dimension=dimension, coupling=coupling, **meeting(pair))


def jump_concordance(shard: Shard[Settings]) -> Rows:
    """One step from independent stationary starts, scaled so that GCRN has one limit for all targets."""
    own = shard.settings["jump_concordance"]
    for dimension in own["dimensions"]:
        targets = product_targets(shard.settings["elliptical"]["variances"], dimension)
        for replicate, name, coupling in product(shard, targets, THEORY_COUPLINGS):
            (target, draw, information, spread), cell = targets[name], (name, dimension, coupling)
            kernel = cm.RWM(own["step_size"] / math.sqrt(information), None, coupling, 0)
            generator, concordance = replicate.generator(*cell), 0.0
            for index in range(own["pairs"]):
                x, y = draw(generator), draw(generator)
                pair = cm.couple(target, kernel, x, y, 1, replicate.seed(*cell, index))
                concordance += (pair.x - x) @ (pair.y - y) * information / dimension / own["pairs"]
            traces = {"precision_trace": information, "covariance_trace": spread}
            yield replicate.row(
                target=name, dimension=dimension, coupling=coupling, **traces, concordance=concordance
            )


def alternating_ode(shard: Shard[Settings]) -> Rows:
    own = shard.settings["alternating_ode"]
    for replicate, dimension, coupling in product(shard, own["dimensions"], THEORY_COUPLINGS):
        target, iterations = (
            centred(shard.settings["elliptical"]["variances"], dimension),
            own["sweeps"] * dimension,
        )
        kernel, starts = (
            natural_rwm(target, own["step_size"], coupling),
            stationary_starts(target, replicate, dimension, coupling),
        )
        pair = cm.couple(
            target,
            kernel,
            *starts,
            iterations,
            replicate.seed(dimension, coupling),
            thin=-(-iterations // 100),
        )
        trace = pair.squared_distance / target.covariance_trace
        yield replicate.row(dimension=dimension, coupling=coupling, time=pair.times / dimension, trace=trace)
