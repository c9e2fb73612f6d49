"""A target whose data are drawn afresh for each pair.

Each pair is unbiased for the posterior given its own data, and so their average is unbiased for the mixture
of those posteriors: the cut distribution of Jacob, O'Leary and Atchade (2020), JRSS B 82.
"""

import copy
import pickle
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping, Sized
from typing import Any

import numpy as np

from coupled_mcmc.alerts import NotCompiledWarning
from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.interface import frozen_copy
from coupled_mcmc.numerics.random import Pool
from coupled_mcmc.targets.base import BaseTarget, check_target

DataSets = Callable[[np.random.Generator], Mapping[str, Any]] | Iterable[Mapping[str, Any]]
_SIGNED_DRAWS = 4  # of a function, by which a saved fit knows it again
_MOST_KEPT = 50  # models, of the first data sets of a list
_MOST_YIELDED, _MOST_BYTES = 10_000, 10**9  # of an iterable that has no length
_DATA_KEY = 1  # sets a pair's data apart from its chains' stream
# What it takes from one member, on which the warm-up explores and the diagnostics probe.
_BORROWED = (
    *("dimension", "_entries", "_data", "_cache_size", "_contexts", "_may_be_undefined", "gradient_price"),
    *("names", "constrain", "is_constant", "integer_bounds", "start_shape", "points_from", "transformed"),
    *("failure_counter", "check_near", "confirm", "take_findings", "why_not_finite", "why_unreported"),
    *("coordinates", "priors_read_data", "log_density", "gradient"),
)
_one_at_a_time = threading.Lock()  # neither a user's function nor PyTensor's need be safe across threads


def _sums(values: Mapping[str, Any]) -> Floats:
    """A weighted sum for each array, which tells data sets apart without minding their last digits."""
    flat = (np.asarray(values[name], float).ravel() for name in sorted(values))
    arrays = (np.nan_to_num(each, posinf=1, neginf=-1) for each in flat)
    return np.array([array @ np.sqrt(1 + np.arange(array.size)) for array in arrays])


def _is_shared(data: Any, members: list[Any]) -> bool:
    """Whether an array is the same in every data set, so that ArviZ may be shown it."""
    arrays = (each for member in members for each in member.variables.data if each[:2] == data[:2])
    return sum(np.array_equal(each.values, data.values) for each in arrays) == len(members)


def _as_dict(values: Any) -> Mapping[str, Any]:
    if not hasattr(values, "keys"):
        raise TypeError(f"each data set must be a dict of the model's data, not a {type(values).__name__}")
    return values


def _copies(data: Iterable[Any]) -> list[Any]:
    """Each is copied as it comes, since a generator may refill one table."""
    copies, size = [], 0
    for values in map(_as_dict, data):
        copies.append(copy.deepcopy(values))
        size += 0 if isinstance(data, Sized) else len(pickle.dumps(values))
        if size and (len(copies) > _MOST_YIELDED or size > _MOST_BYTES):
            raise ValueError(
                f"data has yielded {len(copies):,} data sets, and may never end. Pass a list, or else "
                "a function from a numpy Generator to one data set"
            )
    if not copies:
        raise ValueError("data is an empty list")
    return copies


class Pooled(BaseTarget):
    """The average of a model's posteriors over the data sets that a function draws, or that a list holds."""

    first_slice = 4
    coordinates: tuple[str, ...] = ()

    def __init__(self, model: Any, data: DataSets) -> None:
        if not hasattr(check_target("target", model), "with_data"):
            raise TypeError("data needs a target from from_pymc, from_bambi or from_stan")
        is_list = isinstance(data, Iterable) and not (hasattr(data, "keys") or isinstance(data, str))
        if not (callable(data) or is_list):
            raise TypeError(
                "data must be a function from a generator to a dict, or a list of dicts; for one data set, "
                "use target.with_data(...)"
            )
        self._base, self._given = model, frozen_copy(data) if callable(data) else _copies(data)
        if callable(self._given):
            generators = map(np.random.default_rng, [0, *range(_SIGNED_DRAWS)])
            again, *examples = (copy.deepcopy(_as_dict(self._given(each))) for each in generators)
            self.pooling = "a new draw of the data for each pair"
        else:
            again, examples = self._given[0], self._given
            self.data_sets = len(examples)
            self.pooling = f"{len(examples):,} data sets, and errors are conditional on that list"
        self._member = self._made(examples[0])
        if not np.array_equal(_sums(again), _sums(examples[0])):
            raise ValueError(
                "data gave two results from one seed. It must take all its randomness from the generator "
                "that it is given; to go through data sets that you have, pass them as a list"
            )
        vars(self).update({name: getattr(self._member, name) for name in _BORROWED})
        # A model takes far more memory than its data, so those of a long list are made as pairs need them.
        self._members = list(map(self._like_first, examples[:_MOST_KEPT]))
        sums = list(map(_sums, examples))
        self.signature = np.concatenate([self._member.signature, *sums])
        changes = {
            tuple(each != sums[0]) if each.shape == sums[0].shape else (): at for at, each in enumerate(sums)
        }
        examined = list(changes.values())[:_MOST_KEPT]
        unlike = [self._like_first(examples[at]) for at in examined if at >= _MOST_KEPT]
        fixed = (each for each in self._member.variables.data if _is_shared(each, self._members + unlike))
        self.variables = self._member.variables.with_data(fixed)

    def _made(self, values: Mapping[str, Any]) -> Any:
        if not self._base.interpreted:
            return self._base.with_data(**values)
        with warnings.catch_warnings(action="ignore", category=NotCompiledWarning):  # the model has said so
            return self._base.with_data(**values)

    def _like_first(self, values: Mapping[str, Any]) -> Any:
        member = self._made(values)
        if member.names != self.names or member.coordinates != self._member.coordinates:
            changed = sorted(set(member.names) ^ set(self.names or ()))[:1] or ["a parameter"]
            raise ValueError(f"the data sets must give the same quantities, but only some have {changed[0]}")
        return member

    def member(self, turn: int) -> BaseTarget:
        """The model with one data set of the list."""
        if turn < len(self._members):
            return self._members[turn]
        with _one_at_a_time:
            return self._like_first(self._given[turn])

    def for_pair(self, seed: Pool, turn: int) -> BaseTarget:
        if not callable(self._given):
            return self.member(turn)
        generator = np.random.default_rng([_DATA_KEY, *seed.pool.tolist()])
        with _one_at_a_time:
            return self._like_first(_as_dict(self._given(generator)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Pooled, (self._base, self._given)

    @property
    def centre(self) -> Floats:
        return self._member.centre

    @property
    def interpreted(self) -> bool:
        return self._member.interpreted


def pooled(target: Any, data: DataSets | None) -> Any:
    """The target of a call that may have been given `data`."""
    if data is not None and hasattr(target, "for_tables"):  # Bambi's
        target, data = target.for_tables(None if callable(data) or hasattr(data, "keys") else _copies(data))
    return target if data is None else Pooled(target, data)
