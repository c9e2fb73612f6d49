"""The result of `posterior`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.alerts import ReliabilityWarning, warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.executors import choose_workers
from coupled_mcmc.engine.initial import Draw, Points
from coupled_mcmc.engine.pairs import count_divergences, meeting_times, total_cost
from coupled_mcmc.engine.tables import data_frame
from coupled_mcmc.estimators.averages import standard_error
from coupled_mcmc.estimators.diagnostics import doubts_about_means
from coupled_mcmc.estimators.meetings import Meetings
from coupled_mcmc.estimators.printing import as_html, as_text, to_precision
from coupled_mcmc.fits import storage
from coupled_mcmc.fits.checkpoint import Checkpoint
from coupled_mcmc.fits.doubts import doubts_about_record
from coupled_mcmc.fits.draws import as_arviz, bias_of_draws, window_draws
from coupled_mcmc.fits.expectation import Expectation, State
from coupled_mcmc.fits.growth import Growth
from coupled_mcmc.fits.measures import Measures, void_measure
from coupled_mcmc.fits.record import Record
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.targets.base import BaseTarget

if TYPE_CHECKING:
    import pandas as pd

Names = str | Iterable[str] | None
_MOST_PRINTED, _MOST_PLOTTED = 30, 12


class Posterior:
    """The signed measures of independent pairs, from which any summary can be read with its standard error.

    Means, expectations and histograms on given bins are unbiased. Standard deviations and quantiles are
    smooth functions of unbiased estimates, and so are consistent, with a bias of order 1 / replicates.
    After `merge`, `seed`, `kernel`, `initial`, `lag`, `k` and `m` are those of the first run.
    """

    def __init__(self, record: Record, target: BaseTarget | None) -> None:
        self._record, self._target = record, target
        self._doubts: list[str] = []
        self._read_record()

    def _read_record(self) -> None:
        void = void_measure(len(self.names))
        self._measures = Measures([outcome.value or void for outcome in self._record.outcomes])
        self._doubts = doubts_about_record(self._record, self._measures)

    def _warn_of_doubts(self) -> None:
        for doubt in self._doubts:
            warn(doubt, ReliabilityWarning)

    @property
    def names(self) -> tuple[str, ...]:
        """Of the quantities, by position, as in `z[0]`. A summary's rows have coordinate labels instead."""
        return self._record.variables.names

    @property
    def replicates(self) -> int:
        return len(self._measures.means)

    @property
    def values(self) -> Floats:
        """[pair, quantity]: each pair's own unbiased estimate of the means."""
        return self._measures.means.copy()

    @property
    def precision(self) -> float:
        """The largest standard error of a mean, as a share of its posterior standard deviation."""
        return np.nan if self.censored else self._measures.worst_precision(self._record.constant)

    @property
    def seed(self) -> Any:
        """Pass it to `posterior` to repeat the run."""
        seed = self._record.sets[0].seed
        return seed.entropy if isinstance(seed.entropy, int) and not seed.spawn_key else seed

    @property
    def kernel(self) -> Kernel | None:
        return self._record.sets[0].kernel

    @property
    def initial(self) -> Draw | None:
        return self._record.sets[0].initial

    @property
    def lag(self) -> int:
        return self._record.sets[0].window.lag

    @property
    def k(self) -> int:
        return self._record.sets[0].window.k

    @property
    def m(self) -> int:
        return self._record.sets[0].window.m

    @property
    def meeting_times(self) -> Floats:
        return meeting_times(self._record.outcomes)

    @property
    def censored(self) -> int:
        """How many pairs did not meet. If any, every estimate is NaN."""
        return self._meetings.censored

    @property
    def divergences(self) -> int:
        """How many of HMC's trajectories diverged. If they are many, there is a caution."""
        return count_divergences(self._record.outcomes)

    @property
    def cost(self) -> Cost:
        return sum((pairs.setup_cost for pairs in self._record.sets), total_cost(self._record.outcomes))

    @property
    def cautions(self) -> tuple[str, ...]:
        of_runs = [each for pairs in self._record.sets for each in pairs.setup_cautions + pairs.run_cautions]
        return tuple(dict.fromkeys(of_runs + self._doubts))

    @property
    def draws_tv_bound(self) -> float:
        """A 95% upper limit on the total variation between the posterior and a draw from `to_arviz`."""
        return np.inf if self.censored else bias_of_draws(self._record)[1]

    @property
    def _meetings(self) -> Meetings:
        return Meetings(
            self.meeting_times,
            self.cost,
            kernel=self.kernel,
            initial=self.initial,
            cautions=self.cautions,
            divergences=self.divergences,
        )

    def _columns(self, names: Names) -> list[int]:
        everything = range(len(self.names))
        if names is None:
            return list(everything)
        listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
        if not listed or not all(isinstance(name, str) for name in listed):
            raise TypeError(f"quantities are chosen by name, such as {self.names[0]!r}, not by {names!r}")
        return [index for name in listed for index in everything[self._record.variables.locate(name)[0]]]

    def summary(self, quantiles: ArrayLike = (0.05, 0.5, 0.95), names: Names = None) -> "pd.DataFrame":
        """Tabulate means, standard deviations and quantiles, each with its Monte Carlo standard error.

        Means and standard deviations use every iteration, and quantiles the kept states. A quantile's
        error is that of the distribution function over the density there (Woodruff, 1952, JASA 47).

        Parameters
        ----------
        quantiles
            Probabilities strictly between 0 and 1.
        names
            Variables or single entries; by default all.

        Returns
        -------
        pandas.DataFrame
            A row for each quantity, with columns mean, sd, q5, q50, q95, and then mean_se, sd_se, q5_se, ...
        """
        try:
            probabilities = np.ravel(quantiles).astype(float).tolist()
        except (TypeError, ValueError):
            raise TypeError(f"quantiles must be numbers, not {quantiles!r}; names= chooses rows") from None
        if not all(0 < each < 1 for each in probabilities):
            raise ValueError(f"quantiles must lie strictly between 0 and 1, not {probabilities}")
        return self._table(self._columns(names), probabilities)

    def _table(self, columns: list[int], probabilities: Sequence[float]) -> "pd.DataFrame":
        measures = self._measures
        deviation, deviation_error = measures.standard_deviation()
        estimates = {"mean": measures.means.mean(axis=0)[columns], "sd": deviation[columns]}
        errors = {"mean": standard_error(measures.means)[columns], "sd": deviation_error[columns]}
        quantiles = np.array([measures.quantiles(column, probabilities) for column in columns])
        for index, probability in enumerate(probabilities):
            name = f"q{100 * probability:.10g}"
            estimates[name], errors[name] = quantiles.reshape(len(columns), len(probabilities), 2)[:, index].T
        labels = [self._record.variables.labels[column] for column in columns]
        return data_frame(estimates | {f"{name}_se": error for name, error in errors.items()}, labels)

    def to_frame(self) -> "pd.DataFrame":
        """The default `summary`."""
        return self.summary()

    def expectation(self, function: Callable[[Any], Any]) -> Expectation:
        """Estimate the posterior mean of any function without bias, by its weighted sum over kept states.

        Parameters
        ----------
        function
            Maps one state to a number or an array. The state is the vector of quantities, in the order of
            `names`, and also gives each variable by name and in its shape: ``lambda p: p["tau"] > 1``.

        Returns
        -------
        Expectation
            With `estimate`, `standard_error`, `confidence_interval(level)` and each pair's own `values`.
        """
        checks.function("function", function, "of a state")
        values, window_values = self._measures.expectations(
            lambda state: function(State.of(self._record.variables, state))
        )
        doubts = [] if self.censored else doubts_about_means(values, window_values, None, False)
        for doubt in doubts:
            warn(doubt, ReliabilityWarning)
        return Expectation(self.meeting_times, self.cost, values, cautions=(*self.cautions, *doubts))

    def histogram(self, name: str, bins: int | ArrayLike = 30) -> "pd.DataFrame":
        """Estimate one quantity's marginal density: each bin's probability over its width.

        Parameters
        ----------
        name
            A scalar variable, or one entry.
        bins
            Their edges; or how many, to span all but 0.2% of the mass. Few whole numbers get a bin each.

        Returns
        -------
        pandas.DataFrame
            With columns left, right, density and density_se. A density can be negative within its error.
        """
        columns = self._columns(name)
        if len(columns) != 1:
            raise ValueError(f"{name} has {len(columns)} entries; name one of them, as a summary's rows do")
        return self._histogram(columns[0], bins)

    def _histogram(self, column: int, bins: Any) -> "pd.DataFrame":
        edges = (
            self._edges(column, checks.count("bins", bins))
            if np.ndim(bins) == 0
            else checks.vector("bins", bins)
        )
        if edges.size < 2 or np.diff(edges).min() <= 0:
            raise ValueError("bins must be a count, or at least two edges that increase")
        densities = self._measures.bin_masses(column, edges) / np.diff(edges)
        estimates = {"density": densities.mean(axis=0), "density_se": standard_error(densities)}
        return data_frame({"left": edges[:-1], "right": edges[1:], **estimates})

    def _edges(self, column: int, count: int) -> Floats:
        low, high = self._measures.quantiles(column, [0.001, 0.999])[:, 0]
        if not np.isfinite(high - low):
            return np.linspace(0, 1, count + 1)
        if high - low < count and not (self._measures.column(column) % 1).any():
            return np.arange(low - 0.5, high + 1)
        margin = 0.5 * max(1, 1e-6 * abs(low)) if high - low <= 1e-12 * abs(low) else 0  # around a constant
        return np.linspace(low - margin, high + margin, count + 1)

    def plot(self, names: Names = None, bins: int | ArrayLike = 30) -> Any:
        """Draw marginal histograms with bands of two standard errors; returns the matplotlib figure.

        By default it shows up to 12 quantities, with the scalar variables first.
        """
        from coupled_mcmc.plots.estimators import plot_histograms

        variables = self._record.variables
        by_size = [each.name for each in sorted(variables.members, key=lambda each: np.prod(each.shape))]
        columns = self._columns(by_size)[:_MOST_PLOTTED] if names is None else self._columns(names)
        return plot_histograms(
            {variables.labels[column]: self._histogram(column, bins) for column in columns}
        )

    def plot_meeting_times(self, axes: Any = None) -> Any:
        """Draw a histogram of the meeting times; returns the matplotlib figure."""
        return self._meetings.plot_meeting_times(axes)

    def to_arviz(self, draws: int = 1000, chains: int = 4) -> Any:
        """Give ordinary draws to ArviZ and PyMC, with their shapes, dims and coords, and the model's data.

        They are states from iterations k to m, without the correction, and so are not exactly unbiased.
        The total variation between a draw's law and the posterior is at most E max(0, ceil((tau - k) / lag))
        (Biswas, Jacob and Vanetti, 2019); `draws_tv_bound` is an upper confidence limit for that.

        Parameters
        ----------
        draws, chains
            At most so many. Each chain strings together evenly spaced states of its own share of the pairs.

        Returns
        -------
        arviz.InferenceData or xarray.DataTree
            For ArviZ 0.x or 1.x. The attributes of its posterior repeat the bound.
        """
        return as_arviz(self._record, checks.count("chains", chains), checks.count("draws", draws))

    def _as_starts(self, most: int) -> dict[str, Floats]:
        variables, (draws,) = self._record.variables, window_draws(self._record, 1, most)
        return {variable.name: variables.read(variable.name, draws) for variable in variables.members}

    def extend(
        self,
        replicates: int,
        *,
        workers: int | None = None,
        executor: Any = None,
        checkpoint: str | PathLike[str] | None = None,
    ) -> "Posterior":
        """Add so many pairs, in place. The result is that of one larger run with the same seed.

        Extending until an estimate or its error looks right would bias it, so decide the number beforehand.

        Returns
        -------
        Posterior
            This same object.
        """
        pairs, saver = self._record.sets[0], None if checkpoint is None else Checkpoint(checkpoint)
        count = len(pairs.outcomes) + checks.count("replicates", replicates)
        if self.censored:
            raise ValueError(
                "some pairs did not meet, so the estimates would stay NaN however many were added"
            )
        if saver:
            saver.refuse_another_run(self._record)
        try:
            Growth.resume(self._record, self._target, choose_workers(workers, executor)).run(count, saver)
        finally:
            self._read_record()
        self._warn_of_doubts()
        return self

    def save(self, path: str | PathLike[str]) -> None:
        """Write one Parquet file, which `load` reads. It holds the seed and the settings, but no code."""
        storage.write(self._record, Path(path))

    def __reduce__(self) -> tuple[Any, ...]:
        """As for a file, the target and an `initial` that is a function are left behind."""
        sets = [
            replace(each, initial=each.initial if isinstance(each.initial, Points) else None)
            for each in self._record.sets
        ]
        return Posterior, (replace(self._record, sets=sets), None)

    def __deepcopy__(self, _: Any = None) -> "Posterior":
        """A copy that can be extended apart from this one. Finished pairs never change, and are shared."""
        sets = [replace(each, outcomes=list(each.outcomes)) for each in self._record.sets]
        return Posterior(replace(self._record, sets=sets), self._target)

    __copy__ = __deepcopy__

    def _display(self) -> tuple[str, "pd.DataFrame", str]:
        shown = list(range(len(self.names)))[:_MOST_PRINTED]
        table = self._table(shown, [0.05, 0.5, 0.95])
        estimates = [name for name in table if not name.endswith("_se")]
        digits = {name: list(map(to_precision, table[name], table[f"{name}_se"])) for name in estimates}
        digits["mean_se"] = list(map(to_precision, table["mean_se"], table["mean_se"]))
        title = f"Posterior from {self.replicates:,} pairs (lag {self.lag:,}, k {self.k:,}, m {self.m:,})"
        hidden = len(self.names) - len(shown)
        details = [
            f"  summary() has every standard error{f', and {hidden:,} more rows' if hidden else ''}",
            f"  precision: {self.precision:.2g} posterior standard deviations, for the worst mean",
            f"  seed: {self.seed if isinstance(self.seed, int) else 'a SeedSequence'}",
            self._meetings._describe_meetings(),
        ]
        return title, data_frame(digits, table.index), "\n".join(details)

    def __repr__(self) -> str:
        return as_text(*self._display(), most_rows=_MOST_PRINTED)

    def _repr_html_(self) -> str:
        return as_html(*self._display(), most_rows=_MOST_PRINTED)
