"""Adapt RWM or MALA: a step size to an acceptance rate, and a preconditioner to draws."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.chains import run_chain
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.run import Run
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.preconditioning import whiten
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.modes import Mode, WarmUpChain

Tunable = TypeVar("Tunable", RWM, MALA)

# Above the rates that mix best (0.234 and 0.574): pairs meet sooner when they reject less often.
_ACCEPTANCE = {RWM: 0.35, MALA: 0.7}
CHAINS = 4
LARGEST_DENSE = 200
_BATCH, _MOST_BATCHES = 25, 400


class UnusableError(ValueError):
    """A chain is somewhere that no kernel can be fitted."""


class Adaptation:
    """How the warm-up's chains move and learn, in rounds of doubling length."""

    dense: bool  # whether chains begin with a dense factor
    lengths: list[int]  # of one chain's rounds
    usual_rounds: int  # the later ones are run only while the chains have not settled
    most_evaluations: float = math.inf  # after so many, no later one is begun

    def run(self, chain: WarmUpChain, length: int, surface: Surface, seeds: Iterator[Seed]) -> Cost:
        """Adapt the chain's step size, and replace its position and draws."""
        raise NotImplementedError

    def refit(self, mode: Mode) -> None:
        """Give the mode's chains a common factor, from their latest draws."""
        raise NotImplementedError

    def scout(self, chain: WarmUpChain, surface: Surface, seed: Seed) -> tuple[list[WarmUpChain], Cost]:
        """Further chains for the last of the usual rounds, which may lie in modes that no start led to."""
        return [], Cost()

    def suits(self, mode: Mode) -> bool:
        """False if the latest round shows that a walk would do better."""
        return True


def fit_step(
    target: BaseTarget, kernel: Tunable, x: Floats, seed: Seed, overshoots: int
) -> tuple[Tunable, Run]:
    """Stochastic approximation of the wanted acceptance rate; the gain falls only after an overshoot."""
    run, step_size = Run(target, kernel, {"start": x}, seed), kernel.step_size
    reversals, previous, accepted = 0, 0.0, 0
    for _ in range(_MOST_BATCHES):
        run.advance(run.time + _BATCH)
        rate = (run.moves[0] - accepted) / _BATCH
        excess = rate - _ACCEPTANCE[type(kernel)]
        if excess * previous <= 0:
            reversals += 1
        previous, accepted = excess, run.moves[0]
        step_size *= math.exp(1.5 * excess / reversals**0.7)
        if reversals == overshoots:
            return replace(kernel, step_size=step_size), run
        run.set_step_size(step_size)
    raise UnusableError(
        f"no step size gives a usable acceptance rate (the last was {step_size:.3g}); "
        "check that the target is a proper, continuous density"
    )


def _correlation(centred: Floats) -> Floats:
    units = centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-300)
    return units.T @ units


def refit_factor(factor: Floats, chains: Sequence[Floats]) -> Floats:
    """Correct `factor` by the draws of chains that share a mode.

    Correlations that remain after whitening are shrunk by as much as they vary between stretches of draws.
    """
    draws = np.concatenate(chains)
    centred = whiten(factor, draws - draws.mean(axis=0))
    scales = np.maximum(centred.std(axis=0), 1e-3)
    if factor.ndim == 1:
        return factor * scales
    identity = np.eye(scales.size)
    stretches = [_correlation(stretch) for stretch in np.array_split(centred, 4)]
    noise = np.var(stretches, axis=0, ddof=1).sum() / len(stretches)
    correlation = _correlation(centred)
    np.fill_diagonal(correlation, 1)
    shrinkage = np.clip(noise / max(np.square(correlation - identity).sum(), 1e-300), 1e-3, 1)
    return factor * scales @ np.linalg.cholesky((1 - shrinkage) * correlation + shrinkage * identity)


class WalkAdaptation(Adaptation):
    """With MALA if there is a gradient, and otherwise RWM. Chains take about `iterations` in all."""

    usual_rounds = 7

    def __init__(self, target: BaseTarget, dense: bool | None = None, iterations: int | None = None) -> None:
        dimension = target.dimension
        self._kind: Any = MALA if target._has_gradient else RWM
        self.dense = dimension <= LARGEST_DENSE if dense is None else dense
        if iterations is None:  # a random walk needs d iterations for each of many times d draws
            iterations = max(
                20_000, 500 * dimension if self._kind is MALA else min(150 * dimension**2, 10**7)
            )
        last_length = iterations // (2 * CHAINS)
        self.lengths = [max(100, int(last_length * 2.0**doublings)) for doublings in range(-6, 5)]

    def run(self, chain: WarmUpChain, length: int, surface: Surface, seeds: Iterator[Seed]) -> Cost:
        first = self._kind(chain.step_size, chain.factor)
        kernel, fitting = fit_step(surface.target, first, chain.x, next(seeds), overshoots=5)
        thin = math.ceil(length / max(500, 15 * chain.x.size if self.dense else 0))
        run, chain.draws = run_chain(surface.target, kernel, fitting.x, length, next(seeds), thin)
        chain.x, chain.step_size, chain.undefined = run.x, kernel.step_size, run.undefined()
        return fitting.cost + run.cost

    def refit(self, mode: Mode) -> None:
        factor = refit_factor(mode[0].factor, [chain.draws for chain in mode])
        for chain in mode:
            chain.factor = factor
