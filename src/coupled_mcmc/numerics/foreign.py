"""Reach C functions and shared counters from compiled code, through plain addresses."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

WORD = ir.IntType(64)


def word_pointer(builder: Any, address: Any, index: Any) -> Any:
    offset = WORD(index) if isinstance(index, int) else index
    return builder.gep(builder.inttoptr(address, WORD.as_pointer()), [offset])


@intrinsic
def read_word(_: Any, address: Any, index: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.load(word_pointer(builder, *values))

    return types.int64(types.int64, types.int64), generate


@intrinsic
def increment_word(_: Any, address: Any, index: Any) -> Any:
    """Add 1, safely from any number of threads."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.atomic_rmw("add", word_pointer(builder, *values), WORD(1), "monotonic")

    return types.int64(types.int64, types.int64), generate


@intrinsic
def claim_word(_: Any, address: Any, index: Any, value: Any) -> Any:
    """Store a value if the word is 0, and say whether it was. Of several threads, one succeeds."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        word = word_pointer(builder, *values[:2])
        exchange = builder.cmpxchg(word, WORD(0), values[2], "acq_rel", "acquire")
        return builder.extract_value(exchange, 1)

    return types.boolean(types.int64, types.int64, types.int64), generate


@intrinsic
def call_c(_: Any, address: Any, arguments: Any) -> Any:
    """Call a C function whose arguments are pointers or small integers, which returns an int or nothing."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        given = zip(cgutils.unpack_tuple(builder, values[1]), arguments, strict=True)
        words = [context.cast(builder, value, kind, types.int64) for value, kind in given]
        shape = ir.FunctionType(ir.IntType(32), [WORD] * len(words))
        return builder.call(builder.inttoptr(values[0], shape.as_pointer()), words)

    return types.int32(types.int64, arguments), generate
