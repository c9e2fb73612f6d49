"""Put new values in place of a PyMC model's `pm.Data`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.front_ends.pymc.graph import Graph


def _like(name: str, value: Any, old: Any, fixed_shape: tuple[int | None, ...]) -> Any:
    """Copy a value into the type that the code was compiled for."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries, which pm.Data cannot hold")
    try:
        array = np.array(value, np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of numbers: {error}") from None
    lengths = zip(fixed_shape, array.shape, strict=False)
    if array.ndim != old.ndim or any(fixed not in (None, length) for fixed, length in lengths):
        raise ValueError(f"{name} has shape {array.shape}, which does not suit the model's {old.shape}")
    with np.errstate(invalid="ignore"):
        converted = np.array(array, old.dtype, order="C")
    if old.dtype.kind != "f" and not np.array_equal(converted, array):
        raise ValueError(
            f"{name} must be whole numbers that fit {old.dtype}, as in the model; "
            "for others, give its pm.Data floats"
        )
    return converted


def _resized_dims(graph: Graph, values: Mapping[str, Any]) -> set[str | None]:
    """The dims whose length changes. All the data along one must agree in it."""
    axes = [(name, axis, dim) for name in values for axis, dim in enumerate(graph.dims.get(name, ())) if dim]
    resized = {
        dim: (name, values[name].shape[axis])
        for name, axis, dim in axes
        if values[name].shape[axis] != graph.values[name].shape[axis]
    }
    for name, axis, dim in axes:
        if dim in resized and values[name].shape[axis] != resized[dim][1]:
            raise ValueError(
                f"{resized[dim][0]} has length {resized[dim][1]} along {dim}, but {name} has "
                f"{values[name].shape[axis]}; give new values for all the data with that dim"
            )
    return set(resized)


def with_values(graph: Graph, given: Mapping[str, Any]) -> Graph:
    checks.known_names("the model's pm.Data", given, graph.values)
    values = graph.values | {
        name: _like(name, value, graph.values[name], graph.inputs[name].type.shape)
        for name, value in given.items()
    }
    resized, data = _resized_dims(graph, values), []
    for each in graph.data:
        if (source := graph.sources.get(each.variable.name, each.variable.name)) in given:
            array = values[source].astype(each.values.dtype)
            each = each._replace(variable=each.variable._replace(shape=array.shape), values=array)
        data.append(each)
    coords = {dim: labels for dim, labels in graph.coords.items() if dim not in resized}
    return replace(graph, values=values, data=tuple(data), coords=coords)


def needs_checking(old: Graph, new: Graph) -> bool:
    """False only if finite floats have replaced others of their shape, and can set no shape or bound."""
    arrays = ((old.values[name], array) for name, array in new.values.items())
    changed = [(before, after) for before, after in arrays if after is not before]
    return bool(new.bounds or new.shapes) or any(
        after.shape != before.shape or after.dtype.kind != "f" or not np.isfinite(after).all()
        for before, after in changed
    )
