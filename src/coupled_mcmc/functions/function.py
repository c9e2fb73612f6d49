"""A user's function of a point, as targets and estimators hold it."""

import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from coupled_mcmc.alerts import NotCompiledWarning, warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.agreement import first_difference
from coupled_mcmc.functions.calling import CODE, evaluate_once
from coupled_mcmc.functions.freezing import Frozen
from coupled_mcmc.functions.interpreter import Failures, Interpreter, PointFunction
from coupled_mcmc.functions.machine_code import machine_code
from coupled_mcmc.functions.slots import thread_key, words_of
from coupled_mcmc.functions.translation import UncompilableError

_CHECKING_SECONDS = 2.0  # per function: loops over large data are slow in Python
SLOW = "so the chains run more slowly, and on one core unless given an executor"
_INTEGERS = (
    "it raises an integer to a negative power or overflows 64 bits, which numba gets wrong "
    "(write 2.0 for 2 to avoid this)"
)


class UserFunction:
    """Compiled code evaluates it through `context`, which is valid for as long as this object lives."""

    def __init__(self, name: str, function: PointFunction, frozen: Frozen | None) -> None:
        """Without `frozen`, which holds the function, it is not compiled."""
        self.name, self.interpreter, self.obstacle = name, Interpreter(name, function), ""
        self._single_precision = frozen is not None and frozen.single_precision
        self._seconds_left = _CHECKING_SECONDS
        self._told_of_integers = False
        address = 0
        self._arrays: list[np.ndarray] = []
        try:
            if frozen is not None:
                code, self._arrays = machine_code(function, frozen)
                address = code.address
        except UncompilableError as error:
            self.obstacle = str(error)
        data = [word for array in self._arrays for word in words_of(array)]
        self._words = np.array([address, id(self.interpreter), thread_key(), *data], dtype=np.int64)
        self.interpreter.words = self._words
        self.context: int = self._words.ctypes.data

    @property
    def interpreted(self) -> bool:
        return not self._words[CODE]

    def interpret(self, function: PointFunction | None = None) -> None:
        self._words[CODE] = 0
        self.interpreter.function = function or self.interpreter.function

    def at(self, point: Floats, outputs: int) -> Floats:
        values = np.empty(outputs)
        evaluate_once.compiled.call(self.context, np.array(point, dtype=np.float64), values)
        return values

    def confirm(self, points: Sequence[Floats], outputs: int, first: bool = False) -> bool:
        """Compare compiled code with Python. If they differ, say so, use Python, and return False."""
        if self.interpreted or self._seconds_left < 0:
            return True
        evaluate, failures = partial(self.at, outputs=outputs), self.interpreter.failures
        self.interpreter.failures = Failures()  # these are no proposals
        difference = None
        if first:
            with suppress(Exception):  # the run will raise it
                evaluate(points[0])
            difference = _INTEGERS if self.interpreter.corrected_integers else None
        began = time.thread_time()
        in_python = self.interpreter.values
        difference = difference or first_difference(evaluate, in_python, points, self._single_precision)
        self._seconds_left -= time.thread_time() - began
        self.interpreter.failures, self.interpreter.corrected_integers = failures, False
        if difference:
            self.interpret()
            warn(f"{self.name} runs in Python, {SLOW}: {difference}.", NotCompiledWarning)
        return not difference

    def report_detours(self) -> None:
        if self.interpreter.corrected_integers and not self._told_of_integers:
            self._told_of_integers = True
            warn(f"{self.name} ran in Python at the points where {_INTEGERS}.", NotCompiledWarning)
        if self.interpreter.leaked:
            self.interpreter.leaked = False
            reason = "it often raises exceptions, and compiled code leaks memory at each one"
            warn(f"{self.name} now runs in Python, {SLOW}: {reason}.", NotCompiledWarning)
