"""`posterior`: adapt, plan, run the pairs, diagnose them, and begin again if a remedy calls for it."""

from collections.abc import Sequence
from contextlib import suppress
from os import PathLike
from typing import Any

from coupled_mcmc import checks
from coupled_mcmc.engine.initial import Initial
from coupled_mcmc.engine.pairs import Pairs
from coupled_mcmc.engine.plan import Plan
from coupled_mcmc.engine.runner import STOPS
from coupled_mcmc.engine.setup import Setup
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.remedies import remedy
from coupled_mcmc.estimators.window import Window
from coupled_mcmc.findings import Finding, announce, announce_late
from coupled_mcmc.fits import storage
from coupled_mcmc.fits.checkpoint import claimed
from coupled_mcmc.fits.goal import Goal
from coupled_mcmc.fits.growth import attach, resume
from coupled_mcmc.fits.planning import plan_posterior, with_variance
from coupled_mcmc.fits.record import Record, identity
from coupled_mcmc.fits.result import Posterior
from coupled_mcmc.front_ends.pooled import DataSets, pooled
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.warm_up.adapt import setup_for
from coupled_mcmc.warm_up.data_sets import explored, with_own_setups


def _check_resumable(plan: Plan, seed: Seed, source: str, **given: Any) -> None:
    """Raise if a setting of the pairs disagrees with a checkpoint. One that is left out is taken from it."""
    stored = vars(plan.window) | {"max_iterations": plan.cap, "target_accept": plan.target_accept}
    if plan.remedies:  # which may have raised it
        given["target_accept"] = None
    if given["kept_states"]:
        given["kept_states"] = min(given["kept_states"], plan.window.length)
    differing = [name for name, value in given.items() if value not in (None, stored[name])]
    if seed is not None and identity(child_seed(seed)) != identity(plan.seed):
        differing.append("seed")
    if differing:
        raise ValueError(f"{source} was run with another {differing[0]}; leave that out, or name a new file")


def posterior(
    target: BaseTarget | None,
    kernel: Kernel | Setup | None = None,
    initial: Initial | None = None,
    *,
    data: DataSets | None = None,
    precision: float | None = None,
    replicates: int | None = None,
    seconds: float | None = None,
    target_accept: float | None = None,
    seed: Seed = None,
    checkpoint: str | PathLike[str] | None = None,
    workers: int | None = None,
    executor: Any = None,
    progressbar: bool = True,
    lag: int | None = None,
    k: int | None = None,
    m: int | None = None,
    kept_states: int | None = None,
    max_iterations: int | None = None,
) -> Posterior:
    """Estimate the whole posterior from independent pairs of coupled chains, without burn-in bias.

    Each pair gives a set of states with weights, some of them negative. The weighted sum of any function over
    those states is the estimator of `unbiased_mean` (Jacob, O'Leary and Atchade, 2020, JRSS B 82). A random
    subsample of the states is kept, so later questions need no new run.

    If a diagnostic fails, the run starts again with better settings, at most twice. An estimate that is still
    in doubt is reported as NaN, or with an infinite standard error. After Ctrl-C, or when memory runs out,
    the result holds the pairs that had finished. After any other `error`, they are in `error.fit`.

    Parameters
    ----------
    target
        A `Target`, a built-in target, or a result of `from_pymc`, `from_stan` or `from_bambi`.
    kernel, initial
        The sampler and its starting points, which by default a warm-up chooses. `kernel` may be a result of
        `adapt`. `initial` is as for `convergence`, or a dict of values, or an earlier fit.
    data
        Several versions of data that are themselves uncertain: a list of dicts, as for the target's
        `with_data`, which the pairs use in turn; a function from a numpy Generator to such a dict; or, for
        Bambi, a list of tables. The result is the average of their posteriors, as in multiple imputation or a
        cut model, and its standard errors include the variation between them. Unless you give `replicates` or
        `seconds`, each data set in a list is used equally often.
    precision
        The standard error wanted for every mean, as a fraction of its posterior standard deviation. A
        separate pilot run fixes the number and length of the pairs beforehand. Only if the errors come out
        over 20% too large are more pairs run.
    replicates
        The number of pairs, by default 200. Give at most one of `precision`, `replicates` and `seconds`.
    seconds
        A time limit. It includes the warm-up, but the pairs get at least half of it. Pairs are kept in the
        order in which they were started, so the limit does not favour those that meet quickly. The run
        overruns by about one pair, has at least two, and ends early if they fill a quarter of the memory.
    target_accept
        The acceptance rate to which HMC is tuned, by default 0.85. The run raises it after divergences.
    seed
        The random seed, which the result keeps. By default it is new each time, so that runs can be merged.
    checkpoint
        A file to which the run is saved as it goes. If the file exists, the run resumes from it, and goes on
        to the `precision`, `replicates` or `seconds` of this call. Saving takes at most a twentieth of the
        time, and no other process can write to the file meanwhile.
    workers, executor, progressbar
        As for `convergence`. They do not change any pair's result.
    kept_states
        How many of its states from iterations k to m each pair keeps. The default is 256, or as few as 16 for
        models with over 390 quantities. A pair that meets after k keeps as many again, to correct the bias.
    lag, k, m, max_iterations
        As for `unbiased_mean`.

    Returns
    -------
    Posterior
        With `summary()`, `expectation(function)`, `histogram(name)`, `plot()`, `to_arviz()`,
        `extend(replicates)` and `save(path)`.

    Examples
    --------
    >>> fit = cm.posterior(cm.Gaussian([3.0], [4.0]), precision=0.005, seed=1)
    >>> fit.summary()[["mean", "sd"]].round(1)
          mean   sd
    x[0]   3.0  2.0
    >>> round(float(fit.expectation(lambda p: p["x"][0] > 3).estimate), 1)
    0.5
    """
    if sum(goal is not None for goal in (precision, replicates, seconds)) > 1:
        raise TypeError("give only one of precision, replicates and seconds")
    goal = Goal(
        precision := checks.optional(checks.positive, "precision", precision),
        checks.optional(checks.count, "replicates", replicates, 2),
        checks.optional(checks.positive, "seconds", seconds),
    )
    kept_states = checks.optional(checks.count, "kept_states", kept_states)
    cap = checks.optional(checks.count, "max_iterations", max_iterations)
    window, team = Window.checked(lag, k, m), Workers(workers, executor, progressbar)
    target = pooled(target, data)

    def cured(pairs: Pairs, found: Sequence[Finding]) -> Plan | None:
        return remedy(pairs, found, team) if goal.has_time_to_begin_again else None

    def planned(plan: Plan, is_warmed_up: bool = True) -> Record:
        """What the warm-up or the pilots show is cured before any pair runs."""
        if better := cured(Pairs(plan), plan.findings):
            return planned(better)
        piloted = plan_posterior(plan, window, kept_states, precision, is_warmed_up, team)
        new = piloted.findings[len(plan.findings) :]
        if better := cured(Pairs(piloted), new):
            return planned(better)
        announce(each.about("the pilot") for each in new)  # now, since the run will be long
        return Record.of(piloted)

    with claimed(checkpoint) as saver:
        if saver and saver.path.exists():
            record, source = storage.read(saver.path), f"the checkpoint {saver.path}"
            given = {"kept_states": kept_states, "max_iterations": cap, "target_accept": target_accept}
            _check_resumable((pairs := record.sets[0]).plan, seed, source, **window._asdict(), **given)
            attach(record, target, kernel, initial, source)
            if record.censored:  # no further pair could mend it
                announce(record.findings)
                return Posterior(record)
            resume(record)
            pairs.plan = with_variance(pairs.plan, precision, team) if precision else pairs.plan
        else:
            root = child_seed(seed)
            first = explored(target) if kernel is None else target
            checked, setup = setup_for(first, kernel, initial, root, team, target_accept, precision)
            target = checked if first is target else target  # a kernel may need none
            if kernel is None:
                others = range(1, target.data_sets) if first is not target else []
                setup = with_own_setups(setup, target, others, initial, root, team)
            record = planned(Plan.of(target.deferring(), setup, root, 0, cap), setup._typical is not None)

        try:
            while goal.try_for(record, team, saver):
                found = record.findings if len(record.sets) == 1 and record.outcomes else ()
                if not (better := cured(record.sets[0], found)):
                    goal.finish(record, team, saver)
                    break
                record = planned(better)
        except STOPS:  # during a remedy, so the earlier try stands
            if len(record.outcomes) < 2:
                raise
        except Exception as error:
            if len(record.outcomes) > 1:
                vars(error)["fit"] = Posterior(record)
                error.add_note(f"This exception's .fit has the {len(record.outcomes):,} pairs that finished")
            raise
    with suppress(*STOPS):
        announce_late(record.findings, record.sets[0].plan.findings)
    return Posterior(record)
