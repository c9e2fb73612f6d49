"""Turn models that differ only in their constants into one model with data, which is compiled once.

Bambi writes its design matrices into the model as constants.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from pytensor.graph import FunctionGraph
from pytensor.tensor import TensorConstant

from coupled_mcmc.front_ends.constants import probes_around
from coupled_mcmc.front_ends.pymc.graph import Graph

Slot = tuple[int, int]  # an operation's place in the graph, and that of its input
_UNLIKE = (
    "table {} gives another model than the first; all tables must have the same rows, categories and groups"
)


def _outputs(graph: Graph) -> list[Any]:
    return [*graph.terms.values(), *graph.quantities.values()]


def _operations(graph: Graph) -> list[Any]:
    return FunctionGraph(outputs=_outputs(graph), clone=False).toposort()


def _constants(operations: list[Any]) -> dict[Slot, Any]:
    inputs = (((at, i), each) for at, node in enumerate(operations) for i, each in enumerate(node.inputs))
    return {slot: each.data for slot, each in inputs if isinstance(each, TensorConstant)}


def _as_inputs(graph: Graph, operations: list[Any], names: dict[Slot, str]) -> Graph:
    new: dict[Any, Any] = {}
    inputs = {name: operations[at].inputs[index].type(name) for (at, index), name in names.items()}
    for at, node in enumerate(operations):
        given = [
            inputs[names[at, i]] if (at, i) in names else new.get(each, each)
            for i, each in enumerate(node.inputs)
        ]
        new |= dict(zip(node.outputs, node.clone_with_new_inputs(given).outputs, strict=True))
    terms = {name: new.get(each, each) for name, each in graph.terms.items()}
    quantities = {name: new.get(each, each) for name, each in graph.quantities.items()}
    return replace(graph, terms=terms, quantities=quantities, inputs=inputs)


def with_differing_constants_as_data(graphs: Iterable[Graph]) -> tuple[Graph, list[dict[str, Any]]]:
    """Give the first graph an input for each constant that differs. Also return each graph's values."""
    first, *others = graphs
    operations, constants = _operations(first), []
    for index, graph in enumerate([first, *others]):
        own = _operations(graph) if index else operations
        constants.append(_constants(own))
        shapes = [{slot: array.shape for slot, array in constants[at].items()} for at in (0, -1)]
        labels = [
            {dim: list(each) for dim, each in one.coords.items() if dim != "__obs__"}
            for one in (first, graph)
        ]
        if shapes[0] != shapes[1] or labels[0] != labels[1]:
            raise ValueError(_UNLIKE.format(index))

    names: dict[Slot, str] = {}
    by_content: dict[Any, str] = {}  # one array is often used in several places
    for slot, array in constants[0].items():
        if len(set(content := tuple(each[slot].tobytes() for each in constants))) > 1:
            key = content, array.dtype, array.shape
            names[slot] = by_content.setdefault(key, f"constant_{len(by_content)}")
    values = [{name: np.array(each[slot], order="C") for slot, name in names.items()} for each in constants]
    shared = (
        each
        for at, each in enumerate(first.data)
        if all(np.array_equal(each.values, other.data[at].values) for other in others)
    )
    merged = replace(_as_inputs(first, operations, names), values=values[0], data=tuple(shared))

    # Data may also hide inside an operation, where they would stay those of the first.
    evaluate, x = merged.in_python(_outputs(merged)), probes_around(first.start, [0.1])[0]
    for index, graph in enumerate(others, start=1):
        pairs = zip(evaluate(x, *values[index].values()), graph.evaluate(_outputs(graph), x), strict=True)
        if not all(np.allclose(*pair, equal_nan=True) for pair in pairs):
            raise ValueError(_UNLIKE.format(index))
    return merged, values
