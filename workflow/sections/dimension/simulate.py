"""How the couplings behave as the dimension grows."""

import math
from itertools import product
from typing import Any

import numpy as np

import coupled_mcmc as cm
from workflow.sections.dimension.model import product_targets, stationary_starts
from workflow.sections.dimension.settings import Contraction, Settings
from workflow.sections.elliptical.model import elliptical_targets
from workflow.sections.shard import Cell, Replicate, Rows, Shard, meeting
from workflow.sections.spherical.model import THEORY_COUPLINGS, centred, natural_rwm

ROUNDING = 1e-24  # squared distance over the covariance's trace: twelve digits agree
_SMALLEST_RUN = 20_000
_MOST_RUNS = 20


def _final_distance(
    target: cm.Gaussian, kernel: cm.RWM, length: int, replicate: Replicate, cell: Cell
) -> float:
    """The typical squared distance late in a run. GCRN gets further runs until it reaches rounding error."""
    x, y = stationary_starts(target, replicate, *cell.values())
    for run in range(_MOST_RUNS if kernel.coupling == "gcrn" else 1):
        pair = cm.couple(
            target, kernel, x, y, length, replicate.seed(*cell.values(), run), thin=length // 100
        )
        x, y, equal = pair.x, pair.y, pair.meeting_time is not None  # it started this run equal
        distance = 0.0 if equal else float(np.median(pair.squared_distance[50:]))
        if distance <= ROUNDING * target.covariance_trace:
            break
    return distance


def _contraction(
    own: Contraction, replicate: Replicate, name: str, target: cm.Gaussian, coupling: str
) -> dict[str, Any]:
    kernel, floor = natural_rwm(target, own["step_size"], coupling), ROUNDING * target.covariance_trace
    cell: Cell = {"target": name, "dimension": target.dimension, "coupling": coupling}
    length = max(_SMALLEST_RUN, own["sweeps"] * target.dimension)
    distance = _final_distance(target, kernel, length, replicate, cell)
    return replicate.row(
        **cell, h=kernel.step_size, squared_distance=max(distance, floor), at_rounding=distance <= floor
    )


def dimension_contraction(shard: Shard[Settings]) -> Rows:
    own, shapes = shard.settings["dimension_contraction"], shard.settings["elliptical"]
    for replicate in shard:
        large = own["large_dimensions"] if replicate.index < own["large_replicates"] else []
        for dimension in own["dimensions"] + large:
            targets = {"spherical": centred([1.0], dimension)}
            targets |= elliptical_targets(shapes, dimension, replicate.generator("targets", dimension))
            names = ["spherical", "alternating"] if dimension in large else list(targets)  # the two extremes
            for name, coupling in product(names, ("reflection", "gcrn")):
                yield _contraction(own, replicate, name, targets[name], coupling)


def dimension_focus(shard: Shard[Settings]) -> Rows:
    """More draws of the chi-square variances, the one target on which GCRN sometimes stalls."""
    own, freedom = shard.settings["dimension_contraction"], shard.settings["elliptical"]["degrees_of_freedom"]
    for replicate, dimension in product(shard, own["dimensions"]):
        variances = replicate.generator("targets", dimension).chisquare(freedom, dimension)
        target = centred(variances, dimension)
        stiffest = 1 / (variances.min() * target.precision_trace)  # its share of the precision's trace
        yield _contraction(own, replicate, "chi_square", target, "gcrn") | {"stiffest": stiffest}


def reflection_scaling(shard: Shard[Settings]) -> Rows:
    """On the sphere: the distance that reflection keeps, and the time that its maximal form takes to meet."""
    own = shard.settings["reflection_scaling"]
    for replicate, dimension in product(shard, own["dimensions"]):
        target, length = centred([1.0], dimension), max(_SMALLEST_RUN, own["sweeps"] * dimension)
        starts, cap = stationary_starts(target, replicate, dimension), own["max_sweeps"] * dimension
        plain, maximal = (natural_rwm(target, own["step_size"], "reflection", each) for each in (0, math.inf))
        pair = cm.couple(target, plain, *starts, length, replicate.seed(dimension), thin=length // 1000)
        outcome = meeting(
            cm.couple(target, maximal, *starts, cap, replicate.seed(dimension, "meet"), thin=cap)
        )
        yield replicate.row(
            dimension=dimension, squared_distance=pair.squared_distance[500:].mean(), **outcome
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
            generator, products = replicate.generator(*cell), np.zeros((2, 2))
            for index in range(own["pairs"]):
                x, y = draw(generator), draw(generator)
                pair = cm.couple(target, kernel, x, y, 1, replicate.seed(*cell, index))
                jumps = np.array([pair.x - x, pair.y - y])
                products += jumps @ jumps.T * information / dimension / own["pairs"]
            traces = {"precision_trace": information, "covariance_trace": spread}
            means = {"concordance": products[0, 1], "squared_jump": products.trace() / 2}
            yield replicate.row(target=name, dimension=dimension, coupling=coupling, **traces, **means)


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
