"""Whether pairs stall, on targets and at steps that are chosen to have given stall numbers."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy import optimize

import coupled_mcmc as cm
from paperwright import Cell, Rows, Shard
from workflow.sections.beyond.contraction import blocks_to_contract
from workflow.sections.beyond.split_coupling import split_coupling
from workflow.sections.beyond.stall_number import (
    cubed_shares,
    effective_dimension,
    stall_number,
    stiff_spectrum,
)
from workflow.sections.beyond.stiff_pair import advance, reduce_pair
from workflow.sections.binreg.diagonal import diagonal_regression
from workflow.sections.dimension.model import LOGISTIC_INFORMATION, product_targets
from workflow.sections.internals import BaseTarget, Floats

_CONTRACTED = 1e-10  # a squared distance from which a further lone move has a chance of about 1e-5
_LARGEST_SHARE = 0.8  # of all the stiff directions together
_LONGEST_STEP = 5.5  # a natural step, of which a sphere accepts one in 170
_LOOKS = 20  # the cap is so many blocks. The first is left out of a pair's mean distance
Pair = Callable[[np.random.Generator], dict[str, Any]]


def _spectrum(dimension: int, stiff: int, step_size: float, number: float) -> Floats | None:
    """The precisions with that stall number, unless it needs too large a share."""

    def excess(share: float) -> float:
        return stall_number(stiff_spectrum(dimension, stiff, share), step_size) - number

    if excess(largest := _LARGEST_SHARE / stiff) < 0:
        return None
    return stiff_spectrum(dimension, stiff, round(optimize.brentq(excess, 1 / dimension, largest), 4))


def _block(own: dict[str, Any], precisions: Floats, step_size: float) -> int:
    relaxation = effective_dimension(precisions) / float(cm.theory.esjd(step_size))
    return math.ceil(own["relaxations"] * relaxation / _LOOKS)


def _reduced(
    precisions: Floats, stiff: int, step_size: float, split: bool, block: int, generator: np.random.Generator
) -> dict[str, Any]:
    x, y = generator.standard_normal((2, precisions.size)) / np.sqrt(precisions)
    pair, h = reduce_pair(x, y, stiff), step_size / math.sqrt(precisions.sum())
    run = partial(advance, pair, precisions[:stiff], precisions.size, h, split)
    run(block, _CONTRACTED, generator)
    iterations, total = run(rest := (_LOOKS - 1) * block, _CONTRACTED, generator)
    unit = step_size**4 * cubed_shares(precisions) * (precisions.size - stiff)
    return {"stalled": iterations == rest, "level": total / rest / unit if iterations == rest else math.nan}


def _full(
    target: BaseTarget,
    draw: Callable[..., Floats],
    kernel: cm.RWM,
    block: int,
    generator: np.random.Generator,
) -> dict[str, Any]:
    starts = [draw(generator) for _ in range(2)]
    blocks = blocks_to_contract(target, kernel, starts, _CONTRACTED, block, _LOOKS, generator)
    return {"stalled": math.isinf(blocks), "level": math.nan}


def _cell(coupling: str, dimension: int, stiff: int, step_size: float, number: float) -> Cell:
    return {
        "coupling": coupling,
        "dimension": dimension,
        "stiff": stiff,
        "step_size": step_size,
        "stall_number": number,
    }


def _on_sonar(
    own: dict[str, Any], target: BaseTarget, fitted: cm.Gaussian, scales: Floats, number: float
) -> tuple[Cell, Pair]:
    """At the step that gives `fitted` that stall number. Other data may be too round to reach it."""
    precisions = 1 / np.linalg.eigvalsh(fitted.covariance / np.outer(scales, scales))
    number = min(number, round(stall_number(precisions, _LONGEST_STEP), 2))
    step = math.sqrt(number / stall_number(precisions, 1))
    kernel = cm.RWM(step / math.sqrt(precisions.sum()), scales, "gcrn", 0)
    pair = partial(_full, target, fitted.sample, kernel, _block(own, precisions, step))
    return _cell("gcrn", scales.size, 1, step, number), pair


def _cases(shard: Shard[Any]) -> Iterator[tuple[Cell, Pair]]:
    own = shard.settings["stall_law"]
    sonar, approximation, scales = diagonal_regression(shard)
    size, usual_step = own["logistic"]["dimension"], own["logistic"]["step_size"]
    logistic, draw, *_ = product_targets([1.0], size)["logistic"]

    for number in own["stall_numbers"]:
        couplings = ["gcrn", "split"] if number >= own["split_from"] else ["gcrn"]
        grid = own["dimensions"], own["stiff"], own["step_sizes"], couplings
        for dimension, stiff, step, name in product(*grid):
            if (precisions := _spectrum(dimension, stiff, step, number)) is not None:
                block = _block(own, precisions, step)
                pair: Pair = partial(_reduced, precisions, stiff, step, name == "split", block)
                yield {"target": "gaussian", **_cell(name, dimension, stiff, step, number)}, pair

        # A longer step in one coordinate makes it stiff.
        if (precisions := _spectrum(size, 1, usual_step, number)) is not None:
            h = usual_step / math.sqrt(LOGISTIC_INFORMATION * precisions.sum())
            for name in couplings:
                kernel = cm.RWM(h, np.sqrt(precisions), split_coupling(h) if name == "split" else name, 0)
                pair = partial(_full, logistic, draw, kernel, _block(own, precisions, usual_step))
                yield {"target": "logistic", **_cell(name, size, 1, usual_step, number)}, pair

        case, pair = _on_sonar(own, sonar, approximation, scales, number)
        yield {"target": "sonar", **case}, pair


def stall_control(shard: Shard[Any]) -> Rows:
    """Sonar's runs again, on the Gaussian with its moments."""
    _, approximation, scales = diagonal_regression(shard)
    for replicate, number in product(shard, shard.settings["stall_law"]["stall_numbers"]):
        case, pair = _on_sonar(shard.settings["stall_law"], approximation, approximation, scales, number)
        yield replicate.row(target="sonar_gaussian", **case, **pair(replicate.generator(number)))


def stall_law(shard: Shard[Any]) -> Rows:
    for replicate, (index, (cell, pair)) in product(shard, enumerate(_cases(shard))):
        yield replicate.row(**cell, **pair(replicate.generator(index)))
