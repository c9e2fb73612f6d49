"""Simulate one shard: a range of one experiment's replicates."""

import json
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from paperwright.jobs.job import job_parser, load_function, run
from paperwright.pipeline.confinement import confined
from paperwright.pipeline.files import UserError
from paperwright.pipeline.grid import CELL, cells, label
from paperwright.pipeline.inputs import Inputs
from paperwright.pipeline.keys import Recipe, as_planned, shard_recipe, source_of
from paperwright.pipeline.plan import replicates_of
from paperwright.pipeline.provenance import provenance
from paperwright.pipeline.sources import Sources
from paperwright.pipeline.storage import write_table
from paperwright.study.shard import Rows, Shard


def _section_of(function: str) -> str:
    return Path(source_of(function).removeprefix("workflow/sections/").partition("/")[0]).stem


def _rows(function: Callable[[Shard[Any]], Rows], shard: Shard[Any]) -> Rows:
    conditions = shard.cell and {CELL: label(shard.cell), **shard.cell}
    for row in function(shard):
        if taken := [name for name, value in shard.cell.items() if row.get(name, value) != value]:
            raise UserError(
                f"A row's column {taken[0]} would replace the grid's condition. Rename the column."
            )
        yield conditions | row


def _rows_or_failures(function: Callable[[Shard[Any]], Rows], shard: Shard[Any], failures: list[Any]) -> Rows:
    """Each replicate gets a call of its own, so that one which fails takes no other with it."""
    for index in shard.indices:
        try:
            yield from list(_rows(function, replace(shard, indices=range(index, index + 1))))
        except (UserError, OSError, ImportError, MemoryError):
            raise  # these tell of the machine or the project, and not of the replicate
        except Exception as error:
            message = f"{type(error).__name__}: {error}"
            failures.append({"replicate": index, "cell": shard.cell, "error": message})


def main() -> None:
    parser = job_parser(__doc__)
    parser.add_argument("function", help="path/to/module.py:name")
    parser.add_argument("--settings", type=json.loads, required=True)
    parser.add_argument("--shards", type=Path, nargs="*", default=[], help="those that it reads")
    parser.add_argument("--clock", choices=["real", "fixed"], default="real")
    parser.add_argument("--grid", type=json.loads, default={}, help="the cells that this shard holds")
    parser.add_argument("--records-failures", type=json.loads, default=False)
    given = parser.parse_args()

    (output,) = given.output  # results/shards/NAME/KEY/FIRST-END.parquet
    (experiment, key), replicates = output.parts[-3:-1], replicates_of(output)
    inputs, is_fixed = Inputs(given.shards, given.settings), given.clock == "fixed"
    failures: list[Any] = []

    def recipe(sources: Sources) -> Recipe:
        rest = given.shards, is_fixed, given.grid, given.records_failures
        return shard_recipe(given.function, given.settings, sources, *rest)

    with (
        as_planned(key, given.roots, recipe) as sources,
        confined(sources, source_of(given.function), given.shards),
    ):
        function = load_function(given.function)
        rows_of = partial(_rows_or_failures, failures=failures) if given.records_failures else _rows
        rows, began, reported = [], time.process_time(), time.monotonic()
        for cell in cells(given.grid):
            shard = Shard(experiment, given.settings, replicates, inputs, is_fixed, cell)
            for row in rows_of(function, shard):
                rows.append(row)
                if time.monotonic() > reported + 10:
                    print(f"at replicate {row['replicate']} of {output.stem}", flush=True)
                    reported = time.monotonic()
        seconds = time.process_time() - began
    write_table(
        output,
        pd.DataFrame(rows),
        **provenance(given.settings),
        **({"failures": failures, "reads": [*map(str, given.shards)]} if given.records_failures else {}),
        record={"recipe": recipe(sources)},
        section=_section_of(given.function),
        replicates=[replicates.start, replicates.stop],
        grid=given.grid,
        rows=len(rows),
        core_seconds=seconds,
        experiments=inputs.experiments(),
    )


if __name__ == "__main__":
    run(main)
