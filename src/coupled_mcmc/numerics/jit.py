"""How the library is compiled and cached: all compiler options live here."""

import gc
import os
import tempfile
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from filelock import FileLock
from numba.core import caching, cgutils
from numba.extending import intrinsic, register_jitable

from coupled_mcmc.numerics.lowering import LibraryCompiler
from coupled_mcmc.sources import source_digest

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


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("COUPLED_MCMC_CACHE") or platformdirs.user_cache_dir("coupled-mcmc"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:  # a read-only home should cost time, not the run
        return Path(tempfile.mkdtemp(prefix="coupled-mcmc-"))
    return root


class _DigestLocator(caching.UserProvidedCacheLocator):
    """Key the cache on all source that a function uses: numba alone misses edits in other files."""

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_DigestLocator":
        locator = cls(py_func, py_file)
        variant = f"numba-{numba.__version__}" + ("-checked" if numba.config.BOUNDSCHECK else "")
        locator._cache_path = str(_cache_root() / variant / py_func.source_digest)
        locator.ensure_cache_path()
        return locator

    def get_source_stamp(self) -> str:
        return "in the folder's name"


class _DigestCacheImpl(caching.CompileResultCacheImpl):
    _locator_classes = (_DigestLocator,)


class _DigestCache(caching.FunctionCache):
    _impl_class = _DigestCacheImpl


_digest_at_import = cache(source_digest)


class Compiled:
    """Machine code with one fixed signature: Python calls it directly, compiled code by `address`."""

    def __init__(self, dispatcher: Any) -> None:
        (result,) = dispatcher.overloads.values()
        self._dispatcher = dispatcher  # owns the code
        self.address: int = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
        # Skips type inference, which would cost more than a short run: callers pass the exact types.
        self.call: Callable[..., Any] = result.entry_point


class Entry:
    """A library function that is compiled, or read from the cache, on first use."""

    def __init__(self, function: Any, signature: Any) -> None:
        # Taken now, because the files may be edited between import and first use.
        function.source_digest = _digest_at_import(function.__module__)
        self._function, self._signature = function, signature
        self._compiled: Compiled | None = None

    @property
    def compiled(self) -> Compiled:
        if self._compiled is None:
            with _compiling:
                self._compiled = self._compiled or self._compile()
        return self._compiled

    def _compile(self) -> Compiled:
        dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(self._function)
        dispatcher._cache = _DigestCache(self._function)
        # numba's index separates CPU models, but two processes writing it at once can corrupt it.
        lock = FileLock(Path(dispatcher._cache.cache_path) / f"{self._function.__name__}.lock")
        with ExitStack() as held:
            try:
                held.enter_context(lock)
            except (OSError, NotImplementedError):  # a file system without locks costs time, not the run
                dispatcher._cache = caching.NullCache()
            if gc.isenabled():  # the compiler makes many objects and little garbage
                gc.disable()
                held.callback(gc.enable)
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
