"""Choose the kernel whose pairs meet at the least cost."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

from coupled_mcmc.engine.pairs import total_cost
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.warm_up.adaptation import refit_factor
from coupled_mcmc.warm_up.rounds import WarmUp
from coupled_mcmc.warm_up.trajectory import choose_hmc
from coupled_mcmc.warm_up.trials import Trials

_PAIRS = 40
_SINGLE_PER_PAIRED = 10  # iterations of one chain for each of the pair, in the default window
_MALA_HANDICAP = 5  # it can stick in tails that a short trial does not visit, and a few pairs then dominate
_FROM_AFAR = 50  # mean meeting times, after which HMC counts as stuck at the given starts
_HMC_ADVANTAGE = 10  # within one mode, it mixes several times in a meeting time, and a walk about once


def trial_cap(dimension: int) -> int:
    return max(50_000, 1000 * dimension)


def _walks(warm_up: WarmUp) -> Iterator[tuple[type[Kernel], Callable[[], Kernel]]]:
    """Each with the means to fit it. The likeliest winner comes early, as the best so far caps the rest."""
    walk = cache(lambda: warm_up.fit(RWM, warm_up.factor))
    if not warm_up.target._has_gradient:
        yield RWM, lambda: replace(walk(), coupling="reflection")  # the one good coupling that needs none
    yield MALA, lambda: warm_up.fit(MALA, warm_up.factor)
    if warm_up.cautions:  # there may be several modes, and steps as wide as them all can jump between them
        wide = refit_factor(warm_up.dense_factor, [warm_up.draws()])
        yield RWM, lambda: RWM(walk().step_size / 2, wide, coupling="reflection")
    yield RWM, walk


def choose_kernel(warm_up: WarmUp, trials: Trials, starts: Starts) -> tuple[Kernel, list[str]]:
    """With its cautions. If none meets in its trial, the random walk, which is the most robust.

    A walk never diverges, but is no better at entering where HMC does, so HMC's divergences are reported.
    """
    if not warm_up.is_hamiltonian:
        return _best_walk(warm_up, trials, starts, math.inf) or warm_up.fit(RWM, warm_up.factor), []
    trial = settled = choose_hmc(warm_up, trials)
    if starts is not warm_up.starts:
        # Two chains from one far point could meet there, so Y waits in the target for X to come in.
        given, typical = starts.draws["initial"], warm_up.starts.draws["initial"]
        starts = Starts(warm_up.target, initial=given, typical=typical)
        cap = _FROM_AFAR * min(settled.times.mean(), warm_up.length)
        trial = trials.run(settled.kernel, starts, _PAIRS, cap)
    expense = trial.times.max() * (trial.kernel.steps + 1) * (_SINGLE_PER_PAIRED + 2)
    expense /= 1 if warm_up.cautions else _HMC_ADVANTAGE
    walk = _best_walk(warm_up, trials, starts, expense)
    if walk is None and expense < math.inf:
        return trial.kernel, []
    return walk or warm_up.fit(RWM, warm_up.factor), settled.pairs.diverging(settled.outcomes)


def _best_walk(warm_up: WarmUp, trials: Trials, starts: Starts, least: float) -> Kernel | None:
    """None unless one's expense is below `least`."""
    best, dimension, price = None, warm_up.target.dimension, warm_up.target._gradient_price
    for kind, fit in _walks(warm_up):
        single = _SINGLE_PER_PAIRED * (_MALA_HANDICAP * (1 + price) if kind is MALA else 1)
        cap = min(trial_cap(dimension), least / single)
        if cap < 5 + (dimension if kind is RWM else 0):  # too soon for every pair, even on a standard normal
            continue
        trial = trials.run(fit(), starts, _PAIRS, cap)
        cost = total_cost(trial.outcomes)
        paired = (cost.density_evaluations + price * cost.gradient_evaluations) / trial.times.sum()
        if (expense := trial.times.max() * (single + paired)) < least:
            best, least = trial.kernel, expense
    return best
