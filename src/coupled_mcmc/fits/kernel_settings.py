"""A kernel as plain data, for a file."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from coupled_mcmc import checks
from coupled_mcmc.kernels.base import Kernel
from coupled_mcmc.kernels.fitted import FittedProposal
from coupled_mcmc.kernels.hmc import HMC
from coupled_mcmc.kernels.hug_hop import HugAndHop
from coupled_mcmc.kernels.mala import MALA
from coupled_mcmc.kernels.preconditioning import LowRank
from coupled_mcmc.kernels.rwm import RWM
from coupled_mcmc.kernels.within_gibbs import WithinGibbs
from coupled_mcmc.targets.gaussian import Gaussian

_BUILT_IN = {kind.__name__: kind for kind in (RWM, MALA, HMC, HugAndHop, FittedProposal, WithinGibbs)}


@dataclass(frozen=True, eq=False, repr=False)
class StoredKernel(Kernel):
    """What a file knows of a kernel with code of the user's: a subclass, a coupling or a whole sampler."""

    settings: dict[str, Any]
    threshold = None


def _as_data(value: Any) -> Any:
    """A number, text or array as it is, a Gaussian or kernel by its settings, and anything else by name."""
    if isinstance(value, Kernel):
        return settings_of(value) if type(value) in _BUILT_IN.values() else {"function": type(value).__name__}
    if type(value) is Gaussian:
        return value.definition
    if isinstance(value, LowRank):
        return dict(vars(value))
    if isinstance(value, tuple | list):
        return list(map(_as_data, value))
    is_array = isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biufU"
    if is_array or isinstance(value, float | int | str | None):
        return value
    return {"function": checks.name_of(getattr(value, "function", value))}


def settings_of(kernel: Kernel) -> dict[str, Any]:
    if isinstance(kernel, StoredKernel):
        return kernel.settings
    kind = type(kernel)
    is_namesake = _BUILT_IN.get(kind.__name__, kind) is not kind  # and so must not load as the built-in
    name = f"{kind.__module__}.{kind.__name__}" if is_namesake else kind.__name__
    values = {name: _as_data(value) for name, value in kernel.arguments().items()}
    values.pop("check_marginals", None)  # it changes no draw
    return {"class": name, **values}


def _from_data(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if "class" in value:
        return kernel_from(value)
    if "axes" in value:
        return LowRank(**value)
    return Gaussian.from_banded_precision(**value) if "bands" in value else Gaussian(**value)


def kernel_from(settings: dict[str, Any]) -> Kernel:
    has_code = any(isinstance(value, dict) and "function" in value for value in settings.values())
    if has_code or settings["class"] not in _BUILT_IN:
        return StoredKernel(settings)
    arguments = {name: _from_data(each) for name, each in settings.items() if name != "class"}
    return _BUILT_IN[settings["class"]](**arguments)


def _same(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return ours.keys() == theirs.keys() and all(_same(ours[name], theirs[name]) for name in ours)
    return np.array_equal(ours, theirs)


def first_difference(stored: Kernel, given: Kernel) -> str | None:
    """The name of a setting in which two kernels differ."""
    ours, theirs = settings_of(stored), settings_of(given)
    return next((name for name in ours | theirs if not _same(ours.get(name), theirs.get(name))), None)
