"""A PyMC model as PyTensor expressions of one vector and of its `pm.Data`. Any other data are frozen.

Only the model's log density and Deterministics are read. PyMC's own ways of copying or freezing a whole
model refuse many that it samples, such as any with an `initval`.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pytensor
import pytensor.tensor as pt
from pymc.logprob.transforms import CircularTransform
from pymc.logprob.utils import ParameterValueError
from pytensor.compile import SharedVariable
from pytensor.graph import Constant, ancestors, clone_replace, rewrite_graph
from pytensor.tensor.random.type import RandomType
from scipy.sparse import issparse

from coupled_mcmc.checks import Floats
from coupled_mcmc.front_ends.pymc.integers import bounds_of
from coupled_mcmc.front_ends.pymc.labels import read_coords, read_data, read_dims, read_sources
from coupled_mcmc.targets.variables import Data, entry_names

_LARGEST_WHOLE = 2.0**53  # that a float holds exactly


class Free(NamedTuple):
    """A free variable, and the way from its own scale to the unconstrained one."""

    name: str
    value_name: str  # such as tau_log__
    value_shape: tuple[int, ...]
    columns: slice  # of the point
    constrained: Any  # a symbolic input
    unconstrained: Any  # an expression of those inputs
    is_integer: bool = False
    is_angle: bool = False


@dataclass(frozen=True)
class Graph:
    point: Any  # the symbolic vector of unconstrained values
    start: Floats
    coordinates: tuple[str, ...]
    angles: Any  # the positions of the coordinates in which the density is periodic
    terms: dict[str, Any]  # of the log density, by variable
    quantities: dict[str, Any]  # the free variables, then the Deterministics
    free: tuple[Free, ...]
    dims: dict[str, tuple[str | None, ...]]
    coords: dict[str, Any]
    data: tuple[Data, ...]
    inputs: dict[str, Any] = field(default_factory=dict)  # a symbolic one for each pm.Data
    values: dict[str, Any] = field(default_factory=dict)  # of those
    sources: dict[str, str] = field(default_factory=dict)  # the input that holds each observed variable
    shapes: dict[str, Any] = field(default_factory=dict)  # of the free variables that depend on the inputs
    bounds: dict[str, Any] = field(default_factory=dict)  # of the integer variables: [lower or upper, entry]
    # Quantities that are reported in place of a free variable, in which they are linear.
    stand_ins: dict[str, str] = field(default_factory=dict)

    @property
    def arrays(self) -> tuple[Any, ...]:
        return tuple(self.values.values())

    def laid_out(self, starts: Mapping[str, Floats]) -> "Graph":
        """Give the free variables the shapes and the starts of these arrays, with the integer ones last."""
        ordered, free, first = _integers_last(self.free), {}, 0
        for each in ordered:
            start = starts[each.name]
            free[each.name] = each._replace(value_shape=start.shape, columns=slice(first, first + start.size))
            first += start.size
        axes = {each.value_name: list(map(range, starts[each.name].shape)) for each in ordered}
        return replace(
            self,
            free=tuple(free[each.name] for each in self.free),
            start=np.concatenate([starts[each.name].ravel() for each in ordered]),
            coordinates=tuple(label for name in axes for label in entry_names(name, axes[name])),
            angles=np.flatnonzero([each.is_angle for each in ordered for _ in starts[each.name].flat]),
        )

    def unconstrain(self, variable: Free, values: dict[str, Floats]) -> Floats:
        """[row, coordinate] of one variable, from as many rows of every free variable's own values."""
        inputs = [*(each.constrained for each in self.free), *self.inputs.values()]
        function = _in_python(inputs, [variable.unconstrained])
        rows = zip(*(values[each.name] for each in self.free), strict=True)
        return np.array([function(*row, *self.arrays)[0].ravel() for row in rows])

    def in_python(self, outputs: list[Any]) -> Callable[..., list[Any]]:
        """A function of the point and the arrays. It checks every index, unlike PyTensor's numba code."""
        inputs = [self.point, *self.inputs.values()]
        plain = _in_python(inputs, outputs)

        def evaluate(*arguments: Any) -> list[Any]:
            try:
                return plain(*arguments)
            except np.exceptions.AxisError:  # PyMC sums a scalar along an axis in CAR, until a rewrite
                return _in_python(inputs, outputs, "fast_run")(*arguments)

        return evaluate

    def evaluate(self, outputs: list[Any], x: Floats) -> list[Any]:
        return self.in_python(outputs)(x, *self.arrays)

    def is_data(self, name: str) -> bool:
        """Whether a quantity is free of the parameters."""
        return self.point not in ancestors([self.quantities[name]])

    def priors_read_data(self) -> bool:
        priors = [self.terms[each.name] for each in self.free if each.name in self.terms]
        return not set(self.inputs.values()).isdisjoint(ancestors(priors))

    def terms_not_finite(self, x: Floats) -> list[str]:
        names = []
        for name, term in self.terms.items():
            try:
                if not np.isfinite(self.evaluate([term], x)[0]):
                    names.append(name)
            except (ParameterValueError, np.linalg.LinAlgError):
                names.append(name)
        return names

    def nan_data(self, name: str) -> list[str]:
        """Describe the arrays with NaN in one term. A lone NaN is how PyMC's own formulas mark a misfit."""
        sources = list(ancestors([self.terms[name]]))
        arrays = [(each.name, each.data) for each in sources if isinstance(each, pt.TensorConstant)]
        arrays += [(label, self.values[label]) for label, each in self.inputs.items() if each in sources]
        return [
            f"the data {label!r}" if label else f"an array of shape {array.shape}"
            for label, array in arrays
            if (label or array.size > 1) and np.isnan(array.data if issparse(array) else array).any()
        ]


def _in_python(inputs: list[Any], outputs: list[Any], optimizer: str = "None") -> Callable[..., list[Any]]:
    mode = pytensor.compile.Mode(linker="py", optimizer=optimizer)
    return np.errstate(all="ignore")(pytensor.function(inputs, outputs, mode=mode, on_unused_input="ignore"))


def _integers_last(free: Sequence[Free]) -> list[Free]:
    return sorted(free, key=lambda each: each.is_integer)


def _has_dims(variable: Any) -> bool:
    return hasattr(variable.type, "dims")  # as those of `pymc.dims` do


def _as_tensor(variable: Any) -> Any:
    return variable.values if _has_dims(variable) else variable


def _like(value: Any, tensor: Any) -> Any:
    if _has_dims(value):
        from pytensor.xtensor import as_xtensor  # which warns that it is experimental

        tensor = as_xtensor(tensor, dims=value.type.dims)
    return value.type.filter_variable(tensor)


def _is_random(output: Any) -> bool:
    return any(isinstance(each.type, RandomType) for each in ancestors([output]))


def _simplified(output: Any) -> Any:
    """Perhaps only the shape of a draw is used, and then the draw goes."""
    if not _is_random(output):
        return output
    return rewrite_graph(clone_replace(output), include=("ShapeOpt", "canonicalize"))  # on the same inputs


def _without_randomness(name: str, output: Any, remedy: str) -> Any:
    if _is_random(output := _simplified(output)):
        raise ValueError(f"{name} draws random numbers, so the parameters do not fix its value; {remedy}")
    return output


def _start_of(model: Any, value: Any, start: Floats) -> Floats:
    """PyMC's default is not finite for some transforms: an ordered vector starts with ties."""
    variable = model.values_to_rvs[value]
    if not np.isfinite(start).all() and model.rvs_to_initial_values.get(variable) is not None:
        raise ValueError(
            f"the initval of {variable.name} is not inside its support, as {value.name} is {start} there; "
            "give an initval strictly inside it, or none"
        )
    return np.nan_to_num(np.asarray(start, np.float64), nan=0, posinf=0, neginf=0)


def _frozen(shared: Any) -> Any:
    constant: Constant = shared.type.make_constant(shared.get_value(), name=shared.name)
    return shared.type.filter_variable(constant)


def _substitute(outputs: list[Any], replacements: dict[Any, Any]) -> Any:
    """The outputs with these replacements, with any other data frozen, and as plain tensors throughout."""
    for source in ancestors(outputs):
        if isinstance(source, SharedVariable) and not isinstance(source.type, RandomType):
            replacements = {source: _frozen(source)} | replacements
    frozen: Any = clone_replace(outputs, replacements)
    if any(map(_has_dims, ancestors(frozen))):  # asking for it before it is registered breaks `pymc.dims`
        frozen = rewrite_graph(frozen, include=("lower_xtensor",))
    return frozen


def shared_data(model: Any) -> dict[str, Any]:
    """The model's `pm.Data`, by name."""
    named = model.named_vars.items()
    shared = ((name, each) for name, each in named if isinstance(each, SharedVariable))
    return {name: each for name, each in shared if isinstance(each.type, pt.TensorType)}


def _read_inputs(model: Any) -> tuple[dict[str, Any], dict[Any, Any]]:
    """Make an input for each `pm.Data`. Also give what replaces those, and the lengths of their dims."""
    inputs, replacements = {}, {}
    for name, shared in shared_data(model).items():
        inputs[name] = replacements[shared] = shared.type(name)
        for axis, dim in enumerate(model.named_vars_to_dims.get(name, ())):
            length = model.dim_lengths.get(dim)
            if isinstance(length, SharedVariable) and length.get_value() == shared.get_value().shape[axis]:
                replacements.setdefault(length, inputs[name].shape[axis].astype(length.type.dtype))
    return inputs, replacements


def _unconstrained(model: Any, variable: Any) -> Any:
    transform = model.rvs_to_transforms[variable]
    return _as_tensor(variable if transform is None else transform.forward(variable, *variable.owner.inputs))


def _read_free(model: Any, data: dict[Any, Any]) -> tuple[Free, ...]:
    """They have no shapes or columns yet."""
    variables = [model.values_to_rvs[value] for value in model.value_vars]
    inputs = [pt.tensor(dtype="float64", shape=each.type.shape) for each in variables]
    given_for = zip(variables, inputs, strict=True)
    standing_in = {each: _like(each, given.astype(each.dtype)) for each, given in given_for}
    outputs = _substitute([_unconstrained(model, each).copy() for each in variables], data | standing_in)
    free = []
    for variable, value, given, output in zip(variables, model.value_vars, inputs, outputs, strict=True):
        is_angle = isinstance(model.rvs_to_transforms[variable], CircularTransform)
        is_integer = np.dtype(value.dtype).kind != "f"
        free.append(Free(variable.name, value.name, (), slice(0), given, output, is_integer, is_angle))
    return tuple(free)


def _of_data(expression: Any, data: dict[Any, Any]) -> Any:
    """An expression in terms of the inputs alone; None if it needs a random variable."""
    expression = _simplified(_substitute([pt.as_tensor(expression).copy()], data)[0])
    return None if _is_random(expression) else expression


def _read_shapes(model: Any, inputs: Mapping[str, Any], data: dict[Any, Any]) -> dict[str, Any]:
    """The unconstrained shapes that follow the data. The others stay constants, which makes faster code."""
    shapes = {}
    for variable in model.free_RVs:
        if variable.ndim and data.keys() & ancestors([variable]):
            shape = _of_data(_unconstrained(model, variable).shape, data)
            if shape is not None and set(inputs.values()).intersection(ancestors([shape])):
                shapes[variable.name] = shape
    return shapes


def _slice_point(
    model: Any, graph: Graph, data: dict[Any, Any]
) -> tuple[dict[Any, Any], dict[str, Any], dict[str, Any]]:
    """Give each value variable its part of the point. Also return the integers' bounds, and their penalties.

    An integer is rounded, and so every kernel is valid for it. It is clipped too, since it may be an index.
    """
    replacements, bounds, penalties, first = {}, {}, {}, 0
    for each in _integers_last(graph.free):
        variable, shape = model[each.name], each.value_shape
        if each.name in graph.shapes:
            shape = tuple(graph.shapes[each.name][axis] for axis in range(len(shape)))
        size = math.prod(shape)
        entries = graph.point[first : first + size].reshape(shape) if shape else graph.point[first]
        first += size
        if each.is_integer:
            low, high = (_of_data(bound, data) for bound in bounds_of(variable, _LARGEST_WHOLE))
            lower = pt.full(shape, -_LARGEST_WHOLE if low is None else low, "float64")
            upper = pt.full(shape, _LARGEST_WHOLE if high is None else high, "float64")
            whole = pytensor.gradient.disconnected_grad(pt.round(entries))
            entries = pt.clip(whole, lower, upper)
            bounds[each.name] = pt.stack([lower.ravel(), upper.ravel()])
            penalties[each.name] = pt.switch(pt.all(pt.eq(entries, whole)), 0.0, -np.inf)
        value = model.rvs_to_values[variable]
        replacements[value] = _like(value, entries.astype(value.dtype))
    return replacements, bounds, penalties


def _random_variables(model: Any) -> list[Any]:
    """Each once. PyMC's predictive sampling appends to `observed_RVs` whatever the draws list as observed."""
    return [each for each in dict.fromkeys(model.basic_RVs) if each in model.rvs_to_values]


def read_model(model: Any, reported: Mapping[str, Any] | None = None) -> Graph:
    """`reported` are expressions of the model's variables: by default the free ones and Deterministics."""
    initial_point, (inputs, data) = model.initial_point(random_seed=0), _read_inputs(model)
    starts = {
        model.values_to_rvs[value].name: _start_of(model, value, initial_point[value.name])
        for value in model.value_vars
    }
    shapes, size = _read_shapes(model, inputs, data), sum(each.size for each in starts.values())
    graph = Graph(
        point=pt.tensor("point", dtype="float64", shape=(None if shapes else size,)),
        start=np.empty(0),
        coordinates=(),
        angles=None,
        terms={},
        quantities={},
        free=_read_free(model, data),
        dims=read_dims(model),
        coords=read_coords(model),
        data=read_data(model),
        inputs=inputs,
        values={name: np.array(each.get_value(), order="C") for name, each in shared_data(model).items()},
        sources=read_sources(model, inputs),
        shapes=shapes,
    ).laid_out(starts)

    factors = [*_random_variables(model), *model.potentials]
    reported = reported or {each.name: each for each in [*model.free_RVs, *model.deterministics]}
    outputs = [_as_tensor(term).sum() for term in model.logp(factors, sum=False)]
    outputs += map(_as_tensor, model.replace_rvs_by_values(list(reported.values())))
    parts, bounds, penalties = _slice_point(model, graph, data)
    outputs = _substitute(outputs, data | parts)

    terms, quantities = {}, {}
    for name, term in zip((each.name for each in factors), outputs, strict=False):
        remedy = "use all the data in place of a Minibatch, and a likelihood in place of a Simulator"
        term = _without_randomness(f"the log density of {name}", term, remedy)
        terms[name] = term + penalties[name] if name in penalties else term
    for name, quantity in zip(reported, outputs[len(factors) :], strict=True):
        remedy = "remove it, or put its conditional mean in its place"
        quantities[name] = _without_randomness(f"the Deterministic {name}", quantity, remedy)
    return replace(graph, terms=terms, quantities=quantities, bounds=bounds)
