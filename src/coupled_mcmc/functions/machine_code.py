"""Compile a translated function, once for all the data sets that it is used with."""

import re
import warnings
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import overload

from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.calling import POINT_FUNCTION
from coupled_mcmc.functions.freezing import Frozen
from coupled_mcmc.functions.translation import CALL_FILE, Translation, UncompilableError
from coupled_mcmc.numerics.jit import Compiled, require_compiler, seldom_collecting

# numba never frees machine code, so forgetting it would save nothing. A text says why compilation failed.
_KNOWN: dict[tuple[Any, ...], Compiled | str] = {}


def _store(values: Any, out: Floats) -> None:
    """For compiled code only."""


@overload(_store)
def _store_by_type(values: Any, out: Any) -> Any:
    def store_number(values: Any, out: Any) -> None:
        if out.size != 1:
            raise ValueError  # the interpreter takes over, and explains
        out[0] = values

    def store_array(values: Any, out: Any) -> None:
        flat = np.asarray(values).ravel()
        if flat.size != out.size:
            raise ValueError
        for i in range(out.size):
            out[i] = flat[i]

    return store_number if isinstance(values, types.Number | types.Boolean) else store_array


def _explain(error: Exception, files: set[str]) -> str:
    """Find the innermost line of the user's, and the gist, in numba's long message."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    locations = re.findall(r'File "(.+?)", line (\d+)|at (\S+) \((\d+)\)', text)
    own = [
        f"{file}, line {line or other_line}: "
        for path, line, other_path, other_line in locations
        for file in files - {CALL_FILE}
        if file.endswith((path or other_path).lstrip("./"))
    ]
    lines = [line.strip(" >") for line in text.splitlines() if line.strip() and "Failed in " not in line]
    gist = " ".join(lines[:2]) if lines and lines[0].endswith(":") else "".join(lines[:1])
    return "".join(own[:1]) + (gist[:200] or type(error).__name__)


def _compile(translation: Translation) -> Compiled | str:
    key, function = tuple(translation.key), translation.dispatcher

    def adapted(point: Floats, out: Floats) -> None:
        _store(function(point.copy()), out)  # a copy, which the function may overwrite

    if key not in _KNOWN:
        with warnings.catch_warnings(), seldom_collecting():
            warnings.simplefilter("ignore", numba.NumbaWarning)
            try:
                _KNOWN[key] = Compiled(numba.njit(POINT_FUNCTION, no_cfunc_wrapper=True)(adapted))
            except Exception as error:  # numba raises many unrelated types for code that it cannot handle
                return _explain(error, translation.files)
    return _KNOWN[key]


def machine_code(function: Any, frozen: Frozen) -> tuple[Compiled, list[np.ndarray]]:
    """The code of one of the frozen functions, and the arrays that its context must point to."""
    require_compiler()
    translation = Translation(function, frozen, use_slots=True)
    key = tuple(translation.key)
    code = _compile(translation)
    if isinstance(code, str) and key not in _KNOWN and translation.arrays:
        # numba needs some values while it compiles, such as an index into a mixed tuple.
        translation = Translation(function, frozen, use_slots=False)
        code = _compile(translation)
    if isinstance(code, str):
        _KNOWN[key] = code
        raise UncompilableError(code)
    return code, translation.arrays
