"""Mixtures of Student t laws: their density, and their fit to draws by EM."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.kernels.fitted import log_decay, log_height
from coupled_mcmc.kernels.preconditioning import whiten

_DEGREES = 8  # plus the dimension, since in many a t's radius varies far more than a normal's
_HEAVY_SHARE, _HEAVY_DEGREES = 0.2, 2  # of the components for tails that no draw has reached
_MOST_SPLITS, _EM_STEPS = 4, 8  # so there are up to 16 components
_WORTH_SPLITTING = 0.02  # a gain in the mean log density of the draws that were held back
_FEWEST_FITTED, _FITTED_PER_ENTRY = 2000, 60  # draws; more would only take longer


@dataclass(frozen=True, eq=False)
class Mixture:
    """Each field has a row for each component, as in `FittedProposal`."""

    centres: Floats
    factors: Floats
    weights: Floats
    degrees: Floats

    @cached_property
    def _constants(self) -> tuple[Any, Floats]:
        inverses = np.linalg.inv(self.factors.transpose(0, 2, 1))  # an upper triangle needs no pivots
        heights = [*map(log_height, self.factors, self.degrees)]
        return inverses.transpose(0, 2, 1).copy(), np.log(self.weights) + heights

    def parts(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Give the log density, each component's share of it, and [component, coordinate, point] whitened."""
        inverses, heights = self._constants
        standard = inverses @ (points.T.copy() - self.centres[..., np.newaxis])
        degrees: Any = self.degrees[:, np.newaxis]
        decays = log_decay(np.square(standard).sum(axis=1), degrees, points.shape[1])
        terms = heights[:, np.newaxis] - decays
        shares = np.exp(terms - (highest := terms.max(axis=0)))
        return highest + np.log(total := shares.sum(axis=0)), shares / total, standard

    def log_density(self, points: Floats) -> Floats:
        return self.parts(points)[0]


def single(centre: Floats, factor: Floats) -> Mixture:
    matrix = np.diag(factor) if factor.ndim == 1 else factor
    return Mixture(centre[np.newaxis], matrix[np.newaxis], np.ones(1), np.array([_DEGREES + centre.size]))


def joined(mixtures: Sequence[Mixture], shares: Any) -> Mixture:
    shared = zip(mixtures, shares, strict=True)
    parts = (replace(each, weights=share * each.weights) for each, share in shared)
    return Mixture(*map(np.concatenate, zip(*map(astuple, parts), strict=True)))


def with_heavy_tails(body: Mixture, outline: Mixture) -> Mixture:
    """Add the components of `outline` to `body`, with few degrees of freedom."""
    heavy = replace(outline, degrees=np.full(outline.degrees.size, _HEAVY_DEGREES))
    return joined([body, heavy], [1 - _HEAVY_SHARE, _HEAVY_SHARE])


def _em_step(mixture: Mixture, points: Floats, splits: bool = False) -> Mixture:
    """The points are whitened, and each scale matrix is shrunk towards the identity by d draws' worth."""
    dimension, degrees = points.shape[1], mixture.degrees[0]
    _, shares, standard = mixture.parts(points)
    precisions = (degrees + dimension) / (degrees + np.square(standard).sum(axis=1))
    if splits:  # cut each component across the direction of its longest tails
        moments = (standard * (shares / precisions)[:, np.newaxis]) @ standard.transpose(0, 2, 1)
        side = np.einsum("ji,jin->jn", np.linalg.eigh(moments)[1][..., -1], standard) > 0
        shares, precisions = np.vstack([shares * side, shares * ~side]), np.vstack([precisions] * 2)
    kept = (counts := shares.sum(axis=1)) >= min(dimension, counts.max())
    counts, pulls = counts[kept], (shares * precisions)[kept]
    centres = pulls @ points / pulls.sum(axis=1, keepdims=True)
    offsets = points.T.copy() - centres[..., np.newaxis]
    scatters = (offsets * pulls[:, np.newaxis]) @ offsets.transpose(0, 2, 1) + dimension * np.eye(dimension)
    factors = np.linalg.cholesky(scatters / (counts + dimension)[:, np.newaxis, np.newaxis])
    return Mixture(centres, factors, counts / counts.sum(), np.full(counts.size, degrees))


def fit_mixture(paths: Sequence[Floats], factor: Floats) -> Mixture:
    """Fit the points of some paths, whose covariance has about that factor.

    The last third of each path is held back. Every component is split in two while that fits it better.
    """
    origin, dimension = paths[0][0], len(factor)
    thin = math.ceil(sum(map(len, paths)) / max(_FEWEST_FITTED, _FITTED_PER_ENTRY * dimension**2))
    parts = (np.split(path[::thin], [2 * len(path) // thin // 3]) for path in paths)
    early, late = (whiten(factor, np.concatenate(each) - origin) for each in zip(*parts, strict=True))
    best = mixture = _em_step(single(early.mean(axis=0), np.eye(dimension)), early)
    score = best.log_density(late).mean()
    for _ in range(_MOST_SPLITS):
        has_failed = mixture is not best  # a symmetric shape may gain only from a second split
        for step in range(_EM_STEPS):
            mixture = _em_step(mixture, early, splits=step == 0)
        if (new := mixture.log_density(late).mean()) > score + _WORTH_SPLITTING:
            best, score = mixture, new
        elif has_failed:
            break
    for _ in range(_EM_STEPS // 2):
        best = _em_step(best, np.concatenate([early, late]))
    return replace(best, centres=origin + best.centres @ factor.T, factors=factor @ best.factors)
