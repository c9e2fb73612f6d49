"""Sixteen numbers handled as one value, which LLVM maps onto the CPU's vector registers.

Every vector in compiled code is padded with zeros to a multiple of `LANES`, so loops have no scalar
tail and no aliasing checks, and sums are taken in the same order on every CPU.
Arithmetic operators work lane by lane, and a plain number stands for sixteen copies of itself.
"""

import ctypes
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, lower_builtin, models, register_model
from numpy.typing import NDArray

LANES = 16
Lanes = Any  # exists only in compiled code


def padded(length: int) -> int:
    return -(-length // LANES) * LANES


def aligned_zeros(*shape: int) -> NDArray[np.float64]:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    memory = np.zeros(size + 8)
    start = -ctypes.addressof(ctypes.c_char.from_buffer(memory.data)) % 64 // 8  # quicker than `.ctypes`
    return memory[start : start + size].reshape(shape)


class _LanesType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.element).get_value_type(), LANES))


_FLOATS, _WORDS = _LanesType(types.float64), _LanesType(types.uint64)


def _shuffle(builder: Any, first: Any, second: Any, indices: Any) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(indices)), list(indices))
    return builder.shuffle_vector(first, second, mask)


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, lanes: _LanesType) -> Any:
    if given == lanes:
        return value
    empty = ir.Constant(context.get_value_type(lanes), ir.Undefined)
    scalar = context.cast(builder, value, given, lanes.element)
    return _shuffle(builder, builder.insert_element(empty, scalar, ir.IntType(32)(0)), empty, [0] * LANES)


def _lanewise(emit: Callable[..., Any], operands: _LanesType) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        typed = zip(values, call.args, strict=True)
        return emit(builder, *(_as_lanes(context, builder, value, given, operands) for value, given in typed))

    return generate


def _define(operation: Any, lanes: _LanesType, instruction: str, **options: Any) -> None:
    @infer_global(operation)
    class Template(AbstractTemplate):
        def generic(self, arguments: Any, _: Any) -> Any:
            if lanes in arguments and all(a == lanes or isinstance(a, types.Number) for a in arguments):
                return signature(lanes, *map(types.unliteral, arguments))
            return None

    def emit(builder: Any, left: Any, right: Any) -> Any:
        return getattr(builder, instruction)(left, right, **options)

    for operands in (lanes, lanes), (lanes, types.Number), (types.Number, lanes):
        lower_builtin(operation, *operands)(_lanewise(emit, lanes))


for _name in "add", "sub", "mul":  # "contract" allows fused multiply-adds and nothing else
    _define(getattr(operator, _name), _FLOATS, f"f{_name}", flags=["contract"])
    _define(getattr(operator, f"i{_name}"), _FLOATS, f"f{_name}", flags=["contract"])
_define(operator.truediv, _FLOATS, "fdiv")
for _name in "add", "sub", "xor", "and_", "or_":
    _define(getattr(operator, _name), _WORDS, _name)
_define(operator.lshift, _WORDS, "shl")
_define(operator.rshift, _WORDS, "lshr")


def _address(context: Any, builder: Any, call: Any, values: Any) -> Any:
    array = context.make_array(call.args[0])(context, builder, values[0])
    if context.enable_boundscheck:
        for lane in 0, LANES - 1:
            index = builder.add(values[1], values[1].type(lane))
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    lanes = context.get_value_type(_LanesType(call.args[0].dtype))
    return builder.bitcast(builder.gep(array.data, [values[1]]), lanes.as_pointer())


@intrinsic
def load(_: Any, array: Any, start: Any) -> Any:
    """Read `array[start : start + LANES]` from a contiguous array."""

    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, call, values), align=8)

    return signature(_LanesType(array.dtype), array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, start: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, call, values), align=8)
        return context.get_dummy_value()

    return signature(types.void, array, types.intp, lanes), generate


@intrinsic
def repeat(_: Any, number: Any) -> Any:
    return signature(_FLOATS, types.float64), _lanewise(lambda builder, lanes: lanes, _FLOATS)


@intrinsic
def total(_: Any, lanes: Any) -> Any:
    def emit(builder: Any, value: Any) -> Any:
        while (half := value.type.count // 2) > 0:
            halves = [_shuffle(builder, value, value, range(start, start + half)) for start in (0, half)]
            value = builder.fadd(*halves)
        return builder.extract_element(value, ir.IntType(32)(0))

    return signature(types.float64, _FLOATS), _lanewise(emit, _FLOATS)


@intrinsic
def sqrt(_: Any, lanes: Any) -> Any:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(value.type, [value.type])
        root = cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{LANES}f64")
        return builder.call(root, [value])

    return signature(_FLOATS, _FLOATS), _lanewise(emit, _FLOATS)


@intrinsic
def if_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """`then` where `left < right`, and `otherwise` elsewhere, NaN included."""

    def emit(builder: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", left, right), then, otherwise)

    return signature(_FLOATS, left, right, then, otherwise), _lanewise(emit, _FLOATS)


@intrinsic
def reinterpret(_: Any, lanes: Any) -> Any:
    """Read the bits of floats as unsigned words, or the reverse."""

    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(call.return_type))

    return signature(_WORDS if lanes == _FLOATS else _FLOATS, lanes), generate


@intrinsic(prefer_literal=True)
def window(_: Any, first: Any, second: Any, start: Any) -> Any:
    """Sixteen consecutive lanes of `first` followed by `second`, from a constant `start`."""

    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        lanes = range(start.literal_value, start.literal_value + LANES)
        return _shuffle(builder, values[0], values[1], lanes)

    return signature(_FLOATS, first, second, start), generate
