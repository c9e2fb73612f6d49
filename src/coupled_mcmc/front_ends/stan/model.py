"""A Stan program as a target."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import compress, groupby
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks, findings
from coupled_mcmc.alerts import warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.findings import Finding
from coupled_mcmc.front_ends.constants import unmoved
from coupled_mcmc.front_ends.stan import calls
from coupled_mcmc.front_ends.stan.data import as_json, given_data
from coupled_mcmc.front_ends.stan.program import BuiltProgram, Program, checked_data
from coupled_mcmc.targets.base import BaseTarget
from coupled_mcmc.targets.variables import Data, Variable, Variables, plain_labels

_INDICES = re.compile(r"(\.\d+)*$")  # of an entry, as in Sigma.2.1
_PROBES = [1.0, 10.0]  # further out, an ODE solver can take minutes
_LONG = 100  # entries of a generated array, beyond which it probably has one for each row of the data
_ROUNDED_BITS = 20


class Labels(NamedTuple):
    coords: dict[str, Any]
    dims: dict[str, tuple[str, ...]]

    def check(self, variables: Mapping[str, Any]) -> None:
        checks.known_names("the program's variables", self.dims, variables)

    def dims_of(self, name: str, shape: tuple[int, ...]) -> tuple[str, ...]:
        dims = self.dims.get(name, ())
        axes = zip(dims, shape, strict=False)
        lengths = tuple(len(self.coords.get(dim, range(length))) for dim, length in axes)
        if len(dims) > len(shape) or lengths != shape[: len(dims)]:
            raise ValueError(
                f"{name} has shape {shape}, which does not suit its dims {dims} and their coords"
            )
        return dims


def _stem(name: str) -> str:
    return _INDICES.sub("", name)


def _layout(
    flat_names: list[str], chosen: Any, integers: Collection[str], labels: Labels
) -> tuple[Variables, Any]:
    """Group some of Stan's entries into arrays. Also give their positions by row; Stan lists by column."""
    names, members, order = [], [], []
    for stem, group in groupby(compress(enumerate(flat_names), chosen), lambda each: _stem(each[1])):
        entries = sorted((tuple(map(int, name[len(stem) :].split(".")[1:])), at) for at, name in group)
        own = [f"{stem}[{','.join(map(str, index))}]" if index else stem for index, _ in entries]
        if math.prod(shape := entries[-1][0]) == len(entries):
            section = "log_likelihood" if stem == "log_lik" else "posterior"
            members.append(Variable(stem, shape, labels.dims_of(stem, shape), stem in integers, section))
        else:  # part of a tuple
            members += [Variable(name, ()) for name in own]
        names += own
        order += [at for _, at in entries]
    return Variables(tuple(names), tuple(members), labels.coords, first_index=1), np.array(order)


def _coordinates(flat_names: list[str]) -> tuple[str, ...]:
    """Number each variable's coordinates in turn. Stan's own names misplace those of an array of vectors."""
    groups = ((stem, list(names)) for stem, names in groupby(flat_names, _stem))
    return tuple(
        f"{stem}_unc__" + f"[{index + 1}]" * (names != [stem])
        for stem, names in groups
        for index in range(len(names))
    )


class StanTarget(BaseTarget):
    """Its points are Stan's unconstrained parameters, which `coordinates` names in order."""

    _entries = calls.log_density, calls.gradient
    _may_be_undefined = True
    first_slice = 4
    coordinates: tuple[str, ...] = ()

    def __init__(
        self,
        program: Program | BuiltProgram,
        data: dict[str, Any],
        failures: Any = None,
        labels: Labels | None = None,
        defers: bool = False,
    ) -> None:
        self._program, self._values, self._labels = program, data, labels or Labels({}, {})
        model, fallback = program.build(data)
        self._stan = model
        self.dimension = model.param_unc_num()
        if not self.dimension:
            raise ValueError("the Stan program has no parameters")
        self.failure_counter = failures or calls.Rejections(model)
        self._words = calls.context_of(model, self.failure_counter)
        self._contexts = self._words.ctypes.data, self._words.ctypes.data
        self._data, self._cache_size = np.array([float(self.dimension)]), calls.cache_size(self.dimension)

        names = model.param_names(include_tp=True, include_gq=True)
        sizes = Counter(map(_stem, names[model.param_num(include_tp=True) :]))
        most = max(_LONG, 2 * self.dimension)
        self._long = [stem for stem, size in sizes.items() if size > most or (stem == "log_lik" and size > 1)]
        is_later = np.array([defers and _stem(name) in self._long for name in names])
        variables, self._order = _layout(names, ~is_later, program.integers, self._labels)
        self._labels.check(dict.fromkeys(map(_stem, names)))
        ignored_bits = _ROUNDED_BITS if is_later.any() else 0
        if is_later.any():
            self.deferred, order = _layout(names, is_later, program.integers, self._labels)
            self._later = calls.quantities_of(model, fallback, order, ignored_bits)
        arrays = {name: each for name, each in data.items() if isinstance(each, np.ndarray)}
        constants = (Data("constant_data", Variable(name, each.shape), each) for name, each in arrays.items())
        self.variables, self.names = variables.with_data(constants), variables.names
        self.coordinates = _coordinates(model.param_unc_names())
        self.constrain = calls.quantities_of(model, fallback, self._order, ignored_bits)

    def with_data(self, **values: Any) -> "StanTarget":
        """Return a new target, in which the keyword `values` replace the data of the same names.

        Nothing is compiled again.
        """
        checks.known_names("the program's data", values, self._program.data_names)
        data = self._values | checked_data(self._program, values)
        return StanTarget(self._program, data, self.failure_counter, self._labels)

    def deferring(self) -> "StanTarget":
        if self.deferred or not self._long:
            return self
        return StanTarget(self._program, self._values, self.failure_counter, self._labels, defers=True)

    @cached_property
    def _parameters(self) -> Any:
        """Their columns among the quantities, in Stan's order."""
        return np.argsort(self._order)[: self._stan.param_num()]

    def deferred_at(self, quantities: Floats) -> Floats:
        return self._later(self._stan.param_unconstrain(quantities[self._parameters]))

    def why_unreported(self, rows: Floats) -> list[Finding]:
        for row in rows:
            try:
                x = self._stan.param_unconstrain(row[self._parameters])
                self._stan.param_constrain(x, include_tp=True, include_gq=True, rng=self._stan.new_rng(0))
            except RuntimeError as error:
                return [findings.generation_failed(self._program.with_line(str(error).strip()))]
        return []

    def __reduce__(self) -> tuple[Any, ...]:
        """Addresses must not outlive the process."""
        return StanTarget, (self._program, self._values, None, self._labels, bool(self.deferred))

    @cached_property
    def is_constant(self) -> Any:
        """An indicator that no probe switches is a rare event, and no constant."""
        return unmoved(self.constrain, self.centre, _PROBES) & ~self.variables.is_integer

    @cached_property
    def signature(self) -> Floats:  # type: ignore[override]
        digest = hashlib.sha256(" ".join([*self._program.words, as_json(self._values)]).encode()).digest()
        return np.frombuffer(digest[:8], np.uint8).astype(float)

    @property
    def interpreted(self) -> bool:
        return "STAN_THREADS=true" not in self._stan.model_info()

    def log_density(self, x: ArrayLike) -> float:
        value = super().log_density(x)
        self.take_findings()  # it was no proposal
        return value

    def take_findings(self) -> list[Finding]:
        count, message = self.failure_counter.take_failures()
        return [findings.rejected_by_stan(count, self._program.with_line(message))] if count else []

    def why_not_finite(self, x: Floats) -> str:
        try:
            self._stan.log_density(np.array(x))
        except RuntimeError as error:
            return f". Stan says: {self._program.with_line(str(error))}"
        return ""

    def transformed(self, x: Floats) -> dict[str, float]:
        return dict(zip((self.names or ())[: self._stan.param_num()], self.constrain(x), strict=False))

    def points_from(self, source: str, values: Mapping[str, Floats], count: int) -> Floats:
        """Transformed parameters and generated quantities are passed over, since the parameters fix them."""
        rows = np.tile(self.constrain(self.centre), (count, 1))
        for name, value in values.items():
            rows[:, self.variables.locate(name)[0]] = value.reshape(count, -1)
        try:
            points = np.array([self._stan.param_unconstrain(row[self._parameters]) for row in rows])
        except RuntimeError as error:
            raise ValueError(
                f"{source} puts a parameter outside its support. If a parameter's bounds depend on other "
                f"parameters, give it a value too. Stan says: {str(error).strip()}"
            ) from None
        if (infinite := np.flatnonzero(~np.isfinite(points).all(axis=0))).size:
            name = self.coordinates[infinite[0]].partition("_unc__")[0]
            raise ValueError(f"{source} puts {name} outside its support, or on the edge of it")
        return points


def from_stan(
    program: str | PathLike[str] | Any,
    data: Any = None,
    *,
    include_paths: str | PathLike[str] | Iterable[str | PathLike[str]] = (),
    coords: Mapping[str, Iterable[Any]] | None = None,
    dims: Mapping[str, str | Sequence[str]] | None = None,
) -> StanTarget:
    """Turn a Stan program into a target. This needs the extra `coupled-mcmc[stan]`, and no C++ compiler.

    The chains and their starting points are on Stan's unconstrained scale, in the order of the target's
    `coordinates`. Results follow its `names`: the parameters, transformed parameters and generated
    quantities.

    Parameters
    ----------
    program
        The program's text, the path of a `.stan` file, or a `bridgestan.StanModel`.
    data
        A dict of numbers, arrays or pandas values, or the path of a JSON file in CmdStan's format. These
        values replace any that a `StanModel` already has.
    include_paths
        Folders in which to find an `#include` that is not beside the file.
    coords, dims
        As for ArviZ: the labels along each dim, and the dims of each variable.

    Returns
    -------
    Target
        Its log density is Stan's `lp__`, and its `with_data(**values)` gives the posterior for other data.

    Examples
    --------
    >>> program = '''data { int n, k; } parameters { real<lower=0, upper=1> p; }
    ...              model { k ~ binomial(n, p); }'''
    >>> target = cm.from_stan(program, {"n": 18, "k": 4})
    >>> cm.posterior(target, precision=0.005, seed=1).summary()[["mean"]].round(2)
       mean
    p  0.25
    """
    given = given_data(data)
    labels = Labels(
        {dim: plain_labels(each) for dim, each in (coords or {}).items()},
        {name: (each,) if isinstance(each, str) else tuple(each) for name, each in (dims or {}).items()},
    )
    folders = [include_paths] if isinstance(include_paths, str | PathLike) else include_paths
    try:
        import bridgestan

        if isinstance(program, bridgestan.StanModel):
            built = BuiltProgram(program)
            target = StanTarget(built, checked_data(built, built.data | given), labels=labels)
            if target.interpreted:
                warn(
                    "This model runs on one core. To use more, build it with STAN_THREADS=true.", UserWarning
                )
            return target
        if not isinstance(program, str | PathLike):
            raise TypeError("program must be Stan code, the path of a .stan file, or a bridgestan.StanModel")
        read = Program(program, [*map(Path, folders)])
    except ImportError as error:
        raise ImportError(
            "from_stan needs BridgeStan and stanli: pip install 'coupled-mcmc[stan]'"
        ) from error
    return StanTarget(read, checked_data(read, given), labels=labels)
