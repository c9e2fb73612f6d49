"""Data that compiled code reads from its caller's context, so that one compilation serves every data set.

numba would bake each global and closure variable into the machine code. Here a `Slot` stands in for it.
"""

import ctypes
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import count
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from coupled_mcmc.functions.calling import FRAME_CONTEXT, thread_storage
from coupled_mcmc.numerics.foreign import WORD, word_pointer


@cache
def thread_key() -> int:
    key = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThread_tss_alloc", ctypes.pythonapi))()
    if not key or ctypes.pythonapi.PyThread_tss_create(ctypes.c_void_p(key)):
        raise MemoryError("could not allocate thread-local storage")
    return key


def frame_word(builder: Any, index: int) -> Any:
    return word_pointer(builder, thread_storage(builder, "get", WORD(thread_key())), index)


def fits_a_slot(value: Any) -> bool:
    if isinstance(value, tuple):
        return bool(value) and all(map(fits_a_slot, value))
    if type(value) is np.ndarray:
        return value.dtype.kind in "biufc" and value.dtype.isnative and value.dtype != np.float16
    if type(value) is int:
        return abs(value) < 2**63
    return type(value) is float or (isinstance(value, np.number) and fits_a_slot(np.asarray(value)))


def arrays_of(value: Any) -> Iterator[np.ndarray]:
    """The memory behind a slot. Its words are the address, shape and strides of each array in turn."""
    if isinstance(value, tuple):
        for item in value:
            yield from arrays_of(item)
    else:
        yield np.asarray(value)


def words_of(array: np.ndarray) -> list[int]:
    return [array.ctypes.data, *array.shape, *array.strides]


def _read_only_type(value: Any) -> Any:
    if isinstance(value, tuple):
        return types.BaseTuple.from_types([_read_only_type(item) for item in value], type(value))
    kind = numba.typeof(value)
    return kind.copy(readonly=True) if isinstance(kind, types.Array) else kind


def _read(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    if isinstance(kind, types.BaseTuple):
        return context.make_tuple(builder, kind, [_read(context, builder, item, words) for item in kind])
    element = context.get_data_type(kind.dtype if isinstance(kind, types.Array) else kind)
    data = builder.inttoptr(next(words), element.as_pointer())
    if not isinstance(kind, types.Array):
        return context.unpack_value(builder, kind, data)
    array = context.make_array(kind)(context, builder)
    shape = cgutils.pack_array(builder, [next(words) for _ in range(kind.ndim)], WORD)
    strides = cgutils.pack_array(builder, [next(words) for _ in range(kind.ndim)], WORD)
    populate_array(array, data, shape, strides, WORD(context.get_abi_sizeof(element)), meminfo=None)
    return array._getvalue()


class Slot:
    """The type of a value, and where in the context its words begin."""

    def __init__(self, value: Any, first_word: int) -> None:
        self.kind, self._first_word = _read_only_type(value), first_word

    @cached_property  # numba refers to it only weakly
    def reader(self) -> Any:
        """A function of no arguments that gives compiled code the value."""

        def generate(context: Any, builder: Any, *_: Any) -> Any:
            address = builder.load(frame_word(builder, FRAME_CONTEXT))
            words = (builder.load(word_pointer(builder, address, i)) for i in count(self._first_word))
            return _read(context, builder, self.kind, words)

        def read_data(_: Any) -> Any:
            return self.kind(), generate

        return intrinsic(read_data)
