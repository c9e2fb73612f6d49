"""The warm-up for a target with integer coordinates: HMC within Gibbs, adapted in rounds.

An optimiser cannot move the integers. So chains start around one point, and scouts then look for other modes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import findings
from coupled_mcmc.alerts import warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.chains import draw_from
from coupled_mcmc.engine.divergences import diverging_pairs
from coupled_mcmc.engine.pairs import Pairs
from coupled_mcmc.engine.run import Run
from coupled_mcmc.findings import Finding
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.within_gibbs import WithinGibbs, is_enumerated, sweep_price
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.support import NEAR, around
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.adaptation import CHAINS
from coupled_mcmc.warm_up.choice import trial_cap
from coupled_mcmc.warm_up.context import WarmUp, charge
from coupled_mcmc.warm_up.hamiltonian import (
    ACCEPTANCE,
    DualAveraging,
    HamiltonianAdaptation,
    adapt_step,
    exploring_hmc,
)
from coupled_mcmc.warm_up.hmc import meeting_hmc, without_divergences
from coupled_mcmc.warm_up.integer_scouts import scattered_integers, start_with
from coupled_mcmc.warm_up.modes import DRIFTING, SETTLED, Mode, WarmUpChain, between_variance_share, differ
from coupled_mcmc.warm_up.rounds import distinct_starts
from coupled_mcmc.warm_up.search import NEGLIGIBLE
from coupled_mcmc.warm_up.survey import Survey

_STEP_PER_SCALE = 2.4  # mixes best in one dimension
_COSTLY_SWEEP = 1000  # densities, each of which probably takes longer the more integers there are
_BUDGET = 500_000  # densities, after which no round is begun; and those for which a trial pair may run
_FEWEST_ROUNDS, _LEAST_CAP = 3, 100  # whatever that costs
_MOST_DRAWS, _PAIRS = 400, 16
_SPREADS = 3  # of the log density, by which a chain may lag behind the best beyond a negligible mass


def _step_sizes(surface: Surface, chains: Mode) -> Floats:
    """All chains share these. With its own, each would in time be caught in the narrowest mode."""
    bounds = surface.target.integer_bounds
    stepped, sizes = np.flatnonzero(~is_enumerated(bounds)), np.ones(len(bounds))
    scales = [surface.usable_scales(each.x, stepped + len(each.factor)) for each in chains]
    sizes[stepped] = _STEP_PER_SCALE * np.median(scales, axis=0)
    return np.maximum(sizes, 1)


def _advance(
    surface: Surface, chain: WarmUpChain, step_sizes: Floats, length: int, goal: float, seed: Seed
) -> WarmUpChain:
    """Give a chain as it is after one round."""
    kernel = WithinGibbs(exploring_hmc(chain) if len(chain.factor) else None, step_sizes)
    run = Run(surface.target, kernel, {"start": chain.x}, seed)
    averaging = DualAveraging(chain.step_size, goal)
    thin = max(1, length // _MOST_DRAWS)
    if kernel.kernel:
        (draws,) = adapt_step(surface, [run], averaging, length, thin)
    else:
        draws = draw_from(run, length, thin)
        charge(surface, run.cost)
    chain = replace(chain, x=run.x, draws=draws, step_size=averaging.step_size, undefined=run.undefined())
    chain.log_densities = np.array([surface.log_density(x) for x in chain.some_draws])
    chain.gradients = np.array([surface.gradient(x) for x in draws]) if kernel.kernel else draws
    return chain


def _round(warm_up: WarmUp, chains: Mode, step_sizes: Floats, length: int) -> Mode:
    goal = warm_up.target_accept or ACCEPTANCE
    jobs = [(chain, step_sizes, length, goal, warm_up.next_seed()) for chain in chains]
    return warm_up.map(f"chains of {length:,} iterations", _advance, jobs)


def _refitted(adaptation: HamiltonianAdaptation, chains: Mode) -> Mode:
    """Fit HMC to the continuous coordinates. Their gradients show their scales given the integers."""
    if not (size := len(chains[0].factor)):
        return chains
    parts = [replace(each, draws=each.draws[:, :size], gradients=each.gradients[:, :size]) for each in chains]
    adaptation.refit(parts)
    return [replace(part, draws=chain.draws) for part, chain in zip(parts, chains, strict=True)]


def _levels(chain: WarmUpChain) -> Floats:
    return chain.log_densities[len(chain.log_densities) // 2 :]


def _log_mass(surface: Surface, chain: WarmUpChain) -> float:
    """Of the chain's integers, roughly: a wide region holds much, even at a low density."""
    scales = surface.usable_scales(chain.x, np.arange(len(chain.factor)))
    return float(_levels(chain).mean() + np.log(scales).sum())


def _without_stragglers(surface: Surface, chains: Mode) -> Mode:
    """Put a copy of the best chain in place of any that is caught where the mass is negligible."""
    masses = [_log_mass(surface, each) for each in chains]
    best = chains[np.argmax(masses)]
    least = max(masses) - NEGLIGIBLE - _SPREADS * _levels(best).std()
    return [chain if mass > least else best for chain, mass in zip(chains, masses, strict=True)]


def _late_integers(chain: WarmUpChain) -> Floats:
    return chain.draws[len(chain.draws) // 2 :, len(chain.factor) :]


def _missed_modes(warm_up: WarmUp, chains: Mode, lengths: Sequence[int]) -> list[Finding]:
    """Run scouts for as long as the chains ran, or until their integers are like the chains'."""
    target, first, generator = warm_up.target, chains[0], np.random.default_rng(warm_up.next_seed())
    usual, level = np.concatenate([*map(_late_integers, chains)]), float(np.mean([*map(_levels, chains)]))
    jobs = [(first.x, each, level) for each in scattered_integers(target.integer_bounds, usual, generator)]
    scouts = [replace(first, x=x) for x in warm_up.map("looking for modes", start_with, jobs)]
    step_sizes = _step_sizes(warm_up.surface, chains)
    for length in lengths:
        scouts = _round(warm_up, scouts, step_sizes, length)
        if not (scouts := [each for each in scouts if differ(_late_integers(each), usual)]):
            return []
    masses = [_log_mass(warm_up.surface, each) for each in scouts]
    if max(masses) < np.mean([_log_mass(warm_up.surface, each) for each in chains]) - NEGLIGIBLE:
        return []
    best = scouts[np.argmax(masses)]
    here, there = usual.mean(axis=0), _late_integers(best).mean(axis=0)
    i = int(np.argmax(np.abs(there - here) / (1 + usual.std(axis=0))))
    names = target.coordinates or target.variables.names
    return [findings.missed_mode(names[len(first.factor) + i], here[i], there[i])]


def _disagreement(chains: Mode) -> float:
    """An integer that seldom leaves one value says little, so those are judged by the log density."""
    size = len(chains[0].factor)
    rows = [np.column_stack([each.some_draws[:, :size], each.log_densities]) for each in chains]
    varies = np.ptp(np.concatenate(rows), axis=0) > 0
    parts = [replace(chains[0], draws=each[:, varies]) for each in rows]
    return between_variance_share(parts) if varies.any() else 0.0


def explore_with_integers(warm_up: WarmUp, starts: Mapping[str, ArrayLike], dense: bool | None) -> Survey:
    target, surface, generator = warm_up.target, warm_up.surface, np.random.default_rng(warm_up.next_seed())
    if (price := sweep_price(target.integer_bounds)) > _COSTLY_SWEEP:
        warn(
            f"The model has {len(target.integer_bounds):,} integer unknowns, so each iteration takes "
            f"{price:,} evaluations of its density, and pairs may never meet. {findings.MARGINALISE}",
            UserWarning,
        )
    adaptation = HamiltonianAdaptation(target, dense, warm_up.effort)
    with np.errstate(all="ignore"):
        points = distinct_starts(warm_up, starts, generator)
        points += around(surface, points[0], [NEAR, NEAR], generator)[: max(0, CHAINS - len(points))]
        continuous = np.arange(target.dimension - len(target.integer_bounds))
        chains = [WarmUpChain(x, surface.usable_scales(x, continuous)) for x in points]
        for done, length in enumerate(adaptation.lengths, start=1):
            chains = _round(warm_up, chains, _step_sizes(surface, chains), length)
            kept = _without_stragglers(surface, chains) if done >= _FEWEST_ROUNDS else chains
            chains = _refitted(adaptation, kept)
            is_settled = done >= adaptation.usual_rounds and _disagreement(chains) < SETTLED
            if is_settled or (done >= _FEWEST_ROUNDS and surface.densities > _BUDGET):
                break
        found = _missed_modes(warm_up, chains, adaptation.lengths[:done])
        target.take_findings()  # the wild guesses of scouts and of dual averaging are no proposals
        # A last round fits HMC's step to the last factor.
        chains = _round(warm_up, chains, _step_sizes(surface, chains), length // 2)
        found += [findings.drift(share)] if (share := _disagreement(chains)) > DRIFTING else []
    return Survey(target, [chains], chains[0].factor, adaptation.dense, length, True, found)


def fit_within_gibbs(warm_up: WarmUp, survey: Survey) -> tuple[Kernel, list[Finding], int | None]:
    """Fit the kernel and try it. Also return a cap for the run, if some of its pairs will not meet."""
    target, (chains,) = survey.target, survey.modes
    factor, step_size = chains[0].factor, float(np.median([each.step_size for each in chains]))
    time, step_sizes = step_size * chains[0].steps, _step_sizes(warm_up.surface, chains)
    cap = int(np.clip(_BUDGET / sweep_price(target.integer_bounds), _LEAST_CAP, trial_cap(target.dimension)))

    def try_step(step_size: float) -> Pairs:
        kernel = WithinGibbs(meeting_hmc(factor, time, step_size) if len(factor) else None, step_sizes)
        return warm_up.trial(kernel, survey.starts, _PAIRS, cap)

    trial, _ = without_divergences(try_step, step_size)
    kernel = trial.plan.kernel
    if not trial.unmet:
        is_split = any(each.kind == "unweighed_mode" for each in survey.findings)
        return kernel, diverging_pairs(trial), cap if is_split else None
    x, y = trial.unmet[0].endpoints[1, :, -len(target.integer_bounds) :]
    return kernel, [findings.integers_apart(x.size, int(np.sum(x != y)), cap)], cap
