"""Send work to another process, as the same functions on the same data.

A target, coupling or test function may be large, and must be compiled where it arrives. So each travels as a
part of its own, which a worker turns back into an object only once, however many jobs need it.
"""

import hashlib
import io
import sys
import threading
import warnings
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from coupled_mcmc.alerts import NotCompiledWarning, ReliabilityWarning
from coupled_mcmc.targets.base import BaseTarget, UserCode

Parts = dict[str, Any]  # by digest: their bytes, or what stands for those
Package = tuple[str, Parts]  # the digest of the work itself, and all the parts that it needs
_PARTS_KEPT = 8  # by a worker: the targets, kernels and test functions of its last few runs


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, add_part: Callable[[Any], str], whole: Any) -> None:
        super().__init__(file)
        self._add_part, self._whole = add_part, whole

    def reducer_override(self, value: Any) -> Any:
        is_part = isinstance(value, BaseTarget) or (isinstance(value, UserCode) and value.recipe)
        if is_part and value is not self._whole:
            return _part, (self._add_part(value),)
        if isinstance(value, ModuleType) and sys.modules.get(value.__name__, value) is not value:
            members = {name: member for name, member in vars(value).items() if name != "__getattr__"}
            return ModuleType, (value.__name__,), members  # a frozen copy of a user's module
        return super().reducer_override(value)


def _in_python(value: Any) -> tuple[bool, ...]:
    functions = getattr(value, "user_functions", None)
    return tuple(member.interpreted for member in functions.members) if functions else ()


class Shipper:
    """The sender's side. It pickles each part once."""

    def __init__(self) -> None:
        self._packed: dict[Any, Package] = {}
        self._originals: dict[str, Any] = {}  # by digest

    def pack(self, work: Any) -> Package:
        """Pickle work. Functions travel with their frozen data; or, if those cannot be pickled, by name."""
        for frozen in True, False:
            try:
                return self._pickle(work, frozen)
            except Exception as error:  # the type varies with what could not be pickled
                failure = error
        raise TypeError(
            f"executor needs functions and data that can be pickled: {failure}. "
            "Define the function in a module that the workers can import."
        ) from failure

    def _pickle(self, value: Any, frozen: bool) -> Package:
        parts: Parts = {}

        def add_part(part: Any) -> str:
            key = part, frozen, _in_python(part)
            digest, needed = self._packed[key] = self._packed.get(key) or self._pickle(part, frozen)
            self._originals[digest] = part
            parts.update(needed)
            return digest

        recipe = value.recipe(frozen) if getattr(value, "recipe", None) else (None, value)
        _Pickler(file := io.BytesIO(), add_part, value).dump((*recipe, _in_python(value)))
        digest = hashlib.sha256(file.getbuffer()).hexdigest()
        return digest, parts | {digest: file.getvalue()}

    def add_failures(self, failures: dict[str, Any]) -> None:
        for digest, counted in failures.items():
            self._originals[digest].failure_counter.add_failures(counted)


# The worker's side. It may have threads, and the checks of first use are for one at a time.
_unpacking = threading.Lock()
_at_hand: Parts = {}  # those of the package that is being unpacked


def _rebuild(digest: str) -> Any:
    content = _at_hand[digest]
    pickled = content.read_bytes() if isinstance(content, Path) else content
    make, arguments, in_python = cloudpickle.loads(pickled)
    value = arguments if make is None else make(*arguments)
    for index, is_interpreted in enumerate(in_python):
        if is_interpreted:  # the sender may have found that compiled code differs
            value.user_functions.members[index].interpret()
    return value


@lru_cache(_PARTS_KEPT)
def _part(digest: str) -> Any:
    return _rebuild(digest)


@lru_cache(1)
def _work(root: str) -> tuple[Callable[[Any], Any], dict[str, Any]]:
    """Rebuild some work, and list what counts the failures of its targets."""
    with warnings.catch_warnings():  # the sender has given them
        warnings.simplefilter("ignore", NotCompiledWarning)
        warnings.simplefilter("ignore", ReliabilityWarning)
        work, first_use = _rebuild(root)
        if first_use:
            first_use()
    parts = {digest: _part(digest) for digest in _at_hand if digest != root}
    targets = {digest: part for digest, part in parts.items() if isinstance(part, BaseTarget)}
    return work, {digest: each.failure_counter for digest, each in targets.items() if each.failure_counter}


def unpack(package: Package) -> tuple[Callable[[Any], Any], dict[str, Any]]:
    """Return a package's work, and what counts the failures of its targets, by digest."""
    with _unpacking:
        _at_hand.update(package[1])
        try:
            return _work(package[0])
        finally:
            _at_hand.clear()
