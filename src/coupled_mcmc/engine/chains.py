"""Run one chain, or one coupled pair."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coupled_mcmc import checks
from coupled_mcmc.alerts import ReliabilityWarning, UnmetPairsWarning, describe_cautions, warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.diagnostics import ENOUGH_TO_JUDGE, barely_travels, seldom_accepts, why_unmet
from coupled_mcmc.engine.divergences import diverging
from coupled_mcmc.engine.initial import Start
from coupled_mcmc.engine.named_starts import as_points
from coupled_mcmc.engine.run import Run, check_problem
from coupled_mcmc.engine.tables import data_frame
from coupled_mcmc.engine.undefined import cut_off
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import BaseTarget, spaced_from_end
from coupled_mcmc.targets.reordered import Reordered, lined_up

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class _Path:
    x: Floats
    acceptance_rates: dict[str, float]
    cost: Cost
    cautions: tuple[str, ...] = field(default=(), kw_only=True)  # the text of each warning

    @property
    def acceptance_rate(self) -> float:
        """X's rate for the kernel's main move; `acceptance_rates` has every move's."""
        return next(iter(self.acceptance_rates.values()))

    def _footer(self) -> str:
        rates = ", ".join(f"{move} {rate:.3f}" for move, rate in self.acceptance_rates.items())
        return "\n".join(
            ["", f"  acceptance: {rates}", f"  cost: {self.cost}", *describe_cautions(self.cautions)]
        )


@dataclass(frozen=True, eq=False, repr=False)
class Sample(_Path):
    """A chain: `draws[i]` is its state after (i + 1) * thin iterations, and `x` its last state.

    For a PyMC model the draws are on the constrained scale, and `x`, like every start, is not.
    """

    draws: Floats
    names: tuple[str, ...] | None = None

    def to_frame(self) -> "pd.DataFrame":
        names = self.names or [f"x{i}" for i in range(self.x.size)]
        return data_frame(dict(zip(names, self.draws.T, strict=True)))

    def plot(self, axes: Any = None) -> Any:
        """Trace the first few coordinates; returns the matplotlib figure."""
        from coupled_mcmc.plots.chains import plot_sample

        return plot_sample(self.draws, self.names, axes)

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

        return plot_pair(self.times, self.squared_distance, axes)

    def __repr__(self) -> str:
        if self.meeting_time is None:
            return f"A pair that did not meet in {self.iterations:,} iterations{self._footer()}"
        return f"A pair that met after {self.meeting_time:,} iterations{self._footer()}"


def _diagnose(run: Run, target: BaseTarget, visited: Floats, y_target: BaseTarget | None = None) -> list[str]:
    """Warn of a run that was cut off or went nowhere, and return the cautions."""
    reported = target._report() + (y_target._report() if y_target else [])
    cautions = cut_off(target, y_target, run.undefined(), run.kernel._needs_gradient, run.cost)
    if run.time >= ENOUGH_TO_JUDGE:
        accepted, proposed = run.moves
        cautions += seldom_accepts(run.kernel, accepted, proposed)
        if accepted > 0.95 * proposed and len(visited):
            cautions += barely_travels(target, run.starts[0], visited, most_coordinates=4)
    for caution in cautions:
        warn(caution, ReliabilityWarning)
    return reported + cautions


def run_chain(
    target: BaseTarget, kernel: Kernel, start: ArrayLike, iterations: int, seed: Seed, thin: int
) -> tuple[Run, Floats]:
    run = Run(target, kernel, {"start": start}, seed)
    draws = np.empty((iterations // thin, target.dimension))
    run.keep_every(thin)
    run.advance(iterations, draws=draws)
    return run, draws


def trace_pair(run: Run, stop: int, thin: int, to_meeting: bool) -> Pair:
    first = [[run.squared_distance, run.meeting_time is None]]
    run.keep_every(thin)
    kept = np.concatenate([first, run.advance(stop, to_meeting=to_meeting)])
    trace = thin * np.arange(len(kept)), kept[:, 0].copy(), kept[:, 1].astype(bool)
    return Pair(run.x, run.acceptance_rates, run.cost, run.y, run.meeting_time, run.time, *trace)


def sample(
    target: BaseTarget | None,
    kernel: Kernel,
    start: Start,
    iterations: int,
    seed: Seed = 1,
    *,
    thin: int = 1,
) -> Sample:
    """Run one chain from `start`, keeping every `thin`-th state.

    Each iteration draws X_{t+1} from `kernel`, given X_t. The average of the draws is consistent, but biased
    by the start: see `convergence` for how long to burn in.

    Parameters
    ----------
    target
        May be None for a `CustomKernel`.
    seed
        An integer, a `numpy.random.SeedSequence`, or a `Generator`, which is drawn from.

    Returns
    -------
    Sample
        With `draws` (the start is not among them), the last state `x`, `acceptance_rate` and `cost`.

    Examples
    --------
    >>> normal = cm.Gaussian([3.0], [1.0])
    >>> cm.sample(normal, cm.RWM(2.4), [0.0], iterations=1000, thin=10).draws.shape
    (100, 1)
    """
    target = check_problem(target, kernel, "start", start)
    point = as_points("start", start, target)
    iterations, thin = checks.count("iterations", iterations), checks.count("thin", thin)
    checks.fits_in_memory(
        iterations // thin * target.dimension, "The draws", "raise thin or lower iterations"
    )
    run, draws = run_chain(target, kernel, point, iterations, seed, thin)
    if not target._confirm_run(iterations, draws):
        return sample(target, kernel, start, iterations, seed, thin=thin)
    cautions = _diagnose(run, target, spaced_from_end(draws, 16))
    if (divergences := run.divergences()) and len(draws):
        for caution in diverging(target, [divergences], iterations, spaced_from_end(draws, 200)):
            warn(caution, ReliabilityWarning)
            cautions.append(caution)
    reported = target._constrained(draws)
    return Sample(run.x, run.acceptance_rates, run.cost, reported, target.names, cautions=tuple(cautions))


def couple(
    target: BaseTarget | None,
    kernel: Kernel,
    x: Start,
    y: Start,
    max_iterations: int,
    seed: Seed = 1,
    *,
    thin: int = 1,
    y_target: BaseTarget | None = None,
) -> Pair:
    """Run two coupled chains from `x` and `y` until they meet, or for `max_iterations`.

    With `y_target`, Y samples from that instead. Such chains can part again, so they run to the end.
    If both targets name their coordinates, those are paired by name; `y` stays in `y_target`'s own order.

    Seen alone, each chain follows `kernel`. The meeting time is the first t with X_t = Y_t, and
    TV(law of X_t, law of Y_t) <= P(X_t != Y_t) (Papp and Sherlock, arXiv:2211.12585).

    Returns
    -------
    Pair
        With `meeting_time` (None if they did not meet), the last states `x` and `y`, and `squared_distance`
        and `apart` at `times`.

    Examples
    --------
    >>> normal = cm.Gaussian([3.0], [1.0])
    >>> pair = cm.couple(normal, cm.RWM(2.4), [-5.0], [5.0], max_iterations=10_000)
    >>> pair.meeting_time is not None and bool(pair.x == pair.y)
    True
    """
    target = check_problem(target, kernel, "x", x)
    x_start, y_start = as_points("x", x, target), as_points("y", y, target if y_target is None else y_target)
    second, cautions = (None, []) if y_target is None else lined_up("y_target", y_target, target)
    stop, thin = checks.count("max_iterations", max_iterations), checks.count("thin", thin)
    checks.fits_in_memory(4 * (stop // thin), "The distances", "raise thin or lower max_iterations")
    if isinstance(second, Reordered):
        y_start = second.from_original("y", y_start)
    run = Run(target, kernel, {"x": x_start, "y": y_start}, seed, y_target=second)
    pair = trace_pair(run, stop, thin, to_meeting=second is None)
    if not (target._confirm_run(run.time, [pair.x]) and (second or target)._confirm_run(run.time, [pair.y])):
        return couple(target, kernel, x, y, stop, seed, thin=thin, y_target=y_target)
    for caution in cautions:
        warn(caution, ReliabilityWarning)
    cautions += _diagnose(run, target, pair.x[None], second)
    if run.abandoned:
        cautions.append(f"The pair was abandoned after {run.time:,} iterations. {why_unmet(run)}")
        warn(cautions[-1], UnmetPairsWarning)
    if isinstance(second, Reordered):
        pair = replace(pair, y=second.to_original(pair.y))
    return replace(pair, cautions=tuple(cautions)) if cautions else pair
