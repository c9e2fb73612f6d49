"""Where a coupled pair settles when both time and dimension are large."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root
from scipy.special import log_ndtr

from coupled_mcmc.theory.arguments import Array, Values, at_least, check_coupling, positive
from coupled_mcmc.theory.joint_acceptance import mean_slope


def fixed_point(coupling: str, step_size: ArrayLike, eccentricity: ArrayLike = 1.0) -> Values:
    """Return the value ``v*`` at which the cosine of the angle between the two chains settles.

    `coupling`, `step_size` and `eccentricity` are as for `asymptote`.

    Returns
    -------
    float or ndarray
        The stable solution of ``h(rho(v)) = v h(1)``. Here ``h`` is the rate at which two stationary chains
        both accept, and ``rho`` is the correlation of their noises along their gradients.

    Examples
    --------
    >>> round(float(cm.theory.fixed_point("crn", 2.38)), 3)
    0.538
    """
    return 1 - asymptote(coupling, step_size, eccentricity) / 2


def asymptote(coupling: str, step_size: ArrayLike, eccentricity: ArrayLike = 1.0) -> Values:
    """Return the value ``s*`` at which the chains' squared distance ``|X - Y|^2 / tr(Sigma)`` settles.

    It is ``2 (1 - v*)``, with ``v*`` from `fixed_point`. It is zero for ``"gcrn"`` and ``"optimal"``, and for
    ``"reflection"`` at eccentricity 1.

    Parameters
    ----------
    coupling
        ``"crn"``, ``"reflection"``, ``"gcrn"`` or ``"optimal"``.
    step_size
        The natural step size ``lambda = h sqrt(tr(precision))``.
    eccentricity
        The target's `eccentricity`.

    Returns
    -------
    float or ndarray
        Shaped as the arguments broadcast.

    References
    ----------
    Papp and Sherlock, long-time behaviour on elliptical Gaussian targets.

    Examples
    --------
    >>> round(float(cm.theory.asymptote("crn", 2.38)), 3)
    0.923
    """
    check_coupling(coupling)
    arguments = positive("step_size", step_size), at_least("eccentricity", eccentricity, 1)
    step, eccentricity = np.broadcast_arrays(*arguments)
    # At stationarity every coupling has 1 - rho(v) = mismatch * (1 - v).
    if coupling == "reflection":
        mismatch = (eccentricity - 1) / eccentricity
    else:
        mismatch = np.full(step.shape, float(coupling == "crn"))
    distance = np.zeros(step.shape)
    apart = mismatch > 0
    if apart.any():
        angle = find_root(_residual, (0.0, np.pi), args=(step[apart], mismatch[apart])).x
        distance[apart] = 2 * np.minimum(angle * _loss_per_angle(angle, step[apart]), 1)
    return distance[()]


def _loss_per_angle(angle: Array, step_size: Array) -> Array:
    """``(1 - h(cos(angle)) / h(1)) / angle``, found without a subtraction."""
    log_acceptance = np.log(2) + log_ndtr(-step_size / 2)
    return mean_slope(step_size, step_size, np.pi / 2, angle / 2, log_acceptance)


def _residual(angle: Array, step_size: Array, mismatch: Array) -> Array:
    """The fixed-point equation in ``angle = arccos(rho)``, divided by it to drop the unstable root."""
    # The second term is (1 - cos(angle)) / angle.
    return mismatch * _loss_per_angle(angle, step_size) - np.sin(angle / 2) * np.sinc(angle / (2 * np.pi))
