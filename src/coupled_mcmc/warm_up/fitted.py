"""Fit `FittedProposal`: a t to each mode of the warm-up's draws, and its moves by short chains.

Such a kernel can look perfect while it never visits a tail. So if the draws' misfits (see `refitting.py`)
have a long upper tail, it is refitted or given up. Its trial pairs start where they are highest.
"""

from dataclasses import astuple, replace

import numpy as np
from scipy import special

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.initial import Points
from coupled_mcmc.engine.plan import ROUGH_EFFORT
from coupled_mcmc.engine.run import Run
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.fitted import FittedProposal
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import spaced_from_end
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.adaptation import CHAINS
from coupled_mcmc.warm_up.context import WarmUp, charge
from coupled_mcmc.warm_up.mixture import Mixture, joined, single, with_heavy_tails
from coupled_mcmc.warm_up.modes import draws_of, log_mass
from coupled_mcmc.warm_up.refitting import harmless, misfits_at, refit
from coupled_mcmc.warm_up.search import LARGEST_CURVED
from coupled_mcmc.warm_up.survey import Kind, Survey

_LARGEST_BESIDE_HMC = 50  # the dimension beyond which HMC's few draws make too poor a fit to beat it
_WIDEST_BESIDE_HMC = 0.6  # the same for the misfits' standard deviation: two thirds are then accepted
_CORRELATIONS = [0.7, 0.9, 0.97, 0.99]  # each takes about three times as long to cross the target
_ITERATIONS = 100  # of each chain, for each kind of move: an acceptance rate to 3 points
_ANTITHETIC = -0.6  # a correlation at which a normal's mean and sd get about equal standard errors
# The shares of independent proposals, which let pairs meet, and of walk steps, which free a stuck chain.
_MOSTLY_INDEPENDENT, _MOSTLY_CORRELATED, _MOSTLY_ANTITHETIC = (0.9, 0.05), (0.1, 0.1), (0.4, 0.05)
_JUDGED, _WORST = 1000, 5  # draws whose misfits are found, and the highest of them
_BY_CHANCE = 3.5  # standard deviations of the misfits, by which the highest may exceed the median
_CAUTIOUS_SHARE = 0.4  # of independent proposals and of the walk, where the fit is poor but must join modes
_PAIRS, _LEAST_CAP = 20, 500  # in iterations; on a hard target, the length of the last round
# It mixes faster than it leaves its worst start, and needs no gradient.
_ADVANTAGE, _ADVANTAGE_OVER_HMC = 1.5, 4


def _outline(survey: Survey) -> Mixture:
    """Give each mode one t, with its draws' mean and its preconditioner's shape."""
    parts = [single(draws_of(mode).mean(axis=0), mode[0].factor) for mode in survey.modes]
    # The masses are rough, and a chain is slow to leave an underweighted mode. So half is spread evenly.
    shares = special.softmax([log_mass(mode) for mode in survey.modes]) + 1 / len(parts)
    return joined(parts, shares / shares.sum())


def _is_safe(misfits: Floats, dimension: int) -> bool:
    by_chance = np.clip(_BY_CHANCE * misfits.std(), harmless(0), harmless(dimension))
    return bool(misfits.max() - np.median(misfits) < by_chance)


def _acceptance_rate(surface: Surface, kernel: FittedProposal, x: Floats, seed: Seed) -> float:
    run = Run(surface.target, kernel, {"start": x}, seed)
    run.advance(_ITERATIONS)
    charge(surface, run.cost)
    return run.moves[0] / _ITERATIONS


def _with_moves(warm_up: WarmUp, survey: Survey, kernel: FittedProposal) -> FittedProposal:
    """Choose between independent proposals and each correlation, by how much of the state they renew."""
    points = spaced_from_end(survey.draws, CHAINS)

    def renewed(correlation: float) -> float:
        """On average, in one iteration. A correlation of 0 stands for an independent proposal."""
        share = 0 if correlation else 1
        alone = replace(kernel, independent_probability=share, rwm_probability=0, correlation=correlation)
        jobs = [(alone, x, warm_up.next_seed()) for x in points]
        rates = warm_up.map("trying proposals", _acceptance_rate, jobs)
        return float(np.mean(rates)) * (1 - correlation)

    speeds = {0.0: renewed(0.0)}
    # An antithetic proposal stays in its component, so it suits only a single t with its heavy-tailed part.
    # It also shortens a run, and a rough run would then see too little of the tails.
    tries_antithetic = len(kernel.components) == 2 and warm_up.effort > ROUGH_EFFORT
    for correlation in [_ANTITHETIC] * tries_antithetic + _CORRELATIONS:
        if 1 - correlation > max(speeds.values()):  # or else it would lose even if all were accepted
            speeds[correlation] = renewed(correlation)
    best = max(speeds, key=speeds.__getitem__)
    if best == 0:
        independent, walk = _MOSTLY_INDEPENDENT
    else:
        independent, walk = _MOSTLY_CORRELATED if best > 0 else _MOSTLY_ANTITHETIC
        kernel = replace(kernel, correlation=best)
    return replace(kernel, independent_probability=independent, rwm_probability=walk)


class Fitted(Kind):
    """A fitted proposal: for a target without a gradient, with several modes, or small and nearly normal."""

    kernel = FittedProposal

    def suits(self, survey: Survey) -> bool:
        if not survey.may_be_dense or survey.target.dimension > LARGEST_CURVED:
            return False
        if survey.target.pooling:  # it would fit one data set, and stick on the others
            return False
        if not survey.is_hamiltonian or len(survey.modes) > 1:
            return True
        if survey.target.dimension > _LARGEST_BESIDE_HMC or survey.wants_hmc:
            return False
        proposal, (mode,) = with_heavy_tails(outline := _outline(survey), outline), survey.modes
        known = [chain.log_densities - proposal.log_density(chain.some_draws) for chain in mode]
        return bool(np.std(known) < _WIDEST_BESIDE_HMC)

    def price(self, survey: Survey, kernel: Kernel) -> float:
        return 1

    def handicap(self, survey: Survey) -> float:
        return 1 / (_ADVANTAGE_OVER_HMC if survey.is_hamiltonian else _ADVANTAGE)

    def fit(self, warm_up: WarmUp, survey: Survey) -> Kernel | None:
        proposal, worst, is_safe = with_heavy_tails(outline := _outline(survey), outline), [], True
        for mode in survey.modes:  # each by itself, since its weight shifts all its misfits
            draws = spaced_from_end(draws_of(mode), _JUDGED // len(survey.modes))
            jobs = [(proposal, part) for part in np.array_split(draws, CHAINS)]
            misfits = np.concatenate(warm_up.map("judging the proposal", misfits_at, jobs))
            worst.append(draws[np.argsort(misfits)[-_WORST:]])
            is_safe &= _is_safe(misfits, survey.target.dimension)
        if not is_safe and (refitted := refit(warm_up, survey, outline)):
            proposal, worst = refitted
            is_safe = True
        elif not is_safe and len(survey.modes) == 1:
            return None
        kernel = FittedProposal(*astuple(proposal))
        if is_safe:
            kernel = _with_moves(warm_up, survey, kernel)
        else:
            kernel = replace(kernel, independent_probability=_CAUTIOUS_SHARE, rwm_probability=_CAUTIOUS_SHARE)
        typical = survey.starts.draws["initial"]
        starts = Starts(survey.target, initial=typical, worst=Points(np.concatenate(worst)))
        warm_up.trial(kernel, starts, _PAIRS, max(_LEAST_CAP, survey.length))
        return kernel
