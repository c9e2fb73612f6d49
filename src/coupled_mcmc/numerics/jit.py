"""How the library is compiled: all compiler options live here."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numba
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic, register_jitable

from coupled_mcmc.numerics.cache import cache_for
from coupled_mcmc.numerics.lowering import LibraryCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime (_nrt), a step cannot allocate and array views cost no reference counting.
# No fastmath: NaN and infinity must compare correctly, and the hot loops are vectorised explicitly.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "pipeline_class": LibraryCompiler}
_compiling = threading.RLock()


def inline(function: Function) -> Function:
    """Mark a function that compiled callers absorb."""
    return register_jitable(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def subroutine(function: Function) -> Function:
    """Mark a function that compiled code calls, too long to repeat at every call site."""
    return register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function)


def require_compiler() -> None:
    if numba.config.DISABLE_JIT:
        raise RuntimeError(
            "coupled_mcmc's kernels exist only as compiled code, so unset NUMBA_DISABLE_JIT. "
            "To debug a function of your own, call it directly."
        )


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Run Python's garbage collector less often while compiling, since that makes little garbage."""
    with global_compiler_lock:
        usual = gc.get_threshold()
        gc.set_threshold(100_000)
        try:
            yield
        finally:
            gc.set_threshold(*usual)


class Compiled:
    """Machine code with one fixed signature: Python calls it directly, compiled code by `address`."""

    def __init__(self, dispatcher: Any) -> None:
        (result,) = dispatcher.overloads.values()
        self._dispatcher = dispatcher  # owns the code
        self.address: int = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
        # Skips type inference, which would cost more than a short run: callers pass the exact types.
        self.call: Callable[..., Any] = result.entry_point


class Entry:
    """A function that is compiled on first use. The library's own are cached; others never are."""

    def __init__(self, function: Any, signature: Any) -> None:
        self._function, self._signature = function, signature
        self._compiled: Compiled | None = None

    @property
    def compiled(self) -> Compiled:
        if self._compiled is None:
            with _compiling:
                self._compiled = self._compiled or self._compile()
        return self._compiled

    def _compile(self) -> Compiled:
        require_compiler()
        dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(self._function)
        with cache_for(self._function) as dispatcher._cache, seldom_collecting():
            dispatcher.compile(self._signature)
        return Compiled(dispatcher)


def entry(signature: Any) -> Callable[[Callable[..., Any]], Entry]:
    return lambda function: Entry(function, signature)


def caller(signature: Any) -> Any:
    """Make `call(address, arguments)`, through which one compiled kernel serves every target.

    numba's first-class functions do the same, but each costs about 60 microseconds to pass in from
    Python, and a pair needs eight: ten times the whole run of a pair that meets quickly.
    """

    @intrinsic
    def call(_: Any, address: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            convention, shape = context.call_conv, (signature.return_type, signature.args)
            function = builder.inttoptr(values[0], convention.get_function_type(*shape).as_pointer())
            given = zip(cgutils.unpack_tuple(builder, values[1]), arguments, signature.args, strict=True)
            converted = [context.cast(builder, *argument) for argument in given]
            status, result = convention.call_function(builder, function, *shape, converted)
            with cgutils.if_unlikely(builder, status.is_error):  # a user's function raised
                convention.return_status_propagate(builder, status)
            return result

        return signature.return_type(numba.int64, arguments), generate

    return call
