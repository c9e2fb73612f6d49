"""Targets whose means and standard deviations are known, and which are hard in some way."""

from typing import Any

import numpy as np
from scipy import stats

Vector = np.ndarray
GAMMAS = np.array([0.5, 1.0, 2.0, 4.0])
SCHOOLS_DATA = {"y": np.array([28, 8, -3, 7, -1, 1, 18, 12]), "s": np.array([15, 10, 16, 11, 9, 11, 10, 18])}
SCHOOLS = """data { vector[8] y, s; } parameters { real<lower=0> tau; real mu; vector[8] z; }
model { z ~ std_normal(); y ~ normal(mu + tau * z, s); mu ~ normal(0, 5); tau ~ cauchy(0, 5); }"""
FUNNEL = "parameters { real v; vector[2] x; } model { v ~ normal(0, 0.7); x ~ normal(0, exp(v)); }"
MODES = """parameters { vector[3] x; }
model { target += log_mix(0.7, std_normal_lpdf(x), normal_lpdf(x | 4, 0.3)); }"""


def schools() -> tuple[list[float], list[float]]:
    """The mean and standard deviation of tau, by quadrature."""
    tau = np.linspace(0, 200, 4001)[1:] - 0.025
    laws = (stats.multivariate_normal(cov=np.diag(SCHOOLS_DATA["s"] ** 2 + each**2) + 25) for each in tau)
    weights = [law.pdf(SCHOOLS_DATA["y"]) for law in laws] * stats.cauchy(0, 5).pdf(tau)
    mean = np.average(tau, weights=weights)
    return [mean], [np.sqrt(np.average((tau - mean) ** 2, weights=weights))]


def moments(*laws: Any) -> Any:
    return np.transpose([(law.mean(), law.std()) for law in laws])


def funnel(x: Vector) -> float:
    """Four coordinates whose log variance is the first, which has a standard deviation of 1.5."""
    return -(x[0] ** 2) / 4.5 - 2 * x[0] - np.exp(-x[0]) * np.sum(x[1:] ** 2) / 2


def two_modes(x: Vector) -> float:
    return np.logaddexp(np.log(0.8) - np.sum((x + 5) ** 2) / 2, np.log(0.2 * 32) - 2 * np.sum((x - 5) ** 2))


def student(x: Vector) -> float:
    return -2 * np.sum(np.log1p(x**2 / 3))


def simplex(x: Vector) -> float:
    """Three shares of a Dirichlet(1, 2, 3, 6), whose density does not vanish at one edge."""
    rest = 1 - x.sum()
    return np.log(x[1]) + 2 * np.log(x[2]) + 5 * np.log(rest) if x.min() > 0 and rest > 0 else -np.inf


def hook(x: Vector) -> float:
    """A Gumbel x, a normal around exp(-x), and a normal around their difference."""
    return -x[0] - np.exp(-x[0]) - 2 * (x[1] - np.exp(-x[0])) ** 2 - (x[2] - x[0] + x[1]) ** 2 / 2


def fan(x: Vector) -> float:
    """A gamma(4), and five normals whose variance it is."""
    return 0.5 * np.log(x[0]) - x[0] - np.sum(x[1:] ** 2) / (2 * x[0]) if x[0] > 0 else -np.inf


def ridge(x: Vector) -> float:
    """A normal, and four that lie close to its square."""
    return -(x[0] ** 2) / 2 - np.sum((x[1:] - x[0] ** 2) ** 2) / 0.08


def near_mode(x: Vector) -> float:
    """A standard normal, and a narrow one 5.4 from it, with 30% of the mass."""
    return np.logaddexp(np.log(0.7) - x @ x / 2, np.log(0.3 / 0.4**6) - np.sum((x - 2.2) ** 2) / 0.32)


def wave(x: Vector) -> float:
    """A normal, one that lies close to its sine, and two that follow their sum."""
    return -(x[0] ** 2) / 2 - (x[1] - np.sin(3 * x[0])) ** 2 / 0.045 - np.sum((x[2:] - x[0] - x[1]) ** 2) / 2


def product(x: Vector) -> float:
    """Six effects in non-centred form, whose products with their scale the data fix closely."""
    return -(x[0] ** 2) / 2 + 1.5 * x[0] - np.sum((x[1:] * np.exp(x[0] / 4) - 1) ** 2) / 0.02


def skewed_modes(x: Vector) -> float:
    """Log-gammas: 60% with shape 1, and 40% with shape 2, reflected about 6."""
    return np.logaddexp(
        np.log(0.6) + np.sum(x - np.exp(x)), np.log(0.4) + np.sum(24 - 2 * x - np.exp(12 - x))
    )


def mixed_moments(weights: list[float], means: list[float], variances: list[float]) -> list[list[float]]:
    mean = np.dot(weights, means)
    return [[mean], [np.sqrt(np.dot(weights, np.add(variances, np.square(means))) - mean**2)]]


LOW, HIGH = stats.loggamma(1), stats.loggamma(2)
GUMBEL = stats.gumbel_r()  # exp(-x) is then exponential, and their covariance is -1
# Each is a log density or a Stan program with its data; its first coordinates' means and sds; and options.
SHAPES = {
    "Banana": (lambda x: -(x[0] ** 2) / 2 - 2 * (x[1] - x[0] ** 2) ** 2, [0, 1], [1, 1.5], {}),
    "Funnel": (funnel, np.zeros(5), [1.5, *[np.exp(1.5**2 / 4)] * 4], {}),
    "Log-gamma": (lambda x: np.sum(GAMMAS * x - np.exp(x)), *moments(*map(stats.loggamma, GAMMAS)), {}),
    "t(3), d = 1": (student, *moments(stats.t(3)), {}),
    "t(3), d = 3": (student, *moments(*[stats.t(3)] * 3), {}),
    "Two modes": (two_modes, np.full(5, -3), np.full(5, 16.85**0.5), {"initial": [[-5.0] * 5, [5.0] * 5]}),
    "Half-Cauchy": (lambda x: -np.log1p(x[0] ** 2) if x[0] > 0 else -np.inf, [np.inf], [np.inf], {}),
    "Ridge": (ridge, [0, 1, 1, 1, 1], np.sqrt([1, *[2.04] * 4]), {}),
    "A narrow mode nearby": (near_mode, *np.tile(mixed_moments([0.7, 0.3], [0, 2.2], [1, 0.16]), 6), {}),
    # These six played no part in making the method.
    "Wave (held out)": (
        wave,
        np.zeros(4),
        np.sqrt([1, 0.5225, *[2.5225 + 6 * np.exp(-4.5)] * 2]),
        {},
    ),
    "Product (held out)": (
        product,
        [0, *[np.exp(1 / 32)] * 6],
        [1, *[np.sqrt(1.01 * np.exp(1 / 8) - np.exp(1 / 16))] * 6],
        {},
    ),
    "Skewed modes (held out)": (
        skewed_modes,
        *np.tile(mixed_moments([0.6, 0.4], [LOW.mean(), 12 - HIGH.mean()], [LOW.var(), HIGH.var()]), 3),
        {"initial": [[0.0] * 3, [11.0] * 3]},
    ),
    "Simplex (held out)": (simplex, *moments(*(stats.beta(each, 12 - each) for each in (1, 2, 3))), {}),
    "Hook (held out)": (
        hook,
        [GUMBEL.mean(), 1, GUMBEL.mean() - 1],
        np.sqrt([GUMBEL.var(), 1.25, GUMBEL.var() + 4.25]),
        {},
    ),
    "Fan (held out)": (fan, [4, 0, 0, 0, 0, 0], np.full(6, 2), {}),
    "Stan: eight schools": ((SCHOOLS, SCHOOLS_DATA), *schools(), {}),
    "Stan: funnel": ((FUNNEL, {}), [0], [0.7], {}),
    "Stan: two modes": ((MODES, {}), [1.2], [np.sqrt(0.7 + 0.3 * 0.09 + 0.21 * 4**2)], {}),
}
