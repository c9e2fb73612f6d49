"""Another library's numba function, as a helper that is neither translated nor optimised again."""

import hashlib
import inspect
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core.compiler_lock import global_compiler_lock

from coupled_mcmc.checks import Floats
from coupled_mcmc.numerics.jit import caller
from coupled_mcmc.numerics.linear import VECTOR

_caller = cache(caller)
_COPIES: dict[str, Any] = {}  # numba's libraries, by the name of their one public function


@global_compiler_lock
def _private_copy(library: Any, function_name: str) -> int:
    """The address of a copy of the function that calls only its own copies of its helpers.

    numba gives each caller a copy of a helper, optimised once more, but runs whichever copy was loaded
    first. Under fastmath they round differently, so results would depend on what the disk cache held.
    """
    module = library._get_module_for_linking().clone()
    name = f"private_{hashlib.sha256(module.as_bitcode()).hexdigest()}"
    if name not in _COPIES:
        for function in module.functions:
            if function.name == function_name:
                function.name, function.linkage = name, llvm.Linkage.external
            elif not function.is_declaration:
                function.linkage = llvm.Linkage.internal
        _COPIES[name] = library.codegen.unserialize_library((name, "bitcode", module.as_bitcode()))
    return _COPIES[name].get_pointer_to_function(name)


@dataclass(frozen=True, eq=False)
class Precompiled:
    dispatcher: Any  # takes a point, and then some arrays
    example: tuple[Any, ...] = ()  # of those arrays, for their types
    obstacle: str = ""  # why compiled code must not call it: it calls back into Python

    def __call__(self, point: Floats, arrays: tuple[Any, ...]) -> Any:
        return self.dispatcher(point, *arrays)

    @cached_property
    def _types(self) -> tuple[Any, ...]:
        return VECTOR, *map(numba.typeof, self.example)

    def compile(self) -> Any:
        """Compile for the argument types of a call from Python, so that such a call reuses the code."""
        is_variadic = inspect.getfullargspec(self.dispatcher.py_func).varargs
        arguments = (numba.types.Tuple(self._types),) if is_variadic else self._types
        self.dispatcher.compile(arguments)
        return self.dispatcher.overloads[arguments]

    @cached_property
    def _code(self) -> tuple[Any, int]:
        result = self.compile()
        signature = result.signature.return_type(*self._types)  # `*arguments` is passed flat, just the same
        return _caller(signature), _private_copy(result.library, result.fndesc.llvm_func_name)

    def by_address(self) -> Any:
        """A function for numba. Linking to the code would optimise it all again, which takes seconds."""
        call, address = self._code
        return lambda point, arrays: call(address, (point,) + arrays)  # noqa: RUF005
