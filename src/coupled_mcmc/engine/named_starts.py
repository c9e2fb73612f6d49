"""Starts that are given by name: a dict of values, or the draws of an earlier fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.targets.base import BaseTarget

_MOST_DRAWS = 1000  # of an earlier fit; each must be transformed, and more would vary the starts no further
_MOST_LISTED = 20  # variables, in an error message
_SAMPLE_DIMS = "chain", "draw", "sample"  # ArviZ's; the last is the other two, stacked
ORIGINAL_NAME = "original_name"  # the attribute of a variable that had to be renamed for ArviZ


def _draws_in(dataset: Any) -> dict[str, Floats]:
    """Read evenly spaced draws of each variable from an xarray Dataset, however it has been sliced."""
    sizes = {dim: dataset.sizes[dim] for dim in _SAMPLE_DIMS if dim in dataset.dims}
    if "draw" in sizes:  # so that `sample` is a dimension of the model's own
        sizes.pop("sample", None)
    count = int(np.prod(list(sizes.values())))
    chosen = np.unique(np.linspace(0, count - 1, _MOST_DRAWS).astype(int))
    draws = {}
    for name, variable in dataset.data_vars.items():
        array = variable.variable.set_dims(sizes | dict(variable.sizes)).values
        rows = array.reshape(count, *array.shape[len(sizes) :])
        draws[variable.attrs.get(ORIGINAL_NAME, name)] = rows[chosen]
    return draws


def _from_draws(name: str, draws: Mapping[str, Floats], target: BaseTarget) -> Floats:
    """Turn an earlier fit's draws into points. What the model no longer has is passed over."""
    values = {key: np.asarray(draws[key], float) for key in draws if target.start_shape(key) is not None}
    if not values:
        raise ValueError(f"{name} is a fit that has none of the target's variables")
    for key, each in values.items():
        if each.shape[1:] != target.start_shape(key):
            raise ValueError(f"{name} has {key} of shape {each.shape[1:]}, not {target.start_shape(key)}")
    points = target.points_from(name, values, len(each))
    return points[0] if len(points) == 1 else points


def _from_dict(name: str, start: Mapping[str, Any], target: BaseTarget) -> Floats:
    values = {}
    for key, value in start.items():
        shape = target.start_shape(key)
        if shape is None:
            variables = ", ".join(variable.name for variable in target.variables.members[:_MOST_LISTED])
            raise ValueError(f"{name} names {key!r}, but the target's variables are {variables}")
        try:
            values[key] = np.broadcast_to(np.asarray(value, np.float64), shape)[np.newaxis]
        except (TypeError, ValueError):
            raise ValueError(f"{name}[{key!r}] must be numbers of shape {shape}, not {value!r}") from None
    return target.points_from(name, values, 1)[0]


def as_points(name: str, start: Any, target: BaseTarget) -> Any:
    """Turn a dict into a point, and an earlier fit into rows of points. Anything else comes back as it is."""
    if hasattr(start, "_as_starts"):  # a result of `posterior`
        return _from_draws(name, start._as_starts(_MOST_DRAWS), target)
    if hasattr(start, "to_dataset") and "sample" in getattr(start, "dims", ()) and start.name:
        start = start.to_dataset()  # `arviz.extract` gives a lone variable as an array
    if not isinstance(start, Mapping):
        return start
    fit = getattr(start, "posterior", start)
    if hasattr(fit, "data_vars"):
        return _from_draws(name, _draws_in(fit), target)
    return _from_dict(name, start, target)
