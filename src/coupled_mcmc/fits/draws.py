"""Ordinary, unweighted draws from the pairs' windows, and their form for ArviZ."""

from typing import Any

import numpy as np

from coupled_mcmc.alerts import warn
from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.named_starts import ORIGINAL_NAME
from coupled_mcmc.estimators.bounds import Convergence
from coupled_mcmc.findings import Finding, announce
from coupled_mcmc.fits.record import Record
from coupled_mcmc.targets.variables import Variable, Variables

_CHAINS, _DRAWS = 4, 1000  # at most, by default: what PyMC would give
_NOTE = (
    "These are ordinary MCMC draws, without the correction that makes the summary unbiased. tv_bound "
    "estimates a bound on the total variation between a draw's law and the posterior, and tv_upper_limit is "
    "a 95% upper limit for it."
)


def bias_of_draws(record: Record) -> tuple[float, float]:
    """The TV bound at iteration k, which holds for all later ones, and its 95% upper limit."""
    bounds, runs = [], [pairs for pairs in record.sets if pairs.outcomes]
    for pairs in runs:
        convergence, k = Convergence(pairs.meeting_times, Cost(), pairs.plan.lag, 1, ()), pairs.plan.window.k
        bounds.append([convergence._tv(k)[0], convergence.tv_upper_limit(k)])
    bound, limit = np.average(bounds, axis=0, weights=[len(pairs.outcomes) for pairs in runs])
    return float(bound), float(limit)


def window_draws(record: Record, chains: int, most: int, part: str = "window_states") -> Any:
    """Give a part of the measures as [chain, draw, column], each chain evenly spaced over its own pairs."""
    if record.censored:
        raise ValueError("some pairs did not meet, so nothing bounds the bias of the draws")
    windows = [getattr(each.value, part) for each in record.outcomes]
    groups = np.array_split(np.arange(len(windows)), min(chains, len(windows)))
    ends = [np.cumsum([len(windows[index]) for index in group]) for group in groups]
    count = min(most, *(each[-1] for each in ends))
    draws = np.empty((len(groups), count, windows[0].shape[1]))
    for chain, (group, group_ends) in enumerate(zip(groups, ends, strict=True)):
        for draw, position in enumerate(np.linspace(0, group_ends[-1] - 1, count).round().astype(int)):
            member = group_ends.searchsorted(position, "right")
            draws[chain, draw] = windows[group[member]][position - group_ends[member]]
    return draws


def _dataset(arrays: list[tuple[Variable, Any]], leading: tuple[str, ...], variables: Variables) -> Any:
    """Label arrays for xarray, which would drop one that has a dimension's name, and reads "/" as a path."""
    import xarray

    def dims_of(variable: Variable) -> list[str]:
        named = (*variable.dims, *[None] * len(variable.shape))
        own = (named[axis] or f"{variable.name}_dim_{axis}" for axis in range(len(variable.shape)))
        return [*leading, *own]

    dims = {dim: dim.replace("/", "_") for variable, _ in arrays for dim in dims_of(variable)}
    members, taken = {}, {variable.name for variable, _ in arrays} | {*dims.values()}
    for variable, values in arrays:
        name, attributes = variable.name, {}
        if "/" in name or (leading and name in dims.values()):  # data may serve as a dimension's labels
            name = name.replace("/", "_")
            while name in taken:
                name += "_"
            taken.add(name)
            attributes[ORIGINAL_NAME] = variable.name
            warn(
                f"ArviZ cannot hold a variable named {variable.name!r}, so there it is {name!r}.", UserWarning
            )
        members[name] = [dims[dim] for dim in dims_of(variable)], values, attributes
    dataset = xarray.Dataset(members)
    for dim, new in dims.items():
        first = 0 if dim in leading else variables.first_index
        dataset.coords[new] = variables.coords.get(dim, first + np.arange(dataset.sizes[new]))
    return dataset


def as_arviz(record: Record, found: tuple[Finding, ...], chains: int | None, draws: int | None) -> Any:
    try:
        import arviz
        import xarray
    except ImportError as error:
        raise ImportError("to_arviz needs ArviZ: pip install arviz") from error
    if record.lacks_data and record.needs_data:
        raise ValueError(
            "This fit was stored without the model's data. The priors depend on those data, so without them "
            "PyMC would predict from the prior. Write load(path, target), "
            "or store it with save(path, with_data=True)."
        )
    variables, sizes, leading = record.variables, (chains or _CHAINS, draws or _DRAWS), ("chain", "draw")
    values = window_draws(record, *sizes)
    if len(values) < (chains or 0) or values.shape[1] < (draws or 0):
        warn(
            f"The states that the fit stored give only {len(values)} chains of {values.shape[1]:,} draws. "
            "For more, extend the fit, or raise kept_states and m.",
            UserWarning,
        )
    arrays = [(variable, variables.read(variable.name, values)) for variable in variables.members]
    if (target := record.target) and (deferred := target.deferred):
        later = np.apply_along_axis(target.deferred_at, -1, values)
        arrays += [(variable, deferred.read(variable.name, later)) for variable in deferred.members]
    groups = {
        group: _dataset([each for each in arrays if each[0].group == group], leading, variables)
        for group in dict.fromkeys(variable.group for variable, _ in arrays)
    }
    if "__obs__" in variables.coords:  # Bambi's `predict` reads dims by position, with a factor's levels last
        dims = sorted(variables.coords, key=lambda dim: dim.endswith("__factor_dim"))
        groups["posterior"] = groups["posterior"].transpose(*leading, *dims, ..., missing_dims="ignore")
    bound, limit = bias_of_draws(record)
    attributes = groups["posterior"].attrs
    attributes.update(inference_library="coupled_mcmc", note=_NOTE, tv_bound=bound, tv_upper_limit=limit)
    attributes["cautions"] = "\n".join(map(str, found))
    attributes["caution_kinds"] = " ".join(each.kind for each in found)
    if record.pooling:
        attributes["pooled_over"] = record.pooling
    if all(each.value.sample_stats is not None for each in record.outcomes):
        lp, diverging = np.moveaxis(window_draws(record, *sizes, "sample_stats"), -1, 0)
        stats = {"diverging": diverging > 0} | ({"lp": lp} if record.has_density else {})
        listed = [(Variable(name, ()), each) for name, each in stats.items()]
        groups["sample_stats"] = _dataset(listed, leading, variables)
    # Without its data, PyMC would take them to have changed, and draw what depends on them from the prior.
    for group in "observed_data", "constant_data":
        if arrays := [(each.variable, each.values.copy()) for each in variables.data if each.group == group]:
            groups[group] = _dataset(arrays, (), variables)
    announce(found)
    is_old = arviz.__version__.startswith("0.")
    return arviz.InferenceData(**groups) if is_old else xarray.DataTree.from_dict(groups)
