"""A PyMC model's functions, compiled once for all its data sets."""

import math
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
import pymc
import pytensor
from pymc.logprob.utils import ParameterValueError
from pymc.pytensorf import rewrite_pregrad

from coupled_mcmc.alerts import NotCompiledWarning
from coupled_mcmc.checks import Floats
from coupled_mcmc.front_ends.constants import probes_around
from coupled_mcmc.front_ends.pymc.graph import Graph
from coupled_mcmc.functions.interface import PointFunction, Precompiled, compile_along, outcome
from coupled_mcmc.numerics.jit import seldom_collecting
from coupled_mcmc.targets.custom import Target
from coupled_mcmc.targets.optimisation import climb
from coupled_mcmc.targets.surface import Surface


def _compile(graph: Graph, output: Any) -> Precompiled:
    """A function that numba can absorb, unless PyTensor had to leave some operation to Python."""

    def in_mode(mode: Any) -> Any:
        inputs = [graph.point, *graph.inputs.values()]
        return pymc.compile(inputs, [output], mode=mode, on_unused_input="ignore")

    with warnings.catch_warnings(record=True) as caught, seldom_collecting():
        warnings.simplefilter("always")
        try:
            function = in_mode("NUMBA")
            in_python = [str(each.message) for each in caught if "object mode" in str(each.message)]
            if in_python:  # numba will call it, not a private copy, so rounding would follow the cache
                with pytensor.config.change_flags(numba__cache=False):
                    function = in_mode("NUMBA")
            compiled = Precompiled(function.vm.jit_fn, graph.arrays, obstacle="".join(in_python[:1]))
            compiled.compile()
        except Exception as error:  # numba raises many unrelated types for code that it cannot handle
            function = in_mode(pytensor.compile.Mode(linker="cvm", optimizer="fast_run"))
            obstacle = f"PyTensor has no working numba code for some operation ({type(error).__name__})"
            compiled = Precompiled(function, obstacle=obstacle)
    return compiled


def _on_data(compiled: Precompiled, arrays: tuple[Any, ...]) -> PointFunction:
    return compile_along(lambda x: compiled(x, arrays)[0])


def _compile_gradient(graph: Graph, log_density: Any) -> Precompiled | None:
    """None if there is none, or it is NaN all over, as when a `switch` hides NaN data from the density."""
    try:
        gradient = _compile(graph, pytensor.grad(log_density, graph.point, disconnected_inputs="ignore"))
    except (NotImplementedError, pytensor.gradient.NullTypeGradError):
        return None
    points = [graph.start, *probes_around(graph.start, [1.0])]
    values = (outcome(_on_data(gradient, graph.arrays), x) for x in points)
    is_usable = any(isinstance(each, Exception) or np.isfinite(each).all() for each in values)
    return gradient if is_usable else None


def _in_one_turn(log_density: PointFunction, gradient: PointFunction | None, graph: Graph) -> PointFunction:
    """Make a density that is periodic in some angles proper, or chains whole turns apart would never meet.

    Each turn away from a mode gets a far smaller constant weight, which leaves the law of the angles exact.
    """
    angles, start, turn = graph.angles, graph.start, 2 * math.pi
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NotCompiledWarning)  # the target itself will say so
        periodic = Target(log_density, gradient, start.size, check_gradient=False)
    mode = climb(Surface(periodic), start + 0.1)[angles]  # the start itself may be the lowest point
    centre = mode - turn * np.rint((mode - start[angles]) / turn)
    return compile_along(lambda x: log_density(x) - 30 * np.abs(np.rint((x[angles] - centre) / turn)).sum())


class Code:
    """Its methods take a graph that differs from the first one only in its data."""

    def __init__(self, graph: Graph) -> None:
        quantities = list(graph.quantities.values())
        self._terms_in_python = graph.in_python(list(graph.terms.values()))
        self._quantities_in_python = graph.in_python(quantities)
        self._shapes = graph.in_python(list(graph.shapes.values()))
        self._bounds = graph.in_python(list(graph.bounds.values()))
        self._check_indices(graph)

        log_density = rewrite_pregrad(pytensor.tensor.add(0.0, *graph.terms.values()))
        self._gradient = _compile_gradient(graph, log_density)
        self._log_density = _compile(graph, log_density)
        flat = pytensor.tensor.concatenate([each.astype("float64").ravel() for each in quantities])
        self._quantities = _compile(graph, flat)

    def on(self, graph: Graph) -> tuple[PointFunction, PointFunction | None, PointFunction]:
        """The log density, its gradient and the reported quantities, as functions of the point alone."""
        log_density = _on_data(self._log_density, graph.arrays)
        gradient = _on_data(self._gradient, graph.arrays) if self._gradient else None
        if graph.angles.size:
            log_density = _in_one_turn(log_density, gradient, graph)
        return log_density, gradient, _on_data(self._quantities, graph.arrays)

    def _check_indices(self, graph: Graph) -> None:
        with suppress(ParameterValueError, np.linalg.LinAlgError):  # the warm-up can find a better start
            self._terms_in_python(graph.start, *graph.arrays)
        self.quantities_at_start(graph)

    def quantities_at_start(self, graph: Graph) -> dict[str, Any]:
        values = self._quantities_in_python(graph.start, *graph.arrays)
        return dict(zip(graph.quantities, map(np.asarray, values), strict=True))

    def bounds(self, graph: Graph) -> Floats:
        """[integer coordinate, lower or upper]"""
        return np.hstack([np.empty((2, 0)), *self._bounds(graph.start, *graph.arrays)]).T

    def checked(self, graph: Graph, names: list[str]) -> Graph:
        """Fit the free variables to data that are new under these names, and try the model on them."""
        try:
            starts = {each.name: graph.start[each.columns].reshape(each.value_shape) for each in graph.free}
            for name, shape in zip(graph.shapes, self._shapes(graph.start, *graph.arrays), strict=True):
                starts[name] = np.resize(starts[name], shape)
            graph = graph.laid_out(starts)
            lower, upper = self.bounds(graph).T
            integers = graph.start[graph.start.size - lower.size :]
            np.clip(integers, lower, upper, out=integers)
            self._check_indices(graph)
        except (ValueError, IndexError, AssertionError) as error:
            shapes = ", ".join(f"{name} of shape {graph.values[name].shape}" for name in names)
            raise ValueError(
                f"the model does not work with {shapes}: {str(error).partition(chr(10))[0].rstrip('.')}. "
                "Give new values for all the data that share a length, and keep indices in range"
            ) from None
        return graph
