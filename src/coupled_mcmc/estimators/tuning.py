"""Choose a step size and a preconditioner from a pilot run."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.chains import sample
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget, check_target

Tunable = TypeVar("Tunable", RWM, MALA)

# Above the rates that mix best (0.234 and 0.574): pairs meet sooner when they reject less often.
_ACCEPTANCE = {RWM: 0.35, MALA: 0.7}
_ROUNDS = 8  # each twice as long as the last
_LARGEST_DENSE = 200
_BATCH, _BATCHES = 50, 40
_DRAWS_PER_DIMENSION = 50


def _fit_step(
    target: BaseTarget, kernel: Tunable, x: Floats, seeds: Iterator[np.random.SeedSequence]
) -> tuple[Tunable, Floats]:
    """Stochastic approximation of the wanted acceptance rate; the gain falls only after an overshoot."""
    reversals, previous = 0, 0.0
    for _ in range(10 * _BATCHES):
        batch = sample(target, kernel, x, _BATCH, next(seeds), thin=_BATCH)
        x, excess = batch.x, batch.acceptance_rate - _ACCEPTANCE[type(kernel)]
        reversals, previous = reversals + (excess * previous <= 0), excess
        kernel = replace(kernel, step_size=kernel.step_size * math.exp(2 * excess / reversals**0.7))
        if reversals == _BATCHES // 2:
            return kernel, x
    raise ValueError(
        f"no step size gives a usable acceptance rate (the last was {kernel.step_size:.3g}); "
        "check that the target is a proper, continuous density"
    )


def _factor(draws: Floats, moves: float, dense: bool) -> Floats:
    scales = draws.std(axis=0)
    if not dense:
        return scales
    shrinkage = min(1.0, draws.shape[1] / moves)  # few moves cannot span every direction
    correlation = np.atleast_2d(np.corrcoef(draws.T))
    return scales[:, None] * np.linalg.cholesky(
        (1 - shrinkage) * correlation + shrinkage * np.eye(scales.size)
    )


def tune(
    target: BaseTarget,
    start: ArrayLike,
    kernel: type[Tunable] = RWM,  # type: ignore[assignment]
    preconditioner: str | None = "auto",
    iterations: int = 50_000,
    seed: Seed = 1,
) -> Tunable:
    """Return a kernel of the given class, `RWM` or `MALA`, fitted to the target.

    `preconditioner` is "full", "diagonal", None, or "auto": full up to 200 dimensions, then diagonal.
    It is learnt from about `iterations` of MALA, in rounds that each use the previous round's estimate.
    """
    check_target("target", target)
    if kernel not in (RWM, MALA):
        raise ValueError(f"kernel must be the class RWM or MALA, not {kernel!r}")
    x, iterations = checks.vector("start", start, target.dimension), checks.count("iterations", iterations)
    root = child_seed(seed)
    seeds = (child_seed(root, index) for index in itertools.count())
    pilot = MALA(1.0)
    if preconditioner is not None:
        checks.choice("preconditioner", preconditioner, ("auto", "full", "diagonal"))
        dense = preconditioner == "full" or (preconditioner == "auto" and x.size <= _LARGEST_DENSE)
        if dense:
            checks.fits_in_memory(8 * x.size**2, "A full preconditioner", "pass preconditioner='diagonal'")
        for remaining in range(_ROUNDS, 0, -1):
            pilot, x = _fit_step(target, pilot, x, seeds)
            length = max(iterations >> remaining, 2 * _BATCH)
            kept = max(2000, _DRAWS_PER_DIMENSION * x.size if dense else 0)
            run = sample(target, pilot, x, length, next(seeds), thin=-(-length // kept))
            x = run.x
            if run.draws.std(axis=0).min() > 0:
                pilot = MALA(0.5, _factor(run.draws, run.acceptance_rate * length, dense))
    return _fit_step(target, kernel(1.0, pilot.preconditioner), x, seeds)[0]
