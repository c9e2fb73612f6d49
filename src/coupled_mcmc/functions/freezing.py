"""Copies of functions, with their helpers and data as they are now."""

import builtins
import hashlib
import inspect
import site
import sys
import sysconfig
from collections.abc import Collection
from functools import cache, partial
from types import FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.extending import is_jitted

from coupled_mcmc.functions.bytecode import (
    all_names,
    blank_copy,
    fill_variables,
    outside_reads,
    writes_outside,
)

# Methods that write, but that no density calls. A dataclass is given several.
_HOUSEKEEPING = {"__init__", "__post_init__", "__repr__", "__setattr__", "__setstate__"}


def compile_along(function: Any) -> Any:
    """Mark a function of this library's that calls a user's, and so is frozen and compiled along with it."""
    function.compiles_along = True
    return function


@global_compiler_lock
def known_to_numba(value: Any) -> bool:
    cpu_target.target_context.refresh()
    try:
        cpu_target.typing_context.resolve_value_type(value)
    except (ValueError, numba.NumbaError):
        return False
    return True


@cache
def _library_folders() -> tuple[str, ...]:
    return sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages(), "<frozen"


def _is_users(file: str | None, module: str | None, home: Collection[str | None] = ()) -> bool:
    """`home` holds the files of the functions in hand, which may be in an installed package."""
    if file is None or str(module).partition(".")[0] == "coupled_mcmc":
        return False
    return file in home or not file.startswith(_library_folders())


def _file_of(function: Any) -> str | None:
    while isinstance(function, partial):
        function = function.func
    return function.__code__.co_filename if isinstance(function, FunctionType) else None


def _with_wrapped(function: Any) -> list[Any]:
    """The function, and the user's that it calls if it is one of this library's."""
    cells = function.__closure__ or () if hasattr(function, "compiles_along") else ()
    return [function, *(cell.cell_contents for cell in cells)]


class Frozen:
    """Copies what belongs to the user, and shares what belongs to libraries.

    Helpers marked with `numba.njit` become plain Python, or with `keep_jit` get their bounds checked.
    """

    def __init__(self, *functions: Any, keep_jit: bool = False) -> None:
        self._keep_jit = keep_jit
        self._home = {_file_of(each) for function in functions for each in _with_wrapped(function)}
        self._copies: dict[Any, tuple[Any, Any]] = {}
        self._values: list[Any] = []
        self.own: dict[Any, dict[str, Any]] = {}  # the copied functions and modules, with numba's options
        self.has_state = self.single_precision = False
        self.functions = [self._copy(function, frozenset()) for function in functions]

    def digest(self) -> bytes:
        """Of every number and array that was reached."""
        digest = hashlib.sha256()
        for value in self._values:
            digest.update(value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode())
        return digest.digest()

    def _copy(self, value: Any, names: frozenset[str]) -> Any:
        """`names` are those that the function in hand may look up in a module."""
        key = (id(value), names) if isinstance(value, ModuleType) else id(value)
        if key in self._copies:
            return self._copies[key][1]

        def remember(copy: Any) -> Any:
            self._copies[key] = value, copy  # holding the original keeps its id unique
            return copy

        copy_of = partial(self._copy, names=names)
        if is_jitted(value):
            return self._copy_function(value.py_func, remember, value.targetoptions)
        if isinstance(value, FunctionType):
            own = _is_users(_file_of(value), value.__module__, self._home) or hasattr(value, "compiles_along")
            own = own and not known_to_numba(value)
            return self._copy_function(value, remember, getattr(value, "numba_options", {})) if own else value
        if isinstance(value, ModuleType) and _is_users(vars(value).get("__file__"), value.__name__):
            module = remember(ModuleType(value.__name__))
            for name in sorted(names & vars(value).keys()):
                setattr(module, name, copy_of(vars(value)[name]))
            module.__file__ = value.__file__
            vars(module).setdefault("__getattr__", partial(getattr, value))
            self.own[module] = {}
            return module
        if type(value) is partial:
            return partial(copy_of(value.func), *copy_of(value.args), **copy_of(value.keywords))
        if isinstance(value, MethodType):
            return MethodType(copy_of(value.__func__), copy_of(value.__self__))
        if type(value) is tuple or (isinstance(value, tuple) and hasattr(value, "_make")):
            return getattr(value, "_make", tuple)(map(copy_of, value))
        if type(value) is list:
            (items := remember([])).extend(map(copy_of, value))
            return items
        if type(value) is dict:
            (entries := remember({})).update({copy_of(name): copy_of(item) for name, item in value.items()})
            return entries
        if type(value) is SimpleNamespace or self._is_plain_record(value):
            kind: Any = type(value)
            record = remember(kind.__new__(kind))
            record.__dict__.update(copy_of(vars(value)))
            return record
        return remember(self._copy_data(value))

    def _copy_function(self, function: FunctionType, remember: Any, options: dict[str, Any]) -> Any:
        copy, code = blank_copy(function), function.__code__
        self.own[copy], names = options, all_names(code)
        result = remember(copy)
        copy.__defaults__ = self._copy(function.__defaults__, names)
        copy.__kwdefaults__ = self._copy(function.__kwdefaults__, names)
        copy.__dict__.update(vars(function), numba_options=options)  # for a copy of the copy
        if options and self._keep_jit:
            result = remember(numba.jit(**options | {"boundscheck": True})(copy))
        fill_variables(copy, function, lambda _, value: self._copy(value, names))
        # A name that is looked up at run time, or defined later, cannot be frozen.
        found = {*function.__globals__, *code.co_freevars, *vars(builtins)} - {"eval", "exec", "globals"}
        self.has_state |= writes_outside(code) or not outside_reads(code).keys() <= found
        self.single_precision |= "float32" in names
        return result

    def _is_plain_record(self, value: Any) -> bool:
        """An instance of the user's class, whose methods only read it."""
        kind = type(value)
        if not hasattr(value, "__dict__") or hasattr(kind, "__del__"):
            return False
        members = [(name, member) for base in kind.__mro__[:-1] for name, member in vars(base).items()]
        functions = ((name, each) for name, each in members if isinstance(each, FunctionType))
        methods = [each for name, each in functions if name not in _HOUSEKEEPING]
        return (
            kind.__new__ is object.__new__
            and not hasattr(kind, "__slots__")
            and kind.__module__ not in sys.builtin_module_names
            and _is_users(getattr(inspect.getmodule(kind), "__file__", ""), kind.__module__)
            and not any(writes_outside(method.__code__) for method in methods)
        )

    def _copy_data(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            value = np.array(value, order="K", subok=not isinstance(value, np.memmap))
        elif type(value).__module__.startswith(("pandas", "scipy.sparse")) and hasattr(value, "copy"):
            value = value.copy()
        elif not isinstance(value, int | float | str | np.generic):
            return value
        self.single_precision |= str(getattr(value, "dtype", "")) == "float32"
        self._values.append(value)
        return value
