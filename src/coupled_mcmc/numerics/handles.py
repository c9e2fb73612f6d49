"""A named tuple that compiled code receives as one pointer, and reads a field at a time.

numba passes a tuple as all of its words, seven or more for each array. With the eighty of `Chains`,
that was most of the code to compile and much of the cost of a call.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, unbox
from numba.np.arrayobj import populate_array

_WORD = ir.IntType(64)


class HandleType(types.Type):
    """Of a named tuple that holds contiguous arrays, records, 64-bit integers and tuples of those."""

    def __init__(self, contents: Any) -> None:
        self.contents = contents
        super().__init__(f"handle({contents.instance_class.__name__})")


@register_model(HandleType)
class _HandleModel(models.PrimitiveModel):
    def __init__(self, manager: Any, handle: HandleType) -> None:
        super().__init__(manager, handle, _WORD.as_pointer())


def _words(value: Any) -> list[int]:
    if isinstance(value, tuple):
        return [word for part in value for word in _words(part)]
    if isinstance(value, int):
        return [value]
    return [address(value if isinstance(value, np.ndarray) else value.base), *value.shape]


def address(array: Any) -> int:
    return array.ctypes.data


def _size(kind: Any) -> int:
    return sum(map(_size, kind)) if isinstance(kind, types.BaseTuple) else 1 + getattr(kind, "ndim", 0)


class Handle:
    """Pass its `address` to compiled code, and keep it alive for as long as that code runs."""

    def __init__(self, contents: tuple[Any, ...]) -> None:
        self._contents, self._words = contents, np.array(_words(contents), np.int64)
        self.address = address(self._words)


@unbox(HandleType)
def _from_address(_: Any, number: Any, python: Any) -> Any:
    pointer = python.builder.bitcast(python.pyapi.long_as_voidptr(number), _WORD.as_pointer())
    return NativeValue(pointer, is_error=python.pyapi.c_api_error())


@infer_getattr
class _Fields(AttributeTemplate):
    key = HandleType

    def generic_resolve(self, handle: HandleType, name: str) -> Any:
        return dict(zip(handle.contents.fields, handle.contents, strict=True)).get(name)


def _assemble(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    if isinstance(kind, types.BaseTuple):
        return context.make_tuple(builder, kind, [_assemble(context, builder, part, words) for part in kind])
    if isinstance(kind, types.Record):
        return builder.inttoptr(next(words), context.get_value_type(kind))
    if not isinstance(kind, types.Array):
        return next(words)
    array, element = context.make_array(kind)(context, builder), context.get_data_type(kind.dtype)
    data, shape = builder.inttoptr(next(words), element.as_pointer()), [next(words) for _ in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(element))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(length, strides[0]))
    return populate_array(array, data, shape, strides, itemsize=strides[-1], meminfo=None)._getvalue()


@lower_getattr_generic(HandleType)
def _read_field(context: Any, builder: Any, handle: HandleType, pointer: Any, name: str) -> Any:
    position = handle.contents.fields.index(name)
    kind, first = handle.contents[position], sum(map(_size, handle.contents.types[:position]))
    words = [builder.load(builder.gep(pointer, [_WORD(first + offset)])) for offset in range(_size(kind))]
    for word in words:  # it never changes, so LLVM may read it once for a whole loop
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return _assemble(context, builder, kind, iter(words))
