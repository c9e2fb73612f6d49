"""Where one t fits badly, fit a mixture in rounds, each time to chains that move by the last mixture.

A point's *misfit* is the log of the target's density over the proposal's. Where that is high, a chain seldom
enters and then sticks, so its draws do not show the place. Each round therefore searches for such places,
and the next fit covers them.
"""

import math
from dataclasses import astuple
from typing import Any, NamedTuple

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.chains import draw_from
from coupled_mcmc.engine.plan import ROUGH_EFFORT
from coupled_mcmc.engine.run import Run
from coupled_mcmc.kernels.fitted import FittedProposal
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import spaced_from_end
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.adaptation import CHAINS
from coupled_mcmc.warm_up.context import WarmUp, charge
from coupled_mcmc.warm_up.mixture import Mixture, fit_mixture, joined, with_heavy_tails
from coupled_mcmc.warm_up.survey import Survey

_LARGEST_REFITTED, _MOST_ROUNDS = 30, 8  # in more dimensions, a fit would need more draws than it saves
_SHORTEST_ROUND, _PER_ENTRY = 500, 12  # iterations of a chain, and for each entry of a scale matrix
_WHILE_FITTING: Any = {"independent_probability": 0.5, "rwm_probability": 0.2, "correlation": 0.8}
_WORTH_A_ROUND = 0.05  # a gain in the draws' mean log density, which saves about a tenth of a run
_JUDGED = 50  # draws of a chain
_SEARCHERS, _SEARCH_STEPS = 3, 100  # for each kind of start; a few long walks get further along a ridge
_LOG_STEPS = -1.0, 0.7  # the range of a step's log size, since a ridge may be far narrower than the fit
_TILT = 2  # the search walks on the target's density times this power of its ratio to the proposal's
_FOUND_BY_SEARCH = 1  # a search finds misfits so much higher than a chain's draws have


class _Round(NamedTuple):
    """What one chain and its search found."""

    draws: Floats
    searched: Floats  # [walk, step, coordinate]
    highest: float  # misfit, above the draws' median


def harmless(dimension: int) -> float:
    """How far a misfit may exceed the median: 1 triples a chain's stay, and the noise of a fit adds more."""
    return 1 + dimension / 10


def misfits_at(surface: Surface, proposal: Mixture, points: Floats) -> Floats:
    return np.array([*map(surface.log_density, points)]) - proposal.log_density(points)


def _search(surface: Surface, proposal: Mixture, x: Floats, seed: Seed) -> tuple[Floats, float]:
    """Walk from each row of `x` towards high misfits. Give the paths, and the highest misfit on them."""
    generator, misfits, highest, steps = np.random.default_rng(seed), misfits_at(surface, proposal, x), [], []
    for _ in range(_SEARCH_STEPS):
        here, shares, standard = proposal.parts(x)
        nearest = shares.argmax(axis=0)
        # A step is in the units of the nearest component, and grows with the distance from it.
        sizes = np.sqrt(1 + np.square(standard[nearest, :, np.arange(len(x))]).mean(axis=1))
        sizes *= np.exp(generator.uniform(*_LOG_STEPS, len(x))) / math.sqrt(x.shape[1])
        y = x + np.einsum("n,nij,nj->ni", sizes, proposal.factors[nearest], generator.normal(size=x.shape))
        new = misfits_at(surface, proposal, y)
        log_ratio = (1 + _TILT) * (new - misfits) + proposal.log_density(y) - here
        moves = np.log(generator.random(len(x))) < log_ratio
        x, misfits = np.where(moves[:, np.newaxis], y, x), np.where(moves, new, misfits)
        highest.append(misfits.max())
        steps.append(x)
    return np.stack(steps, axis=1), max(highest)


def _run(surface: Surface, proposal: Mixture, last: _Round, outline: Mixture, seed: Seed) -> _Round:
    """Run a chain. Then search from its worst draws, its outermost, and the ends of the last search."""
    kernel = FittedProposal(*astuple(proposal), **_WHILE_FITTING)
    run = Run(surface.target, kernel, {"start": last.draws[-1]}, child_seed(seed, 0))
    draws = draw_from(run, max(_SHORTEST_ROUND, _PER_ENTRY * surface.dimension**2), thin=1)
    charge(surface, run.cost)
    judged, distinct = spaced_from_end(draws, _JUDGED), np.unique(draws, axis=0)
    misfits = misfits_at(surface, proposal, judged)
    outermost = distinct[np.argsort(outline.log_density(distinct))[:_SEARCHERS]]
    worst = judged[np.argsort(misfits)[-_SEARCHERS:]]
    starts = worst, outermost, spaced_from_end(last.searched[:, -1], _SEARCHERS)
    searched, highest = _search(surface, proposal, np.concatenate(starts), child_seed(seed, 1))
    return _Round(draws, searched, highest - np.median(misfits))


def _fit_each_mode(survey: Survey, outline: Mixture, paths: list[Floats]) -> Mixture:
    """Fit a mixture to each mode's draws and to the points of `paths` nearest that mode. Then join them."""
    homes, parts, counts = [outline.parts(path)[1].argmax(axis=0) for path in paths], [], []
    for index, (mode, factor) in enumerate(zip(survey.modes, outline.factors, strict=True)):
        own = [chain.draws for chain in mode[:CHAINS]]
        own += [path[home == index] for path, home in zip(paths, homes, strict=True)]
        parts.append(fit_mixture(own, factor))
        counts.append(sum(map(len, own)))
    return with_heavy_tails(joined(parts, np.divide(counts, sum(counts))), outline)


def refit(warm_up: WarmUp, survey: Survey, outline: Mixture) -> tuple[Mixture, list[Floats]] | None:
    """Give a proposal, and the points at which the last searches ended.

    Give None if the searches go on finding high misfits, as in a funnel, or if refitting would not pay.
    """
    dimension, hmc_serves = survey.target.dimension, survey.is_hamiltonian and len(survey.modes) == 1
    if hmc_serves or dimension > _LARGEST_REFITTED or warm_up.effort <= ROUGH_EFFORT:
        return None
    chains = [chain for mode in survey.modes for chain in mode[: math.ceil(CHAINS / len(survey.modes))]]
    rounds = [_Round(chain.draws, chain.draws[-1:, np.newaxis], math.inf) for chain in chains]
    proposal, paths = with_heavy_tails(outline, outline), list[Floats]()
    for _ in range(_MOST_ROUNDS):
        earlier, proposal = proposal, _fit_each_mode(survey, outline, paths)
        jobs = [(proposal, each, outline, warm_up.next_seed()) for each in rounds]
        rounds = warm_up.map("refitting the proposal", _run, jobs)
        survey.target.take_findings()  # the search's points were no proposals
        unseen = np.concatenate([each.draws for each in rounds])
        gain = np.mean(proposal.log_density(unseen) - earlier.log_density(unseen))
        is_covered = max(each.highest for each in rounds) < harmless(dimension) + _FOUND_BY_SEARCH
        if is_covered and gain < _WORTH_A_ROUND:
            return proposal, [each.searched[:, -1] for each in rounds]
        paths += [each.draws for each in rounds]
        paths += [np.concatenate(each.searched) for each in rounds if each.highest > harmless(dimension)]
    return None
