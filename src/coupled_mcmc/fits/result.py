"""The result of `posterior`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.initial import Draw
from coupled_mcmc.engine.plan import Plan
from coupled_mcmc.engine.tables import data_frame
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.averages import standard_error
from coupled_mcmc.estimators.estimates import MOST_PRINTED
from coupled_mcmc.estimators.meetings import Meetings
from coupled_mcmc.estimators.printing import as_html, as_text, to_precision
from coupled_mcmc.estimators.value_checks import Values, check_values
from coupled_mcmc.estimators.withholding import is_void, withhold
from coupled_mcmc.findings import Finding, announce, announce_late, extreme_quantile
from coupled_mcmc.fits import storage
from coupled_mcmc.fits.checkpoint import claimed
from coupled_mcmc.fits.deferred import with_deferred
from coupled_mcmc.fits.draws import as_arviz, bias_of_draws, window_draws
from coupled_mcmc.fits.expectation import Expectation, State
from coupled_mcmc.fits.growth import grow, resume
from coupled_mcmc.fits.kernel_settings import StoredKernel
from coupled_mcmc.fits.record import Record
from coupled_mcmc.kernels.base import Kernel

if TYPE_CHECKING:
    import pandas as pd

Names = str | Iterable[str] | None
_QUANTILES = 0.05, 0.5, 0.95
_MOST_PLOTTED = 12  # panels, which fit on a page


class Posterior:
    """The result of `posterior`, from which any summary can be read with its Monte Carlo standard error.

    Means, expectations and histograms on given bins are unbiased. Standard deviations and quantiles are
    smooth functions of unbiased estimates, and so are consistent, with a bias of order 1 / replicates. After
    `merge`, `seed`, `kernel`, `initial`, `lag`, `k` and `m` are those of the first run.

    Attributes
    ----------
    kernel, initial, lag, k, m
        The arguments of `posterior` that the run used, whether you gave them or it chose them.
    replicates, meeting_times
        The number of pairs of chains, and the iteration at which each met (inf if it did not).
    cost
        The run's `density_evaluations` and `gradient_evaluations`.
    """

    def __init__(self, record: Record, _: None = None) -> None:  # pickles of version 0.3 pass both
        self._record = record

    @property
    def _plan(self) -> Plan:
        return self._record.sets[0].plan

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each quantity, as in `z[0]`. In `summary`, the model's labels replace such indices."""
        return self._record.variables.names

    @property
    def replicates(self) -> int:
        return sum(len(pairs.outcomes) for pairs in self._record.sets)

    @property
    def values(self) -> Floats:
        """Each pair's own unbiased estimate of the means, with a row per pair and a column per quantity."""
        return self._record.measures.means.copy()

    @property
    def precision(self) -> float:
        """The largest standard error of any mean, as a fraction of that quantity's posterior sd."""
        return np.nan if self._record.is_void else self._record.precision

    @property
    def seed(self) -> Any:
        """The seed to pass to `posterior` to repeat this run."""
        seed = self._plan.seed
        return seed.entropy if isinstance(seed.entropy, int) and not seed.spawn_key else seed

    @property
    def kernel(self) -> Kernel | None:
        return None if isinstance(self._plan.kernel, StoredKernel) else self._plan.kernel

    @property
    def initial(self) -> Draw | None:
        return self._plan.starts.draws["initial"] if self._plan.starts else None

    @property
    def lag(self) -> int:
        return self._plan.lag

    @property
    def k(self) -> int:
        return self._plan.window.k

    @property
    def m(self) -> int:
        return self._plan.window.m

    @property
    def meeting_times(self) -> Floats:
        return np.concatenate([pairs.meeting_times for pairs in self._record.sets])

    @property
    def censored(self) -> int:
        """The number of pairs whose chains did not meet. If there are any, every estimate is NaN."""
        return self._record.censored

    @property
    def divergences(self) -> int:
        """The number of HMC trajectories that diverged. If there are many, the estimates are NaN."""
        return sum(pairs.divergences for pairs in self._record.sets)

    @property
    def cost(self) -> Cost:
        return sum((pairs.cost for pairs in self._record.sets), Cost())

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What the diagnostics found; empty if they all passed.

        Each has a `kind`, a `text`, the `names` of the quantities concerned, and its numbers in `figures`.
        """
        return self._record.findings

    @property
    def cautions(self) -> tuple[str, ...]:
        """The message of each of the `findings`."""
        return tuple(map(str, self.findings))

    @property
    def draws_tv_bound(self) -> float:
        """A 95% upper limit on the total variation distance from a draw of `to_arviz` to the posterior."""
        return np.inf if self._record.is_void else bias_of_draws(self._record)[1]

    @property
    def _meetings(self) -> Meetings:
        shared = {name: getattr(self, name) for name in ("kernel", "initial", "findings", "divergences")}
        return Meetings(self.meeting_times, self.cost, **shared)

    def summary(
        self,
        quantiles: ArrayLike = _QUANTILES,
        names: Names = None,
        hdi: float | None = None,
        raw: bool = False,
    ) -> "pd.DataFrame":
        """Tabulate means, standard deviations and quantiles, each with its Monte Carlo standard error.

        Means and standard deviations use every iteration, and quantiles use the subsample of states that the
        run kept. A quantile's standard error is that of the distribution function, divided by the density
        (Woodruff, 1952, JASA 47). It is infinite, with a warning, if too few states lie beyond the quantile.

        Parameters
        ----------
        quantiles
            Probabilities strictly between 0 and 1.
        names
            The variables, or single entries, to show; by default all. As in ArviZ, "~z" means all but z.
        hdi
            A probability such as 0.94. The table then has the ends of the shortest interval with that
            probability, in columns such as hdi_3% and hdi_97%.
        raw
            If True, show the computed values even where a failed diagnostic would replace an estimate by NaN,
            or a standard error by infinity.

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
        mass = checks.optional(checks.probability, "hdi", hdi)
        fit = self._with_deferred(names)
        table = fit._table(fit._record.variables.select(names), probabilities, mass, raw)
        unsupported = table.filter(regex="^(q|hdi).*_se$") == np.inf
        if unsupported.any(axis=None) and not self._record.is_void:
            columns = [name.removesuffix("_se") for name in unsupported.columns[unsupported.any()]]
            announce([extreme_quantile(list(table.index[unsupported.any(axis=1)]), columns)])
        return table

    def _table(
        self, columns: list[int], probabilities: Sequence[float], mass: float | None = None, raw: bool = False
    ) -> "pd.DataFrame":
        measures, labels = self._record.measures, self._record.variables.labels
        headings = ["mean", "sd", *(f"q{100 * each:.10g}" for each in probabilities)]
        headings += [f"hdi_{50 * (1 + side * mass):.10g}%" for side in (-1, 1)] if mass else []
        means = measures.means.mean(axis=0), standard_error(measures.means)
        cells = np.empty((len(columns), len(headings), 2))  # the last axis is the estimate and its error
        cells[:, :2] = np.transpose([means, measures.standard_deviation()], (2, 0, 1))[columns]
        if probabilities or mass:
            for row, marginal in zip(cells, map(measures.marginal, columns), strict=True):
                ends = list(marginal.shortest_interval(mass)) if mass else []
                row[2:] = [*map(marginal.quantile, probabilities), *ends]
        rows = [labels[column] for column in columns]
        for heading, column in zip(headings, [] if raw else cells.transpose(1, 2, 0), strict=False):
            column[:] = withhold(self.findings, rows, heading, *column)
        headings += [f"{name}_se" for name in headings]
        table = dict(zip(headings, np.hstack([cells[..., 0], cells[..., 1]]).T, strict=True))
        return data_frame(table, rows)

    def _with_deferred(self, names: Names) -> "Posterior":
        """This fit, with any of these names that are computed only when they are asked for."""
        if (record := with_deferred(self._record, names)) is self._record:
            return self
        announce(each for each in record.doubts if each.names and each not in self.findings)
        return Posterior(record)

    def _histogram(self, column: int, bins: int | ArrayLike) -> "pd.DataFrame":
        table = data_frame(self._record.measures.marginal(column).histogram(bins))
        return table.assign(density=np.nan, density_se=np.inf) if is_void(self.findings) else table

    def to_frame(self) -> "pd.DataFrame":
        """Return `summary()` with its default arguments."""
        return self.summary()

    def expectation(self, function: Callable[[Any], Any]) -> Expectation:
        """Estimate the posterior mean of any function without bias, from the states that the run kept.

        Parameters
        ----------
        function
            A function from one state to a number or an array. The state is a vector in the order of `names`,
            and can also be indexed by a variable's name: ``lambda p: p["tau"] > 1``. If a `Target` has the
            names `w[0]` and `w[1]`, they make one variable `w`. If it has no names, the variable is `x`.

        Returns
        -------
        Expectation
            With `estimate`, `standard_error`, `confidence_interval(level)` and each pair's own `values`.
        """
        checks.function("function", function, "of a state")
        values, in_window = self._record.measures.expectations(
            lambda state: function(State.of(self._record.variables, state, self._record.target))
        )
        rows, tails = values.reshape(len(values), -1), in_window.reshape(len(values), -1)
        doubts = [] if self.censored else check_values(Values(rows, tails=tails))
        announce(doubts)
        found = tuple(dict.fromkeys([*self.findings, *doubts]))
        return Expectation(
            self.meeting_times, self.cost, values, findings=found, divergences=self.divergences
        )

    def histogram(self, name: str, bins: int | ArrayLike = 30) -> "pd.DataFrame":
        """Estimate the marginal density of one quantity, as each bin's probability divided by its width.

        Parameters
        ----------
        name
            The name of a scalar variable, or of one entry of an array.
        bins
            The edges of the bins, or their number (up to a million). Given a number, the bins span all but
            0.2% of the mass. An integer variable gets bins of whole-number width, and so perhaps fewer.

        Returns
        -------
        pandas.DataFrame
            A row for each bin, with columns left, right, density and density_se. Some states have negative
            weights, so a density near zero can come out negative.
        """
        columns = (fit := self._with_deferred(name))._record.variables.select(name)
        if len(columns) != 1:
            raise ValueError(f"{name} has {len(columns)} entries; name one of them, as a summary's rows do")
        return fit._histogram(columns[0], bins)

    def plot(self, names: Names = None, bins: int | ArrayLike = 30) -> Any:
        """Draw marginal histograms with bands of two standard errors, and return the matplotlib figure.

        `names` is as for `summary`, and `bins` as for `histogram`. By default up to 12 quantities are shown,
        with the scalar variables first.
        """
        from coupled_mcmc.plots.estimators import plot_histograms

        variables = (fit := self._with_deferred(names))._record.variables
        by_size = [each.name for each in sorted(variables.members, key=lambda each: np.prod(each.shape))]
        columns = variables.select(by_size)[:_MOST_PLOTTED] if names is None else variables.select(names)
        return plot_histograms({variables.labels[each]: fit._histogram(each, bins) for each in columns})

    def plot_meeting_times(self, axes: Any = None) -> Any:
        """Draw a histogram of the meeting times, on `axes` if given, and return the matplotlib figure."""
        return self._meetings.plot_meeting_times(axes)

    def to_arviz(self, draws: int | None = None, chains: int | None = None) -> Any:
        """Return ordinary MCMC draws for ArviZ and PyMC, with their dims and coords, and the model's data.

        The draws are states from iterations k to m. They lack the bias correction that `summary` has. With
        tau the meeting time, the total variation distance from a draw to the posterior is at most E max(0,
        ceil((tau - k) / lag)) (Biswas, Jacob and Vanetti, 2019). `draws_tv_bound` is an upper confidence
        limit for that.

        Parameters
        ----------
        draws, chains
            The draws in each chain, by default up to 1,000, and the number of chains, by default 4. Asking
            for more than the run kept gives a warning. The pairs are divided among the chains, and each chain
            joins evenly spaced states from its pairs.

        Returns
        -------
        arviz.InferenceData or xarray.DataTree
            The first for ArviZ 0.x, and the second for 1.x. The attributes of its posterior hold the bound
            and the `cautions`, whose warnings are repeated. Its `sample_stats` have `diverging` and `lp`. A
            variable whose name contains "/", or is also a dimension's name, is renamed with an underscore,
            and has the attribute `original_name`.
        """
        sizes = checks.optional(checks.count, "chains", chains), checks.optional(checks.count, "draws", draws)
        return as_arviz(self._record, self.findings, *sizes)

    def _as_starts(self, most: int) -> dict[str, Floats]:
        variables, (draws,) = self._record.variables, window_draws(self._record, 1, most)
        return {variable.name: variables.read(variable.name, draws) for variable in variables.members}

    def extend(
        self,
        replicates: int,
        *,
        workers: int | None = None,
        executor: Any = None,
        progressbar: bool = True,
        checkpoint: str | PathLike[str] | None = None,
    ) -> "Posterior":
        """Run more pairs of chains and add them to this fit, as if the original run had been larger.

        Decide the number beforehand: extending until an estimate or its error looks right would bias it.

        Parameters
        ----------
        replicates
            The number of pairs to add.
        workers, executor, progressbar, checkpoint
            As for `posterior`.

        Returns
        -------
        Posterior
            This same object, changed in place.
        """
        count = len(self._record.sets[0].outcomes) + checks.count("replicates", replicates)
        if self.censored:
            raise ValueError(
                "some pairs did not meet, so the estimates would stay NaN however many were added"
            )
        with claimed(checkpoint) as saver:
            if saver:
                saver.refuse_another_run(self._record)
            resume(self._record)
            grow(self._record, count, Workers(workers, executor, progressbar), saver)
        announce_late(self.findings, self._plan.findings)
        return self

    def save(self, path: str | PathLike[str], *, with_data: bool = False) -> None:
        """Write the fit to the Parquet file `path`, which `load` reads. The file holds no code.

        The model's data are left out unless `with_data` is True. ``load(path, target)`` restores them.
        """
        storage.write(self._record if with_data else self._record.without_data(), Path(path))

    def __deepcopy__(self, _: Any = None) -> "Posterior":
        """Make a copy that can be extended apart. Finished pairs never change, and are shared."""
        return Posterior(replace(self._record, sets=list(map(replace, self._record.sets))))

    __copy__ = __deepcopy__

    def _display(self) -> tuple[str, "pd.DataFrame", str]:
        shown = list(range(len(self.names)))[:MOST_PRINTED]
        table = self._table(shown, _QUANTILES)
        estimates = [name for name in table if not name.endswith("_se")]
        digits = {name: list(map(to_precision, table[name], table[f"{name}_se"])) for name in estimates}
        digits["mean_se"] = list(map(to_precision, table["mean_se"], table["mean_se"]))
        title = f"Posterior from {self.replicates:,} pairs (lag {self.lag:,}, k {self.k:,}, m {self.m:,})"
        hidden = len(self.names) - len(shown)
        details = [
            f"  summary() has every standard error{f', and {hidden:,} more rows' if hidden else ''}",
            f"  precision: {self.precision:.2g} posterior standard deviations (the largest error of a mean)",
            f"  seed: {self.seed if isinstance(self.seed, int) else 'a SeedSequence'}",
            self._meetings._describe_meetings(),
        ]
        if deferred := self._record.target and self._record.target.deferred:
            details.insert(1, f"  computed when named: {', '.join(each.name for each in deferred.members)}")
        if self._record.pooling:
            details.insert(1, f"  pooled over {self._record.pooling}")
        return title, data_frame(digits, table.index), "\n".join(details)

    def __repr__(self) -> str:
        return as_text(*self._display(), most_rows=MOST_PRINTED)

    def _repr_html_(self) -> str:
        return as_html(*self._display(), most_rows=MOST_PRINTED)
