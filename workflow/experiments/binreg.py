"""The random walk against MALA, on logistic regression."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.estimators.chains import Sample, couple, sample
from coupled_mcmc.estimators.driver import identity
from coupled_mcmc.estimators.tuning import tune
from coupled_mcmc.estimators.variance import batch_means_variance, epave, run_to_meeting
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.rwm import RWM
from workflow.experiments.regression import Moments, moment_columns, posterior
from workflow.experiments.shard import Replicate, Rows, Shard, meeting

KERNELS: dict[str, type[RWM] | type[MALA]] = {"rwm": RWM, "mala": MALA}
_PILOT_DRAWS = 100_000
_USABLE_ACCEPTANCE = 0.2


def _kernel(
    name: str, coupling: str, shape: str, factor: Floats, step_size: float, threshold: float
) -> RWM | MALA:
    relative = coupling == "gcrefl" and shape == "diagonal"
    return KERNELS[name](step_size, factor, coupling, threshold * step_size**2 if relative else threshold)


def _stationary_runner(shard: Shard) -> Callable[..., Sample]:
    """Runs MALA from the pilot's Gaussian approximation until it is as good as stationary."""
    target, pilot = posterior(shard.settings), Moments.pool(shard.read("binreg_pilot"))
    settings, approximation = shard.settings["binreg_stationary"], pilot.gaussian()
    kernel, iterations = MALA(settings["step_size"], pilot.preconditioner("full")), settings["iterations"]

    def run(replicate: Replicate, *cell: str | float, keep: bool = False) -> Sample:
        start, seed = approximation.sample(replicate.generator(*cell)), replicate.seed("stationary", *cell)
        chain = sample(target, kernel, start, iterations, seed, thin=1 if keep else iterations)
        if chain.acceptance_rate == 0:
            raise ValueError("a run to stationarity never moved: lower binreg_stationary.step_size")
        return chain

    return run


def binreg_pilot(shard: Shard) -> Rows:
    target, own = posterior(shard.settings), shard.own
    for replicate in shard:
        kernel, origin = MALA(own["step_size"]), np.zeros(target.dimension)
        warm = sample(
            target, kernel, origin, own["burn_in"] + 1, replicate.seed("burn in"), thin=own["burn_in"] + 1
        )
        if warm.acceptance_rate < _USABLE_ACCEPTANCE:
            print(f"binreg_pilot.step_size accepts {warm.acceptance_rate:.0%} here; tuning MALA instead")
            kernel = tune(target, origin, MALA, seed=replicate.seed("tune"))
            warm = sample(target, kernel, origin, own["burn_in"] + 1, replicate.seed("burn in"))
        iterations = own["iterations"] - own["burn_in"]
        chain = sample(
            target, kernel, warm.x, iterations, replicate.seed(), thin=-(-iterations // _PILOT_DRAWS)
        )
        yield replicate.row(**moment_columns(chain.draws))


def binreg_moments(shard: Shard) -> Rows:
    run, burn_in = _stationary_runner(shard), shard.settings["binreg_stationary"]["burn_in"]
    for replicate in shard:
        chains = [
            moment_columns(run(replicate, i, keep=True).draws[burn_in:]) for i in range(shard.own["chains"])
        ]
        yield replicate.row(
            **{name: np.mean([chain[name] for chain in chains], axis=0) for name in chains[0]}
        )


def _main_experiment(shard: Shard, shape: str) -> Rows:
    target, run = posterior(shard.settings), _stationary_runner(shard)
    factor = Moments.pool(shard.read("binreg_pilot")).preconditioner(shape)
    moments, steps = Moments.pool(shard.read("binreg_moments")), shard.settings["binreg_steps"][shape]
    couplings = {"rwm": ("gcrefl", shard.own["threshold"]), "mala": ("reflection", math.inf)}
    kernels = {
        (name, step_size): _kernel(name, coupling, shape, factor, step_size, threshold)
        for name, (coupling, threshold) in couplings.items()
        for step_size in steps[name]
    }
    for replicate in shard:
        starts = {"the stationary start": run(replicate).x, "the posterior mean": moments.mean}
        centred = starts["the stationary start"] - moments.mean
        for (name, step_size), kernel in kernels.items():
            cap, seed = shard.own["max_iterations"], replicate.seed(name, step_size)
            pair, differences = run_to_meeting(
                target, kernel, starts, cap, seed, identity.compiled, target.dimension
            )
            iact = epave(centred, differences, moments.variances) / moments.variances
            # X's rate until meeting depends on when it met, so a run of fixed length measures it.
            rate = sample(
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


def binreg_diagonal(shard: Shard) -> Rows:
    return _main_experiment(shard, "diagonal")


def binreg_full(shard: Shard) -> Rows:
    return _main_experiment(shard, "full")


def _middle_kernels(shard: Shard, pilot: Moments) -> Iterator[tuple[dict[str, str | float], RWM | MALA]]:
    """Each kernel and preconditioner, at the middle of its step grid."""
    for shape, grids in shard.settings["binreg_steps"].items():
        for name, steps in grids.items():
            step_size = steps[len(steps) // 2]
            cell = {"preconditioner": shape, "kernel": name, "step_size": step_size}
            yield cell, KERNELS[name](step_size, pilot.preconditioner(shape))


def binreg_costs(shard: Shard) -> Rows:
    """Seconds per iteration of single chains, interleaved so that a noisy machine slows all alike."""
    target, pilot = posterior(shard.settings), Moments.pool(shard.read("binreg_pilot"))
    kernels, iterations = list(_middle_kernels(shard, pilot)), shard.own["iterations"]
    for replicate, timing_round, (cell, kernel) in product(shard, range(shard.own["rounds"] + 1), kernels):
        start, seed = pilot.gaussian().sample(replicate.generator(timing_round)), replicate.seed(timing_round)
        seconds = shard.seconds(partial(sample, target, kernel, start, iterations, seed, thin=iterations))
        if timing_round:  # the first round loads the code
            yield replicate.row(**cell, seconds=seconds / iterations)


def binreg_ablation(shard: Shard) -> Rows:
    target, pilot = posterior(shard.settings), Moments.pool(shard.read("binreg_pilot"))
    approximation, cap = pilot.gaussian(), shard.own["max_iterations"]
    for replicate, (shape, methods) in product(shard, shard.own["thresholds"].items()):
        for method, thresholds in methods.items():
            name, coupling = method.split("_")
            for threshold, step_size in product(thresholds, shard.settings["binreg_steps"][shape][name]):
                cell = {
                    "preconditioner": shape,
                    "method": method,
                    "threshold": threshold,
                    "step_size": step_size,
                }
                kernel = _kernel(name, coupling, shape, pilot.preconditioner(shape), step_size, threshold)
                generator = replicate.generator(*cell.values())
                x, y = approximation.sample(generator), approximation.sample(generator)
                pair = couple(target, kernel, x, y, cap, replicate.seed(*cell.values()), thin=cap)
                yield replicate.row(**cell, **meeting(pair))


def binreg_batch_means(shard: Shard) -> Rows:
    target, run = posterior(shard.settings), _stationary_runner(shard)
    kernels = list(_middle_kernels(shard, Moments.pool(shard.read("binreg_pilot"))))
    variances, lengths = Moments.pool(shard.read("binreg_moments")).variances, shard.own["lengths"]
    for replicate, (cell, kernel) in product(shard, kernels):
        start = run(replicate, *cell.values()).x
        draws = sample(target, kernel, start, max(lengths), replicate.seed(*cell.values())).draws
        for length in lengths:
            yield replicate.row(
                **cell, length=length, iact=np.mean(batch_means_variance(draws[:length]) / variances)
            )
