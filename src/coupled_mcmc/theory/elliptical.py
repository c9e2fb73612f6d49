"""Eccentricity of a Gaussian target, and the limiting drifts on one that is not spherical."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc.theory.arguments import Array, Values, at_least, check_coupling, finite, positive
from coupled_mcmc.theory.drift import Moments, alpha, beta, gamma, pair_rates

# Relative slack for inequalities that hold exactly but are checked on rounded input.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class EllipticalDrift:
    """The expected changes of quadratic forms in X and Y over one iteration, in units of ``h^2 tr(Omega^k)``.

    The first axis of each drift runs over ``k = -1, 0, 1``, so entry 1 is the Euclidean one.

    Attributes
    ----------
    alpha_x, alpha_y
        Drifts of ``X' Omega^k X`` and ``Y' Omega^k Y``.
    beta
        Drift of ``X' Omega^k Y``.
    gamma
        Drift of ``(X - Y)' Omega^k (X - Y)``.
    correlation
        Correlation between the two noises along their gradients. It is NaN for ``"optimal"``,
        whose noises are not jointly normal.
    """

    alpha_x: Array
    alpha_y: Array
    beta: Array
    gamma: Array
    correlation: Values


def eccentricity(precision_trace: ArrayLike, covariance_trace: ArrayLike, dimension: ArrayLike) -> Values:
    """Return ``tr(Omega) tr(Sigma) / d^2``, which is 1 for a spherical Gaussian and larger for any other.

    The three factors are `precision_trace`, `covariance_trace` and `dimension`.

    Returns
    -------
    float or ndarray
        Shaped as the arguments broadcast.

    References
    ----------
    Papp and Sherlock, scaling limits for elliptical Gaussian targets.

    Examples
    --------
    >>> round(float(cm.theory.eccentricity(precision_trace=1.25, covariance_trace=5.0, dimension=2)), 4)
    1.5625
    """
    dimension = at_least("dimension", dimension, 1)
    if np.any(dimension != np.round(dimension)):
        raise ValueError(f"dimension must be a whole number; got {dimension}")
    product = positive("precision_trace", precision_trace) * positive("covariance_trace", covariance_trace)
    value = product / dimension**2
    if np.any(value < 1 - _ROUNDING):
        raise ValueError("precision_trace * covariance_trace must be at least dimension**2")
    return np.maximum(value, 1.0)


def elliptical_drift(
    coupling: str,
    step_size: ArrayLike,
    x: ArrayLike,
    y: ArrayLike,
    v: ArrayLike,
    eccentricity: ArrayLike = 1.0,
) -> EllipticalDrift:
    """Return the limiting drifts of two coupled chains on a centred Gaussian with precision ``Omega``.

    Parameters
    ----------
    coupling
        ``"crn"``, ``"reflection"``, ``"gcrn"`` or ``"optimal"``.
    step_size
        The natural step size ``lambda = h sqrt(tr(Omega))``.
    x, y, v
        ``X' Omega^j X``, ``Y' Omega^j Y`` and ``X' Omega^j Y``, each over ``tr(Omega^(j - 1))``, for
        ``j = 0, 1, 2`` along the first axis. Further axes broadcast with the other arguments.
    eccentricity
        The target's `eccentricity`.

    Returns
    -------
    EllipticalDrift
        The drifts of the three quadratic forms, and of the squared distance.

    References
    ----------
    Papp and Sherlock, section "Limiting drift". The expectation in beta takes ``x_2`` and ``y_2``,
    where the paper prints ``x_1`` and ``x_2``.

    Examples
    --------
    >>> stationary = [1.0, 1.0, 1.0]
    >>> cm.theory.elliptical_drift("gcrn", 2.38, stationary, stationary, [0.0, 0.0, 0.0]).gamma.round(2)
    array([-0.47, -0.47, -0.47])
    """
    check_coupling(coupling)
    x, y, v = at_least("x", x, 0), at_least("y", y, 0), finite("v", v)
    for name, value in (("x", x), ("y", y), ("v", v)):
        if value.shape[:1] != (3,):
            raise ValueError(f"{name} must hold orders 0, 1, 2 along its first axis; got shape {value.shape}")
    arguments = positive("step_size", step_size), at_least("eccentricity", eccentricity, 1), *x, *y, *v
    step, eccentricity, *entries = np.broadcast_arrays(*arguments)
    x, y, v = np.reshape(entries, (3, 3, *step.shape))
    if np.any(np.abs(v) > np.sqrt(x * y) * (1 + _ROUNDING)):
        raise ValueError("v must be at most sqrt(x * y) in absolute value")
    moments = Moments(x, y, x + y - 2 * v)
    orders = [Moments(*order) for order in zip(*moments, strict=True)]
    rates = pair_rates(coupling, step, orders, eccentricity)
    return EllipticalDrift(
        alpha_x=alpha(rates.x, moments.x),
        alpha_y=alpha(rates.y, moments.y),
        beta=beta(rates, moments),
        gamma=gamma(rates, moments),
        correlation=rates.correlation * np.ones_like(step),
    )
