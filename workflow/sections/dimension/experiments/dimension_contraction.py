"""How close reflection and GCRN bring the chains, by dimension."""

from itertools import product
from typing import Any

import numpy as np

import coupled_mcmc as cm
from paperwright import Cell, Replicate, Rows, Shard
from workflow.sections.dimension.model import stationary_starts
from workflow.sections.dimension.settings import Contraction, Settings
from workflow.sections.elliptical.model import elliptical_targets
from workflow.sections.spherical.model import centred, natural_rwm

ROUNDING = 1e-24  # squared distance over the covariance's trace: twelve digits agree
_SMALLEST_RUN = 20_000
_MOST_RUNS = 20


def _final_distance(
    target: cm.Gaussian, kernel: cm.RWM, length: int, replicate: Replicate, cell: Cell
) -> float:
    """The typical squared distance late in a run. GCRN gets further runs until it reaches rounding error."""
    x, y = stationary_starts(target, replicate, *cell.values())
    for run in range(_MOST_RUNS if kernel.coupling == "gcrn" else 1):
        seed = replicate.seed(*cell.values(), run)
        pair = cm.couple(target, kernel, x, y, length, seed, thin=length // 100)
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
    outcome = {"squared_distance": max(distance, floor), "at_rounding": distance <= floor}
    return replicate.row(**cell, h=kernel.step_size, **outcome)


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
