"""Reflection on the sphere up to large dimensions, and the full kernel beside it in a small one."""

import math
from itertools import product
from typing import Any

import numpy as np

import coupled_mcmc as cm
from paperwright import Rows, Shard, meeting
from workflow.sections.beyond.reduced_pair import long_run, reduce, run_to_meeting
from workflow.sections.internals import Floats
from workflow.sections.spherical.model import centred


def _reduced(own: dict[str, Any], x: Floats, y: Floats, generator: np.random.Generator) -> dict[str, Any]:
    start, dimension = reduce(x, y), x.size
    h = own["step_size"] / math.sqrt(dimension)
    length = own["sweeps"] * dimension
    squared_distance, lone_moves, imbalance, at_fixed_time = long_run(start, h, dimension, length, generator)
    met, iterations, final = run_to_meeting(start, h, dimension, own["max_sweeps"] * dimension, generator)
    return {
        "squared_distance": squared_distance,
        "lone_moves": lone_moves,
        "imbalance": imbalance,
        "imbalance_at_fixed_time": at_fixed_time,
        "met": met,
        "iterations": iterations,
        "final_imbalance": final,
    }


def _full(own: dict[str, Any], x: Floats, y: Floats, generator: np.random.Generator) -> dict[str, Any]:
    target, h = centred([1.0], x.size), own["step_size"] / math.sqrt(x.size)
    plain, maximal = (cm.RWM(h, None, "reflection", threshold) for threshold in (0, math.inf))
    length, cap = own["sweeps"] * x.size, own["max_sweeps"] * x.size
    trace = cm.couple(target, plain, x, y, length, generator).squared_distance
    outcome = meeting(cm.couple(target, maximal, x, y, cap, generator, thin=cap))
    return {"squared_distance": trace[length // 2 + 1 :].mean(), **outcome}


def reflection_reduced(shard: Shard[Any]) -> Rows:
    own = shard.settings["reflection_reduced"]
    checks = product([own["check_dimension"]], range(own["check_pairs"]))
    cases = [(method, *each) for each in checks for method in ("full", "reduced")]
    cases += [("reduced", each, 0) for each in own["dimensions"] if each != own["check_dimension"]]
    for replicate, (method, dimension, index) in product(shard, cases):
        generator = replicate.generator(method, dimension, index)
        x, y = generator.standard_normal((2, dimension))
        run = _full if method == "full" else _reduced
        yield replicate.row(method=method, dimension=dimension, **run(own, x, y, generator))
