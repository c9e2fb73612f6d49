"""Coupled HMC against Hug and Hop by integration time, each with and without a shared jitter."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import coupled_mcmc as cm
from paperwright import Rows, Shard
from workflow.sections.elliptical.model import autoregression
from workflow.sections.hug_hop.model import hug_and_hop
from workflow.sections.internals import BaseTarget, Floats, Kernel
from workflow.sections.spherical.model import natural_rwm
from workflow.sections.svm.model import posterior

_BLOCK = 5  # iterations between draws of the jitter
_CONTRACTED = 1e-10  # of the starting squared distance


def resonant_time(approximation: cm.Gaussian) -> float:
    """Half a period of the stiffest direction."""
    return math.pi * math.sqrt(np.linalg.eigvalsh(approximation.covariance)[0])


def _with_time(kernel: cm.HMC | cm.HugAndHop, time: float) -> Kernel:
    """With as many moves as keep their length near that of `kernel`."""
    if isinstance(kernel, cm.HMC):
        steps = _moves(kernel.steps, time / kernel.integration_time)
        return replace(kernel, integration_time=time, steps=steps)
    bounces = _moves(kernel.bounces, time / kernel.integration_time)
    return replace(kernel, integration_time=time, bounces=bounces)


def _moves(count: int, factor: float) -> int:
    return max(1, round(count * factor))


def _work(
    target: BaseTarget,
    starts: list[Floats],
    next_kernel: Callable[[], Kernel],
    goal: float,
    cap: int,
    generator: np.random.Generator,
) -> dict[str, Any]:
    """The gradients that both chains use until their squared distance is at most `goal`."""
    (x, y), gradients = starts, 0
    for _ in range(cap // _BLOCK):
        pair = cm.couple(target, next_kernel(), x, y, _BLOCK, generator, thin=_BLOCK)
        x, y, gradients = pair.x, pair.y, gradients + pair.cost.gradient_evaluations
        if np.sum((x - y) ** 2) <= goal:
            return {"reached": True, "gradients": gradients}
    return {"reached": False, "gradients": gradients}


def _jittered(
    kernel: cm.HMC | cm.HugAndHop, time: float, jitter: float, generator: np.random.Generator
) -> Kernel:
    return _with_time(kernel, time * generator.uniform(1 - jitter, 1 + jitter))


def hmc_resonance(shard: Shard[Any]) -> Rows:
    settings = shard.settings
    own, walk = settings["hmc_resonance"], settings["svm_rwm"]
    gaussian = autoregression(own["correlation"], own["dimension"])
    targets = {
        "volatility": posterior(settings),
        "rough_volatility": posterior(settings | {"svm": settings["svm"] | {"sigma": own["rough_sigma"]}}),
        "ar1": (gaussian, gaussian),
    }
    resonances = {name: resonant_time(approximation) for name, (_, approximation) in targets.items()}
    contracting = {name: cm.HMC(time, own["steps"], rwm_probability=0) for name, time in resonances.items()}
    cases: list[tuple[str, str, str, Any]] = [
        ("contract", name, method, contracting[name])
        for name in targets
        for method in ("hmc", "jittered_hmc")
    ]
    # To meet, the kernels are the original's, apart from their integration time.
    rwm = natural_rwm(targets["volatility"][1], walk["step_size"], "gcrn", walk["thresholds"]["gcrn"])
    hmc = cm.HMC(**own["hmc"], rwm_step_size=rwm.step_size, threshold=rwm.threshold)
    hug = hug_and_hop(settings, settings["hug_hop"])
    meeting = {"hmc": hmc, "jittered_hmc": hmc, "hug_hop": hug, "jittered_hug_hop": hug}
    cases += [("meet", "volatility", method, kernel) for method, kernel in meeting.items()]

    for replicate, (aim, name, method, kernel), multiple in product(shard, cases, own["multiples"]):
        if method == "hmc" and multiple > 1 and replicate.index >= own["cliff_replicates"]:
            continue  # each of these runs to the cap, and a few show that
        target, approximation = targets[name]
        generator = replicate.generator(aim, name, method, multiple)
        starts = [approximation.sample(generator) for _ in range(2)]
        jitter = own["jitter"] * method.startswith("jittered")
        next_kernel = partial(_jittered, kernel, multiple * resonances[name], jitter, generator)
        goal = _CONTRACTED * np.sum((starts[0] - starts[1]) ** 2) if aim == "contract" else 0
        work = _work(target, starts, next_kernel, goal, own["max_iterations"], generator)
        cell = {"aim": aim, "target": name, "method": method, "multiple": multiple}
        yield replicate.row(**cell, resonant_time=resonances[name], **work)
