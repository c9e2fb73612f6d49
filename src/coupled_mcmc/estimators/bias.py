"""Upper bounds on the distance between a target and an approximation to it."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.alerts import describe_cautions
from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.chains import FLOATS_PER_DISTANCE
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.initial import Initial
from coupled_mcmc.engine.plan import AGAIN
from coupled_mcmc.engine.runner import check_memory, run_pairs
from coupled_mcmc.engine.setup import Setup, given_setup
from coupled_mcmc.engine.starts import Starts
from coupled_mcmc.engine.tables import data_frame
from coupled_mcmc.engine.two_targets import plan_two_targets
from coupled_mcmc.engine.workers import Workers
from coupled_mcmc.estimators.averages import standard_error
from coupled_mcmc.estimators.diagnostics import diagnose
from coupled_mcmc.estimators.printing import with_error
from coupled_mcmc.estimators.remedies import MOST_REMEDIES
from coupled_mcmc.estimators.value_checks import Values
from coupled_mcmc.estimators.withholding import is_void, withhold
from coupled_mcmc.findings import Cautioned, Finding, announce_early, announce_late, remedied
from coupled_mcmc.front_ends.pymc.variational import gaussian_of, is_variational
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import BaseTarget, check_target
from coupled_mcmc.targets.reordered import lined_up
from coupled_mcmc.warm_up.adapt import is_complete
from coupled_mcmc.warm_up.two_targets import adapt_to_both, default_iterations

if TYPE_CHECKING:
    import pandas as pd

_PARTS_SHOWN = 5  # coordinates, which fit on a line
_LONGER = 4  # times as many iterations, while the chains still move apart


@dataclass(frozen=True, eq=False, repr=False)
class BiasBound(Cautioned):
    """The result of `bias_bound`: upper bounds on the distance between a target and its approximation.

    Attributes
    ----------
    w2_bound, w2_standard_error
        The bound on the squared 2-Wasserstein distance, and its Monte Carlo standard error.
    tv_bound, tv_standard_error
        The same for the total variation distance.
    times, squared_distances
        The stored iterations, and the chains' squared distance at each, with a row for each pair.
    kernel, cost, findings
        As for `Posterior`.
    """

    w2_bound: float
    w2_standard_error: float
    tv_bound: float
    tv_standard_error: float
    times: Any
    squared_distances: Floats  # [pair, time]
    cost: Cost
    findings: tuple[Finding, ...] = ()
    kernel: Kernel | Setup | None = None  # the one used, given or chosen
    coordinates: tuple[str, ...] = ()
    coordinate_shares: Any = None  # of the squared distance
    is_unconstrained: bool = False  # whether the coordinates are a transform of the model's parameters

    @property
    def contributions(self) -> "pd.Series":
        """A Series of each coordinate's part of `w2_bound`, with the largest first.

        For PyMC and Stan, the coordinates are on the unconstrained scale.
        """
        table = data_frame({"w2_bound": self.w2_bound * self.coordinate_shares}, self.coordinates)
        return table["w2_bound"].sort_values(ascending=False, kind="stable")

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame of the chains' mean squared distance over time, to judge the burn-in by."""
        mean, error = self.squared_distances.mean(axis=0), standard_error(self.squared_distances)
        return data_frame({"time": self.times, "squared_distance": mean, "standard_error": error})

    def plot(self, axes: Any = None) -> Any:
        """Plot `to_frame()` with two standard errors and the bound, on `axes` if given; return the figure."""
        from coupled_mcmc.plots.estimators import plot_bias_bound

        return plot_bias_bound(self.to_frame(), self.w2_bound, axes)

    def __repr__(self) -> str:
        scale = ", on the unconstrained scale" * self.is_unconstrained
        lines = [
            f"Bias bounds from {len(self.squared_distances):,} pairs, with standard errors",
            f"  squared W2 <= {with_error(self.w2_bound, self.w2_standard_error)}{scale}",
            f"  TV <= {with_error(self.tv_bound, self.tv_standard_error)}",
        ]
        if len(self.coordinates) > 1 and 0 < self.w2_bound < np.inf:
            shares = self.contributions.head(_PARTS_SHOWN) / self.w2_bound
            parts = ", ".join(f"{name} {share:.0%}" for name, share in shares.items())
            lines.append(f"  largest parts: {parts}")
        lines += [f"  kernel: {self.kernel}", f"  cost: {self.cost}"]
        return "\n".join([*lines, *describe_cautions(self.cautions)])


def _coordinate_labels(target: BaseTarget) -> tuple[str, ...]:
    variables = target.variables
    labels = dict(zip(variables.names, variables.labels, strict=True))
    return tuple(labels.get(name, name) for name in target.coordinates or variables.names)


def bias_bound(
    target: BaseTarget,
    approximation: Any,
    kernel: Kernel | None = None,
    initial: Initial | None = None,
    iterations: int | None = None,
    burn_in: int | None = None,
    replicates: int = 20,
    seed: Seed = 1,
    *,
    thin: int | None = None,
    workers: int | None = None,
    executor: Any = None,
    progressbar: bool = True,
) -> BiasBound:
    """Bound the distance between a target and an approximation, by coupling a chain on each.

    For two stationary chains, the squared 2-Wasserstein distance (W2) is at most ``E |X - Y|^2``, and the
    total variation distance (TV) at most P(X != Y). Both are averaged over time (Biswas and Mackey, 2023).

    Parameters
    ----------
    target, approximation
        Two targets; the second may be a fit of PyMC's ADVI. If both name their coordinates, those are paired
        by name. Otherwise they are paired by position, with a warning if the names differ. PyMC and Stan
        models are compared on the unconstrained scale, so they must give each parameter the same bounds.
    kernel
        By default, the kernel that gives the smallest W2 bound in short trials. The TV bound is 1 unless the
        kernel lets the chains meet.
    initial
        Where the chains start, with coordinates in the order of `target`. By default each chain starts from a
        warm-up on its own target.
    iterations, burn_in
        The length of each chain, and how much of its beginning to discard. The bounds hold only if both
        chains are stationary after `burn_in`, by default half the iterations. By default there are at least
        4,000 iterations, and more if the chains are still moving apart.
    replicates, seed, thin, workers, executor, progressbar
        As for `convergence`.

    Returns
    -------
    BiasBound
        With `w2_bound`, `tv_bound`, their standard errors, and each coordinate's `contributions`.

    Examples
    --------
    >>> target, shifted = cm.Gaussian([0.0, 0.0], [1.0, 1.0]), cm.Gaussian([0.0, 2.0], [1.0, 1.0])
    >>> bound = cm.bias_bound(target, shifted)
    >>> round(float(bound.w2_bound)), bound.contributions.index[0]
    (4, 'x[1]')
    """
    dimension = check_target("target", target).dimension
    if len(target.integer_bounds) and not is_complete(kernel, initial):
        raise ValueError("with integer variables, bias_bound needs a kernel: pass it the result of adapt")
    if is_variational(approximation):
        approximation = gaussian_of(approximation, target)
    approximation, found = lined_up("approximation", approximation, target)
    replicates, thin = checks.count("replicates", replicates), checks.optional(checks.count, "thin", thin)
    iterations = checks.optional(checks.iterations, "iterations", iterations)
    burn_in = checks.optional(checks.count, "burn_in", burn_in, 0)
    root, team, targets = child_seed(seed), Workers(workers, executor, progressbar), (target, approximation)

    if is_complete(kernel, initial):
        setup = given_setup(target, kernel, initial)[1]
        starts = Starts(target, initial=setup.initial)
    else:
        setup, starts = adapt_to_both(targets, kernel, initial, root, team)
    length = iterations or default_iterations(setup.kernel, dimension)
    cost = setup.cost
    early = (*found, *setup._lasting_findings)
    announce_early(early)
    for attempt in range(1 if iterations else 1 + MOST_REMEDIES):
        seeds = child_seed(root, *AGAIN * attempt)
        plan = plan_two_targets(targets, setup.kernel, starts, seeds, replicates, length, burn_in, thin)
        check_memory(replicates, FLOATS_PER_DISTANCE * (length // plan.thin), "raise thin")
        remedies = [remedied(["still_parting"], f"with {length:,} iterations")] if attempt else []
        pairs = run_pairs(replace(plan, cost=cost, findings=(*early, *remedies)), team, "bias bound")

        averages = np.array([each.value.averages for each in pairs.outcomes])
        times = pairs.outcomes[0].value.pair.times
        distances = np.array([each.value.pair.squared_distance for each in pairs.outcomes])
        late = distances[:, times >= plan.window.k]
        findings = diagnose(pairs, Values(averages[:, :1], ["W2"], "iterations", traces=late))
        if "still_parting" not in {each.kind for each in findings}:
            break
        length, cost = _LONGER * length, pairs.cost
        team.progress.reason = "again, after still_parting"
    announce_late(findings, early)

    # The bounds that always hold stand in for those that are withheld.
    w2, tv = (np.inf, 1.0) if is_void(findings) else averages.mean(axis=0)
    w2_error, tv_error = withhold(findings, ["W2", "TV"], "mean", [w2, tv], standard_error(averages))[1]
    by_coordinate = np.sum([each.value.by_coordinate for each in pairs.outcomes], axis=0)
    return BiasBound(
        w2_bound=w2,
        w2_standard_error=w2_error,
        tv_bound=tv,
        tv_standard_error=tv_error,
        times=times,
        squared_distances=distances,
        cost=pairs.cost,
        findings=findings,
        kernel=setup.kernel,
        is_unconstrained=target.constrain is not None,
        coordinates=_coordinate_labels(target),
        coordinate_shares=by_coordinate / (by_coordinate.sum() or 1),
    )
