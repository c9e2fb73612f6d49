"""What the stages of one warm-up share: its options, workers, seeds and running cost."""

import itertools
import math
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.pairs import Pairs
from coupled_mcmc.engine.plan import Plan
from coupled_mcmc.engine.run import heed_interruption
from coupled_mcmc.engine.runner import run_pairs
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import child_seed
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.surface import Surface

Result = TypeVar("Result")
_JOBS, _TRIALS = range(2)  # the keys of their seeds


def charge(surface: Surface, cost: Cost) -> None:
    """Add the evaluations of a run to those that a job's surface has counted."""
    surface.densities += cost.density_evaluations
    surface.gradients += cost.gradient_evaluations


def _do_job(target: BaseTarget, work: Callable[..., Any], job: tuple[Any, ...]) -> tuple[Any, Cost]:
    heed_interruption()
    surface = Surface(target)
    with np.errstate(all="ignore"):  # a search goes to wild places, and checks what it finds there
        return work(surface, *job), Cost(surface.densities, surface.gradients)


class WarmUp:
    """One warm-up in progress. `effort` is a share of the usual length, and `surface` is for this thread."""

    def __init__(
        self,
        target: BaseTarget,
        seed: np.random.SeedSequence,
        workers: Workers,
        effort: float = 1.0,
        target_accept: float | None = None,
    ) -> None:
        self.target, self.workers, self.effort, self.target_accept = target, workers, effort, target_accept
        self.surface = Surface(target)
        self.first_point: Floats | None = None  # where an executor's workers first try the target
        self.trials: dict[Kernel, Pairs] = {}  # each kernel's latest
        self._seed, self._jobs = seed, itertools.count()

    @property
    def cost(self) -> Cost:
        return Cost(self.surface.densities, self.surface.gradients)

    def next_seed(self) -> np.random.SeedSequence:
        return child_seed(self._seed, _JOBS, next(self._jobs))

    def map(self, label: str, work: Callable[..., Result], jobs: Sequence[tuple[Any, ...]]) -> list[Result]:
        """Return `work(surface, *job)` for each job, done on all the workers.

        A job brings its own seed and changes none of its arguments, so it does not matter who does it.
        """
        target, results = self.target, []
        first_use = None if self.first_point is None else partial(target.check_near, self.first_point)
        stream = self.workers.in_order(partial(_do_job, target, work), jobs, target.interpreted, first_use)
        with closing(stream), self.workers.progress(f"warm-up: {label}", unit="job") as report:
            for result, cost in stream:
                results.append(result)
                charge(self.surface, cost)
                report(len(results), len(jobs))
        return results

    def trial(self, kernel: Kernel, starts: Starts, count: int, cap: float) -> Pairs:
        """Run pairs until they meet, and stop at the first that has not by `cap`. All trials share a seed."""
        plan = Plan(self.target, kernel, starts, self._seed, count, math.ceil(cap), stage=(_TRIALS,), lag=1)
        label = f"warm-up: trying {type(kernel).__name__}"
        self.trials[kernel] = pairs = run_pairs(plan, self.workers, label)
        charge(self.surface, pairs.cost)
        return pairs
