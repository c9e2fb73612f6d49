"""Choose the kernel whose chains on two targets stay closest.

Any coupling of two stationary chains bounds the distance between their targets, so the least bound is best.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.initial import Initial
from coupled_mcmc.engine.plan import TWO_WARM_UPS
from coupled_mcmc.engine.runner import run_pairs
from coupled_mcmc.engine.setup import Setup
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.two_targets import plan_two_targets
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.kernels.base import Kernel, check_kernel
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.warm_up.adapt import adapt_on
from coupled_mcmc.warm_up.adaptation import CHAINS
from coupled_mcmc.warm_up.context import WarmUp
from coupled_mcmc.warm_up.walks import Walk, fit_step_size, without_gradient

_TRIAL_PAIRS = 4  # few, as each is a long time average
# Of the step that mixes best. A move by one chain alone parts a pair, so short steps can win.
_SHARES = 1, 0.5, 0.25
# The least iterations, and those for each dimension, in which a pair's distance settles many times over.
_WALK_ITERATIONS, _OTHER_ITERATIONS = (10_000, 500), (4000, 10)


def default_iterations(kernel: Kernel, dimension: int) -> int:
    least, per_dimension = _WALK_ITERATIONS if isinstance(kernel, RWM) else _OTHER_ITERATIONS
    return max(least, per_dimension * dimension)


def _candidates(warm_ups: list[WarmUp], setups: list[Setup]) -> Iterator[Kernel]:
    def step_size(walk: Walk, factor: Any) -> float:
        """The shorter of those that suit the two targets."""
        sizes = []
        for warm_up, setup in zip(warm_ups, setups, strict=True):
            generator = np.random.default_rng(warm_up.next_seed())
            points = [setup._typical(generator) for _ in range(CHAINS)]
            sizes.append(fit_step_size(warm_up, walk, factor, points))
        return min(sizes)

    factors = [setup.kernel.factor for setup in setups]
    sizes = [step_size(MALA, factor) for factor in factors]
    for size, factor in zip(sizes, factors, strict=True):
        yield from (MALA(share * size, factor, "crn", threshold=0) for share in _SHARES)
    yield MALA(sizes[1], factors[1], "reflection")  # it can meet, and wins if the targets are close
    walk = RWM(step_size(RWM, factors[0]), factors[0], "gcrn", threshold=0)
    has_gradients = all(warm_up.target.has_gradient for warm_up in warm_ups)
    yield walk if has_gradients else without_gradient(walk, setups[0]._typical.points, np.asarray(factors[0]))


def _closest_kernel(
    targets: tuple[BaseTarget, BaseTarget],
    setups: list[Setup],
    seed: np.random.SeedSequence,
    workers: Workers,
) -> tuple[Kernel, Cost]:
    """Try kernels from independent draws of the two targets, so that none gains by moving slowly."""
    warm_ups = [WarmUp(target, child_seed(seed, index), workers) for index, target in enumerate(targets)]
    starts = Starts(targets[0], initial=setups[0]._typical, approximation=setups[1]._typical)
    bounds, cost, seed = {}, Cost(), child_seed(seed, len(targets))
    for kernel in _candidates(warm_ups, setups):
        iterations = default_iterations(kernel, targets[0].dimension) // 2  # a trial is half a run
        plan = plan_two_targets(targets, kernel, starts, seed, _TRIAL_PAIRS, iterations)
        pairs = run_pairs(plan, workers, f"warm-up: trying {type(kernel).__name__}")
        bounds[kernel], cost = np.mean([each.value.averages[0] for each in pairs.outcomes]), cost + pairs.cost
    return min(bounds, key=bounds.__getitem__), sum((each.cost for each in warm_ups), cost)


def adapt_to_both(
    targets: tuple[BaseTarget, BaseTarget], kernel: Any, initial: Initial | None, seed: Seed, workers: Workers
) -> tuple[Setup, Starts]:
    """Warm up on each target. By default, each chain then starts at draws from its own."""
    if kernel is not None:
        check_kernel(kernel, targets[0])
    seeds = [child_seed(seed, *TWO_WARM_UPS, key) for key in range(3)]
    ours = adapt_on(workers, targets[0], initial, seeds[0], kernel or MALA)
    theirs = adapt_on(workers, targets[1], initial, seeds[1], kernel or MALA)
    kernel, cost = (kernel, Cost()) if kernel else _closest_kernel(targets, [ours, theirs], seeds[2], workers)
    initials = {"initial": ours.initial} | ({"approximation": theirs.initial} if initial is None else {})
    found = *ours.findings, *(each.about("the approximation") for each in theirs.findings)
    return Setup(kernel, ours.initial, ours.cost + theirs.cost + cost, found), Starts(targets[0], **initials)
