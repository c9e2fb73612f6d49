"""`adapt`: the one way into the warm-up."""

from dataclasses import replace
from typing import Any, TypeGuard

import numpy as np

from coupled_mcmc import checks, findings
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.divergences import diverging_pairs
from coupled_mcmc.engine.initial import Initial, Points
from coupled_mcmc.engine.plan import WARM_UP, effort_for
from coupled_mcmc.engine.setup import Setup, given_setup
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.undefined import target_faults
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.findings import Finding, announce
from coupled_mcmc.kernels.base import Kernel, check_kernel
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.kernels.within_gibbs import WithinGibbs
from coupled_mcmc.numerics.blas import one_blas_thread
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget, check_target
from coupled_mcmc.warm_up.choice import choose_kernel, kind_for, trial_cap
from coupled_mcmc.warm_up.context import WarmUp
from coupled_mcmc.warm_up.integers import explore_with_integers, fit_within_gibbs
from coupled_mcmc.warm_up.rounds import explore
from coupled_mcmc.warm_up.search import far_apart
from coupled_mcmc.warm_up.survey import Kind, Survey

_DENSE = {"auto": None, "full": True, "diagonal": False}
_MATRICES = 200  # of the dimension's size, that a warm-up with a dense factor holds at once, with its draws


def _checked_accept(target_accept: Any, kernel: Any) -> float | None:
    if target_accept is not None and kernel not in (None, HMC):
        raise TypeError("target_accept sets HMC's step size in the warm-up, so it cannot go with a kernel")
    return checks.optional(checks.probability, "target_accept", target_accept)


def _first_starts(warm_up: WarmUp, given: Starts | None) -> dict[str, Floats]:
    """Where the search begins, by each start's name in errors. Rows may each lie in a mode of their own."""
    if given is None:
        return {}
    if isinstance(draw := given.draws["initial"], Points) and len(draw.points) > 1:
        return {f"row {row} of initial": draw.points[row] for row in far_apart(draw.points)}
    return given.first(warm_up.next_seed()).starts_of(0)


def _with_preconditioner(survey: Survey, preconditioner: str | None) -> Survey:
    if preconditioner is None:
        return replace(survey, factor=None, is_hamiltonian=False)
    if preconditioner == "full" and survey.factor is not None and survey.factor.ndim == 1:
        return replace(survey, factor=np.diag(survey.factor))
    return survey


def _fit(warm_up: WarmUp, survey: Survey, kind: Kind) -> tuple[Kernel, list[Finding]]:
    if kind.kernel is HMC and not survey.is_hamiltonian:
        raise ValueError(
            "HMC does not suit this target: its trajectories cross an edge or a jump of the density, "
            "or the gradient is wrong. Tune RWM or MALA, or transform the parameters"
        )
    if (kernel := kind.fit(warm_up, survey)) is None:
        raise ValueError(
            f"{kind.kernel.__name__} does not suit this target; leave out kernel, to try the others"
        )
    if not (trial := warm_up.trials.get(kernel)):
        return kernel, []
    return kernel, diverging_pairs(trial) + [findings.unmet_in_trials(each.why_unmet) for each in trial.unmet]


def adapt(
    target: BaseTarget,
    initial: Initial | None = None,
    target_accept: float | None = None,
    seed: Seed = 1,
    *,
    precision: float | None = None,
    kernel: type[Kernel] | Kernel | None = None,
    preconditioner: str | None = "auto",
    iterations: int | None = None,
    workers: int | None = None,
    executor: Any = None,
    progressbar: bool = True,
) -> Setup:
    """Run the warm-up, which finds the target's mass, fits several kernels to it, and takes the cheapest.

    Pass the result to any estimator in place of a kernel. With the same seed, that gives what the estimator
    would give by default. No estimate reuses the warm-up's random numbers, so it adds no bias.

    Parameters
    ----------
    initial
        Where the search begins, and later the chains. By default those start at the warm-up's draws.
        Of several rows, up to 16 that lie far apart are searched from, so give one in each known mode.
    target_accept
        The share of HMC's trajectories to accept, by default 0.85. A run raises it after divergences.
        Giving it keeps a fitted proposal from replacing HMC on one mode.
    precision
        That of the run to come, as for `posterior`. Above 0.0125 the warm-up shrinks in proportion, to a
        quarter at 0.05, and is likelier to miss a narrow mode.
    kernel
        A class, to fit only that; or a kernel, to keep it and find only the starts.
    preconditioner, iterations
        As for `tune`. With `iterations`, walks explore the target, and so HMC is not tried.
    workers, executor, progressbar
        As for `convergence`. They do not change the result.

    Returns
    -------
    Setup
        Immutable, with `kernel`, `initial`, `cost`, `findings` and their text `cautions`.

    Examples
    --------
    >>> target = cm.Gaussian([3.0], [4.0])
    >>> setup = cm.adapt(target, target_accept=0.95)
    >>> type(setup.kernel).__name__, cm.posterior(target, setup).kernel is setup.kernel
    ('HMC', True)
    """
    team = Workers(workers, executor, progressbar)
    setup = adapt_on(
        team, target, initial, seed, kernel, target_accept, precision, preconditioner, iterations
    )
    announce(setup.findings)
    return setup


def adapt_on(
    workers: Workers,
    target: BaseTarget,
    initial: Initial | None,
    seed: Seed,
    kernel: type[Kernel] | Kernel | None,
    target_accept: float | None = None,
    precision: float | None = None,
    preconditioner: str | None = "auto",
    iterations: int | None = None,
    also_from: Floats | None = None,
) -> Setup:
    """The body of `adapt`, for a caller that has its own workers and announces the findings itself.

    The search also begins at some rows of `also_from`, which are no starts for the chains.
    """
    dimension = check_target("target", target).dimension
    kind = kind_for(kernel) if isinstance(kernel, type) else None
    if kind is None and kernel is not None:
        check_kernel(kernel, target)
    if kind and len(target.integer_bounds):
        raise ValueError(
            f"{kind.kernel.__name__} cannot be fitted to integer variables; adapt fits WithinGibbs to them"
        )
    if kernel is HMC and not (target.has_gradient and preconditioner and iterations is None):
        raise ValueError(
            "to tune HMC, give the target a gradient, and leave out iterations and preconditioner=None"
        )
    target_accept = _checked_accept(target_accept, kernel)
    effort = effort_for(checks.optional(checks.positive, "precision", precision))
    iterations = checks.optional(checks.iterations, "iterations", iterations)
    dense = preconditioner is not None and _DENSE[checks.choice("preconditioner", preconditioner, _DENSE)]
    if dense:
        remedy = "pass preconditioner='diagonal'"
        checks.fits_in_memory(_MATRICES * dimension**2, "A full preconditioner", remedy)
    given = None if initial is None else Starts(target, initial=initial)
    warm_up = WarmUp(target, child_seed(seed, *WARM_UP), workers, effort, target_accept)

    with one_blas_thread():
        searched = given if also_from is None else Starts(target, initial=also_from)
        first_starts = _first_starts(warm_up, searched)
        if len(target.integer_bounds):
            survey = explore_with_integers(warm_up, first_starts, dense)
        else:
            survey = _with_preconditioner(explore(warm_up, first_starts, dense, iterations), preconditioner)
            survey = replace(survey, wants_hmc=target_accept is not None)
        cap = trial_cap(dimension) if len(survey.modes) > 1 else None  # pairs cross modes soon, or never
        if isinstance(kernel, Kernel):
            chosen, found = kernel, list[Finding]()
        elif len(target.integer_bounds):
            chosen, found, cap = fit_within_gibbs(warm_up, survey)
        else:
            chosen, found = _fit(warm_up, survey, kind) if kind else choose_kernel(warm_up, survey, given)

    undefined = [record for mode in survey.modes for chain in mode for record in chain.undefined]
    found += target_faults((target, None), undefined, chosen.needs_gradient, warm_up.cost)
    found += given.findings if given else []
    if target_accept and not isinstance(chosen.kernel if isinstance(chosen, WithinGibbs) else chosen, HMC):
        found.append(findings.target_accept_unused(type(chosen).__name__))
    typical = survey.starts.draws["initial"]
    starts = given.draws["initial"] if given else typical
    is_free = kernel is None and preconditioner == "auto" and iterations is None
    all_found = *survey.findings, *found
    return Setup(chosen, starts, warm_up.cost, all_found, typical, target_accept, cap, is_free)


def is_complete(kernel: Kernel | Setup | None, initial: Any) -> TypeGuard[Kernel | Setup]:
    """Whether an estimator's arguments give both a kernel and the starts, and so need no warm-up."""
    return isinstance(kernel, Setup) or (kernel is not None and initial is not None)


def setup_for(
    target: BaseTarget | None,
    kernel: Any,
    initial: Any,
    seed: Seed,
    workers: Workers,
    target_accept: float | None = None,
    precision: float | None = None,
) -> tuple[BaseTarget, Setup]:
    """Give an estimator its kernel and starts: the user's, or else those that `adapt` would give."""
    _checked_accept(target_accept, kernel)
    if is_complete(kernel, initial) or (target is None and kernel is not None):
        return given_setup(target, kernel, initial)
    target = check_target("target", target)
    if kernel is not None:  # a class would be fitted, which no estimator offers
        check_kernel(kernel, target)
    return target, adapt_on(workers, target, initial, seed, kernel, target_accept, precision)
