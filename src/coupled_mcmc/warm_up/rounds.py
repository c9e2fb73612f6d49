"""Explore a target with chains from optima and from dispersed starts, in rounds of doubling length.

Hierarchical models have no useful mode, so optima only compete with chains that no optimiser has touched.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.run import Run
from coupled_mcmc.kernels.preconditioning import check_preconditioner, log_volume, without_stretches
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.support import find_support
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up import search
from coupled_mcmc.warm_up.adaptation import CHAINS, Adaptation, UnusableError
from coupled_mcmc.warm_up.basins import Basins
from coupled_mcmc.warm_up.context import WarmUp
from coupled_mcmc.warm_up.hamiltonian import HamiltonianAdaptation
from coupled_mcmc.warm_up.modes import (
    SETTLED,
    Mode,
    WarmUpChain,
    between_variance_share,
    doubts,
    group,
    log_mass,
)
from coupled_mcmc.warm_up.survey import Survey
from coupled_mcmc.warm_up.walks import WalkAdaptation

_FEWEST_UNTOUCHED = 2  # chains that no optimiser has moved, so that they can agree with each other
_MOST_CHAINS = 2 * CHAINS  # that go on to the next round, beside new ones at the optima
_ROUNDS_JUDGED = 3  # before the last usual one; by then a chain has had time to reach its typical log density
_RUN_OFF, _STEEPEST = 1e100, 1e150  # a state, and a whitened gradient, whose powers are about to overflow


def distinct_starts(
    warm_up: WarmUp, starts: Mapping[str, ArrayLike], generator: np.random.Generator
) -> list[Floats]:
    """Check the user's starts, or else find a point of the support."""
    given = starts or {"the default start": find_support(warm_up.surface, generator)}
    checked = [Run(warm_up.target, RWM(1.0), {name: start}, 0).x for name, start in given.items()]
    warm_up.first_point = checked[0]
    return list({point.tobytes(): point for point in checked}.values())


def _first_chains(warm_up: WarmUp, starts: Mapping[str, ArrayLike], dense: bool) -> tuple[Mode, Mode]:
    """Start the chains of the first round. Also return those at optima whose mass is not negligible."""
    surface, generator = warm_up.surface, np.random.default_rng(warm_up.next_seed())
    distinct = len(points := distinct_starts(warm_up, starts, generator))
    points += search.disperse(surface, points[0], generator, widely=not starts)
    scales = search.first_scales(surface, points)
    optima = search.optima(warm_up, points, scales, generator, distinct)
    optima[CHAINS:] = [
        each for each in optima[CHAINS:] if each.log_mass > optima[0].log_mass - search.NEGLIGIBLE
    ]
    factors = warm_up.map("measuring curvature", search.first_factor, [(each, dense) for each in optima])
    at_optima = [WarmUpChain(each.x, factor) for each, factor in zip(optima, factors, strict=True)]
    masses = [surface.log_density(chain.x) + log_volume(chain.factor) for chain in at_optima]
    least = max(masses, default=0) - search.NEGLIGIBLE
    rivals = [chain for chain, mass in zip(at_optima, masses, strict=True) if mass > least]
    untouched = points[: max(_FEWEST_UNTOUCHED, CHAINS - len(optima))]
    return at_optima + [WarmUpChain(x, np.diag(scales) if dense else scales) for x in untouched], rivals


def _check_usable(surface: Surface, chain: WarmUpChain) -> None:
    try:
        check_preconditioner(chain.factor)
    except ValueError as error:
        raise UnusableError(f"the warm-up broke down ({error}); check that the target is proper") from None
    steepest = np.abs(surface.gradient(chain.x)).max() if surface.target.has_gradient else 0
    if not steepest * without_stretches(chain.factor).max() < _STEEPEST:
        raise UnusableError("the gradient is not finite where the warm-up went; leave it out of the Target")


def _advance(
    surface: Surface, adaptation: Adaptation, chain: WarmUpChain, length: int, seed: Seed
) -> WarmUpChain | UnusableError:
    """Give a chain as it is after one round; or why it failed, as one may in the neck of a funnel."""
    try:
        _check_usable(surface, chain := replace(chain))
        adaptation.run(surface, chain, length, seed)
    except UnusableError as error:
        return error
    if (still := np.flatnonzero(np.ptp(chain.draws, axis=0) == 0)).size:
        return UnusableError(f"the chains cannot move in coordinate {still[0]}; try centring or rescaling it")
    if not np.abs(chain.draws).max() < _RUN_OFF:
        return UnusableError("the chains run off to infinity; check that the target is a proper density")
    return replace(chain, log_densities=np.array([surface.log_density(x) for x in chain.some_draws]))


def _round(
    warm_up: WarmUp, adaptation: Adaptation, chains: Mode, length: int, basins: Basins, earlier: list[Mode]
) -> list[Mode]:
    jobs = [(adaptation, chain, length, warm_up.next_seed()) for chain in chains]
    results = warm_up.map(f"chains of {length:,} iterations", _advance, jobs)
    if not (chains := [each for each in results if isinstance(each, WarmUpChain)]):
        raise UnusableError(str(results[-1]))
    if earlier:  # in the first round, chains are still on their way in
        basins.look_at(chains)
    pieces = basins.split(chains)
    modes = [mode[: CHAINS if len(pieces) > len(chains) else None] for mode in group(pieces)]
    for mode in modes:
        adaptation.refit(mode)
    return sorted(modes + basins.abandoned(earlier, pieces), key=log_mass, reverse=True)


def _settle(warm_up: WarmUp, adaptation: Adaptation, chains: Mode, rivals: Mode) -> Survey:
    """Run rounds until the chains in each mode agree. `late` counts from the last of the usual rounds."""
    surface, most_gradients = warm_up.surface, warm_up.surface.gradients + adaptation.most_evaluations
    basins, modes = Basins(warm_up), list[Mode]()
    for late, length in enumerate(adaptation.lengths, start=1 - adaptation.usual_rounds):
        if late >= 0 and len(rivals) > 1:  # a rare hop may have left a mode empty
            chains = chains[:_MOST_CHAINS] + rivals
        if late == 0:
            _check_usable(surface, chains[0])
            chains = chains + adaptation.scout(surface, chains[0], warm_up.next_seed())
            basins.probe(chains[0])
            chains += basins.new_chains(chains, adaptation.dense)
        modes = _round(warm_up, adaptation, chains, length, basins, modes)
        if late >= -_ROUNDS_JUDGED:  # the shorter the round, the wider the margin
            least = log_mass(modes[0]) - search.NEGLIGIBLE * (1 + max(0, -late))
            modes = [mode for mode in modes if log_mass(mode) >= least]
        if late >= 0 and not adaptation.suits(modes[0]):
            raise UnusableError("its steps are far shorter than the target's curvature calls for")
        is_settled = max(map(between_variance_share, modes)) < SETTLED
        extra_rounds = 1 if len(modes) > 1 else 0  # in which separate modes may merge
        chains = [chain for mode in modes for chain in mode]
        new = basins.new_chains(chains, adaptation.dense)
        if late >= extra_rounds and not new and (is_settled or surface.gradients > most_gradients):
            break
        chains += [chains[0]] * (CHAINS - len(chains)) + new
    _check_usable(surface, modes[0][0])
    is_hamiltonian = isinstance(adaptation, HamiltonianAdaptation)
    found = doubts(modes, rivals, surface)
    return Survey(warm_up.target, modes, modes[0][0].factor, adaptation.dense, length, is_hamiltonian, found)


def explore(
    warm_up: WarmUp, starts: Mapping[str, ArrayLike], dense: bool | None, iterations: int | None
) -> Survey:
    """Survey a target with HMC; or with a walk, if HMC fails, has no gradient, or `iterations` are given.

    `dense` asks for a dense preconditioner or forbids one. By default the dimension decides.
    """
    target = warm_up.target
    walk = WalkAdaptation(target, dense, warm_up.effort, iterations)
    is_hamiltonian = target.has_gradient and not iterations
    hmc = HamiltonianAdaptation(target, dense, warm_up.effort) if is_hamiltonian else None
    with np.errstate(all="ignore"):
        chains, rivals = _first_chains(warm_up, starts, (hmc or walk).dense)
        try:
            if hmc:
                return _settle(warm_up, hmc, chains, rivals)
        except UnusableError:
            pass
        finally:
            target.take_findings()  # the wild guesses of an optimiser or of dual averaging are no proposals
        return _settle(warm_up, walk, chains, rivals)
