"""The one entrance to this package: a user's Python function, as something that compiled code can call.

The contract
------------
A function takes one float64 vector and returns numbers. A random one reads a seed from that vector, and
hands it to `seeded_generator`. Once it is in a `UserFunctions`:

1. `evaluate(member.context, point, out)` gives what Python would give. Machine code is used where numba can
   compile the function and `confirm` finds no difference; Python decides everywhere else.
2. The data that it reads are frozen: later changes do not reach it. A function that keeps state is the
   exception, and runs in Python on the live objects.
3. Functions with the same code and types of data share one compilation.
4. A function that runs in Python says so once, with a `NotCompiledWarning` that gives the reason.

`freezing` and `bytecode` serve 2; `translation`, `slots` and `machine_code` serve 3; `calling`, `compiler`,
`agreement` and `interpreter` serve 1.
"""

from collections.abc import Iterable
from typing import Any

from numba.core.compiler_lock import global_compiler_lock

from coupled_mcmc.alerts import NotCompiledWarning, warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.findings import Finding, numerical_exceptions
from coupled_mcmc.functions.agreement import identical, outcome, points_around
from coupled_mcmc.functions.calling import evaluate
from coupled_mcmc.functions.freezing import Frozen, compile_along
from coupled_mcmc.functions.function import SLOW, UserFunction
from coupled_mcmc.functions.generators import SEED_SIZE, fill_seed, new_seed, seeded_generator
from coupled_mcmc.functions.interpreter import Failures, Interpreter, PointFunction
from coupled_mcmc.functions.precompiled import Precompiled

__all__ = [
    "SEED_SIZE",
    "PointFunction",
    "Precompiled",
    "UserFunction",
    "UserFunctions",
    "compile_along",
    "evaluate",
    "fill_seed",
    "frozen_copy",
    "new_seed",
    "outcome",
    "seeded_generator",
]


def frozen_copy(function: Any) -> Any:
    """A function, or a tuple of them, with its data as they are now; or itself, if it keeps state."""
    frozen = Frozen(function, keep_jit=True)
    return function if frozen.has_state else frozen.functions[0]


class UserFunctions:
    """Functions that were given together, and so may share their data or their state."""

    @global_compiler_lock  # pooled pairs get theirs on the workers' threads
    def __init__(self, in_python: bool = False, **functions: PointFunction) -> None:
        """With `in_python` they are called as they are: not frozen, not compiled, and with no warning."""
        self._given = list(functions.values())
        self.started = False
        self._digest: bytes | None = None  # of frozen data, until a trial shows that they are not state
        if in_python:
            self.members = [UserFunction(name, function, None) for name, function in functions.items()]
            return
        frozen = Frozen(*self._given)
        self.members = [UserFunction(*pair, frozen) for pair in zip(functions, frozen.functions, strict=True)]
        if obstacles := {each.name: each.obstacle for each in self.members if each.obstacle}:
            self._fall_back(obstacles)

    def _fall_back(self, obstacles: dict[str, str]) -> None:
        frozen = Frozen(*self._given, keep_jit=True)
        for member, function in zip(self.members, frozen.functions, strict=True):
            if member.interpreted:
                member.interpret(function)
        if frozen.has_state:
            self._go_live()
        else:
            self._digest = frozen.digest()
        reasons = " ".join(f"In {name}, {reason.rstrip('.')}." for name, reason in obstacles.items())
        live = ""
        if frozen.has_state:
            live = " The function keeps state, so its data were not copied: leave them unchanged."
        warn(
            f"numba cannot compile {' and '.join(obstacles)}, {SLOW}. {reasons} For full speed use only "
            f"numpy, math and your own functions, with data in numpy arrays.{live}",
            NotCompiledWarning,
        )

    def _go_live(self) -> None:
        """State belongs to the user, and any of the functions may read it."""
        for member, function in zip(self.members, self._given, strict=True):
            member.interpret(function)

    def look_for_state(self, point: Floats) -> None:
        """State that bytecode does not show, such as a buffer that a solver fills, shows in a trial."""
        if self._digest is None:
            return
        copies = [member.interpreter.function for member in self.members]
        # Unless the data have changed, a faithful copy also gives the same values.
        comparable = self._digest == Frozen(*self._given).digest()
        self._digest = None
        before, faithful = Frozen(*self._given, *copies).digest(), True
        for member, given in zip(self.members, self._given, strict=True):
            for trial in points_around(point)[:2] if member.interpreted else []:
                ours = outcome(member.interpreter.values, trial)
                theirs = outcome(Interpreter(member.name, given).values, trial) if comparable else ours
                faithful &= identical(ours, theirs)
        if not faithful or Frozen(*self._given, *copies).digest() != before:
            self._go_live()

    @property
    def interpreted(self) -> bool:
        return any(member.interpreted for member in self.members)

    def start_at(self, point: Floats, outputs: Iterable[int]) -> None:
        """The checks of first use, which need a point where the functions are meant to work."""
        if not self.started:
            self.started = True
            self.look_for_state(point)
            self.confirm(points_around(point), outputs, first=True)

    def confirm(self, points: Any, outputs: Iterable[int], first: bool = False) -> bool:
        sized = zip(self.members, outputs, strict=False)
        verdicts = [member.confirm(points, size, first) for member, size in sized]  # of every member
        return all(verdicts)

    def continue_from(self, earlier: "UserFunctions") -> None:
        """The same code on other data needs no new checks, and shares the counts of failures."""
        self.started = earlier.started
        for member, theirs in zip(self.members, earlier.members, strict=True):
            member.interpreter.failures = theirs.interpreter.failures
            if theirs.interpreted:
                member.interpret()

    def take_failures(self) -> list[Failures]:
        """The numerical exceptions since the last call."""
        return [member.interpreter.failures.take() for member in self.members]

    def add_failures(self, failures: list[Failures]) -> None:
        """Count those of a copy in another process."""
        for member, theirs in zip(self.members, failures, strict=True):
            member.interpreter.failures.add(theirs)

    def report(self) -> list[Finding]:
        """Return a finding about the exceptions that were counted since the last report, if any were."""
        told = []
        for member, failures in zip(self.members, self.take_failures(), strict=True):
            member.report_detours()
            if counts := failures.counts:
                told.append((member.name, " or ".join(sorted(counts)), failures.example, counts.total()))
        return [numerical_exceptions(*zip(*told, strict=True))] if told else []
