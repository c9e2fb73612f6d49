"""A user's own coupling of the random walk."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import cloudpickle
import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.alerts import warn_of_ignored_generator
from coupled_mcmc.checks import Floats
from coupled_mcmc.couplings.declarations import USERS_OWN, Declaration, Geometry, OutsideCoupling
from coupled_mcmc.couplings.noise_check import check_noises, trial_geometries
from coupled_mcmc.couplings.synchronous import crn
from coupled_mcmc.functions.interface import (
    SEED_SIZE,
    UserFunctions,
    compile_along,
    evaluate,
    fill_seed,
    frozen_copy,
    new_seed,
    seeded_generator,
)
from coupled_mcmc.kernels.metropolis import scaled_gradient_row
from coupled_mcmc.kernels.packing import SLACK, put, take
from coupled_mcmc.kernels.preconditioning import INVERSE, precondition
from coupled_mcmc.kernels.state import OUTSIDE_COUPLING, POSITION, SCRATCH, Chains
from coupled_mcmc.numerics.jit import entry
from coupled_mcmc.numerics.linear import dot
from coupled_mcmc.numerics.random import Seed, child_seed
from coupled_mcmc.targets.base import UserCode

_ARGUMENTS = "(z, x, y, gradient_x, gradient_y, generator)"
_FIRST_USE_DRAWS = 4000


@entry(OUTSIDE_COUPLING)
def _couple(chains: Chains, noise: Floats, needs_gradient: bool) -> None:
    dimension, workspace = chains.status.dimension, chains.workspace
    positions = chains.vectors[precondition(chains, INVERSE, POSITION, SCRATCH, 0, 2)]
    gradients = chains.vectors[scaled_gradient_row(chains)]
    put(noise[0], workspace, 0)
    for chain in range(2):
        put(positions[chain], workspace, (1 + chain) * dimension)
    for chain in range(2 if needs_gradient else 0):
        put(gradients[chain], workspace, (3 + chain) * dimension)
    end = (5 if needs_gradient else 3) * dimension + SEED_SIZE
    fill_seed(chains.stream, workspace[end - SEED_SIZE :])
    evaluate(chains.status.coupling_context, workspace[:end], workspace[end : end + 2 * dimension])

    for chain in range(2):
        take(workspace, end + chain * dimension, dimension, noise[chain])
    if not math.isfinite(dot(noise[0], noise[1])):  # as after dividing by a zero gradient
        take(workspace, 0, dimension, noise[0])
        crn(noise)


def _of_one_vector(function: Callable[..., Any], needs_gradient: bool) -> Callable[[Floats], Floats]:
    """The coupling as a function of what `_couple` packs."""

    def with_gradients(packed: Floats) -> Floats:
        rows = packed[:-3].reshape(5, -1)
        generator = seeded_generator(packed[-3], packed[-2], packed[-1])
        noise_x, noise_y = function(rows[0], rows[1], rows[2], rows[3], rows[4], generator)
        return np.concatenate((noise_x, noise_y))

    def without_gradients(packed: Floats) -> Floats:
        rows = packed[:-3].reshape(3, -1)
        generator = seeded_generator(packed[-3], packed[-2], packed[-1])
        noise_x, noise_y = function(rows[0], rows[1], rows[2], None, None, generator)
        return np.concatenate((noise_x, noise_y))

    return compile_along(with_gradients if needs_gradient else without_gradients)


def _pack(z: Floats, geometry: Geometry, generator: np.random.Generator) -> Floats:
    return np.concatenate([z, *(each for each in geometry if each is not None), new_seed(generator)])


class Coupling(UserCode, OutsideCoupling):
    """Your own way of coupling two `RWM` chains, to pass as that kernel's `coupling`.

    In preconditioned coordinates, the chains propose x + h z_x and y + h z_y, and share the uniform variable
    that decides acceptance. Your function draws the noises z_x and z_y. Each must be exactly N(0, I),
    whatever the states are (Papp and Sherlock, arXiv:2211.12585). Once the chains are closer than the
    kernel's `threshold`, the reflection-maximal coupling takes over, so that they can meet.

    Parameters
    ----------
    function
        ``function(z, x, y, gradient_x, gradient_y, generator)`` returns ``z_x, z_y``. Here z is standard
        normal. With P the preconditioner, x and y are the states times P^-1, and the gradients are multiplied
        by P'. Take any further randomness from `generator`. The function is compiled, and its data are
        copied, as for `Target`. If a noise is not finite, as after dividing by a zero gradient, both chains
        use z.
    needs_gradient
        If False, no gradient is evaluated, and the function receives None for both.
    check_marginals
        Whether to run a short form of `check` the first time that the coupling is used in each dimension.

    Examples
    --------
    >>> def reflection(z, x, y, gradient_x, gradient_y, generator):
    ...     gap = x - y
    ...     return z, z - 2 * np.sum(z * gap) / np.sum(gap * gap) * gap
    >>> kernel = cm.RWM(1.5, coupling=cm.Coupling(reflection, needs_gradient=False))
    >>> pair = cm.couple(cm.Gaussian([0, 0], [1, 1]), kernel, [9, 9], [-9, 9], max_iterations=10_000)
    >>> pair.meeting_time is not None
    True
    """

    def __init__(
        self, function: Callable[..., Any], needs_gradient: bool = True, *, check_marginals: bool = True
    ) -> None:
        checks.function("function", function, f"of {_ARGUMENTS}")
        checks.takes_arguments("function", function, _ARGUMENTS)
        self.function, self.needs_gradient = function, bool(needs_gradient)
        self._check_marginals = check_marginals
        self.declaration = Declaration(USERS_OWN, self.needs_gradient)
        self._frozen = frozen_copy(function)
        self.user_functions = UserFunctions(coupling=_of_one_vector(function, self.needs_gradient))
        self._used_in: set[int] = set()  # the dimensions that have passed the checks of first use

    def check(self, dimension: int, draws: int = 100_000, seed: Seed = 1) -> float:
        """Test that both of the coupling's noises are standard normal, at random states of several sizes.

        The noises are projected on the gradients, the states, their difference and some axes. The test covers
        the mean, variance and distribution of each projection, and the noises' lengths. A correct coupling
        fails with probability below one in a million.

        Parameters
        ----------
        dimension, draws, seed
            The length of the states, the number of pairs of noises to draw, and the random seed.

        Returns
        -------
        float
            The smallest p-value, after Bonferroni's correction.

        Raises
        ------
        ValueError
            If that is below 1e-6; the message says which noise is wrong, and how.

        Examples
        --------
        >>> too_wide = cm.Coupling(lambda z, x, y, gradient_x, gradient_y, generator: (z, 1.2 * z))
        >>> too_wide.check(dimension=3, draws=1000)
        Traceback (most recent call last):
        ValueError: The coupling <lambda> is wrong: z_y ... mean square 1...
        """
        generator = np.random.default_rng(child_seed(seed))
        dimension = checks.count("dimension", dimension, maximum=checks.LARGEST_DIMENSION)
        draws = checks.count("draws", draws, 100)
        geometries = trial_geometries(dimension, 12, self.needs_gradient, generator)
        self._compare_with_python(geometries, generator)
        return self._check_noises(geometries, draws, generator)

    def check_first_use(self, dimension: int, start: Callable[[], Geometry]) -> None:
        if dimension in self._used_in:
            return
        generator = np.random.default_rng(0)
        geometries = [*trial_geometries(dimension, 3, self.needs_gradient, generator), start()]
        self._compare_with_python(geometries, generator)
        if self._check_marginals:  # in many dimensions each draw costs more, and tells more
            self._check_noises(geometries, int(np.clip(4e6 / dimension, 400, _FIRST_USE_DRAWS)), generator)
        self._used_in.add(dimension)

    def _call_plainly(self, z: Floats, geometry: Geometry) -> Floats:
        """Call the function as it was written, so that a mistake in it gives a plain error."""
        copies = (None if each is None else each.copy() for each in (z, *geometry))
        with np.errstate(all="ignore"):
            result = self._frozen(*copies, np.random.default_rng(0))
        shapes = [np.shape(each) for each in result] if isinstance(result, tuple | list) else np.shape(result)
        if shapes not in ([z.shape] * 2, (2, z.size)):
            raise ValueError(
                f"the coupling {self._name} must return z_x, z_y, each of shape {z.shape}, not shape {shapes}"
            )
        return np.array(result, dtype=np.float64)

    def _compare_with_python(self, geometries: list[Geometry], generator: np.random.Generator) -> None:
        z = generator.standard_normal(geometries[0].x.size)
        first, second = (self._call_plainly(z, geometries[0]) for _ in range(2))
        if not np.array_equal(first, second, equal_nan=True):
            warn_of_ignored_generator(f"The coupling {self._name}")
        points = [_pack(generator.standard_normal(z.size), each, generator) for each in 4 * geometries]
        self.user_functions.start_at(points[0], [2 * z.size])
        self.user_functions.confirm(points, [2 * z.size])

    def _check_noises(self, geometries: list[Geometry], draws: int, generator: np.random.Generator) -> float:
        (function,) = self.user_functions.members

        def noises(geometry: Geometry) -> Floats:
            z = generator.standard_normal(geometry.x.size)
            return function.at(_pack(z, geometry, generator), 2 * z.size).reshape(2, -1)

        return check_noises(noises, geometries, draws, f"The coupling {self._name}")

    @property
    def _name(self) -> str:
        return checks.name_of(self.function)

    def addresses(self) -> dict[str, int]:
        (function,) = self.user_functions.members
        return {"coupling_code": _couple.compiled.address, "coupling_context": function.context}

    def workspace_size(self, dimension: int) -> int:
        return 7 * dimension + SEED_SIZE + SLACK

    def __reduce__(self) -> tuple[Any, ...]:
        """Addresses must not outlive the process; and a result that holds a lambda must still pickle."""
        return _unpickle, (cloudpickle.dumps(self.function), self.needs_gradient, self._check_marginals)

    def recipe(self, frozen: bool) -> tuple[Any, tuple[Any, ...]]:
        """How a worker makes this coupling, which the sender has checked."""
        function = self._frozen if frozen else self.function
        return partial(Coupling, check_marginals=False), (function, self.needs_gradient)

    def __deepcopy__(self, _: Any = None) -> "Coupling":
        return self  # a new one would read the data afresh

    __copy__ = __deepcopy__

    def __repr__(self) -> str:
        return f"Coupling({self._name})"


def _unpickle(function: bytes, needs_gradient: bool, check_marginals: bool) -> Coupling:
    return Coupling(cloudpickle.loads(function), needs_gradient, check_marginals=check_marginals)
