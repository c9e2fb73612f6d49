"""A model's coords as JSON, so that dates and pandas' other labels come back as what they were."""

import datetime
import decimal
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from coupled_mcmc.alerts import warn


def _stamp(text: str, zone: str | None) -> pd.Timestamp:
    return pd.Timestamp(text).tz_convert(zone) if zone else pd.Timestamp(text)


def _stamp_parts(stamp: Any) -> tuple[str, str | None]:
    """A time with its offset, and the name of its zone if it has one."""
    return stamp.isoformat(), getattr(stamp.tzinfo, "key", None) or getattr(stamp.tzinfo, "zone", None)


# For each type by name: its parts, and how to put them together. Reading a file calls nothing else.
_TYPES: dict[str, tuple[Callable[[Any], Any], Callable[..., Any]]] = {
    "tuple": (tuple, lambda *parts: parts),
    "bytes": (lambda each: [each.hex()], bytes.fromhex),
    "Decimal": (lambda each: [str(each)], decimal.Decimal),
    "date": (lambda each: [each.isoformat()], datetime.date.fromisoformat),
    "time": (lambda each: [each.isoformat()], datetime.time.fromisoformat),
    "datetime": (_stamp_parts, lambda *parts: _stamp(*parts).to_pydatetime()),
    "timedelta": (lambda each: (each.days, each.seconds, each.microseconds), datetime.timedelta),
    "datetime64": (lambda each: [str(each)], np.datetime64),
    "Timestamp": (_stamp_parts, _stamp),
    "Timedelta": (lambda each: [each.isoformat()], pd.Timedelta),
    "Period": (
        lambda each: (each.ordinal, each.freqstr),
        lambda ordinal, freq: pd.Period(ordinal=ordinal, freq=freq),
    ),
    "Interval": (lambda each: (each.left, each.right, each.closed), pd.Interval),
    "NaTType": (lambda _: (), lambda: pd.NaT),
    "NAType": (lambda _: (), lambda: pd.NA),
}


def _encode(label: Any) -> Any:
    if (name := type(label).__name__) in _TYPES:
        return [name, *map(_encode, _TYPES[name][0](label))]
    label = label.item() if isinstance(label, np.generic) else label
    if type(label) not in (str, int, float, bool, type(None)):
        raise TypeError(name)
    return label


def _decode(stored: Any) -> Any:
    return _TYPES[stored[0]][1](*map(_decode, stored[1:])) if isinstance(stored, list) else stored


def encode_labels(labels: Any) -> list[Any]:
    with suppress(TypeError):
        return list(map(_encode, labels))
    warn(
        f"Labels such as {labels[0]!r} are saved as text, so PyMC will not match them with the model's.",
        UserWarning,
    )
    return list(map(str, labels))


def decode_labels(stored: list[Any]) -> Any:
    return np.fromiter(map(_decode, stored), object, len(stored))
