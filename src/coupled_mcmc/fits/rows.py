"""A pair as a row of a Parquet table. docs/runs.md describes the columns."""

from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

import numpy as np
import pyarrow as pa

from coupled_mcmc.engine.cost import Cost
from coupled_mcmc.engine.measure import Measure
from coupled_mcmc.engine.plan import Outcome
from coupled_mcmc.engine.run import Divergences, Undefined

_FLOATS = pa.list_(pa.float64())
_COSTS = "density_evaluations", "gradient_evaluations"
_COUNTS = "set", "meeting_time", *_COSTS, "accepted", "proposed", "stalls"
_ARRAYS = "endpoints", *Measure._fields
COLUMNS = {
    **dict.fromkeys(_COUNTS, pa.int64()),
    "stuck": pa.bool_(),
    "why_unmet": pa.string(),
    "seconds": pa.float64(),
    "undefined": pa.list_(
        pa.struct({"chain": pa.int64(), "total": pa.int64(), "points": _FLOATS, "position": _FLOATS})
    ),
    "divergences": pa.struct({"total": pa.int64(), "starts": _FLOATS}),
    **dict.fromkeys(_ARRAYS, _FLOATS),
}


def as_row(run: int, outcome: Outcome) -> dict[str, Any]:
    counts = run, outcome.meeting_time, *astuple(outcome.cost), *outcome.moves, outcome.stalls
    arrays = {"endpoints": outcome.endpoints} | (outcome.value._asdict() if outcome.value else {})
    diverged = outcome.divergences
    return {
        **outcome._asdict(),
        **dict(zip(_COUNTS, counts, strict=True)),
        "undefined": [each._replace(points=each.points.ravel())._asdict() for each in outcome.undefined],
        "divergences": diverged and diverged._replace(starts=diverged.starts.ravel())._asdict(),
        **{name: array.ravel() for name, array in arrays.items() if array is not None},
    }


def _outcome(row: dict[str, Any], dimension: int) -> Outcome:
    def points(flat: Any) -> Any:
        return np.reshape(flat, (-1, dimension))

    if "states" in row:
        row["states"] = row["states"].reshape(row["weights"].size, -1)
    if "sample_stats" in row:
        row["sample_stats"] = row["sample_stats"].reshape(-1, 2)
    diverged = row.get("divergences")
    return Outcome(
        **{name: row[name] for name in ("meeting_time", "stalls", "stuck", "why_unmet", "seconds")},
        cost=Cost(row["density_evaluations"], row["gradient_evaluations"]),
        value=Measure(**{name: row[name] for name in Measure._fields if name in row})
        if "states" in row
        else None,
        moves=(row["accepted"], row["proposed"]),
        endpoints=row["endpoints"].reshape(2, 2, dimension) if row["endpoints"].size else row["endpoints"],
        undefined=tuple(
            Undefined(each["chain"], each["total"], points(each["points"]), np.array(each["position"]))
            for each in row["undefined"]
        ),
        divergences=diverged and Divergences(diverged["total"], points(diverged["starts"])),
    )


def outcomes_in(batch: pa.RecordBatch, dimension: int) -> Iterator[tuple[int, Outcome]]:
    """Read each row's pair, with the number of its run. Older formats lack some columns."""
    arrays = [name for name in _ARRAYS if name in batch.schema.names]
    for index, row in enumerate(batch.drop_columns(arrays).to_pylist()):
        cells = {name: batch[name][index] for name in arrays}
        row |= {name: cell.values.to_numpy().copy() for name, cell in cells.items() if cell.is_valid}
        if row["set"] is not None:
            yield row["set"], _outcome(row, dimension)
