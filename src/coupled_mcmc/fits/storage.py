"""A posterior as one Parquet file: a row for each pair, and the rest as JSON in the file's metadata.

Readers limit the size of the metadata, so arrays, such as the model's data, sit in a cell of the first row.
"""

import base64
import hashlib
import json
import os
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from coupled_mcmc.fits.files import replacing
from coupled_mcmc.fits.fingerprint import Fingerprint
from coupled_mcmc.fits.labels import decode_labels, encode_labels
from coupled_mcmc.fits.record import Record
from coupled_mcmc.fits.rows import COLUMNS, as_row, outcomes_in
from coupled_mcmc.fits.run_settings import describe_run, rebuild_run
from coupled_mcmc.targets.variables import Data, Variable, Variables

FORMAT_VERSION = 5  # docs/runs.md says what the earlier ones lack
_KEY, _CHECKSUM, _ATTACHMENT = b"coupled_mcmc.posterior", b"coupled_mcmc.sha256", "attachment"
_FIRST_WITH_CHECKSUM = 3
_LATER = "pooling", "data_sets", "lacks_data", "needs_data"  # fields of a record that older formats lack
_BLANK = b"-" * 64  # stands for the checksum while that is computed
_FLOATS_PER_GROUP, _FLOATS_PER_ROW = 500_000, 100  # rows go in groups, which bounds the memory
_FOOTER, _CHUNK = 8, 2**20  # bytes. A Parquet file ends with the length of its metadata, and four more.
_LONGEST_TEXT = 2**31 - 1  # in the metadata; format 2 may need it all


def _encode(attachment: bytearray, value: Any) -> Any:
    """Stand in for what JSON lacks. An array goes to the attachment, with every bit."""
    if isinstance(value, np.generic):
        return value.item()
    first, is_labels = len(attachment), value.dtype.hasobject
    attachment += json.dumps(encode_labels(value)).encode() if is_labels else value.tobytes()
    dtype = "labels" if is_labels else value.dtype.str
    return {"dtype": dtype, "shape": value.shape, "bytes": (first, len(attachment))}


def _decode(attachment: bytes, value: dict[str, Any]) -> Any:
    if not {"dtype", "shape"} < value.keys():
        return value
    content = base64.b64decode(value["base64"]) if "base64" in value else attachment[slice(*value["bytes"])]
    if value["dtype"] == "labels":
        return decode_labels(json.loads(content))
    return np.frombuffer(content, value["dtype"]).reshape(value["shape"])


def _describe(record: Record) -> dict[str, Any]:
    variables = record.variables
    fields = "constant", "has_density", "dimension", "fingerprint", *_LATER
    return {
        "format_version": FORMAT_VERSION,
        "names": variables.names,
        "variables": variables.members,
        "coords": list(variables.coords.items()),
        "data": variables.data,
        "first_index": variables.first_index,
        **{name: getattr(record, name) for name in fields},
        "sets": list(map(describe_run, record.sets)),
    }


def _rebuild(stored: dict[str, Any]) -> Record:
    def variable(name: str, shape: list[int], dims: list[str], *others: Any) -> Variable:
        return Variable(name, tuple(shape), tuple(dims), *others)

    variables = Variables(
        names=tuple(stored["names"]),
        members=tuple(variable(*each) for each in stored["variables"]),
        coords=dict(stored["coords"]),
        data=tuple(Data(group, variable(*each), values) for group, each, values in stored["data"]),
        first_index=stored.get("first_index", 0),
    )
    dimension, fingerprint = stored["dimension"], Fingerprint(*stored["fingerprint"])
    sets = [rebuild_run(each, dimension) for each in stored["sets"]]
    later = {name: stored[name] for name in _LATER if name in stored}
    return Record(variables, stored["constant"], stored["has_density"], dimension, fingerprint, sets, **later)


def _group_size(record: Record) -> int:
    most_states = max(each.plan.window.kept_states for each in record.sets)
    return max(1, _FLOATS_PER_GROUP // (_FLOATS_PER_ROW + most_states * len(record.variables.names)))


def _checksum(file: BinaryIO, stated: bytes) -> tuple[int, bytes]:
    """Find where a file states its checksum, and compute that from all its other bytes."""
    end = file.seek(-_FOOTER, os.SEEK_END)
    start = file.seek(end - int.from_bytes(file.read(4), "little"))
    metadata, digest = file.read(), hashlib.sha256()
    position = metadata.rindex(stated)
    for first in range(file.seek(0), start, _CHUNK):
        digest.update(file.read(min(_CHUNK, start - first)))
    digest.update(metadata[:position] + metadata[position + len(stated) :])
    return start + position, digest.hexdigest().encode()


def write(record: Record, path: Path, holds_lock: bool = False) -> None:
    attachment, size = bytearray(), _group_size(record)
    metadata = {_KEY: json.dumps(_describe(record), default=partial(_encode, attachment)), _CHECKSUM: _BLANK}
    schema = pa.schema(COLUMNS | {_ATTACHMENT: pa.large_binary()}, metadata)
    pairs = [(run, outcome) for run, each in enumerate(record.sets) for outcome in each.outcomes]
    with replacing(path, holds_lock) as file:
        with parquet.ParquetWriter(file, schema, use_dictionary=False) as writer:
            for first in range(0, len(pairs) or 1, size):
                rows = [as_row(*pair) for pair in pairs[first : first + size]] or [{}]  # blank, if no pairs
                rows[0][_ATTACHMENT] = None if first else attachment
                writer.write_table(pa.Table.from_pylist(rows, schema))
        file.flush()
        position, checksum = _checksum(file, _BLANK)
        file.seek(position)
        file.write(checksum)


def _read(opened: BinaryIO) -> tuple[int, Record | None]:
    """Read a file's format version, and its record unless that version is too new."""
    file = parquet.ParquetFile(
        opened, thrift_string_size_limit=_LONGEST_TEXT, page_checksum_verification=True
    )
    metadata, attachment = file.metadata.metadata, b""
    if (version := json.loads(metadata[_KEY])["format_version"]) > FORMAT_VERSION:
        return version, None
    if version >= _FIRST_WITH_CHECKSUM or _CHECKSUM in metadata:
        if _checksum(opened, metadata[_CHECKSUM])[1] != metadata[_CHECKSUM]:
            raise ValueError("its checksum does not match")
        attachment = file.read_row_group(0, [_ATTACHMENT])[_ATTACHMENT][0].as_py()
    record = _rebuild(json.loads(metadata[_KEY], object_hook=partial(_decode, attachment)))
    columns = [name for name in file.schema_arrow.names if name in COLUMNS]
    for batch in file.iter_batches(_group_size(record), columns=columns):
        for run, outcome in outcomes_in(batch, record.dimension):
            record.sets[run].outcomes.append(outcome)
    return version, record


def read(path: Path) -> Record:
    with path.open("rb") as opened:
        try:
            version, record = _read(opened)
        except MemoryError:  # Arrow's own is an ArrowException too
            raise
        except (pa.ArrowException, OSError, LookupError, TypeError, ValueError) as error:
            raise ValueError(f"{path} is damaged, or is not a saved posterior: {error!r}") from error
    if record is None:
        raise ValueError(
            f"{path} has format version {version}, but this release reads only up to {FORMAT_VERSION}; "
            "upgrade coupled-mcmc"
        )
    return record
