"""A user's function of a point, as targets and estimators hold it."""

import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from coupled_mcmc.alerts import NotCompiledWarning, NumericalWarning, warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.agreement import first_difference, points_around
from coupled_mcmc.functions.calling import CODE, evaluate_once
from coupled_mcmc.functions.interpreter import Interpreter, PointFunction
from coupled_mcmc.functions.machine_code import machine_code
from coupled_mcmc.functions.slots import thread_key, words_of
from coupled_mcmc.functions.snapshot import Snapshot
from coupled_mcmc.functions.translation import UncompilableError

_CHECKING_SECONDS = 2.0  # per function: loops over large data are slow in Python
_SLOW = "so the chains run more slowly and on one core"
_INTEGERS = (
    "it raises an integer to a negative power or overflows 64 bits, which numba gets wrong "
    "(write 2.0 for 2 to avoid this)"
)


class UserFunction:
    """Compiled code evaluates it through `context`, which is valid for as long as this object lives."""

    def __init__(self, name: str, function: PointFunction, snapshot: Snapshot) -> None:
        self.name, self.interpreter, self.obstacle = name, Interpreter(name, function), ""
        self._single_precision, self._seconds_left = snapshot.single_precision, _CHECKING_SECONDS
        self._told_of_integers = False
        address = 0
        self._arrays: list[np.ndarray] = []
        try:
            code, self._arrays = machine_code(function, snapshot)
            address = code.address
        except UncompilableError as error:
            self.obstacle = str(error)
        data = [word for array in self._arrays for word in words_of(array)]
        self._words = np.array([address, id(self.interpreter), thread_key(), *data], dtype=np.int64)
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
        evaluate, failures = partial(self.at, outputs=outputs), self.interpreter.failures.copy()
        difference = None
        if first:
            with suppress(Exception):  # the run will raise it
                evaluate(points[0])
            difference = _INTEGERS if self.interpreter.corrected_integers else None
        began = time.thread_time()
        difference = difference or first_difference(
            evaluate, self.interpreter.values, points, self._single_precision
        )
        self._seconds_left -= time.thread_time() - began
        self.interpreter.failures, self.interpreter.corrected_integers = failures, False
        if difference:
            self.interpret()
            warn(f"{self.name} runs in Python, {_SLOW}: {difference}.", NotCompiledWarning)
        return not difference

    def report_integers(self) -> None:
        if self.interpreter.corrected_integers and not self._told_of_integers:
            self._told_of_integers = True
            warn(f"{self.name} ran in Python at the points where {_INTEGERS}.", NotCompiledWarning)


class UserFunctions:
    """Functions that were given together, and so may share data or state."""

    def __init__(self, **functions: PointFunction) -> None:
        self._given, self._started = list(functions.values()), False
        snapshot = Snapshot(*self._given)
        self.members = [
            UserFunction(*pair, snapshot) for pair in zip(functions, snapshot.functions, strict=True)
        ]
        self._may_have_state = False
        if obstacles := {each.name: each.obstacle for each in self.members if each.obstacle}:
            self._fall_back(obstacles)

    def _fall_back(self, obstacles: dict[str, str]) -> None:
        snapshot = Snapshot(*self._given, keep_jit=True)
        for member, function in zip(self.members, snapshot.functions, strict=True):
            if member.interpreted:
                member.interpret(function)
        self._may_have_state = not snapshot.has_state
        if snapshot.has_state:
            self._go_live()
        reasons = " ".join(f"In {name}, {reason.rstrip('.')}." for name, reason in obstacles.items())
        live = " It keeps state, so its data are not frozen: leave them unchanged." * snapshot.has_state
        warn(
            f"numba cannot compile {' and '.join(obstacles)}, {_SLOW}. {reasons} For full speed use only "
            f"numpy, math and your own functions, with data in numpy arrays.{live}",
            NotCompiledWarning,
        )

    def _go_live(self) -> None:
        """State belongs to the user, and any of the functions may read it."""
        for member, function in zip(self.members, self._given, strict=True):
            member.interpret(function)

    def look_for_state(self, point: Floats) -> None:
        """State that bytecode does not show, such as a buffer that a solver fills, shows in a trial."""

        def digest() -> bytes:
            return Snapshot(*self._given, *(each.interpreter.function for each in self.members)).digest()

        if self._may_have_state:
            self._may_have_state, before = False, digest()
            for member, trial in product(self.members, points_around(point)[:2]):
                with suppress(Exception):  # the run will raise it
                    member.interpreter.values(trial)
            if digest() != before:
                self._go_live()

    @property
    def interpreted(self) -> bool:
        return any(member.interpreted for member in self.members)

    def start_at(self, point: Floats, outputs: Iterable[int]) -> None:
        """The checks of first use, which need a point where the functions are meant to work."""
        if not self._started:
            self._started = True
            self.look_for_state(point)
            self.confirm(points_around(point), outputs, first=True)

    def confirm(self, points: Any, outputs: Iterable[int], first: bool = False) -> bool:
        sized = zip(self.members, outputs, strict=False)
        return sum(not member.confirm(points, size, first) for member, size in sized) == 0

    def report(self, quietly: bool = False) -> None:
        """Warn once of the exceptions counted since the last report."""
        told = []
        for member in self.members:
            member.report_integers()
            interpreter = member.interpreter
            if interpreter.failures:
                kinds = " or ".join(sorted(interpreter.failures))
                count, example = interpreter.failures.total(), interpreter.first_failure
                told.append(f"{member.name} raised {kinds} ({example}) at {count:,} points")
                interpreter.failures.clear()
                interpreter.first_failure = ""
        if told and not quietly:
            warn(
                f"{', and '.join(told)}, which were rejected as outside the support. "
                "That is harmless only if the target has no mass there. "
                "Returning -inf is faster, and silent.",
                NumericalWarning,
            )
