"""Add pairs to a posterior. A new run, an extension and a resumed checkpoint all come through here."""

import math
from functools import partial
from typing import Any

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.alerts import ReliabilityWarning, warn
from coupled_mcmc.engine.measure import MeasureSums
from coupled_mcmc.engine.plan import Outcome, PairPlan
from coupled_mcmc.engine.run import check_problem
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.experiment import NAN_ESTIMATE, Experiment
from coupled_mcmc.estimators.window import Window
from coupled_mcmc.fits.checkpoint import Checkpoint
from coupled_mcmc.fits.fingerprint import fingerprint_of
from coupled_mcmc.fits.kernel_settings import first_difference, settings_of
from coupled_mcmc.fits.measures import Measures
from coupled_mcmc.fits.record import PairSet, Record
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.targets.base import BaseTarget, check_target

_PILOT_PAIRS = 40
_SHORTEST_WINDOW = 50
_MARGIN = 1.4  # the 90% upper confidence limit of a variance from that many, over its estimate
_LONG_RUN = 500  # pairs
_FEWEST_PAIRS = 50  # for standard errors that can be trusted
_MEMORY_SHARE = 0.25  # which a run for a given time may fill
_UNFINISHED = "The run did not finish, so its chains have not been examined; resume or extend it."


def attach(record: Record, target: Any, kernel: Kernel | None, initial: Any, source: str) -> BaseTarget:
    """Give a stored record what a file cannot hold, after checking that it is what the run had."""
    pairs = record.sets[0]
    if kernel is None:
        if target is None and not record.has_density:
            raise ValueError(f"{source} was run with a CustomKernel, which a file cannot hold; pass kernel")
        target = check_target("target", target)
    else:
        target = check_problem(target, kernel, "initial", np.zeros(record.dimension))
        if differing := first_difference(pairs.kernel_settings, settings_of(kernel)):
            raise ValueError(f"{source} was run with another kernel, which differs in its {differing}")
    record.check_same_target(
        target._variables, fingerprint_of(target, kernel), f"{source} is of another target"
    )
    pairs.kernel = kernel or pairs.kernel
    if initial is not None:
        pairs.initial = Starts(target, initial=initial).draws["initial"]
    return target


def _shortened(window: Window) -> Window:
    """For a pilot. Over a window of several meeting times, the variance falls as 1 / length."""
    length = max(2 * window.k, window.length // 5, _SHORTEST_WINDOW)
    return window._replace(m=min(window.m, window.k + length - 1))


def _corrections_matter(outcomes: list[Outcome]) -> bool:
    """Their variance does not fall so, and a shortened window then says little of the whole."""
    measures = Measures([outcome.value for outcome in outcomes])
    corrections = measures.means - measures.window_means
    return bool(np.any(corrections.std(axis=0) > 0.5 * measures.window_means.std(axis=0)))


class Growth:
    """Runs further pairs of a record's first set."""

    def __init__(self, record: Record, experiment: Experiment) -> None:
        self._record, self._pairs, self._experiment = record, record.sets[0], experiment
        self._statistic = experiment.statistic(None)
        self._floats_per_pair = (self._pairs.kept_states + 8) * (self._statistic.outputs + 2) + 200

    def _plan_for(self, window: Window) -> PairPlan:
        statistic, kept_states = self._statistic, min(self._pairs.kept_states, window.length)
        sums = MeasureSums(statistic, statistic.outputs, window.k, window.m, window.lag, kept_states)
        return self._experiment.plan(lag=window.lag, sums=sums, end=window.end)

    @classmethod
    def resume(cls, record: Record, target: BaseTarget | None, workers: Workers) -> "Growth":
        """With the stored kernel and starts, so that there is no warm-up."""
        pairs: PairSet = record.sets[0]
        lacking = {"target": target is None, "kernel": pairs.kernel is None, "initial": pairs.initial is None}
        lacking["target"] &= record.has_density
        if any(lacking.values()):
            arguments = ", ".join(f"{name}=..." for name in lacking if lacking[name])
            raise ValueError(f"a file holds no functions, so to add pairs write load(path, {arguments})")
        experiment = Experiment(
            target, pairs.kernel, {"initial": pairs.initial}, pairs.seed, pairs.cap, workers
        )
        experiment.gives_up, experiment.cost = pairs.gives_up, pairs.setup_cost
        experiment.cautions = list(pairs.setup_cautions)
        first_starts = experiment.supply.first.starts[0]
        if pairs.outcomes and not np.allclose(
            first_starts, pairs.outcomes[0].endpoints[0], rtol=1e-9, atol=0
        ):
            raise ValueError("initial gives other starts than it gave the earlier pairs; pass the same one")
        return cls(record, experiment)

    def count_for(self, precision: float) -> int:
        """A pilot fixes it: stopping on the estimate's own error would bias the estimate."""
        pairs = self._pairs
        if pairs.pilot_variance is None:
            window = _shortened(pairs.window)
            outcomes = self._rehearse(window)
            if not outcomes:  # an earlier pilot failed, and the main run will say why
                return _FEWEST_PAIRS
            if window != pairs.window and _corrections_matter(outcomes):
                window, outcomes = pairs.window, self._rehearse(pairs.window)
            worst = Measures([outcome.value for outcome in outcomes]).worst_precision(self._record.constant)
            pairs.pilot_variance = len(outcomes) * worst**2 * window.length / pairs.window.length
            if pairs.pilot_variance > _LONG_RUN * precision**2:  # while there is time to think again
                for caution in self._experiment.pairs.diverging(outcomes):
                    warn(f"In the pilot, {caution}", ReliabilityWarning)
        return max(
            _FEWEST_PAIRS, math.ceil(min(_MARGIN * pairs.pilot_variance / precision / precision, 1e18))
        )

    def _rehearse(self, window: Window) -> list[Outcome]:
        outcomes = self._experiment.rehearse(self._plan_for(window), _PILOT_PAIRS)
        self._pairs.setup_cost = self._experiment.cost
        if outcomes and outcomes[-1].value is None:
            raise ValueError(
                f"a pilot pair did not meet within {self._pairs.cap:,} iterations, so no number of pairs "
                f"is sure to reach a precision. {outcomes[-1].why_unmet}"
            )
        return outcomes

    @property
    def most_in_memory(self) -> int:
        return max(2, int(min(_MEMORY_SHARE * checks.installed_memory() / 8 / self._floats_per_pair, 1e9)))

    def run(self, count: int, checkpoint: Checkpoint | None, seconds: float = math.inf) -> None:
        """Until the set has `count` pairs. After Ctrl-C it keeps those before the first unfinished one."""
        pairs, experiment, stopped = self._pairs, self._experiment, []
        remedy = "ask for fewer pairs or less precision, or lower kept_states"
        checks.fits_in_memory(count * self._floats_per_pair, f"{count:,} pairs", remedy)
        pairs.run_cautions = list(dict.fromkeys([*pairs.run_cautions, _UNFINISHED]))  # until it concludes
        plan = self._plan_for(pairs.window)
        save = partial(checkpoint.write_if_due, self._record) if checkpoint else None
        try:
            try:
                experiment.run(
                    plan, count, "posterior", outcomes=pairs.outcomes, seconds=seconds, on_pair=save
                )
            except KeyboardInterrupt:
                if len(pairs.outcomes) < 2:
                    raise
                stopped.append(
                    f"The run was interrupted after {len(pairs.outcomes):,} pairs; extend() adds more."
                )
            cautions = experiment.conclude(NAN_ESTIMATE)["cautions"]
            pairs.setup_cautions = list(experiment.cautions)
            pairs.run_cautions = [*cautions[len(experiment.cautions) :], *stopped]
        finally:
            if checkpoint:
                checkpoint.write(self._record)
        for caution in stopped:
            warn(caution, ReliabilityWarning)
