"""Choose HMC's step size and integration time by trial pairs.

Longer trajectories mix better until they cross the target, but in a curved one they turn chaotic, and then
shared momenta no longer bring two chains together.
"""

import math

from coupled_mcmc.engine.pairs import count_divergences
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.warm_up.hamiltonian import JITTER, UNIT_TIME, first_time, most_steps, width
from coupled_mcmc.warm_up.rounds import WarmUp
from coupled_mcmc.warm_up.trials import Trial, Trials

_PAIRS = 16
_RWM_PROBABILITY = 0.2
_QUICK = 40  # a mean meeting time that no other integration time would shorten much
# The time is halved while pairs meet about as soon, or else doubled while they meet in little over half.
_CHANGES = (0.5, 1.15), (2, 0.6)
_RARE, _SHORTENINGS = 0.002, 3  # a share of divergent trajectories, and the tries to get below it


def _kernel(warm_up: WarmUp, time: float, step_size: float) -> HMC:
    steps = max(1, math.ceil(time / step_size - 0.35))
    leapfrog = min(step_size, 1.1 * time / steps)
    # A walk that only has to make close chains equal does best with a short step, which it seldom rejects.
    walk = 0.4 * leapfrog * warm_up.target.dimension**-0.25
    return HMC(leapfrog * steps, steps, warm_up.factor, _RWM_PROBABILITY, walk, jitter=JITTER)


def _diverges(trial: Trial) -> bool:
    return count_divergences(trial.outcomes) > 1 + _RARE * sum(each.moves[1] for each in trial.outcomes)


def choose_hmc(warm_up: WarmUp, trials: Trials) -> Trial:
    mode, step_size = warm_up.modes[0], warm_up.fit_leapfrog()
    time, longest = first_time(mode), 1.2 * UNIT_TIME * width(mode)
    affordable = most_steps(mode, time) * mode[0].step_size
    if affordable < time / 1.5:
        time = longest = affordable

    def trial(time: float, most_mean: float = math.inf) -> Trial:
        cap = min(10 * warm_up.length, 4 * most_mean)
        return trials.run(_kernel(warm_up, time, step_size), warm_up.starts, _PAIRS, cap)

    best = trial(time)
    for _ in range(_SHORTENINGS):
        if _diverges(best):
            step_size *= 0.7
            best = trial(time)

    first = best
    for ratio, most_change in _CHANGES:
        while best.times.mean() > _QUICK and step_size / 2 < ratio * time < longest:
            goal = most_change * best.times.mean()
            rival = trial(ratio * time, goal)
            if rival.times.mean() > goal:
                break
            best, time = rival, ratio * time
        if best is not first:
            break
    return best
