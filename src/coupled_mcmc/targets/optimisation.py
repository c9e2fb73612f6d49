"""Climb to a mode, and measure the curvature there, in the target's own units."""

import math
from itertools import pairwise

import numpy as np
from scipy import linalg, optimize

from coupled_mcmc.checks import Floats
from coupled_mcmc.targets.surface import Surface

_WIDTHS = 1e-4, 1e-3, 1e-2, 0.05, 0.2, 0.5, 1.0  # in standard deviations; noisy gradients need the wide ones


def ascend(surface: Surface, x: Floats, scales: Floats, tolerance: float = 1e-6) -> Floats:
    """One run of L-BFGS, in coordinates that are centred on `x` and divided by `scales`."""
    first = surface.log_density(x)
    unit = max(1.0, float(np.abs(np.nan_to_num(surface.gradient(x) * scales)).max()))
    best, highest = x, first

    def energy(offset: Floats) -> tuple[float, Floats]:
        nonlocal best, highest
        point = x + unit * scales * offset
        log_density = surface.log_density(point)
        if log_density > highest:
            best, highest = point, log_density
        depth = (first - log_density) / unit / unit
        if depth < 10 and np.isfinite(slope := surface.gradient(point) * scales / unit).all():
            return depth, -slope
        return 10.0, np.zeros(x.size)  # a low wall makes the line search step back, but not too far

    options = {"maxiter": 100, "ftol": (tolerance / unit) ** 2, "gtol": tolerance / unit, "maxcor": 20}
    optimize.minimize(energy, np.zeros(x.size), jac=True, method="L-BFGS-B", options=options)
    return best


def climb(surface: Surface, x: Floats, rounds: int = 30) -> Floats:
    """The highest point found from `x`. The scales change on the way, so each round measures them afresh."""
    with np.errstate(all="ignore"):
        for _ in range(rounds):
            before = surface.log_density(x)
            x = ascend(surface, x, surface.usable_scales(x))
            if surface.log_density(x) - before < 1e-2:
                break
    return x


def _whitened_precision(surface: Surface, x: Floats, factor: Floats, width: float) -> Floats:
    ahead, behind = x + width * factor.T, x - width * factor.T
    sides = zip(ahead, behind, strict=True)
    changes = np.array([surface.gradient(b) - surface.gradient(a) for a, b in sides])
    # Far from the origin the increments get rounded, so use those that were really taken.
    increments = linalg.solve_triangular(factor, (ahead - behind).T, lower=True).T
    try:
        precision = np.linalg.solve(increments, changes @ factor)
    except np.linalg.LinAlgError:
        return np.full(factor.shape, np.nan)
    return (precision + precision.T) / 2


def refine_factor(surface: Surface, x: Floats, factor: Floats) -> tuple[Floats, float]:
    """A Cholesky factor of the inverse of minus the Hessian, from a rough one; and its relative error.

    Raises LinAlgError unless the surface is concave at `x`.
    """
    error, best = math.inf, None
    with np.errstate(all="ignore"):
        for narrow, wide in pairwise(_whitened_precision(surface, x, factor, width) for width in _WIDTHS):
            if (difference := np.abs(narrow - wide).max() / np.abs(np.diag(wide)).min()) < error:
                error, best = float(difference), narrow
            if error < 1e-5:
                break
    if best is None:
        raise np.linalg.LinAlgError("the curvature is zero or not finite")
    return factor @ np.linalg.cholesky(np.linalg.inv(best)), error
