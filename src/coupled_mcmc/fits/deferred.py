"""Quantities that a run does not keep, such as a Stan program's log_lik, computed from the kept states."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.engine.measure import Measure
from coupled_mcmc.fits.record import Record
from coupled_mcmc.targets.variables import Variable

_MOST_FLOATS = 50_000_000  # of them in all; beyond that, each pair uses only some of its states


def _thinned(measure: Measure, stride: int, offset: int) -> tuple[Any, Any]:
    """The rows of every so many of the window's states and of the correction's pairs, and their weights."""
    in_window = len(measure.window_states)
    window = np.arange(in_window)[offset % min(stride, in_window) :: stride]
    pairs = np.arange(in_window, measure.weights.size).reshape(-1, 2)
    correction = pairs[::stride].ravel()
    ratios = in_window / window.size, pairs.size / max(correction.size, 1)
    scale = np.repeat(ratios, [window.size, correction.size])
    rows = np.append(window, correction)
    return rows, measure.weights[rows] * scale


def _extended(measure: Measure, function: Callable[[Floats], Floats], stride: int, offset: int) -> Measure:
    rows, weights = _thinned(measure, stride, offset)
    values = np.array([function(state) for state in measure.states[rows]])
    mean, in_window = weights @ values, rows < len(measure.window_states)
    moments = mean, weights @ np.square(values - mean), weights[in_window] @ values[in_window]
    joined = (np.append(own, new) for own, new in zip(measure[:3], moments, strict=True))
    states = np.hstack([measure.states[rows], values])
    return Measure(next(joined), next(joined), next(joined), states, weights)


def with_deferred(record: Record, names: str | Iterable[str] | None) -> Record:
    """The record with those of `names` added that its target defers; itself if there are none."""
    target, listed = record.target, [names] if isinstance(names, str) else names
    if not (target and (deferred := target.deferred) and isinstance(listed, list | tuple | set)):
        return record
    whole = [each for each in deferred.members if each.name in listed]
    entries = [each for each in listed if each in deferred and each.partition("[")[0] not in listed]
    members = [*whole, *(Variable(name, ()) for name in dict.fromkeys(entries))]
    if not members:
        return record
    columns = deferred.select([each.name for each in members])
    states = sum(each.value.weights.size for each in record.outcomes if each.value)
    stride = math.ceil(states * len(columns) / _MOST_FLOATS)

    def extended(index: int, measure: Measure | None) -> Measure | None:
        return measure and _extended(measure, lambda state: target.deferred_at(state)[columns], stride, index)

    sets = []
    for pairs in record.sets:
        outcomes = [each._replace(value=extended(at, each.value)) for at, each in enumerate(pairs.outcomes)]
        sets.append(replace(pairs, outcomes=outcomes))
    own = record.variables
    names = (*own.names, *(deferred.labels[each] for each in columns))
    constant = np.append(np.broadcast_to(record.constant, len(own.names)), [False] * len(columns))
    variables = replace(own, names=names, members=(*own.members, *members))
    return replace(record, variables=variables, constant=constant, sets=sets)
