"""A PyMC model as a target, through PyTensor's numba functions, so that the whole loop stays compiled."""

import math
import pickle
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import cloudpickle
import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc.checks import Floats
from coupled_mcmc.front_ends.constants import probes_around, unmoved
from coupled_mcmc.targets.custom import Target
from coupled_mcmc.targets.variables import Variable, Variables, entry_names

if TYPE_CHECKING:  # it imports PyMC, which is optional
    from coupled_mcmc.front_ends.pymc.graph import Free, Graph

_PROBES = [1.0, 10.0, 100.0, 1e6]
_SAME = 1e-6  # relative; a transform and its inverse lose some digits


def _refuse_nan_data(graph: "Graph") -> None:
    suspects = [name for name in graph.terms if graph.nan_data(name)]
    for name in suspects:
        if all(name in graph.terms_not_finite(x) for x in [graph.start, *probes_around(graph.start, [2.0])]):
            raise ValueError(
                f"the log density of {name} is not finite, because of NaN in {graph.nan_data(name)[0]}; "
                "drop those rows, fill them in, or model them as unknowns"
            )


class PyMCTarget(Target):
    """Its points are PyMC's unconstrained values, which `coordinates` names in order."""

    coordinates: tuple[str, ...] = ()

    def __init__(self, graph: "Graph", shared: Mapping[str, Any] | None = None) -> None:
        """`shared` are the model's own `pm.Data`, which are only watched for changes."""
        from coupled_mcmc.front_ends.pymc.code import Code

        _refuse_nan_data(graph)
        self._code, self._shared = Code(graph), shared or {}
        self._bind(graph)
        self._label(graph)

    def _bind(self, graph: "Graph") -> None:
        """Make the target's functions read the graph's data."""
        for name in "_pickled_graph", "is_constant":
            vars(self).pop(name, None)
        self._graph, names = graph, self.names
        log_density, gradient, self.constrain = self._code.on(graph)
        super().__init__(log_density, gradient, graph.start.size, check_gradient=False)
        self.coordinates, self.names = graph.coordinates, names
        for member in self.user_functions.members:
            member.interpreter.has_unknown_indices = bool(graph.bounds)

    def _label(self, graph: "Graph") -> None:
        """Find what follows from the shapes of the data."""
        members = tuple(
            Variable(name, value.shape, graph.dims.get(name, ()), is_integer=value.dtype.kind in "iub")
            for name, value in self._code.quantities_at_start(graph).items()
        )
        axes = {each.name: list(map(range, each.shape)) for each in members}
        self.names = tuple(entry for name in axes for entry in entry_names(name, axes[name]))
        self.variables = Variables(self.names, members, graph.coords, graph.data)
        self.integer_bounds = self._code.bounds(graph)

    def with_data(self, **values: ArrayLike) -> "PyMCTarget":
        """Return a new target, in which the keyword `values` replace the `pm.Data` of the same names.

        Nothing is compiled again. To change the length of a dim, give all the data that have that dim. The
        dim then loses its labels.
        """
        from coupled_mcmc.front_ends.pymc.data import needs_checking, with_values

        graph, other = with_values(self._graph, values), object.__new__(type(self))
        vars(other).update(vars(self))
        other._shared = {name: each for name, each in self._shared.items() if name not in values}
        if needs_checking(self._graph, graph):
            graph = self._code.checked(graph, list(values))
            _refuse_nan_data(graph)
            other._label(graph)
        other.variables = other.variables.with_data(graph.data)
        other._bind(graph)
        other.user_functions.continue_from(self.user_functions)
        return other

    def check_current(self) -> None:
        values = self._graph.values
        now = {name: shared.get_value(borrow=True) for name, shared in self._shared.items()}
        changed = [name for name in now if not np.array_equal(now[name], values[name], equal_nan=True)]
        if changed:
            raise ValueError(
                f"This target was made before pm.set_data changed {', '.join(changed)}, and still has the "
                f"old data. For the new, use target.with_data({changed[0]}=...), or call from_pymc again."
            )

    def log_density(self, x: ArrayLike) -> float:
        self.check_current()
        return super().log_density(x)

    def gradient(self, x: ArrayLike) -> Floats:
        self.check_current()
        return super().gradient(x)

    @cached_property
    def is_constant(self) -> Any:
        """An indicator that no probe switches is a rare event; an imputed count's known entries are not."""
        graph, is_known, may_switch = self._graph, [], []
        for name, shape, _, is_integer, _ in self.variables.members:
            is_known += [graph.is_data(name)] * math.prod(shape)
            may_switch += [is_integer and f"{name}_unobserved" not in graph.quantities] * math.prod(shape)
        return is_known | (unmoved(self.constrain, graph.start, _PROBES) & np.logical_not(may_switch))

    @property
    def priors_read_data(self) -> bool:  # type: ignore[override]
        return self._graph.priors_read_data()

    @cached_property
    def _pickled_graph(self) -> bytes:
        """Made once, so that a worker knows it again and need not compile it twice."""
        return cloudpickle.dumps(self._graph)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._pickled_graph,)

    def recipe(self, frozen: bool) -> tuple[Any, tuple[Any, ...]]:
        return _unpickle, (self._pickled_graph,)

    def start_shape(self, name: str) -> tuple[int, ...] | None:
        """Values on the unconstrained scale may be named too, as in `model.initial_point()`."""
        shapes = {variable.name: variable.shape for variable in self.variables.members}
        return ({free.value_name: free.value_shape for free in self._graph.free} | shapes).get(name)

    def points_from(self, source: str, values: Mapping[str, Floats], count: int) -> Floats:
        """Deterministics are passed over, since the free variables fix them."""
        graph, points = self._graph, np.tile(self.centre, (count, 1))
        for free in graph.free:  # in the model's order, because bounds may depend on earlier variables
            if free.name in values and free.name not in graph.stand_ins:
                self._place(points, free, values[free.name], source)
            elif free.value_name in values:
                points[:, free.columns] = values[free.value_name].reshape(count, -1)
        for free in graph.free:
            if (name := graph.stand_ins.get(free.name, "")) in values:
                self._solve(points, free, name, values[name])
        return points

    def could_report(self, rows: Floats) -> bool:
        """The free variables lead back to each point, where the Deterministics must be as they were."""
        if self._graph.quantities.keys() <= {free.name for free in self._graph.free}:
            return True
        values = {each.name: self.variables.read(each.name, rows) for each in self.variables.members}
        try:
            again = self.constrained(self.points_from("a fit", values, len(rows)))
        except ValueError:  # a state was rounded onto the edge of its support
            return True
        members, terms = self.variables.members, self._graph.terms
        is_free = np.concatenate([[each.name in terms] * math.prod(each.shape) for each in members])
        with np.errstate(invalid="ignore"):
            is_close = np.isclose(again, rows, _SAME, _SAME * np.nan_to_num(rows.std(axis=0)), equal_nan=True)
        return bool(is_close[is_close[:, is_free].all(axis=1)].all())

    def _solve(self, points: Floats, free: "Free", name: str, value: Floats) -> None:
        """Set one variable in each of the points, so that a quantity that is linear in it has this value."""
        columns, ends = self.variables.locate(name)[0], []
        for level in 0, 1:
            points[:, free.columns] = level
            ends.append(self.constrained(points)[:, columns])
        points[:, free.columns] = (value.reshape(len(points), -1) - ends[0]) / (ends[1] - ends[0])

    def _place(self, points: Floats, free: "Free", value: Floats, source: str) -> None:
        """Set one variable in each of the points, from its values on the model's own scale."""
        if free.is_integer and (value % 1).any():
            raise ValueError(f"{source} must give whole numbers for {free.name}")
        graph, known = self._graph, self.constrained(points)
        inputs = {}
        for each in graph.free:
            if each.name in self.variables:
                inputs[each.name] = self.variables.read(each.name, known)
            else:  # no bounds depend on a variable that is not reported
                inputs[each.name] = np.zeros((len(points), *each.value_shape))
        points[:, free.columns] = graph.unconstrain(free, inputs | {free.name: value})
        if not np.isfinite(points).all():
            raise ValueError(f"{source} puts {free.name} outside its support, or on the edge of it")

    @property
    def centre(self) -> Floats:
        return self._graph.start.copy()

    def transformed(self, x: Floats) -> dict[str, float]:
        values = zip(self.names or (), self.constrain(x), strict=True)
        return {name: value for name, value in values if name.partition("[")[0] in self._graph.terms}

    def why_not_finite(self, x: Floats) -> str:
        names = ", ".join(self._graph.terms_not_finite(x))
        return names and (
            f". At fault: the density of {names}. Check that the data lie in its support, "
            "or give the variables that it depends on an initval"
        )


def _unpickle(stored: bytes) -> PyMCTarget:
    from coupled_mcmc.front_ends.pymc.graph import Graph, read_model

    found = pickle.loads(stored)  # a graph, perhaps without the later fields; or from version 0.2 a model
    return PyMCTarget(Graph(**vars(found)) if isinstance(found, Graph) else read_model(found))


def from_pymc(model: Any = None) -> PyMCTarget:
    """Turn a PyMC model into a target, with a copy of its data. This needs the extra `coupled-mcmc[pymc]`.

    The chains and their starting points are on PyMC's unconstrained scale, in the order of the target's
    `coordinates`, where integer variables come last. Estimates, draws and the argument of any `function` that
    you average are on the constrained scale, in the order of the target's `names`: the free variables, then
    the Deterministics. Integer variables are updated by `WithinGibbs`.

    Parameters
    ----------
    model
        A `pymc.Model`; by default the one whose `with` block is open.

    Returns
    -------
    Target
        Its log density is the model's `logp`, with the Jacobians of the transforms.
        Its `with_data(**values)` gives the posterior for other `pm.Data`.

    Examples
    --------
    >>> import pymc as pm
    >>> with pm.Model():
    ...     tau = pm.HalfNormal("tau")
    ...     target = cm.from_pymc()
    >>> target.names, target.coordinates
    (('tau',), ('tau_log__',))
    """
    try:
        import pymc
    except ImportError as error:
        raise ImportError("from_pymc needs PyMC: pip install 'coupled-mcmc[pymc]'") from error
    if model is not None and not isinstance(model, pymc.Model):
        raise TypeError(f"model must be a pymc.Model, not a {type(model).__name__}")
    model = pymc.modelcontext(model)
    if not model.free_RVs:
        raise ValueError("model has no free variables")
    if "__obs__" in model.coords:
        raise ValueError(
            "This looks like Bambi's inner model. Its intercept is that of centred predictors, and not the "
            "one that Bambi reports or predicts with. Use from_bambi on the Bambi model itself."
        )
    from coupled_mcmc.front_ends.pymc.graph import read_model, shared_data

    return PyMCTarget(read_model(model), shared_data(model))
