"""The shapes, dims and coords of the named arrays that a target's flat vector of quantities holds."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, product
from typing import Any, NamedTuple

import numpy as np

from coupled_mcmc.checks import Floats

_ENTRY = re.compile(r"(.+)\[(\d+(?:, ?\d+)*)\]")  # such as z[0, 2]


class Variable(NamedTuple):
    name: str
    shape: tuple[int, ...]
    dims: tuple[str | None, ...] = ()  # of its first axes
    is_integer: bool = False
    group: str = "posterior"  # ArviZ's; or log_likelihood


class Data(NamedTuple):
    """An array that a model was fitted to."""

    group: str  # ArviZ's: observed_data or constant_data
    variable: Variable
    values: Any


def entry_names(name: str, axes: Sequence[Sequence[Any]]) -> list[str]:
    """One for each entry of an array, given the labels along each of its axes."""
    return [f"{name}[{', '.join(map(str, labels))}]" if labels else name for labels in product(*axes)]


def plain_labels(labels: Iterable[Any]) -> Any:
    """One axis, even of tuples; and text as a plain array, which a file can hold."""
    import pandas as pd  # which is slow to load

    array = pd.Index(list(labels), tupleize_cols=False).to_numpy()
    return array.astype(str) if all(isinstance(each, str) for each in array) else array


def _arrays_among(names: Sequence[str]) -> Iterator[Variable]:
    """Consecutive names that count through a whole array, as z[0] and z[1] do, are one variable."""
    taken = set(names)
    for stem, group in groupby(names, lambda name: match[1] if (match := _ENTRY.fullmatch(name)) else None):
        members = list(group)
        if stem is not None and stem not in taken:
            indices = [tuple(map(int, name[len(stem) + 1 : -1].split(","))) for name in members]
            shape = tuple(index + 1 for index in indices[-1])
            if math.prod(shape) == len(indices) and indices == list(np.ndindex(*shape)):
                taken.add(stem)
                yield Variable(stem, shape)
                continue
        yield from (Variable(name, ()) for name in members)


@dataclass(frozen=True, eq=False)
class Variables:
    names: tuple[str, ...]  # of the quantities, with positions: z[0]
    members: tuple[Variable, ...]
    coords: dict[str, Any] = field(default_factory=dict)  # for each dim that has labels, an array of them
    data: tuple[Data, ...] = ()
    first_index: int = 0  # along an axis without labels; Stan counts from 1

    @classmethod
    def from_names(cls, names: Sequence[str] | None, size: int) -> "Variables":
        names = names or entry_names("x", [range(size)])
        return cls(tuple(names), tuple(_arrays_among(names)))

    def with_data(self, data: Iterable[Data]) -> "Variables":
        return replace(self, data=tuple(data))

    @cached_property
    def is_integer(self) -> Any:
        """For each quantity, whether its variable's type is an integer one."""
        sizes = [math.prod(each.shape) for each in self.members]
        return np.repeat([each.is_integer for each in self.members], sizes).astype(bool)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """`names`, with coords in place of positions where they tell the entries apart: z[Aitkin]."""
        labels = list(self.names)
        for variable in self.members:
            if variable.dims:
                dims = (*variable.dims, *[None] * len(variable.shape))
                axes = list(map(self._labels_along, dims, variable.shape))
                labels[self._layout[variable.name][0]] = entry_names(variable.name, axes)
        return tuple(labels)

    def _labels_along(self, dim: str | None, length: int) -> Sequence[Any]:
        coords = np.asarray(self.coords.get(dim or "", ()))
        labels = np.datetime_as_string(coords, "auto") if coords.dtype.kind == "M" else coords
        return list(labels) if len(labels) == len(set(map(str, labels))) == length else range(length)

    @cached_property
    def _layout(self) -> dict[str, tuple[slice, tuple[int, ...]]]:
        layout, first = {}, 0
        for variable in self.members:
            size = math.prod(variable.shape)
            layout[variable.name] = slice(first, first + size), variable.shape
            first += size
        return layout

    @cached_property
    def _positions(self) -> dict[str, int]:
        """With whole numbers as coords, z[1] is the row that a summary shows, and not the second."""
        return {name: index for listed in (self.names, self.labels) for index, name in enumerate(listed)}

    def __contains__(self, name: str) -> bool:
        return name in self._layout or name in self._positions

    def locate(self, name: str) -> tuple[slice, tuple[int, ...]]:
        """The columns and the shape of a variable, or of one entry."""
        if name in self._layout:
            return self._layout[name]
        if name not in self._positions:
            raise KeyError(f"there is no {name!r}; the variables are {', '.join(list(self._layout)[:20])}")
        return slice(self._positions[name], self._positions[name] + 1), ()

    def _columns_of(self, name: str) -> Sequence[int]:
        """The columns of a variable or an entry; or of all with this stem, as rate[north] has."""
        entries = (index for index, each in enumerate(self.names) if each.startswith(f"{name}["))
        stems = [] if name in self else list(entries)
        return stems or range(len(self.names))[self.locate(name)[0]]

    def select(self, names: str | Iterable[str] | None) -> list[int]:
        """The columns of some variables or entries. As in ArviZ, "~z" leaves z out; by itself, out of all."""
        if names is None:
            return list(range(len(self.names)))
        listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
        if not listed or not all(isinstance(name, str) for name in listed):
            raise TypeError(f"quantities are chosen by name, such as {self.names[0]!r}, not by {names!r}")
        negated = [name for name in listed if name.startswith("~") and name not in self]
        chosen = [index for name in listed if name not in negated for index in self._columns_of(name)]
        left_out = {index for name in negated for index in self._columns_of(name[1:])}
        if not (columns := [index for index in chosen or self.select(None) if index not in left_out]):
            raise ValueError(f"{listed} leaves no quantity")
        return columns

    def read(self, name: str, quantities: Floats) -> Any:
        """A variable in its own shape and type, from the last axis of `quantities`."""
        columns, shape = self.locate(name)
        values = quantities[..., columns].reshape((*quantities.shape[:-1], *shape))
        if self.is_integer[columns].all() and np.isfinite(values).all():
            values = values.astype(np.int64)
        return values[()]
