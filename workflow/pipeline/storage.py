"""Parquet files that say what made them."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from coupled_mcmc import __version__
from workflow.pipeline.files import atomic, decode, encode

# Version 1 wrote NaN and Infinity bare, which is not JSON. `decode` reads both forms.
FORMAT_VERSION, _READABLE = 2, (1, 2)


def _write(path: Path, table: pa.Table, metadata: Mapping[str, Any]) -> None:
    """Each entry of the file's metadata is one JSON value."""
    entries = encode({**metadata, "format_version": FORMAT_VERSION})
    table = table.replace_schema_metadata({key: json.dumps(entries[key], allow_nan=False) for key in entries})
    with atomic(path) as partial:
        pq.write_table(table, partial, compression="zstd")


def write_table(path: Path, frame: pd.DataFrame, settings: Mapping[str, Any], **details: Any) -> None:
    metadata = {"library_version": __version__, "seed": settings["seed"], "settings": settings, **details}
    _write(path, pa.Table.from_pandas(frame, preserve_index=False), metadata)


def copy_table(source: Path, path: Path, **details: Any) -> None:
    """A copy to compare with. It needs no record of its making, which is most of a small file."""
    metadata = {key: value for key, value in read_metadata(source).items() if key != "record"}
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
    return {key.decode(): decode(json.loads(value)) for key, value in stored.items()}


def read_table(path: Path, filters: Sequence[tuple[str, str, Any]] = ()) -> pd.DataFrame:
    read_metadata(path)
    return pq.read_table(path, filters=list(filters) or None, use_threads=False).to_pandas()
