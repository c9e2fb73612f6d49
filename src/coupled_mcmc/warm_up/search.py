"""Dispersed starts, and the optima that an optimiser reaches from them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.targets.optimisation import ascend, refine_factor
from coupled_mcmc.targets.surface import Surface

_NEAR, _FAR = 2.0, 10.0  # half-widths of the boxes that starts are drawn from
_AROUND_OPTIMUM = 25.0, 150.0  # the same around an optimum, in its standard deviations
_ROUGH = 1e-2  # a climb ends at this slope, in the units of its scales
_MOST_ROUNDS, _SCALES_PER_CLIMB = 12, 300
_FEWEST_REFINED, _DENSITIES_TO_REFINE = 2, 4000
NEGLIGIBLE = 9.0  # in log mass, below the heaviest mode


def _guesses(centre: Floats, generator: np.random.Generator) -> Iterator[Floats]:
    """Points of every size and sign, because the support's units are unknown."""
    yield centre
    for attempt in range(3000):
        offset = generator.uniform(-_NEAR, _NEAR, centre.size)
        if attempt > 100:
            offset = np.sort(offset) if attempt % 5 == 0 else offset
            offset = (offset, offset + _NEAR, offset + _NEAR, offset - _NEAR)[attempt % 4]
            offset *= 10.0 ** generator.uniform(-9, 9, centre.size if attempt % 3 == 0 else 1)
        yield centre + offset


def find_support(surface: Surface, generator: np.random.Generator) -> Floats:
    centre = surface.target._centre
    for guess in _guesses(centre, generator):
        if surface.log_density(guess) > -math.inf:
            return guess
    at_centre = surface.target.log_density(centre)  # or the exception that it raises
    raise ValueError(
        f"the log density is {at_centre} at the default start, and not finite at 3,000 other points; "
        "give a start inside the support (initial=..., or start=... for tune)"
        + surface.target._why_not_finite(centre)
    )


def disperse(surface: Surface, anchor: Floats, generator: np.random.Generator, widely: bool) -> list[Floats]:
    widths = [_NEAR] * (4 if anchor.size <= 200 else 2) + [_FAR] * (2 if widely else 0)
    return _around(surface, anchor, widths, generator)


def _around(
    surface: Surface, anchor: Floats, widths: Sequence[float | Floats], generator: np.random.Generator
) -> list[Floats]:
    """Points of the support around `anchor`, in opposite pairs so that mirrored modes are both seen."""
    starts = []
    for width in widths:
        offset = generator.uniform(-width, width, anchor.size)
        for direction in offset, -offset:
            nearer = (anchor + direction * 0.5**halvings for halvings in range(60))
            starts.append(next((x for x in nearer if surface.log_density(x) > -math.inf), anchor))
    return starts


def first_scales(surface: Surface, points: Sequence[Floats]) -> Floats:
    """Each coordinate's scale at the first point where it has one."""
    scales, flat = np.empty(surface.dimension), np.arange(surface.dimension)
    for point in points:
        scales[flat] = surface.scales(point, flat)
        flat = flat[np.isinf(scales[flat])]
    if flat.size:
        raise ValueError(
            f"the log density does not fall off along coordinate {flat[0]}, so it is not a proper density; "
            "check the dimension, and that every parameter has a prior"
        )
    return scales


def valley_depth(surface: Surface, first: Floats, second: Floats) -> float:
    """How far the straight path between two points dips below the lower of them."""
    log_densities = [surface.log_density(first + t * (second - first)) for t in np.linspace(0, 1, 13)]
    return min(log_densities[0], log_densities[-1]) - min(log_densities)


class Optimum(NamedTuple):
    x: Floats
    scales: Floats
    log_mass: float  # a rough guess: a narrow spike holds little


def _refine(surface: Surface, x: Floats) -> Optimum:
    """Climb until the scales that are measured at the top lead no higher."""
    scales = surface.usable_scales(x)
    for _ in range(max(1, min(_MOST_ROUNDS, _SCALES_PER_CLIMB // x.size))):
        before, x = surface.log_density(x), ascend(surface, x, scales, _ROUGH)
        if surface.log_density(x) - before < 0.1:
            break
        scales = surface.usable_scales(x)
    return Optimum(x, scales, surface.log_density(x) + np.log(scales).sum())


def optima(
    surface: Surface, starts: Sequence[Floats], scales: Floats, generator: np.random.Generator, most: int
) -> list[Optimum]:
    """The separate local optima, the heaviest first.

    Measuring scales takes several densities for each coordinate. So the starts share them, and only climbs
    that end somewhere new are refined: the highest first, while a budget lasts. The starts know nothing of
    the target's units or location, so a second search starts around the best optimum.
    """
    found: list[Optimum] = []

    def is_new(x: Floats) -> bool:
        return all(valley_depth(surface, x, other.x) > 0.5 for other in found)

    def explore(points: Sequence[Floats], scales: Floats, least_mass: float) -> None:
        ends = sorted((ascend(surface, x, scales, _ROUGH) for x in points), key=surface.log_density)
        budget = surface.densities + _DENSITIES_TO_REFINE
        for refined, x in enumerate(filter(is_new, reversed(ends))):
            if refined >= _FEWEST_REFINED and surface.densities > budget:
                break
            optimum = _refine(surface, x)
            in_a_neck = (optimum.scales <= 16 * np.spacing(np.abs(optimum.x))).any()  # of a funnel
            if optimum.log_mass > least_mass and not in_a_neck and is_new(optimum.x):
                found.append(optimum)
        found.sort(key=lambda each: -each.log_mass)

    explore(starts, scales, -math.inf)
    if found:
        best = found[0]
        reaches = _AROUND_OPTIMUM * (2 if surface.dimension <= 200 else 1)
        around = _around(surface, best.x, [reach * best.scales for reach in reaches], generator)
        explore(around, best.scales, best.log_mass - NEGLIGIBLE)
    return found[:most]


def first_factor(surface: Surface, optimum: Optimum, dense: bool) -> Floats:
    if not dense:
        return optimum.scales
    with suppress(ValueError):  # not every optimum is smooth
        factor, error = refine_factor(surface, optimum.x, np.diag(optimum.scales))
        if error < 0.3:
            return factor
    return np.diag(optimum.scales)
