"""The random walk against MALA, on logistic regression."""

import math
import warnings
from collections.abc import Container
from functools import partial
from itertools import product

import numpy as np

import coupled_mcmc as cm
from workflow.sections.binreg.batch_means import asymptotic_variances
from workflow.sections.binreg.model import (
    Moments,
    coupled_kernel,
    middle_kernels,
    moment_columns,
    posterior,
    stationary_runner,
)
from workflow.sections.binreg.settings import Meetings, Settings
from workflow.sections.internals import epave, pair_with_differences
from workflow.sections.shard import Cell, Rows, Shard, meeting

_PILOT_DRAWS = 100_000
_USABLE_ACCEPTANCE = 0.2


def binreg_pilot(shard: Shard[Settings]) -> Rows:
    target, own = posterior(shard.settings), shard.settings["binreg_pilot"]
    for replicate in shard:
        kernel, origin = cm.MALA(own["step_size"]), np.zeros(target.dimension)
        warm = cm.sample(
            target, kernel, origin, own["burn_in"] + 1, replicate.seed("burn in"), thin=own["burn_in"] + 1
        )
        if warm.acceptance_rate < _USABLE_ACCEPTANCE:
            print(f"binreg_pilot.step_size accepts {warm.acceptance_rate:.0%} here; tuning MALA instead")
            kernel = cm.tune(target, origin, cm.MALA, seed=replicate.seed("tune"))
            warm = cm.sample(target, kernel, origin, own["burn_in"] + 1, replicate.seed("burn in"))
        iterations = own["iterations"] - own["burn_in"]
        chain = cm.sample(
            target, kernel, warm.x, iterations, replicate.seed(), thin=-(-iterations // _PILOT_DRAWS)
        )
        yield replicate.row(**moment_columns(chain.draws))


def binreg_moments(shard: Shard[Settings]) -> Rows:
    run, burn_in = stationary_runner(shard), shard.settings["binreg_stationary"]["burn_in"]
    for replicate in shard:
        chains = [
            moment_columns(run(replicate, i, keep=True).draws[burn_in:])
            for i in range(shard.settings["binreg_moments"]["chains"])
        ]
        yield replicate.row(
            **{name: np.mean([chain[name] for chain in chains], axis=0) for name in chains[0]}
        )


def _main_experiment(shard: Shard[Settings], shape: str, own: Meetings) -> Rows:
    target, run = posterior(shard.settings), stationary_runner(shard)
    factor = Moments.pool(shard.read("binreg_pilot")).preconditioner(shape)
    moments, steps = Moments.pool(shard.read("binreg_moments")), shard.settings["binreg_steps"][shape]
    couplings = {"rwm": ("gcrefl", own["threshold"]), "mala": ("reflection", math.inf)}
    kernels = {
        (name, step_size): coupled_kernel(name, coupling, shape, factor, step_size, threshold)
        for name, (coupling, threshold) in couplings.items()
        for step_size in steps[name]
    }
    for replicate in shard:
        starts = {"the stationary start": run(replicate).x, "the posterior mean": moments.mean}
        centred = starts["the stationary start"] - moments.mean
        for (name, step_size), kernel in kernels.items():
            cap, seed = own["max_iterations"], replicate.seed(name, step_size)
            pair, differences = pair_with_differences(target, kernel, starts, cap, seed)
            iact = epave(centred, differences, moments.variances) / moments.variances
            # X's rate until meeting depends on when it met, so a run of fixed length measures it.
            rate = cm.sample(
                target, kernel, centred + moments.mean, 100, replicate.seed(name, step_size, "rate"), thin=100
            )
            yield replicate.row(
                kernel=name,
                step_size=step_size,
                met=pair.meeting_time is not None,
                iterations=pair.time,
                acceptance=rate.acceptance_rate,
                iact=iact.astype(np.float32),  # far finer than its Monte Carlo error, at half the memory
            )


def binreg_diagonal(shard: Shard[Settings]) -> Rows:
    return _main_experiment(shard, "diagonal", shard.settings["binreg_diagonal"])


def binreg_full(shard: Shard[Settings]) -> Rows:
    return _main_experiment(shard, "full", shard.settings["binreg_full"])


def binreg_costs(shard: Shard[Settings]) -> Rows:
    """Seconds per iteration of single chains, interleaved so that a noisy machine slows all alike."""
    own = shard.settings["binreg_costs"]
    target, pilot = posterior(shard.settings), Moments.pool(shard.read("binreg_pilot"))
    kernels, iterations = list(middle_kernels(shard, pilot)), own["iterations"]
    for replicate, timing_round, (cell, kernel) in product(shard, range(own["rounds"] + 1), kernels):
        start, seed = pilot.gaussian().sample(replicate.generator(timing_round)), replicate.seed(timing_round)
        seconds = shard.seconds(partial(cm.sample, target, kernel, start, iterations, seed, thin=iterations))
        if timing_round:  # the first round loads the code
            yield replicate.row(**cell, seconds=seconds / iterations)


def _ablation(shard: Shard[Settings], methods: Container[tuple[str, str]] | None = None) -> Rows:
    """Of all methods, or of those named with their preconditioner."""
    own = shard.settings["binreg_ablation"]
    target, pilot = posterior(shard.settings), Moments.pool(shard.read("binreg_pilot"))
    approximation, cap = pilot.gaussian(), own["max_iterations"]
    for replicate, (shape, grids) in product(shard, own["thresholds"].items()):
        for method, thresholds in grids.items():
            if methods is not None and (shape, method) not in methods:
                continue
            name, coupling = method.split("_")
            for threshold, step_size in product(thresholds, shard.settings["binreg_steps"][shape][name]):
                cell: Cell = {
                    "preconditioner": shape,
                    "method": method,
                    "threshold": threshold,
                    "step_size": step_size,
                }
                kernel = coupled_kernel(
                    name, coupling, shape, pilot.preconditioner(shape), step_size, threshold
                )
                generator = replicate.generator(*cell.values())
                x, y = approximation.sample(generator), approximation.sample(generator)
                pair = cm.couple(target, kernel, x, y, cap, replicate.seed(*cell.values()), thin=cap)
                yield replicate.row(**cell, **meeting(pair), acceptance=pair.acceptance_rate)


def binreg_ablation(shard: Shard[Settings]) -> Rows:
    return _ablation(shard)


def binreg_focus(shard: Shard[Settings]) -> Rows:
    """More pairs for the ablation's two close contests."""
    return _ablation(shard, {("full", "rwm_gcrefl"), ("diagonal", "mala_crn")})


def binreg_batch_means(shard: Shard[Settings]) -> Rows:
    target, run = posterior(shard.settings), stationary_runner(shard)
    kernels = list(middle_kernels(shard, Moments.pool(shard.read("binreg_pilot"))))
    variances, lengths = (
        Moments.pool(shard.read("binreg_moments")).variances,
        shard.settings["binreg_batch_means"]["lengths"],
    )
    for replicate, (cell, kernel) in product(shard, kernels):
        start = run(replicate, *cell.values()).x
        draws = cm.sample(target, kernel, start, max(lengths), replicate.seed(*cell.values())).draws
        for length in lengths:
            estimates = np.array([asymptotic_variances(chain) for chain in draws[:length].T.copy()])
            plain, lugsail = (estimates.T / variances).mean(axis=1)
            yield replicate.row(**cell, length=length, iact=plain, lugsail=lugsail)


def binreg_unbiased(shard: Shard[Settings]) -> Rows:
    """H_{k:m} from the mode: its error and cost over long windows, and its bias over short ones."""
    own, target = shard.settings["binreg_unbiased"], posterior(shard.settings)
    moments = Moments.pool(shard.read("binreg_moments"))
    # Just off it: at the mode itself, the gradient's direction is rounding error, and so depends on the CPU.
    mode = 0.99 * cm.laplace(target).mean + 0.01 * moments.mean
    offset = np.linalg.solve(moments.covariance, mode - moments.mean)
    along = offset / (offset @ (mode - moments.mean))  # reads 1 at the start, and 0 at the mean
    kernels = list(middle_kernels(shard, Moments.pool(shard.read("binreg_pilot"))))
    warnings.simplefilter("ignore", cm.ReliabilityWarning)  # they judge one replicate, and we pool many
    for replicate, (cell, kernel), window in product(shard, kernels, own["windows"]):
        if cell["preconditioner"] != "full":
            continue
        lag, key = own["lags"]["rwm" if isinstance(kernel, cm.RWM) else "mala"], (cell["kernel"], window)
        k, m = lag if window > 1 else 0, math.ceil(window * lag)
        options = {"lag": lag, "k": k, "m": m, "max_iterations": own["max_iterations"], "workers": 1}
        result = cm.unbiased_mean(target, kernel, mode, None, own["pairs"], replicate.seed(*key), **options)
        errors, times = result.values - moments.mean, result.meeting_times
        plain = math.nan
        if k == 0:
            chains = (
                cm.sample(target, kernel, mode, m, replicate.seed(*key, i)) for i in range(own["pairs"])
            )
            plain = np.mean([(np.vstack([mode, each.draws]) - moments.mean) @ along for each in chains])
        yield replicate.row(
            **cell,
            window=window,
            iterations=np.mean(np.maximum(m, lag + times) + times),  # of both chains
            squared_error=np.mean(errors**2 / moments.variances),
            bias=np.mean(errors @ along),
            plain_bias=plain,
        )
