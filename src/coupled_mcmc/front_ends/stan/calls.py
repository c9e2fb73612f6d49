"""Call a BridgeStan model through its C interface, from compiled code on any thread.

Every call drops constants and adds the Jacobian, as Stan's samplers do. A model may be shared between threads
if it was built with STAN_THREADS. A generator may not, and an error's message is the caller's to free.
"""

import ctypes
import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from coupled_mcmc.checks import Floats
from coupled_mcmc.functions.interface import PointFunction, compile_along
from coupled_mcmc.numerics.foreign import call_c, claim_word, increment_word, read_word
from coupled_mcmc.numerics.jit import entry, inline
from coupled_mcmc.numerics.lanes import LANES, padded
from coupled_mcmc.numerics.linear import copy, dot
from coupled_mcmc.targets.base import GRADIENT, LOG_DENSITY

_MODEL, _LOG_DENSITY, _GRADIENT, _FREE, _REJECTIONS = range(5)  # the words of a context
_COUNT, _FIRST_MESSAGE = range(2)  # the words of `Rejections`
# A chain's cache. From LANES on it holds the gradient that came with the latest density.
_VALUE, _MESSAGE, _HAS_GRADIENT, _WANTS_GRADIENT = range(4)
_WORD_BYTES = 8
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, with its bits well spread


def cache_size(dimension: int) -> int:
    return LANES + padded(dimension)


@inline
def _call(context: int, point: Floats, cache: Floats, gradient: Floats, with_gradient: bool) -> bool:
    """Put the log density in the cache, and say whether Stan accepted the point."""
    if not dot(point, point) < math.inf:  # a trajectory that has already failed
        return False
    model, x, value = read_word(context, _MODEL), point.ctypes.data, cache.ctypes.data
    message = np.int64(value) + _WORD_BYTES * _MESSAGE
    if with_gradient:
        failed = call_c(read_word(context, _GRADIENT), (model, 1, 1, x, value, gradient.ctypes.data, message))
    else:
        failed = call_c(read_word(context, _LOG_DENSITY), (model, 1, 1, x, value, message))
    if failed:
        rejections, text = read_word(context, _REJECTIONS), read_word(message, 0)
        increment_word(rejections, _COUNT)
        if not claim_word(rejections, _FIRST_MESSAGE, text):
            call_c(read_word(context, _FREE), (text,))
    return not failed


@entry(LOG_DENSITY)
def log_density(data: Floats, points: Floats, caches: Floats, out: Floats, context: int) -> None:
    """Stan's gradient brings the density with it. So take both at once, while the kernel asks for both."""
    for chain in range(len(points)):
        cache = caches[chain]
        with_gradient = cache[_WANTS_GRADIENT] != 0
        is_valid = _call(context, points[chain], cache, cache[LANES:], with_gradient)
        out[chain] = cache[_VALUE] if is_valid else -math.inf
        cache[_HAS_GRADIENT], cache[_WANTS_GRADIENT] = is_valid and with_gradient, 0


@entry(GRADIENT)
def gradient(data: Floats, points: Floats, caches: Floats, out: Floats, cached: bool, context: int) -> None:
    for chain in range(len(points)):
        cache = caches[chain]
        if cached:
            cache[_WANTS_GRADIENT] = 1
        if cached and cache[_HAS_GRADIENT]:
            copy(cache[LANES:], out[chain])
        elif not _call(context, points[chain], cache, out[chain], True):
            for i in range(int(data[0])):
                out[chain][i] = math.nan


def _address(model: Any, function: str) -> int:
    return ctypes.cast(getattr(model.stanlib, function), ctypes.c_void_p).value or 0


@cache
def _c_function(address: int, arguments: int, result: Any = ctypes.c_int) -> Callable[..., int]:
    """One that numba can call too. Its pointers and flags are all passed as words."""
    return ctypes.CFUNCTYPE(result, *[ctypes.c_int64] * arguments)(address)


class Rejections:
    """Counts the points at which Stan raised an error, and keeps the first message."""

    def __init__(self, model: Any) -> None:
        self.words = np.zeros(2, np.int64)
        self._free = _c_function(_address(model, "bs_free_error_msg"), 1, None)
        self._others = 0, ""  # from other processes

    def take_failures(self) -> tuple[int, str]:
        """The count since the last call, and a message."""
        (count, address), (others, message) = self.words.tolist(), self._others
        self.words[:], self._others = 0, (0, "")
        if address:
            message = ctypes.string_at(address).decode(errors="replace")
            self._free(address)
        return count + others, message

    def add_failures(self, failures: tuple[int, str]) -> None:
        self._others = self._others[0] + failures[0], self._others[1] or failures[1]


def context_of(model: Any, rejections: Rejections) -> Any:
    """The words through which the entries above reach a model."""
    names = "log_density", "log_density_gradient", "free_error_msg"
    functions = (_address(model, f"bs_{name}") for name in names)
    return np.array([model.model, *functions, rejections.words.ctypes.data], np.int64)


def quantities_of(model: Any, fallback: Any, order: Any, ignored_bits: int = 0) -> PointFunction:
    """Make the function from a point to these of the quantities that Stan reports there.

    Generated quantities get a generator seeded by the point's bits. So they take nothing from the chains'
    stream, two chains that have met agree in them, and a run's seed fixes them. Where they raise an error
    they are NaN, as in Stan, and `fallback` gives the rest. With `ignored_bits`, a point that was constrained
    and unconstrained again has the same seed.
    """
    constrain = _c_function(_address(model, "bs_param_constrain"), 7)
    new_generator = _c_function(_address(model, "bs_rng_construct"), 2, ctypes.c_int64)
    free_generator = _c_function(_address(model, "bs_rng_destruct"), 1, None)
    handle, fallback_handle, before_generated = model.model, fallback.model, model.param_num(include_tp=True)
    size = model.param_num(include_tp=True, include_gq=True)
    has_generated = bool(order.max() >= before_generated)

    def quantities(point: Floats) -> Floats:
        values, x = np.full(size, np.nan), point.ctypes.data
        if has_generated:
            digest = np.zeros(1, np.uint64)
            for bits in point.view(np.uint64):
                digest[0] ^= (bits >> np.uint64(ignored_bits)) ^ (digest[0] >> np.uint64(32))
                digest *= _MIXER
            generator = new_generator(int(digest[0] >> np.uint64(32)), 0)
            failed = constrain(handle, 1, 1, x, values.ctypes.data, generator, 0)
            free_generator(generator)
            if not failed:
                return values[order]
            values[:] = np.nan
        constrain(fallback_handle, 1, 0, x, values.ctypes.data, 0, 0)
        return values[order]

    vars(quantities)["models"] = model, fallback  # Stan frees a model once Python has let go of it
    return compile_along(quantities)
