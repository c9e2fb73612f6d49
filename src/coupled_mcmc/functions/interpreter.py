"""Evaluate a user's function in Python, on behalf of compiled code."""

import ctypes
import re
import sys
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.calling import CODE, INEXACT_INTEGER, NOT_COMPILED, RAISED

PointFunction = Callable[[Floats], Any]
_EXPECTED = {"log_density": "a single number", "gradient": "one value per dimension"}
# `math` and scipy raise a plain ValueError, so only the text tells these from a mistake.
_DOMAIN_ERROR = re.compile(
    r"math domain error|expected a (positive|nonnegative|noninteger|finite|number|argument).*, got"
    r"|must not contain infs or NaNs|matrix must be symmetric positive"
)
_VECTORISED = "{0} gets one point, as a vector. If it is vectorised over rows, pass lambda x: {0}(x[None])[0]"
_BLOBS = (
    "log_density must return a single number, but returned a tuple. If the rest are blobs, pass "
    "lambda x: log_density(x)[0], and compute those after the run, with fit.expectation(function)"
)
_LARGEST_LEAK = 200e6  # bytes
_one_at_a_time = threading.RLock()  # for all functions, because several may share their state


class UnknownIndexError(IndexError, ArithmeticError):
    """An integer unknown is out of range as an index. That is a fault of the point, and not of the code."""


def is_numerical(error: Exception) -> bool:
    is_domain_error = type(error) is ValueError and bool(_DOMAIN_ERROR.search(str(error)))
    return is_domain_error or isinstance(error, ArithmeticError | np.linalg.LinAlgError)


def _peak_memory() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _view(address: int, size: int) -> Floats:
    return np.frombuffer((ctypes.c_double * size).from_address(address))  # type: ignore[call-overload]


@dataclass
class Failures:
    """A function's numerical exceptions: how many of each type, and the first one's text."""

    counts: Counter[str] = field(default_factory=Counter)
    example: str = ""

    def add(self, other: "Failures") -> None:
        self.counts.update(other.counts)
        self.example = self.example or other.example

    def take(self) -> "Failures":
        """Return them, and begin again."""
        taken, self.counts, self.example = replace(self), Counter(), ""
        return taken


class Interpreter:
    """A target's functions turn numerical exceptions into NaN, and count them; a test function does not."""

    def __init__(self, name: str, function: PointFunction) -> None:
        self.name, self.function = name, function
        self.failures = Failures()
        self.corrected_integers = self.leaked = self.has_unknown_indices = False
        self.words: Any = None  # the context
        self._memory = 0  # when compiled code first raised

    def _limit_leak(self) -> None:
        """Compiled code that raises never frees its arrays, so retire it before it fills the memory."""
        self._memory = self._memory or _peak_memory()
        if _peak_memory() - self._memory > _LARGEST_LEAK:
            self.words[CODE], self.leaked = 0, True

    def values(self, point: Floats, exclusive: bool = True) -> Floats:
        # As in compiled code, NaN and infinity just mean rejection.
        with _one_at_a_time if exclusive else nullcontext(), np.errstate(all="ignore"):
            try:
                result = self.function(point.copy())
            except IndexError as error:
                if self.has_unknown_indices:
                    raise UnknownIndexError(str(error)) from error
                wants_rows = "too many indices" in str(error) or isinstance(error, np.exceptions.AxisError)
                if wants_rows and self.name in _EXPECTED:
                    raise IndexError(f"{error}. {_VECTORISED.format(self.name)}") from error
                raise
            if self.name == "log_density" and isinstance(result, tuple) and len(result) > 1:
                raise ValueError(_BLOBS)
            values = np.array(np.ma.filled(result.astype(float), np.nan) if np.ma.isMA(result) else result)
        if values.dtype.kind not in "biufO" or result is None or isinstance(result, dict):
            raise TypeError(f"{self.name} must return real numbers, not {result!r}")
        return values.astype(np.float64, copy=False)

    def __call__(self, verdict: int, point: int, dimension: int, destination: int, outputs: int) -> None:
        out = _view(destination, outputs)
        if verdict == RAISED:
            self._limit_leak()
        try:
            values = self.values(_view(point, dimension), exclusive=verdict == NOT_COMPILED).ravel()
        except Exception as error:
            if self.name not in _EXPECTED or not is_numerical(error):
                raise
            self.failures.add(Failures(Counter([type(error).__name__]), str(error)))
            out[:] = np.nan
            return
        if values.size != outputs:
            expected = _EXPECTED.get(self.name, "an array of the same size at every point")
            raise ValueError(f"{self.name} must return {expected}, but returned {values.size} values")
        if verdict == INEXACT_INTEGER:
            self.corrected_integers = True
        out[:] = values
