"""Choose a step size and a preconditioner from a warm-up."""

from typing import TypeVar, cast

from coupled_mcmc import checks
from coupled_mcmc.alerts import ReliabilityWarning, warn
from coupled_mcmc.engine.initial import Start
from coupled_mcmc.engine.named_starts import as_points
from coupled_mcmc.engine.run import Run
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import BaseTarget, check_target
from coupled_mcmc.warm_up.adapt import adapt

Tuned = TypeVar("Tuned", RWM, MALA, HMC)


def tune(
    target: BaseTarget,
    start: Start | None = None,
    kernel: type[Tuned] = RWM,  # type: ignore[assignment]
    preconditioner: str | None = "auto",
    iterations: int = 50_000,
    seed: Seed = 1,
    *,
    progressbar: bool = True,
) -> Tuned:
    """Fit the step size and preconditioner of one kind of kernel to the target.

    The step size h follows the stochastic approximation log h <- log h + gain (acceptance rate - goal), with
    the goal 0.35 for `RWM` and 0.7 for `MALA`. `HMC` is fitted as by `adapt`, and needs a gradient and a
    preconditioner.

    Parameters
    ----------
    target, start
        The distribution, and a point. The tuning chains start there, and at points scattered around it.
    kernel
        The class `RWM`, `MALA` or `HMC`.
    preconditioner
        "full", "diagonal", None or "auto". "auto" means full up to 200 dimensions and diagonal beyond; for
        `HMC`, it means full whenever that is more efficient.
    iterations
        About how many iterations the chains take in all, or more if they have not settled by then. For `HMC`,
        the length is chosen as by `adapt`.
    seed, progressbar
        As for `convergence`.

    Returns
    -------
    RWM, MALA or HMC
        The tuned kernel, with its default coupling.

    Examples
    --------
    >>> kernel = cm.tune(cm.Gaussian([0.0, 0.0], [1.0, 100.0]), preconditioner="diagonal")
    >>> bool(8 < kernel.preconditioner[1] / kernel.preconditioner[0] < 12)
    True
    """
    check_target("target", target)
    if kernel not in (RWM, MALA, HMC):
        raise ValueError(f"kernel must be the class RWM, MALA or HMC, not {kernel!r}")
    if start is not None:  # so that an error names this argument
        (start,) = Run(target, RWM(1.0), {"start": as_points("start", start, target)}, 0).starts
    iterations = checks.iterations("iterations", iterations)
    walking = None if kernel is HMC else iterations
    setup = adapt(
        target,
        start,
        seed=seed,
        kernel=kernel,
        preconditioner=preconditioner,
        iterations=walking,
        progressbar=progressbar,
    )
    for finding in setup.findings:
        if finding.kind == "separate_modes":  # a kernel has nowhere to record that
            warn(finding.text, ReliabilityWarning)
    return cast("Tuned", setup.kernel)
