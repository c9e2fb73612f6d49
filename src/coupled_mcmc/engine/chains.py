"""Run one chain, or one coupled pair."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.run import Cost, Run, check_problem
from coupled_mcmc.engine.tables import data_frame
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import BaseTarget, check_target

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class _Path:
    x: Floats
    acceptance_rates: dict[str, float]
    cost: Cost

    @property
    def acceptance_rate(self) -> float:
        """X's rate for the kernel's main move; `acceptance_rates` has every move's."""
        return next(iter(self.acceptance_rates.values()))

    def _footer(self) -> str:
        rates = ", ".join(f"{move} {rate:.3f}" for move, rate in self.acceptance_rates.items())
        return f"\n  acceptance: {rates}\n  cost: {self.cost}"


@dataclass(frozen=True, eq=False, repr=False)
class Sample(_Path):
    """A chain: `draws[i]` is its state after (i + 1) * thin iterations, and `x` its last state."""

    draws: Floats

    def to_frame(self) -> "pd.DataFrame":
        return data_frame({f"x{i}": column for i, column in enumerate(self.draws.T)})

    def plot(self, axes: Any = None) -> Any:
        """Trace the first few coordinates; returns the matplotlib figure."""
        from coupled_mcmc.plots.chains import plot_sample

        return plot_sample(self, axes)

    def __repr__(self) -> str:
        return f"{len(self.draws):,} draws in dimension {self.x.size}{self._footer()}"


@dataclass(frozen=True, eq=False, repr=False)
class Pair(_Path):
    """A coupled pair, with its last states `x` and `y`. `meeting_time` is None if it did not meet.

    `squared_distance` and `apart` describe it at `times`: 0, thin, 2 thin and so on until it stopped.
    """

    y: Floats
    meeting_time: int | None
    iterations: int
    times: NDArray[np.int64]
    squared_distance: Floats
    apart: NDArray[np.bool_]

    def to_frame(self) -> "pd.DataFrame":
        return data_frame(
            {"time": self.times, "squared_distance": self.squared_distance, "apart": self.apart}
        )

    def plot(self, axes: Any = None) -> Any:
        """Trace the squared distance; returns the matplotlib figure."""
        from coupled_mcmc.plots.chains import plot_pair

        return plot_pair(self, axes)

    def __repr__(self) -> str:
        if self.meeting_time is None:
            return f"A pair that did not meet in {self.iterations:,} iterations{self._footer()}"
        return f"A pair that met after {self.meeting_time:,} iterations{self._footer()}"


def sample(
    target: BaseTarget, kernel: Kernel, start: ArrayLike, iterations: int, seed: Seed = 1, *, thin: int = 1
) -> Sample:
    """Run one chain from `start`, keeping every `thin`-th state."""
    check_problem(target, kernel)
    iterations, thin = checks.count("iterations", iterations), checks.count("thin", thin)
    checks.fits_in_memory(
        iterations // thin * target.dimension, "The draws", "raise thin or lower iterations"
    )
    run = Run(target, kernel, {"start": start}, seed)
    draws = np.empty((iterations // thin, target.dimension))
    run.keep_every(thin)
    run.advance(iterations, draws=draws)
    return Sample(run.x, run.acceptance_rates, run.cost, draws)


def couple(
    target: BaseTarget,
    kernel: Kernel,
    x: ArrayLike,
    y: ArrayLike,
    max_iterations: int,
    seed: Seed = 1,
    *,
    thin: int = 1,
    y_target: BaseTarget | None = None,
) -> Pair:
    """Run two coupled chains from `x` and `y` until they meet, or for `max_iterations`.

    With `y_target`, Y samples from that instead. Such chains can part again, so they run to the end.
    """
    check_problem(target, kernel)
    if y_target is not None:
        check_target("y_target", y_target)
        if y_target.dimension != target.dimension:
            raise ValueError(f"the targets' dimensions differ: {target.dimension} and {y_target.dimension}")
    stop, thin = checks.count("max_iterations", max_iterations), checks.count("thin", thin)
    checks.fits_in_memory(4 * (stop // thin), "The distances", "raise thin or lower max_iterations")
    run = Run(target, kernel, {"x": x, "y": y}, seed, y_target=y_target)
    first = [[run.squared_distance, run.meeting_time is None]]
    run.keep_every(thin)
    kept = np.concatenate([first, run.advance(stop, to_meeting=y_target is None)])
    trace = thin * np.arange(len(kept)), kept[:, 0].copy(), kept[:, 1].astype(bool)
    return Pair(run.x, run.acceptance_rates, run.cost, run.y, run.meeting_time, run.time, *trace)
