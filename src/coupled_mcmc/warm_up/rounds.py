"""The warm-up: chains from optima and from dispersed starts, adapted in rounds of doubling length.

Hierarchical models have no useful mode, so optima only compete with chains that no optimiser has touched.
"""

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.initial import Points
from coupled_mcmc.engine.run import Run
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.undefined import cut_off
from coupled_mcmc.kernels.preconditioning import check_preconditioner
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.numerics.random import child_seed
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up import search
from coupled_mcmc.warm_up.adaptation import (
    CHAINS,
    Adaptation,
    Tunable,
    UnusableError,
    WalkAdaptation,
    fit_step,
)
from coupled_mcmc.warm_up.hamiltonian import HamiltonianAdaptation, fit_leapfrog
from coupled_mcmc.warm_up.modes import (
    Mode,
    WarmUpChain,
    between_variance_share,
    cautions_about,
    group,
    log_mass,
    log_volume,
)

_SETTLED = 0.1  # a value of `between_variance_share`


class WarmUp:
    """Runs on construction. `modes` are those that hold mass, the heaviest first."""

    length: int  # of each chain in the last round

    def __init__(
        self,
        target: BaseTarget,
        starts: Mapping[str, ArrayLike],
        seed: np.random.SeedSequence,
        adaptation: Adaptation | None = None,
    ) -> None:
        self.target, self._surface = target, Surface(target)
        by_default = HamiltonianAdaptation if target._has_gradient else WalkAdaptation
        self._adaptation = adaptation or by_default(target)
        self._spent = Cost()
        self._seeds = (child_seed(seed, index) for index in itertools.count())
        with np.errstate(all="ignore"):
            chains = self._first_chains(starts)
            target._report(quietly=True)  # an optimiser's wild guesses are no proposals
            self.modes = self._adapt(list(map(replace, chains)))
            if self.is_hamiltonian:
                target._report(quietly=True)  # nor are the steps that dual averaging tries
            if not self.modes:
                self._adaptation = WalkAdaptation(target)
                self.modes = self._adapt(chains)
            self._check_usable(self.modes[0][0])
            self.cautions = cautions_about(self.modes, self._rival_optima, self._surface)

    def _first_chains(self, starts: Mapping[str, ArrayLike]) -> list[WarmUpChain]:
        surface, generator = self._surface, np.random.default_rng(next(self._seeds))
        given = starts or {"the default start": search.find_support(surface, generator)}
        points = Run(self.target, RWM(1.0), given, 0).starts  # with all the checks of a start
        points += search.disperse(surface, points[0], generator, widely=not starts)
        scales = search.first_scales(surface, points)
        optima = search.optima(surface, points, scales, generator, most=CHAINS)
        dense = self._adaptation.dense
        at_optima = [WarmUpChain(each.x, search.first_factor(surface, each, dense)) for each in optima]
        masses = [surface.log_density(chain.x) + log_volume(chain.factor) for chain in at_optima]
        self._rival_optima = [
            replace(chain)
            for chain, mass in zip(at_optima, masses, strict=True)
            if mass > max(masses) - search.NEGLIGIBLE
        ]
        untouched = points[: max(2, CHAINS - len(optima))]
        return at_optima + [WarmUpChain(x, np.diag(scales) if dense else scales) for x in untouched]

    def _adapt(self, chains: list[WarmUpChain]) -> list[Mode]:
        """No modes if the adaptation does not suit. `doublings` counts from the last of the usual rounds."""
        adaptation = self._adaptation
        for doublings, length in enumerate(adaptation.lengths, start=1 - adaptation.usual_rounds):
            self.length = length
            if doublings >= 0 and len(self._rival_optima) > 1:  # a rare hop may have left a mode empty
                chains = [*chains[: 2 * CHAINS], *map(replace, self._rival_optima)]
            if doublings == 0:
                chains += self._scouts(chains[0])
            modes = self._round(chains)
            if doublings >= -3:  # by now a chain has had time to reach its typical log density
                margin = search.NEGLIGIBLE * (1 + max(0, -doublings))
                least = log_mass(modes[0]) - margin
                modes = [mode for mode in modes if log_mass(mode) >= least]
            if doublings >= 0 and not adaptation.suits(modes[0]):
                return []
            least_doublings = 1 if len(modes) > 1 else 0  # separate modes get one more round to merge
            is_settled = max(map(between_variance_share, modes)) < _SETTLED
            is_spent = self._spent.gradient_evaluations > adaptation.most_evaluations
            if doublings >= least_doublings and (is_settled or is_spent):
                break
            chains = [chain for mode in modes for chain in mode]
            chains += [replace(chains[0]) for _ in range(CHAINS - len(chains))]
        return modes

    def _scouts(self, chain: WarmUpChain) -> list[WarmUpChain]:
        self._check_usable(chain)
        scouts, cost = self._adaptation.scout(chain, self._surface, next(self._seeds))
        self._spent += cost
        return scouts

    def _round(self, chains: list[WarmUpChain]) -> list[Mode]:
        moved, failure = [], None
        for chain in chains:
            try:
                self._run(chain)
                moved.append(chain)
            except UnusableError as error:  # as in the neck of a funnel
                failure = error
        if not moved:
            raise ValueError(str(failure))
        modes = group(moved)
        for mode in modes:
            self._adaptation.refit(mode)
        return sorted(modes, key=log_mass, reverse=True)

    def _run(self, chain: WarmUpChain) -> None:
        self._check_usable(chain)
        self._spent += self._adaptation.run(chain, self.length, self._surface, self._seeds)
        some_draws = chain.draws[:: math.ceil(len(chain.draws) / 50)]
        chain.log_densities = np.array([self._surface.log_density(x) for x in some_draws])
        still = np.flatnonzero(np.ptp(chain.draws, axis=0) == 0)
        if still.size:
            raise UnusableError(
                f"the chains cannot move in coordinate {still[0]}; try centring or rescaling it"
            )
        if not np.abs(chain.draws).max() < 1e100:
            raise UnusableError("the chains run off to infinity; check that the target is a proper density")

    def _check_usable(self, chain: WarmUpChain) -> None:
        try:
            check_preconditioner(chain.factor)
        except ValueError as error:
            raise UnusableError(
                f"the warm-up broke down ({error}); check that the target is proper"
            ) from None
        steepest = np.abs(self._surface.gradient(chain.x)).max() if self.target._has_gradient else 0
        if not steepest * chain.factor.max() < 1e150:
            raise UnusableError(
                "the gradient is not finite where the warm-up went; leave it out of the Target"
            )

    def draws(self) -> Floats:
        """From every mode, so that pairs cannot meet by overlooking one."""
        return np.concatenate([chain.draws[::2] for mode in self.modes for chain in mode])

    @cached_property
    def starts(self) -> Starts:
        return Starts(self.target, initial=Points(self.draws()))

    def cut_off(self) -> list[str]:
        records = [record for mode in self.modes for chain in mode for record in chain.undefined]
        return cut_off(self.target, None, records, self.target._has_gradient, self.cost)

    def fit(self, kind: type[Tunable], factor: Floats | None) -> Tunable:
        """A kernel with this preconditioner, and a step fitted in the heaviest mode."""
        step_sizes = []
        for chain in (self.modes[0] * CHAINS)[:CHAINS]:  # the best step may vary from point to point
            guess = 1.0 if factor is not None else float(self._surface.usable_scales(chain.x).min())
            kernel, run = fit_step(
                self.target, kind(guess, factor), chain.x, next(self._seeds), overshoots=12
            )
            step_sizes.append(kernel.step_size)
            self._spent += run.cost
        return replace(kernel, step_size=float(np.median(step_sizes)))

    def fit_leapfrog(self) -> float:
        """HMC's step size, for the final factor of the heaviest mode."""
        step_size, cost = fit_leapfrog(self.target, self.modes[0], self.length // 5, self._seeds)
        self._spent += cost
        return step_size

    @property
    def is_hamiltonian(self) -> bool:
        return isinstance(self._adaptation, HamiltonianAdaptation)

    @property
    def factor(self) -> Floats:
        return self.modes[0][0].factor

    @property
    def dense_factor(self) -> Floats:
        """`factor` as a matrix, if the dimension allows."""
        return np.diag(self.factor) if self.factor.ndim == 1 and self._adaptation.dense else self.factor

    @property
    def cost(self) -> Cost:
        return self._spent + Cost(self._surface.densities, self._surface.gradients)
