"""The logistic regression posterior, what its pilot runs say about it, and the kernels that follow."""

from __future__ import annotations  # so that importing this file does not load numba

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

import coupled_mcmc as cm
from paperwright import Cell, Replicate, Shard
from workflow.sections.binreg.settings import Settings
from workflow.sections.internals import Floats, Sample


def posterior(settings: Settings) -> cm.LogisticRegression:
    model = settings["binreg"]
    path, column = model["data"], model["response"]
    covariates, response = cm.datasets.read_classification(path, column) if path else cm.datasets.sonar()
    return cm.LogisticRegression(cm.datasets.design_matrix(covariates), response, model["prior_scale"])


def moment_columns(draws: Floats) -> dict[str, Floats]:
    return {"first": draws.mean(axis=0), "second": (draws.T @ draws).ravel() / len(draws)}


@dataclass(frozen=True)
class Moments:
    mean: Floats
    covariance: Floats

    @classmethod
    def pool(cls, rows: pd.DataFrame) -> Moments:
        """From rows of `moment_columns` with equally many draws each."""
        mean, second = (np.mean(rows[column].tolist(), axis=0) for column in ("first", "second"))
        return cls(mean, second.reshape(math.isqrt(second.size), -1) - np.outer(mean, mean))

    @property
    def variances(self) -> Floats:
        return np.diag(self.covariance)

    def gaussian(self) -> cm.Gaussian:
        return cm.Gaussian(self.mean, self.covariance)

    def preconditioner(self, shape: str) -> Floats:
        factor = np.sqrt(self.variances) if shape == "diagonal" else np.linalg.cholesky(self.covariance)
        return np.asarray(factor, dtype=np.float64)


def _kernel_class(name: str) -> type[cm.RWM | cm.MALA]:
    return cm.RWM if name == "rwm" else cm.MALA


def coupled_kernel(
    name: str, coupling: str, shape: str, factor: Floats, step_size: float, threshold: float
) -> cm.RWM | cm.MALA:
    relative = coupling == "gcrefl" and shape == "diagonal"
    unit = step_size**2 if relative else 1
    return _kernel_class(name)(step_size, factor, coupling, threshold * unit)


def stationary_runner(shard: Shard[Settings]) -> Callable[..., Sample]:
    """Runs MALA from the pilot's Gaussian approximation until it is as good as stationary."""
    target, pilot = posterior(shard.settings), Moments.pool(shard.read("binreg_pilot"))
    settings, approximation = shard.settings["binreg_stationary"], pilot.gaussian()
    kernel, iterations = cm.MALA(settings["step_size"], pilot.preconditioner("full")), settings["iterations"]

    def run(replicate: Replicate, *cell: str | float, keep: bool = False) -> Sample:
        start, seed = approximation.sample(replicate.generator(*cell)), replicate.seed("stationary", *cell)
        chain = cm.sample(target, kernel, start, iterations, seed, thin=1 if keep else iterations)
        if chain.acceptance_rate == 0:
            raise ValueError("a run to stationarity never moved: lower binreg_stationary.step_size")
        return chain

    return run


def middle_kernels(shard: Shard[Settings], pilot: Moments) -> Iterator[tuple[Cell, cm.RWM | cm.MALA]]:
    """Each kernel and preconditioner, at the middle of its step grid."""
    for shape, grids in shard.settings["binreg_steps"].items():
        for name, steps in grids.items():
            step_size = steps[len(steps) // 2]
            cell: Cell = {"preconditioner": shape, "kernel": name, "step_size": step_size}
            yield cell, _kernel_class(name)(step_size, pilot.preconditioner(shape))
