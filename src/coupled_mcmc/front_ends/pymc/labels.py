"""What ArviZ shows of a PyMC model beside its draws: dims, coords and data."""

import warnings
from collections.abc import Collection
from typing import Any

import numpy as np
from pymc.backends.arviz import find_constants, find_observations
from pytensor.graph import ancestors

from coupled_mcmc import checks
from coupled_mcmc.targets.variables import Data, Variable, plain_labels


def read_dims(model: Any) -> dict[str, tuple[str | None, ...]]:
    return {name: tuple(dims) for name, dims in model.named_vars_to_dims.items()}


def read_coords(model: Any) -> dict[str, Any]:
    coords = {dim: labels for dim, labels in model.coords.items() if labels is not None}
    texts = [label for labels in coords.values() for label in labels if isinstance(label, str)]
    checks.printable("the model's names and coords", [*model.named_vars, *model.coords, *texts])
    return {dim: plain_labels(labels) for dim, labels in coords.items()}


def read_sources(model: Any, names: Collection[str]) -> dict[str, str]:
    """For each variable that observes one of these `pm.Data`, its name."""
    observed = [each for each in model.observed_RVs if each in model.rvs_to_values]
    return {
        each.name: str(source.name)
        for each in observed
        for source in ancestors([model.rvs_to_values[each]])
        if source.name in names
    }


def read_data(model: Any) -> tuple[Data, ...]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # that an observed expression is left out
        groups = {"observed_data": find_observations(model), "constant_data": find_constants(model)}
    dims = read_dims(model)
    arrays = ((group, name, np.array(value)) for group in groups for name, value in groups[group].items())
    return tuple(
        Data(group, Variable(name, array.shape, dims.get(name, ())), array)
        for group, name, array in arrays
        if not array.dtype.hasobject  # as a sparse matrix has
    )
