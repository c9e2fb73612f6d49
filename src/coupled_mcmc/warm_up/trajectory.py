"""Choose HMC's step size and integration time by trial pairs.

Longer trajectories mix better until they cross the target, but in a curved one they turn chaotic, and then
shared momenta no longer bring two chains together.
"""

import math

from coupled_mcmc.engine.pairs import count_divergences
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.warm_up.hamiltonian import JITTER, UNIT_TIME, is_confined, width
from coupled_mcmc.warm_up.rounds import WarmUp
from coupled_mcmc.warm_up.trials import Trial, Trials

_PAIRS = 16
_RWM_PROBABILITY = 0.2
_QUICK = 40  # a mean meeting time that no other integration time would shorten much
_RARE, _SHORTENINGS = 0.002, 3  # a share of divergent trajectories, and the tries to get below it


def _kernel(warm_up: WarmUp, time: float, step_size: float) -> HMC:
    steps = max(1, math.ceil(time / step_size - 0.25))
    leapfrog = min(step_size, time / steps)
    # A walk that only has to make close chains equal does best with a short step, which it seldom rejects.
    walk = 0.4 * leapfrog * warm_up.target.dimension**-0.25
    return HMC(leapfrog * steps, steps, warm_up.factor, _RWM_PROBABILITY, walk, jitter=JITTER)


def _diverges(trial: Trial) -> bool:
    return count_divergences(trial.outcomes) > 1 + _RARE * sum(each.moves[1] for each in trial.outcomes)


def _expense(trial: Trial) -> float:
    """Between the iterations and the gradients of a meeting: longer trajectories also mix better."""
    return trial.times.mean() * math.sqrt(trial.kernel.steps)


def choose_hmc(warm_up: WarmUp, trials: Trials) -> Trial:
    mode, step_size = warm_up.modes[0], warm_up.fit_leapfrog()
    crossing = UNIT_TIME * width(mode)
    time = math.sqrt(UNIT_TIME * crossing)
    if is_confined(mode):
        time = crossing = min(time, mode[0].steps * step_size)
    cap = 10 * warm_up.length

    best = trials.run(_kernel(warm_up, time, step_size), _PAIRS, cap)
    for _ in range(_SHORTENINGS):
        if not _diverges(best):
            break
        step_size *= 0.7
        best = trials.run(_kernel(warm_up, time, step_size), _PAIRS, cap)

    first = best
    for ratio in 0.5, 2:
        while best.times.mean() > _QUICK and step_size / 2 < time * ratio < 1.2 * crossing:
            kernel = _kernel(warm_up, time * ratio, step_size)
            rival = trials.run(kernel, _PAIRS, min(cap, 4 * _expense(best) / math.sqrt(kernel.steps)))
            if _expense(rival) >= _expense(best) < math.inf or (ratio > 1 and _expense(rival) == math.inf):
                break
            best, time = rival, time * ratio
        if best is not first:
            break
    return best
