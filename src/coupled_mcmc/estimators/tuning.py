"""Choose a step size and a preconditioner from a warm-up."""

from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.alerts import ReliabilityWarning, warn
from coupled_mcmc.engine.initial import Start
from coupled_mcmc.engine.named_starts import as_points
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.numerics.blas import one_blas_thread
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget, check_target
from coupled_mcmc.warm_up.adaptation import WalkAdaptation
from coupled_mcmc.warm_up.hamiltonian import HamiltonianAdaptation
from coupled_mcmc.warm_up.rounds import WarmUp
from coupled_mcmc.warm_up.trajectory import choose_hmc
from coupled_mcmc.warm_up.trials import Trials

Tuned = TypeVar("Tuned", RWM, MALA, HMC)
_DENSE = {"auto": None, "full": True, "diagonal": False}


def _fit_hmc(warm_up: WarmUp, seed: np.random.SeedSequence, dense: bool | None) -> tuple[Any, list[str]]:
    """The kernel, and any caution about its divergences."""
    if not warm_up.is_hamiltonian:
        raise ValueError(
            "HMC does not suit this target: its trajectories cross an edge or a jump of the density, "
            "or the gradient is wrong. Tune RWM or MALA, or transform the parameters"
        )
    trial = choose_hmc(warm_up, Trials(warm_up.target, seed, Workers(1)))
    kernel = trial.kernel
    if dense and warm_up.factor.ndim == 1:
        kernel = replace(kernel, preconditioner=np.diag(warm_up.factor))
    return kernel, trial.pairs.diverging(trial.outcomes)


def tune(
    target: BaseTarget,
    start: Start | None = None,
    kernel: type[Tuned] = RWM,  # type: ignore[assignment]
    preconditioner: str | None = "auto",
    iterations: int = 50_000,
    seed: Seed = 1,
) -> Tuned:
    """Return a kernel of the given class, `RWM`, `MALA` or `HMC`, fitted to the target.

    `preconditioner` is "full", "diagonal", None, or "auto": full up to 200 dimensions, then diagonal.
    It is learnt from chains that set out from `start` and from points dispersed around it. Together they
    take about `iterations`, and more if they have not settled by then.

    The step size h follows log h <- log h + gain (acceptance rate - goal), a stochastic approximation with
    the goal 0.35 for `RWM` and 0.7 for `MALA`.

    `HMC` is fitted as by the estimators' own warm-up, which decides how long to run. It needs a gradient and
    a preconditioner, and "auto" makes that full wherever it pays.

    Returns
    -------
    RWM, MALA or HMC
        With its default coupling.

    Examples
    --------
    >>> kernel = cm.tune(cm.Gaussian([0.0, 0.0], [1.0, 100.0]), preconditioner="diagonal")
    >>> bool(8 < kernel.preconditioner[1] / kernel.preconditioner[0] < 12)
    True
    """
    check_target("target", target)
    if kernel not in (RWM, MALA, HMC):
        raise ValueError(f"kernel must be the class RWM, MALA or HMC, not {kernel!r}")
    if kernel is HMC and not (target._has_gradient and preconditioner):
        raise ValueError("to tune HMC, give the target a gradient, and leave preconditioner other than None")
    dense = preconditioner is not None and _DENSE[checks.choice("preconditioner", preconditioner, _DENSE)]
    if dense:
        checks.fits_in_memory(
            200 * target.dimension**2, "A full preconditioner", "pass preconditioner='diagonal'"
        )
    starts = {} if start is None else {"start": as_points("start", start, target)}
    iterations, seed, kind = checks.count("iterations", iterations), child_seed(seed), cast("Any", kernel)
    with one_blas_thread():
        if kind is HMC:
            warm_up = WarmUp(target, starts, seed, HamiltonianAdaptation(target, dense))
            fitted, diverging = _fit_hmc(warm_up, child_seed(seed, 0, 0), dense)
        else:
            warm_up = WarmUp(target, starts, seed, WalkAdaptation(target, dense, iterations))
            fitted, diverging = warm_up.fit(kind, None if preconditioner is None else warm_up.factor), []
    target._report()
    for caution in warm_up.cautions + warm_up.cut_off() + diverging:
        warn(caution, ReliabilityWarning)
    return fitted
