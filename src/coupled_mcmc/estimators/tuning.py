"""Choose a step size and a preconditioner from a warm-up."""

from coupled_mcmc import checks
from coupled_mcmc.alerts import ReliabilityWarning, warn
from coupled_mcmc.engine.initial import Start
from coupled_mcmc.engine.named_starts import as_points
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.numerics.blas import one_blas_thread
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget, check_target
from coupled_mcmc.warm_up.adaptation import Tunable, WalkAdaptation
from coupled_mcmc.warm_up.rounds import WarmUp

_DENSE = {"auto": None, "full": True, "diagonal": False}


def tune(
    target: BaseTarget,
    start: Start | None = None,
    kernel: type[Tunable] = RWM,  # type: ignore[assignment]
    preconditioner: str | None = "auto",
    iterations: int = 50_000,
    seed: Seed = 1,
) -> Tunable:
    """Return a kernel of the given class, `RWM` or `MALA`, fitted to the target.

    `preconditioner` is "full", "diagonal", None, or "auto": full up to 200 dimensions, then diagonal.
    It is learnt from chains that set out from `start` and from points dispersed around it. Together they
    take about `iterations`, and more if they have not settled by then.

    The step size h follows log h <- log h + gain (acceptance rate - goal), a stochastic approximation with
    the goal 0.35 for `RWM` and 0.7 for `MALA`.

    Returns
    -------
    RWM or MALA
        With its default coupling.

    Examples
    --------
    >>> kernel = cm.tune(cm.Gaussian([0.0, 0.0], [1.0, 100.0]), preconditioner="diagonal")
    >>> bool(8 < kernel.preconditioner[1] / kernel.preconditioner[0] < 12)
    True
    """
    check_target("target", target)
    if kernel not in (RWM, MALA):
        raise ValueError(f"kernel must be the class RWM or MALA, not {kernel!r}")
    dense = preconditioner is not None and _DENSE[checks.choice("preconditioner", preconditioner, _DENSE)]
    if dense:
        checks.fits_in_memory(
            200 * target.dimension**2, "A full preconditioner", "pass preconditioner='diagonal'"
        )
    starts = {} if start is None else {"start": as_points("start", start, target)}
    with one_blas_thread():
        adaptation = WalkAdaptation(target, dense, checks.count("iterations", iterations))
        warm_up = WarmUp(target, starts, child_seed(seed), adaptation)
        fitted = warm_up.fit(kernel, None if preconditioner is None else warm_up.factor)
    target._report()
    for caution in warm_up.cautions + warm_up.cut_off():
        warn(caution, ReliabilityWarning)
    return fitted
