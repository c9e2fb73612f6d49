"""Files that say what made them, and are never seen half-written."""

import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from coupled_mcmc import __version__

# Version 1 wrote NaN and Infinity bare, which is not JSON. `_decode` reads both forms.
FORMAT_VERSION, _READABLE = 2, (1, 2)
_NOT_FINITE = "NaN", "Infinity", "-Infinity"


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary path, which takes the place of `path` once it is complete and on disk."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def _encode(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _encode(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_encode(item) for item in value]
    return json.dumps(value) if isinstance(value, float) and not math.isfinite(value) else value


def _decode(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _decode(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_decode(item) for item in value]
    return float(value) if value in _NOT_FINITE else value


def write_json(path: Path, value: Any) -> None:
    write_text(path, json.dumps(_encode(value), indent=1, allow_nan=False) + "\n")


def read_json(path: Path) -> Any:
    return _decode(json.loads(path.read_bytes()))


def _write(path: Path, table: pa.Table, metadata: Mapping[str, Any]) -> None:
    """Each entry of the file's metadata is one JSON value."""
    entries = _encode({**metadata, "format_version": FORMAT_VERSION})
    table = table.replace_schema_metadata({key: json.dumps(entries[key], allow_nan=False) for key in entries})
    with atomic(path) as partial:
        pq.write_table(table, partial, compression="zstd")


def write_table(path: Path, frame: pd.DataFrame, settings: Mapping[str, Any], **details: Any) -> None:
    metadata = {"library_version": __version__, "seed": settings["seed"], "settings": settings, **details}
    _write(path, pa.Table.from_pandas(frame, preserve_index=False), metadata)


def copy_table(source: Path, path: Path, **details: Any) -> None:
    """A copy to compare with. It needs no recipe, which is most of a small file."""
    metadata = {key: value for key, value in read_metadata(source).items() if key != "recipe"}
    _write(path, pq.read_table(source), metadata | details)


def read_metadata(path: Path) -> dict[str, Any]:
    try:
        stored = pq.read_schema(path).metadata or {}
    except (pa.ArrowInvalid, OSError) as error:
        if isinstance(error, FileNotFoundError | PermissionError):
            raise
        raise ValueError(f"{path} is damaged; delete it and run again ({error})") from None
    version = json.loads(stored.get(b"format_version", "null"))
    if version not in _READABLE:
        raise ValueError(
            f"{path} has format version {version}, but this release reads up to {FORMAT_VERSION}"
        )
    return {key.decode(): _decode(json.loads(value)) for key, value in stored.items()}


def read_table(path: Path, filters: Sequence[tuple[str, str, Any]] = ()) -> pd.DataFrame:
    read_metadata(path)
    return pq.read_table(path, filters=list(filters) or None, use_threads=False).to_pandas()
