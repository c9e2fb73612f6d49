"""scipy's normal tail functions, callable from compiled code."""

from typing import Any

import llvmlite.binding
from numba import types
from numba.extending import get_cython_function_address
from scipy.special import cython_special

from coupled_mcmc.numerics.jit import inline


def _link(name: str) -> Any:
    """Bind by symbol, not by address, so that cached code stays valid in another process."""
    capsules = cython_special.__pyx_capi__.items()
    (export,) = (key for key, each in capsules if key.endswith(name) and '"double (double' in repr(each))
    symbol = f"coupled_mcmc_{name}"
    llvmlite.binding.add_symbol(symbol, get_cython_function_address(cython_special.__name__, export))
    return types.ExternalFunction(symbol, types.float64(types.float64, types.intc))


_log_ndtr, _ndtri_exp = _link("log_ndtr"), _link("ndtri_exp")


@inline
def normal_log_cdf(x: float) -> float:
    return _log_ndtr(x, 0)


@inline
def normal_quantile(log_probability: float) -> float:
    return _ndtri_exp(log_probability, 0)
