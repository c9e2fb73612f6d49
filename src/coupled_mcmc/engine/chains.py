"""Run one chain, or one coupled pair."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from coupled_mcmc import checks, findings
from coupled_mcmc.alerts import describe_cautions
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.divergences import diverging, often_diverging
from coupled_mcmc.engine.initial import Start
from coupled_mcmc.engine.movement import ENOUGH_TO_JUDGE, HIGH_RATE, barely_travels, seldom_accepts, why_unmet
from coupled_mcmc.engine.named_starts import as_points
from coupled_mcmc.engine.run import Run
from coupled_mcmc.engine.setup import Setup, check_problem
from coupled_mcmc.engine.tables import data_frame
from coupled_mcmc.engine.undefined import target_faults
from coupled_mcmc.findings import Cautioned, Finding, announce
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import Seed
from coupled_mcmc.targets.base import BaseTarget, spaced_from_end
from coupled_mcmc.targets.reordered import Reordered, lined_up

if TYPE_CHECKING:
    import pandas as pd

# A single run may be one of very many short ones, so its diagnostics look at little.
_STATES_EXAMINED, _COORDINATES_EXAMINED, _DRAWS_RANKED = 16, 4, 200
FLOATS_PER_DISTANCE = 4  # with its time, its flag and a copy


@dataclass(frozen=True, eq=False, repr=False)
class _Path(Cautioned):
    x: Floats
    acceptance_rates: dict[str, float]
    cost: Cost
    findings: tuple[Finding, ...] = field(default=(), kw_only=True)

    @property
    def acceptance_rate(self) -> float:
        """The acceptance rate of the kernel's main kind of move. In a pair, it is the first chain's."""
        return next(iter(self.acceptance_rates.values()))

    def _footer(self) -> str:
        rates = ", ".join(f"{move} {rate:.3f}" for move, rate in self.acceptance_rates.items())
        lines = ["", f"  acceptance: {rates}", f"  cost: {self.cost}"]
        return "\n".join([*lines, *describe_cautions(self.cautions)])


@dataclass(frozen=True, eq=False, repr=False)
class Sample(_Path):
    """The result of `sample`: one Markov chain.

    Attributes
    ----------
    draws, names
        A matrix whose row i is the state after (i + 1) * thin iterations, and the names of its columns.
    x
        The last state. For a PyMC model it is on the unconstrained scale, like a starting point, while
        `draws` are on the constrained scale.
    acceptance_rates
        A dict with the acceptance rate of each kind of move that the kernel makes.
    cost, findings
        As for `Posterior`.
    """

    draws: Floats
    names: tuple[str, ...] | None = None

    def to_frame(self) -> "pd.DataFrame":
        """Return the draws as a DataFrame, with a column for each quantity."""
        names = self.names or [f"x{i}" for i in range(self.x.size)]
        return data_frame(dict(zip(names, self.draws.T, strict=True)))

    def plot(self, axes: Any = None) -> Any:
        """Plot traces of the first five coordinates, on `axes` if given, and return the matplotlib figure."""
        from coupled_mcmc.plots.chains import plot_sample

        return plot_sample(self.draws, self.names, axes)

    def __repr__(self) -> str:
        return f"{len(self.draws):,} draws in dimension {self.x.size}{self._footer()}"


@dataclass(frozen=True, eq=False, repr=False)
class Pair(_Path):
    """The result of `couple`: two coupled chains.

    Attributes
    ----------
    x, y, iterations
        The chains' last states, and the number of iterations that were run.
    meeting_time
        The first iteration at which the chains were equal, or None if they did not meet.
    times, squared_distance, apart
        The iterations 0, thin, 2 thin and so on; at each, the chains' squared distance and if they differed.
    acceptance_rates, cost, findings
        As for `Sample`.
    """

    y: Floats
    meeting_time: int | None
    iterations: int
    times: NDArray[np.int64]
    squared_distance: Floats
    apart: NDArray[np.bool_]

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame of `time` in iterations, `squared_distance`, and `apart` (not yet met)."""
        columns = {"time": self.times, "squared_distance": self.squared_distance, "apart": self.apart}
        return data_frame(columns)

    def plot(self, axes: Any = None) -> Any:
        """Plot the squared distance over time, on `axes` if given, and return the matplotlib figure."""
        from coupled_mcmc.plots.chains import plot_pair

        return plot_pair(self.times, self.squared_distance, axes)

    def __repr__(self) -> str:
        if self.meeting_time is None:
            return f"A pair that did not meet in {self.iterations:,} iterations{self._footer()}"
        return f"A pair that met after {self.meeting_time:,} iterations{self._footer()}"


def _diagnose(
    run: Run, target: BaseTarget, visited: Floats, y_target: BaseTarget | None = None
) -> list[Finding]:
    """Examine one run, some of whose states X are `visited`, as the estimators examine their many pairs."""
    found = target_faults((target, y_target), run.undefined(), run.kernel.needs_gradient, run.cost)
    if run.time >= ENOUGH_TO_JUDGE:
        accepted, proposed = run.moves
        found += seldom_accepts(run.kernel, accepted, proposed)
        if accepted > HIGH_RATE * proposed:
            states = spaced_from_end(visited, _STATES_EXAMINED)
            found += barely_travels(target, run.starts[0], states, _COORDINATES_EXAMINED)
    found += diverging(target, [run.divergences()], run.time, spaced_from_end(visited, _DRAWS_RANKED))
    found += [each.about("the second target") for each in often_diverging(run.y_divergences, run.time)]
    return found + ([findings.abandoned(run.time, why_unmet(run))] if run.abandoned else [])


def _concluded(kernel: Kernel | Setup, found: list[Finding]) -> tuple[Finding, ...]:
    """Warn of a run's findings, with those of its setup, and return them."""
    found = [*kernel._lasting_findings, *found] if isinstance(kernel, Setup) else found
    announce(found)
    return tuple(found)


def draw_from(run: Run, iterations: int, thin: int) -> Floats:
    """Advance a new single chain, and return every `thin`-th state."""
    draws = np.empty((iterations // thin, run.x.size))
    run.keep_every(thin)
    run.advance(iterations, draws=draws)
    return draws


def trace_pair(run: Run, stop: int, thin: int, to_meeting: bool) -> Pair:
    """Advance a pair until time `stop`, or its meeting, and record its distance every `thin` iterations."""
    first = [[run.squared_distance, run.meeting_time is None]]
    run.keep_every(thin)
    kept = np.concatenate([first, run.advance(stop, to_meeting=to_meeting)])
    trace = thin * np.arange(len(kept)), kept[:, 0].copy(), kept[:, 1].astype(bool)
    return Pair(run.x, run.acceptance_rates, run.cost, run.y, run.meeting_time, run.time, *trace)


def sample(
    target: BaseTarget | None,
    kernel: Kernel | Setup,
    start: Start,
    iterations: int,
    seed: Seed = 1,
    *,
    thin: int = 1,
) -> Sample:
    """Run one ordinary Markov chain.

    The average of its draws is consistent, but biased by the starting point. `convergence` says how long to
    burn in.

    Parameters
    ----------
    target, kernel
        The distribution, and the kernel that moves the chain. With a `CustomKernel` the target may be None.
    start, iterations, thin
        The starting point and the number of iterations. Every `thin`-th state is kept.
    seed
        An integer, a `numpy.random.SeedSequence`, or a `Generator`, whose state is then advanced.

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
    target, checked = check_problem(target, kernel, "start", start)
    iterations, thin = checks.count("iterations", iterations), checks.count("thin", thin)
    floats = iterations // thin * target.dimension
    checks.fits_in_memory(floats, "The draws", "raise thin or lower iterations")
    run = Run(target, checked, {"start": as_points("start", start, target)}, seed)
    draws = draw_from(run, checks.iterations("iterations", iterations), thin)
    if not target.confirm_run(iterations, draws):
        return sample(target, kernel, start, iterations, seed, thin=thin)
    found = _concluded(kernel, _diagnose(run, target, draws if len(draws) else run.x[None]))
    reported = target.constrained(draws)
    return Sample(run.x, run.acceptance_rates, run.cost, reported, target.names, findings=found)


def couple(
    target: BaseTarget | None,
    kernel: Kernel | Setup,
    x: Start,
    y: Start,
    max_iterations: int,
    seed: Seed = 1,
    *,
    thin: int = 1,
    y_target: BaseTarget | None = None,
) -> Pair:
    """Run two coupled chains until they meet, or for `max_iterations`.

    Seen alone, each chain follows `kernel`. The meeting time is the first t with X_t = Y_t. The total
    variation distance between the laws of X_t and Y_t is at most P(X_t != Y_t) (Papp and Sherlock,
    arXiv:2211.12585).

    Parameters
    ----------
    target, kernel, seed
        As for `sample`.
    x, y
        The starting points of the two chains.
    max_iterations, thin
        The most iterations to run, and the number between records of the chains' distance.
    y_target
        A different target for the second chain. Such chains can part again after meeting, so they run to the
        end. If both targets name their coordinates, those are paired by name; give `y` in the order of
        `y_target`.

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
    target, checked = check_problem(target, kernel, "x", x)
    x_start, y_start = as_points("x", x, target), as_points("y", y, target if y_target is None else y_target)
    second, found = (None, []) if y_target is None else lined_up("y_target", y_target, target)
    stop, thin = checks.count("max_iterations", max_iterations), checks.count("thin", thin)
    floats = FLOATS_PER_DISTANCE * (stop // thin)
    checks.fits_in_memory(floats, "The distances", "raise thin or lower max_iterations")
    if isinstance(second, Reordered):
        y_start = second.from_original("y", y_start)
    run = Run(target, checked, {"x": x_start, "y": y_start}, seed, y_target=second)
    pair = trace_pair(run, stop, thin, to_meeting=second is None)
    if not (target.confirm_run(run.time, [pair.x]) and (second or target).confirm_run(run.time, [pair.y])):
        return couple(target, kernel, x, y, stop, seed, thin=thin, y_target=y_target)
    concluded = _concluded(kernel, found + _diagnose(run, target, pair.x[None], second))
    if isinstance(second, Reordered):
        pair = replace(pair, y=second.to_original(pair.y))
    return replace(pair, findings=concluded) if concluded else pair
