"""The summits that the warm-up's chains have seen, so that none is lost when a chain crosses a valley.

Chains fall into a narrow mode far more readily than they leave it, and would in time all be there.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.kernels.preconditioning import whiten
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.optimisation import ascend
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.adaptation import CHAINS
from coupled_mcmc.warm_up.context import WarmUp
from coupled_mcmc.warm_up.modes import DEEP, Mode, WarmUpChain
from coupled_mcmc.warm_up.search import (
    FLAT,
    MOST_MODES,
    NO_GAIN,
    Optimum,
    first_factor,
    path_between,
    valley_depth,
)

_PARTS = 3  # of a chain's round, each of whose highest draws is looked at
_FEWEST_DRAWS = 10  # different ones in a basin, for a chain to go on there
_FAILED_CLIMBS = 4  # after which valleys between draws are put down to the target's curvature
_PROBES, _MOST_PROBED = 250, 5  # points in a job, and dimensions
_SHELL = 5, 15  # the standard deviations at which they lie


def _probe(surface: Surface, chain: WarmUpChain, seed: Seed) -> Floats:
    """Try points in a shell around the chain. Climb from the one whose density most exceeds a normal's."""
    generator = np.random.default_rng(seed)
    radii, noise = generator.uniform(*_SHELL, _PROBES), generator.normal(size=(_PROBES, chain.x.size))
    noise *= (radii / np.linalg.norm(noise, axis=1))[:, np.newaxis]
    offsets = noise @ chain.factor.T if chain.factor.ndim > 1 else noise * chain.factor
    points = chain.draws.mean(axis=0) + offsets
    excess = np.array([*map(surface.log_density, points)]) + radii**2 / 2
    x = points[excess.argmax()] if excess.max() > -np.inf else chain.x
    return ascend(surface, x, chain.draws.std(axis=0), FLAT)


class Basins:
    """Each draw belongs to the summit on its side of every valley."""

    def __init__(self, warm_up: WarmUp) -> None:
        self._warm_up, self._surface, self._failures = warm_up, warm_up.surface, 0
        self._summits: list[Floats] = []
        self._visited = 0  # how many of them have had a chain

    def _is_beyond(self, x: Floats, others: Sequence[Floats]) -> bool:
        return all(valley_depth(self._surface, x, other) > DEEP for other in others)

    def _climb(self, x: Floats, scales: Floats) -> None:
        """Add the summit above `x`, if it is new. A funnel has none, and a second climb still gains there."""
        surface = self._surface
        first = ascend(surface, x, scales, FLAT)
        top = ascend(surface, first, scales, FLAT)
        is_summit = surface.log_density(top) - surface.log_density(first) < NO_GAIN
        if is_summit and self._is_beyond(top, self._summits):
            self._summits.append(top)
        else:
            self._failures += 1

    def look_at(self, chains: Mode) -> None:
        """Climb from any high draw that lies beyond a valley from all that is known."""
        highest = [
            (chain.some_draws[part[chain.log_densities[part].argmax()]], chain.draws.std(axis=0))
            for chain in chains
            for part in np.array_split(np.arange(len(chain.log_densities)), _PARTS)
        ]
        for x, scales in highest[1:] + highest[:1]:
            may_climb = self._failures < _FAILED_CLIMBS and len(self._summits) < MOST_MODES
            if may_climb and self._is_beyond(x, self._summits or [highest[0][0]]):
                self._climb(x, scales)

    def probe(self, chain: WarmUpChain) -> None:
        """In few dimensions, look for narrow modes nearby."""
        warm_up, surface = self._warm_up, self._surface
        jobs = [(chain, warm_up.next_seed()) for _ in range(CHAINS * (chain.x.size <= _MOST_PROBED))]
        for x in warm_up.map("looking for modes", _probe, jobs):
            if self._is_beyond(x, [chain.x, *self._summits]):
                self._climb(x, surface.usable_scales(x))
        surface.target.take_findings()  # those points were no proposals

    def new_chains(self, chains: Mode, dense: bool) -> Mode:
        """Start a chain at each new summit that has none. The chain that saw it may have left at once."""
        new, self._visited = self._summits[self._visited :], len(self._summits)
        empty = (x for x in new if self._is_beyond(x, [chain.x for chain in chains]))
        optima = (Optimum(x, self._surface.usable_scales(x), 0) for x in empty)
        return [WarmUpChain(each.x, first_factor(self._surface, each, dense)) for each in optima]

    def _labels(self, chain: WarmUpChain) -> Any:
        labels = np.zeros(len(chain.draws), int)
        draws = whiten(chain.factor, chain.draws - chain.x)
        summits = whiten(chain.factor, np.array(self._summits) - chain.x)
        for rival in range(1, len(summits)):
            for holder in np.unique(labels[labels < rival]):
                path = path_between(self._surface, self._summits[holder], self._summits[rival])
                line = summits[rival] - summits[holder]
                is_over = (draws - summits[holder]) @ line / (line @ line) > np.argmin(path) / (len(path) - 1)
                labels[(labels == holder) & is_over] = rival
        return labels

    def _pieces(self, chain: WarmUpChain) -> Iterator[WarmUpChain]:
        labels = self._labels(chain)
        for rows in (np.flatnonzero(labels == each) for each in np.unique(labels)):
            if rows.size == labels.size:
                yield chain
            elif len(np.unique(chain.draws[rows], axis=0)) >= _FEWEST_DRAWS:
                rows = rows[np.linspace(0, rows.size - 1, labels.size).round().astype(int)]
                gradients = chain.gradients[rows] if chain.gradients.size else chain.gradients
                piece = replace(chain, x=chain.draws[rows[-1]], draws=chain.draws[rows], gradients=gradients)
                piece.log_densities = np.array([*map(self._surface.log_density, piece.some_draws)])
                yield piece

    def split(self, chains: Mode) -> Mode:
        """Cut each chain that crossed a valley into one for each basin."""
        if len(self._summits) < 2:
            return chains
        return [piece for chain in chains for piece in list(self._pieces(chain)) or [chain]]

    def abandoned(self, earlier: Sequence[Mode], chains: Mode) -> list[Mode]:
        """The earlier modes in whose basins no chain is left."""
        if len(self._summits) < 2:
            return []
        held = {self._labels(chain)[-1] for chain in chains}
        return [mode for mode in earlier if self._labels(mode[0])[-1] not in held]
