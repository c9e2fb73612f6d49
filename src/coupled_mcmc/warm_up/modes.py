"""Whether warm-up chains are in the same mode, and how much mass each mode holds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
from scipy import special

from coupled_mcmc import findings
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.run import Undefined
from coupled_mcmc.findings import Finding
from coupled_mcmc.kernels.preconditioning import log_volume, whiten
from coupled_mcmc.targets.surface import Surface
from coupled_mcmc.warm_up.search import valley_depth

_APART = 2.0  # joint standard deviations between two chains' means, at which their draws hardly overlap
SETTLED, DRIFTING = 0.1, 0.5  # values of `between_variance_share`: split R-hats of about 1.05 and 1.4
DEEP = 4.0  # a valley in the log density, which a walk crosses in one try of fifty
_MARGIN, _SELDOM = 2, 0.01  # nearly all of a normal lies within so many more than sqrt(d) of its mode
_DENSITIES_KEPT = 50  # of each chain's draws, which give their mean to a seventh of their spread
_FIRST_STEPS = 3  # of HMC, which cross a normal that the first factor fits


@dataclass
class WarmUpChain:
    """A warm-up chain, with the draws of its last round and the log densities of some of them."""

    x: Floats
    factor: Any  # a vector of scales or a lower triangle; under HMC in many dimensions, perhaps a LowRank
    step_size: float = 1.0
    draws: Floats = field(default_factory=lambda: np.empty((0, 0)))
    log_densities: Floats = field(default_factory=lambda: np.empty(0))
    undefined: tuple[Undefined, ...] = ()
    # Under HMC:
    steps: int = _FIRST_STEPS
    gradients: Floats = field(default_factory=lambda: np.empty((0, 0)))  # at the draws
    reach: float = 1.0  # the step size, over what the target's curvature would allow

    @property
    def some_draws(self) -> Floats:
        """Those to which `log_densities` belong."""
        return self.draws[:: math.ceil(len(self.draws) / _DENSITIES_KEPT)]


Mode = list[WarmUpChain]  # the chains that sample one region, which need not hold a local maximum


def draws_of(mode: Mode) -> Floats:
    return np.concatenate([chain.draws for chain in mode])


def differ(first: Floats, second: Floats) -> bool:
    """Whether two sets of draws hardly overlap in some coordinate."""
    gap = np.abs(first.mean(axis=0) - second.mean(axis=0))
    return bool(np.any(gap > _APART * np.hypot(first.std(axis=0), second.std(axis=0))))


def _apart(first: WarmUpChain, second: WarmUpChain) -> bool:
    """Whether two chains differ in log density, in one coordinate, or along the line between them."""
    half = len(first.draws) // 2
    # The line comes from the earlier draws and is judged on the later, or noise alone would part them.
    ours, theirs = (whiten(first.factor, chain.draws - first.x) for chain in (first, second))
    line = ours[:half].mean(axis=0) - theirs[:half].mean(axis=0)
    return (
        differ(first.log_densities, second.log_densities)
        or differ(first.draws, second.draws)
        or differ(ours[half:] @ line, theirs[half:] @ line)
    )


def group(chains: Sequence[WarmUpChain]) -> list[Mode]:
    modes: list[Mode] = []
    for chain in chains:
        home = next((mode for mode in modes if not all(_apart(each, chain) for each in mode)), None)
        if home is None:
            modes.append([chain])
        else:
            home.append(chain)
    return modes


def log_mass(mode: Mode) -> float:
    """Estimate a mode's log mass up to a constant: its mean log density, plus a fitted normal's entropy."""
    return float(np.mean([chain.log_densities for chain in mode]) + log_volume(mode[0].factor))


def between_variance_share(mode: Mode) -> float:
    """The largest share of a coordinate's variance that lies between the halves of the mode's chains."""
    halves = [half for chain in mode for half in np.array_split(chain.draws, 2)]
    between = np.var([half.mean(axis=0) for half in halves], axis=0)
    within = np.mean([half.var(axis=0) for half in halves], axis=0)
    return float(np.nan_to_num(between / (between + within), nan=1).max())


def _visited(optimum: WarmUpChain, mode: Mode) -> bool:
    offsets = whiten(optimum.factor, draws_of(mode) - optimum.x)
    return bool(np.mean(np.linalg.norm(offsets, axis=1) < np.sqrt(optimum.x.size) + _MARGIN) > _SELDOM)


def doubts(modes: Sequence[Mode], optima: Sequence[WarmUpChain], surface: Surface) -> list[Finding]:
    """Find signs that the target has several modes, or that the chains have not settled."""
    if len(modes) > 1:
        centres = [np.mean([chain.draws.mean(axis=0) for chain in mode], axis=0) for mode in modes]
        return [findings.separate_places(centres, special.softmax([log_mass(mode) for mode in modes]))]
    for first, second in combinations([each.x for each in optima if _visited(each, modes[0])], 2):
        if valley_depth(surface, first, second) > DEEP:
            return [findings.crossed_modes(first, second)]
    return [findings.drift(share)] if (share := between_variance_share(modes[0])) > DRIFTING else []
