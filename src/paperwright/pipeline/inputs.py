"""The shards that a job reads."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from paperwright.pipeline.files import UserError
from paperwright.pipeline.grid import CELL, cells, label
from paperwright.pipeline.settings import Settings
from paperwright.pipeline.storage import read_metadata, read_table


class Inputs:
    """An author's code gets this as `read`. It leaves out the replicates and cells of larger runs."""

    def __init__(self, shards: Iterable[Path], settings: Settings) -> None:
        self._settings = settings
        self._shards: dict[str, dict[Path, dict[str, Any]]] = defaultdict(dict)  # with their metadata
        for shard in shards:
            self._shards[shard.parts[-3]][shard] = read_metadata(shard)

    def _replicates(self, experiment: str) -> int:
        if experiment not in self._shards:
            raise UserError(f"to read {experiment}, add it to reads=[...] in the section's rules")
        return self._settings.get(experiment, {}).get("replicates", 1)

    def _cells(self, experiment: str) -> list[str]:
        names = next(iter(self._shards[experiment].values())).get("grid", {})
        return [*map(label, cells({name: self._settings[experiment][name] for name in names}))]

    def __call__(self, experiment: str, **cell: Any) -> pd.DataFrame:
        """Return an experiment's rows, or only those whose columns have the values in `cell`."""
        filters = [("replicate", "<", self._replicates(experiment))]
        filters += [(key, "==", value) for key, value in cell.items()]
        shards = [path for path, stored in self._shards[experiment].items() if stored.get("rows") != 0]
        if not shards:
            errors = "".join(f" Its first failure: {each}" for each in self.failures(experiment)["error"][:1])
            raise UserError(f"{experiment} gave no rows.{errors}")
        rows = pd.concat([read_table(path, filters) for path in shards], keys=range(len(shards)))
        if CELL in rows:  # in the grid's order, so that it does not matter which cells were simulated first
            rows[CELL] = rows[CELL].map({each: rank for rank, each in enumerate(self._cells(experiment))})
            source = pd.Series(rows.index.get_level_values(0), rows.index)
            rows = rows[source == source.groupby([rows[CELL], rows["replicate"]]).transform("min")]
            rows = rows.sort_values([CELL, "replicate"], kind="stable").drop(columns=CELL)
        return rows.reset_index(drop=True)

    def _failures(self, experiment: str) -> list[dict[str, Any]]:
        count = self._replicates(experiment)
        ranks = {each: rank for rank, each in enumerate(self._cells(experiment))}
        stored = (each for shard in self._shards[experiment].values() for each in shard.get("failures", []))
        found = {(ranks.get(label(each["cell"]), -1), each["replicate"]): each for each in stored}
        return [found[rank, index] for rank, index in sorted(found) if rank >= 0 and index < count]

    def failures(self, experiment: str) -> pd.DataFrame:
        """Return a row for each replicate that failed, with its cell and its error."""
        failed = self._failures(experiment)
        rows = [{"replicate": each["replicate"], **each["cell"], "error": each["error"]} for each in failed]
        names = next(iter(self._shards[experiment].values())).get("grid", {})
        return pd.DataFrame(rows, columns=["replicate", *names, "error"])

    def experiments(self) -> dict[str, Any]:
        """Replicates, cost, machines and failures of each experiment upstream, directly or not."""
        found: dict[str, Any] = {}
        for name, shards in self._shards.items():
            wanted, seconds = self._replicates(name), 0.0
            for metadata in shards.values():
                start, stop = metadata["replicates"]
                seconds += metadata["core_seconds"] * (min(stop, wanted) - start) / (stop - start)
                found = metadata["experiments"] | found
            found[name] = {
                "section": metadata["section"],
                "key": next(iter(shards)).parent.name,
                "replicates": wanted,
                "core_seconds": seconds,
                "machines": sorted({each["machine"] for each in shards.values()}),
            }
            if "failures" in metadata:
                found[name] |= {"failures": self._failures(name), "cells": len(self._cells(name))}
        return found
