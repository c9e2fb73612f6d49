"""A posterior as one Parquet file: a row for each pair, and the rest as JSON in the file's metadata."""

import base64
import json
import os
from collections.abc import Iterator
from dataclasses import astuple
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.initial import Points
from coupled_mcmc.engine.measure import Measure
from coupled_mcmc.engine.plan import Outcome
from coupled_mcmc.engine.run import Divergences, Undefined
from coupled_mcmc.estimators.window import Window
from coupled_mcmc.fits.fingerprint import Fingerprint
from coupled_mcmc.fits.kernel_settings import kernel_from
from coupled_mcmc.fits.record import PairSet, Record
from coupled_mcmc.targets.variables import Data, Variable, Variables

FORMAT_VERSION = 2  # 1 lacks the column of divergences
_KEY = b"coupled_mcmc.posterior"
_FLOATS_PER_GROUP = 4_000_000  # rows are written and read in groups, which bounds the memory

_FLOATS = pa.list_(pa.float64())
_COUNTS = (
    "set",
    "meeting_time",
    "density_evaluations",
    "gradient_evaluations",
    "accepted",
    "proposed",
    "stalls",
)
_UNDEFINED = pa.struct({"chain": pa.int64(), "total": pa.int64(), "points": _FLOATS, "position": _FLOATS})
_DIVERGENCES = pa.struct({"total": pa.int64(), "starts": _FLOATS})
_ARRAYS = "endpoints", *Measure._fields
_SCHEMA = pa.schema(
    dict.fromkeys(_COUNTS, pa.int64())
    | {
        "stuck": pa.bool_(),
        "why_unmet": pa.string(),
        "seconds": pa.float64(),
        "undefined": pa.list_(_UNDEFINED),
        "divergences": _DIVERGENCES,
    }
    | dict.fromkeys(_ARRAYS, _FLOATS)
)


def _encode(value: Any) -> Any:
    """For what JSON lacks. Arrays of numbers keep every bit."""
    if isinstance(value, np.generic):
        return value.item()
    array = np.array([str(each) for each in value]) if value.dtype.hasobject else value  # unusual coords
    return {
        "dtype": array.dtype.str,
        "shape": array.shape,
        "base64": base64.b64encode(array.tobytes()).decode(),
    }


def _decode(value: dict[str, Any]) -> Any:
    if value.keys() != {"dtype", "shape", "base64"}:
        return value
    return np.frombuffer(base64.b64decode(value["base64"]), value["dtype"]).reshape(value["shape"])


def _describe_set(pairs: PairSet) -> dict[str, Any]:
    return {
        "entropy": pairs.seed.entropy,
        "spawn_key": pairs.seed.spawn_key,
        "kernel": pairs.kernel_settings,
        "initial": pairs.initial.points if isinstance(pairs.initial, Points) else None,
        "window": pairs.window._asdict(),
        "setup_cost": astuple(pairs.setup_cost),
        **{name: getattr(pairs, name) for name in _PLAIN_SETTINGS},
    }


_PLAIN_SETTINGS = "kept_states", "cap", "gives_up", "setup_cautions", "run_cautions", "pilot_variance"


def _read_set(stored: dict[str, Any]) -> PairSet:
    return PairSet(
        seed=np.random.SeedSequence(stored["entropy"], spawn_key=stored["spawn_key"]),
        kernel=kernel_from(stored["kernel"]),
        kernel_settings=stored["kernel"],
        initial=None if stored["initial"] is None else Points(stored["initial"]),
        window=Window(**stored["window"]),
        setup_cost=Cost(*stored["setup_cost"]),
        **{name: stored[name] for name in _PLAIN_SETTINGS},
    )


def _describe(record: Record) -> dict[str, Any]:
    variables = record.variables
    return {
        "format_version": FORMAT_VERSION,
        "names": variables.names,
        "variables": variables.members,
        "coords": list(variables.coords.items()),
        "data": variables.data,
        "constant": record.constant,
        "has_density": record.has_density,
        "dimension": record.dimension,
        "fingerprint": record.fingerprint,
        "sets": [_describe_set(each) for each in record.sets],
    }


def _read_record(stored: dict[str, Any]) -> Record:
    def variable(name: str, shape: list[int], dims: list[str]) -> Variable:
        return Variable(name, tuple(shape), tuple(dims))

    variables = Variables(
        names=tuple(stored["names"]),
        members=tuple(variable(*each) for each in stored["variables"]),
        coords=dict(stored["coords"]),
        data=tuple(Data(group, variable(*each), values) for group, each, values in stored["data"]),
    )
    fingerprint, sets = Fingerprint(*stored["fingerprint"]), [_read_set(each) for each in stored["sets"]]
    return Record(
        variables, stored["constant"], stored["has_density"], stored["dimension"], fingerprint, sets
    )


def _row(index: int, outcome: Outcome) -> dict[str, Any]:
    counts = index, outcome.meeting_time, *astuple(outcome.cost), *outcome.moves, outcome.stalls
    arrays = {"endpoints": outcome.endpoints} | (outcome.value._asdict() if outcome.value else {})
    diverged = outcome.divergences
    return {
        **dict(zip(_COUNTS, counts, strict=True)),
        "stuck": outcome.stuck,
        "why_unmet": outcome.why_unmet,
        "seconds": outcome.seconds,
        "undefined": [each._replace(points=each.points.ravel())._asdict() for each in outcome.undefined],
        "divergences": diverged and diverged._replace(starts=diverged.starts.ravel())._asdict(),
        **{name: array.ravel() for name, array in arrays.items()},
    }


def _rows(batch: pa.RecordBatch) -> Iterator[dict[str, Any]]:
    for index, row in enumerate(batch.drop_columns(list(_ARRAYS)).to_pylist()):
        cells = {name: batch[name][index] for name in _ARRAYS}
        yield row | {name: cell.values.to_numpy().copy() for name, cell in cells.items() if cell.is_valid}


def _read_outcome(row: dict[str, Any], dimension: int) -> Outcome:
    measure = None
    if "states" in row:
        row["states"] = row["states"].reshape(row["weights"].size, -1)
        measure = Measure(*(row[name] for name in Measure._fields))
    undefined = (
        Undefined(
            each["chain"],
            each["total"],
            np.reshape(each["points"], (-1, dimension)),
            np.array(each["position"]),
        )
        for each in row["undefined"]
    )
    diverged = row.get("divergences")
    return Outcome(
        meeting_time=row["meeting_time"],
        cost=Cost(row["density_evaluations"], row["gradient_evaluations"]),
        value=measure,
        moves=(row["accepted"], row["proposed"]),
        stalls=row["stalls"],
        stuck=row["stuck"],
        why_unmet=row["why_unmet"],
        endpoints=row["endpoints"].reshape(2, 2, dimension) if row["endpoints"].size else row["endpoints"],
        undefined=tuple(undefined),
        seconds=row["seconds"],
        divergences=diverged
        and Divergences(diverged["total"], np.reshape(diverged["starts"], (-1, dimension))),
    )


def _group_size(record: Record) -> int:
    most_states = max(each.kept_states for each in record.sets)
    return max(1, _FLOATS_PER_GROUP // (100 + most_states * len(record.variables.names)))


def write(record: Record, path: Path) -> None:
    """The file appears whole or not at all, so a kill leaves the earlier one."""
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot save {path}, as there is no folder {path.parent}")
    schema = _SCHEMA.with_metadata({_KEY: json.dumps(_describe(record), default=_encode)})
    partial, size = path.with_name(f"{path.name}.partial"), _group_size(record)
    try:
        with partial.open("wb") as file:
            with parquet.ParquetWriter(
                file, schema, use_dictionary=False, write_page_checksum=True
            ) as writer:
                for index, pairs in enumerate(record.sets):
                    for first in range(0, len(pairs.outcomes), size):
                        rows = [_row(index, outcome) for outcome in pairs.outcomes[first : first + size]]
                        writer.write_table(pa.Table.from_pylist(rows, schema))
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def read(path: Path) -> Record:
    with path.open("rb") as opened:
        try:
            file = parquet.ParquetFile(
                opened, thrift_string_size_limit=2**31 - 1, page_checksum_verification=True
            )
            stored = json.loads(file.metadata.metadata[_KEY], object_hook=_decode)
            if stored["format_version"] <= FORMAT_VERSION:
                record = _read_record(stored)
                for batch in file.iter_batches(_group_size(record)):
                    for row in _rows(batch):
                        record.sets[row["set"]].outcomes.append(_read_outcome(row, record.dimension))
                return record
        except (pa.ArrowException, OSError, LookupError, TypeError, ValueError) as error:
            raise ValueError(f"{path} is damaged, or is not a saved posterior: {error!r}") from error
    raise ValueError(
        f"{path} has format version {stored['format_version']}, but this release reads only up to "
        f"{FORMAT_VERSION}; upgrade coupled-mcmc"
    )
