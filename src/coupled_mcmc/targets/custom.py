"""A user's own model."""

import inspect
import math
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coupled_mcmc import checks
from coupled_mcmc.alerts import ReliabilityWarning, warn
from coupled_mcmc.checks import Floats
from coupled_mcmc.findings import Finding
from coupled_mcmc.functions.interface import PointFunction, UserFunction, UserFunctions, outcome
from coupled_mcmc.targets.base import BaseTarget, spaced_from_end
from coupled_mcmc.targets.custom_entries import approximate_gradient, given_gradient, given_log_density
from coupled_mcmc.targets.gradient_check import check_gradient_near

_NOISE = 1e-3  # in a log density; a solver that starts from its last answer varies by less


def _warn_if_noisy(log_density: UserFunction, point: Floats) -> None:
    """Two chains at one point must see one density, or they would part again after meeting."""
    first, second = (outcome(log_density.interpreter.values, point) for _ in range(2))
    if isinstance(first, Exception) or isinstance(second, Exception) or first.size * second.size != 1:
        return  # the run will explain
    if abs(first.item() - second.item()) > _NOISE * max(1.0, 1e-3 * abs(first.item())):
        warn(
            f"log_density gave {first.item():.8g} and then {second.item():.8g} at one point. It must be "
            "deterministic, or estimates and bounds are not valid: draw any random numbers beforehand.",
            ReliabilityWarning,
        )


def _check_takes_a_point(name: str, function: Any) -> None:
    try:
        _, *others = inspect.signature(function, follow_wrapped=False).parameters.values()
    except (TypeError, ValueError):  # it has no signature, as a C function may not
        return
    plain = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
    required = (each.name for each in others if each.default is each.empty and each.kind in plain)
    if needed := [f"{each}={each}" for each in required]:
        raise TypeError(
            f"{name} must take the point alone. For extra arguments, as emcee's args, pass "
            f"functools.partial({name}, {', '.join(needed)})"
        )


class Target(BaseTarget):
    """A distribution to sample from, given by a function that computes its log density.

    Your functions, and those that they call, are compiled with numba if that does not change their results.
    The data that they read are copied, so changing the data later does not change the target.

    Parameters
    ----------
    log_density
        A function from a float64 vector to the log density, up to a constant; -inf outside the support. A
        point that gives NaN is rejected too, but if points next to it have much probability, the estimates
        are reported as NaN.
    gradient
        A function from the vector to the gradient of the log density. By default finite differences are used,
        which cost two or more densities for each coordinate.
    dimension
        The length of the vector; by default the number of names.
    check_gradient
        Whether the first run compares `gradient` with finite differences near its starting point.
    names
        A name for each coordinate, to label results.

    Examples
    --------
    >>> target = cm.Target(lambda x: -0.5 * np.sum(x**2), names=["a", "b"])
    >>> target.log_density([1.0, 2.0])
    -2.5
    """

    _cache_size = 0
    _may_be_undefined = True
    first_slice = 4
    _longest_confirmed = 50

    def __init__(
        self,
        log_density: PointFunction,
        gradient: PointFunction | None = None,
        dimension: int | None = None,
        check_gradient: bool = True,
        *,
        names: Iterable[str] | None = None,
    ) -> None:
        checks.function("log_density", log_density, "of a point")
        for name, function in ("log_density", log_density), ("gradient", gradient):
            _check_takes_a_point(name, function)
        self.names = None if names is None else checks.names("names", names)
        if dimension is None and self.names is None:
            raise TypeError("dimension is missing: write Target(log_density, dimension=...), or give names")
        given = len(self.names or ()) if dimension is None else dimension
        self.dimension = checks.count("dimension", given, maximum=checks.LARGEST_DIMENSION)
        if self.names and len(self.names) != self.dimension:
            raise ValueError(f"names has {len(self.names)} entries, but the dimension is {self.dimension}")
        self._given = log_density, gradient
        self._unchecked = check_gradient and gradient is not None
        if gradient is None:
            self.user_functions = UserFunctions(log_density=log_density)
            self._entries = given_log_density, approximate_gradient
            self.gradient_price = 2 * self.dimension + 1
        else:
            checks.function("gradient", gradient, "of a point")
            self.user_functions = UserFunctions(log_density=log_density, gradient=gradient)
            self._entries = given_log_density, given_gradient
        self.failure_counter, self._sizes = self.user_functions, (1, self.dimension)
        contexts = [function.context for function in self.user_functions.members]
        self._contexts = contexts[0], contexts[-1]  # finite differences take the density's
        self._data = np.array([self.dimension], np.float64)

    def __reduce__(self) -> tuple[Any, ...]:
        """Addresses must not outlive the process."""
        return Target, (*self._given, self.dimension, self._unchecked), {"names": self.names}

    def recipe(self, frozen: bool) -> tuple[Any, tuple[Any, ...]]:
        """How a worker makes this target: a function and its arguments."""
        copies = [member.interpreter.function for member in self.user_functions.members]
        log_density, gradient, *_ = (*copies, None) if frozen else self._given
        return partial(Target, names=self.names), (log_density, gradient, self.dimension, False)

    def __deepcopy__(self, _: Any = None) -> "Target":
        return self  # a new one would read the data afresh

    __copy__ = __deepcopy__

    def log_density(self, x: ArrayLike) -> float:
        point = checks.vector("x", x, self.dimension)
        self._check_first_use(point)
        value = super().log_density(point)
        if math.isnan(value):
            self._raise_at(point, functions=1)
        return value

    def gradient(self, x: ArrayLike) -> Floats:
        point = checks.vector("x", x, self.dimension)
        self._check_first_use(point)
        gradient = super().gradient(point)
        if np.isnan(gradient).all():
            self._raise_at(point)
        return gradient

    def _check_first_use(self, point: Floats) -> None:
        if not self.user_functions.started:
            self.user_functions.start_at(point, self._sizes)
            _warn_if_noisy(self.user_functions.members[0], point)

    def check_near(self, start: Floats) -> None:
        self._check_first_use(start)
        if self._unchecked and math.isfinite(self.log_density(start)):
            self.gradient(start)
            check_gradient_near(self, start)
            self._unchecked = False
            self.take_findings()

    def _raise_at(self, x: Floats, functions: int = 2) -> None:
        """Raise the exception, if any, that made the density or gradient NaN at `x`."""
        self.take_findings()
        for function in self.user_functions.members[:functions]:
            function.interpreter.values(x)

    def confirm(self, points: ArrayLike) -> bool:
        return self.user_functions.confirm(points, self._sizes)

    def confirm_run(self, iterations: int, visited: Any) -> bool:
        if iterations < 2 * self._longest_confirmed:  # so that many short runs pay for it only once
            return True
        self._longest_confirmed = iterations
        return self.confirm(spaced_from_end(visited, 16))

    def take_findings(self) -> list[Finding]:
        return self.user_functions.report()
