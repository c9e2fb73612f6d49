"""A plain coupled Hug and Hop, in which Y's Hop proposal can be drawn as the authors' code draws it.

Theirs differs from the exact maximal coupling only once the two proposals have failed to coincide. Y's
candidates then have a spread along the gradient that is divided by its squared norm, and not by its norm. And
one is kept with the chance min(1, q_y / q_x), where the residual needs 1 - min(1, q_x / q_y).
"""

import math
from typing import Any

import numpy as np

import coupled_mcmc as cm
from workflow.sections.internals import BaseTarget, Floats

_PROPOSALS = 300  # drawn at a pair's first try to meet, to see their law


class _Proposal:
    """Hop's, from one point."""

    def __init__(self, target: BaseTarget, kernel: cm.HugAndHop, x: Floats) -> None:
        gradient, scale = target.gradient(x), kernel.hop_scale or math.sqrt(x.size)
        self.x, self.norm = x, float(np.linalg.norm(gradient))
        self.direction = gradient / self.norm
        self.along, self.across = scale / self.norm, math.sqrt(scale * kernel.hop_ratio) / self.norm

    def draw(self, z: Floats, z_along: float) -> Floats:
        across = z - (z @ self.direction) * self.direction
        return self.x + self.along * z_along * self.direction + self.across * across

    def noise_along(self, point: Floats) -> float:
        return float((point - self.x) @ self.direction / self.along)

    def log_density(self, point: Floats) -> float:
        jump, noise = point - self.x, self.noise_along(point)
        squared_across = (jump @ jump - (self.along * noise) ** 2) / self.across**2
        return float(jump.size * math.log(self.norm) - (noise**2 + squared_across) / 2)


def _hug(target: BaseTarget, kernel: cm.HugAndHop, x: Floats, velocity: Floats, log_u: float) -> Floats:
    half, point = kernel.integration_time / kernel.bounces / 2, x
    for _ in range(kernel.bounces):
        gradient = target.gradient(point := point + half * velocity)
        velocity = velocity - 2 * (velocity @ gradient) / (gradient @ gradient) * gradient
        point = point + half * velocity
    return point if log_u < target.log_density(point) - target.log_density(x) else x


def _hop(target: BaseTarget, kernel: cm.HugAndHop, forward: _Proposal, point: Floats, log_u: float) -> Floats:
    back = _Proposal(target, kernel, point).log_density(forward.x) - forward.log_density(point)
    return point if log_u < target.log_density(point) - target.log_density(forward.x) + back else forward.x


def _residual(
    from_x: _Proposal, from_y: _Proposal, as_authors: bool, generator: np.random.Generator
) -> Floats:
    while True:
        z, z_along = generator.standard_normal(from_y.x.size), generator.standard_normal()
        point = from_y.draw(z, z_along / from_y.norm if as_authors else z_along)
        log_ratio, log_u = from_y.log_density(point) - from_x.log_density(point), -generator.exponential()
        if (log_u < log_ratio) if as_authors else (log_u > -log_ratio):
            return point


def _maximal(
    from_x: _Proposal, from_y: _Proposal, new_x: Floats, as_authors: bool, generator: np.random.Generator
) -> Floats:
    """Y's proposal, given X's."""
    coincide = -generator.exponential() < from_y.log_density(new_x) - from_x.log_density(new_x)
    return new_x if coincide else _residual(from_x, from_y, as_authors, generator)


def _squared_noise(
    from_x: _Proposal, from_y: _Proposal, as_authors: bool, generator: np.random.Generator
) -> float:
    """The mean square of Y's noise along its gradient, which a coupling must leave at 1."""
    noises = generator.standard_normal((_PROPOSALS, from_x.x.size + 1))
    points = (_maximal(from_x, from_y, from_x.draw(z[1:], z[0]), as_authors, generator) for z in noises)
    return float(np.mean([from_y.noise_along(point) ** 2 for point in points]))


def residual_pair(
    target: BaseTarget,
    kernel: Any,
    starts: list[Floats],
    as_authors: bool,
    cap: int,
    generator: np.random.Generator,
) -> dict[str, Any]:
    """Tries to meet have a stream of their own, so that the two versions are one pair until a try fails."""
    (x, y), (for_tries, for_noise) = starts, generator.spawn(2)
    iterations, residuals, squared_noise = 0, 0, math.nan
    while iterations < cap and not np.array_equal(x, y):
        iterations += 1
        (velocity, z), z_along = generator.standard_normal((2, x.size)), generator.standard_normal()
        for_hug, for_hop = -generator.exponential(size=2)
        x, y = (_hug(target, kernel, each, velocity, for_hug) for each in (x, y))
        from_x, from_y = (_Proposal(target, kernel, each) for each in (x, y))
        new_x, new_y = from_x.draw(z, z_along), from_y.draw(z, z_along)
        if np.sum((x - y) ** 2) < kernel.threshold:
            new_y = _maximal(from_x, from_y, new_x, as_authors, for_tries)
            residuals += new_y is not new_x
            if math.isnan(squared_noise):
                squared_noise = _squared_noise(from_x, from_y, as_authors, for_noise)
        x, y = _hop(target, kernel, from_x, new_x, for_hop), _hop(target, kernel, from_y, new_y, for_hop)
    met = np.array_equal(x, y)
    return {"met": met, "iterations": iterations, "residuals": residuals, "squared_noise": squared_noise}
