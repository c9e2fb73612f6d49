"""The jobs that simulate a shard and summarise shards."""

import platform
import re
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from workflow.pipeline.storage import read_metadata, read_table, write_table
from workflow.sections.shard import Shard

NUMERICAL_PACKAGES = "numba", "numpy", "scipy"


@dataclass(frozen=True)
class _Inputs:
    experiments: dict[str, dict[str, Any]]  # each one's `replicates` and `shards`

    def read(self, experiment: str, **cell: Any) -> pd.DataFrame:
        """An experiment's rows, or one cell's. A shard from a larger run may hold extra replicates."""
        if experiment not in self.experiments:
            raise KeyError(f"to read {experiment}, add it to `reads` in this section's rule file")
        given = self.experiments[experiment]
        filters = [("replicate", "<", given["replicates"]), *((key, "==", cell[key]) for key in cell)]
        return pd.concat([read_table(Path(path), filters) for path in given["shards"]], ignore_index=True)

    def provenance(self) -> dict[str, Any]:
        """Replicates, cost and machines of each experiment upstream, directly or not."""
        found: dict[str, Any] = {}
        for experiment, given in self.experiments.items():
            wanted, seconds, machines = given["replicates"], 0.0, set()
            for metadata in map(read_metadata, given["shards"]):
                start, stop = metadata["replicates"]
                seconds += metadata["core_seconds"] * (min(stop, wanted) - start) / (stop - start)
                machines.add(metadata["machine"])
                found |= metadata["experiments"]
            found[experiment] = {
                "section": metadata["section"],
                "key": Path(given["shards"][0]).parent.name,
                "replicates": wanted,
                "core_seconds": seconds,
                "machines": sorted(machines),
            }
        return found


def _machine() -> str:
    cpus = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", cpus.read_text()) if cpus.exists() else None
    versions = ", ".join(f"{package} {version(package)}" for package in NUMERICAL_PACKAGES)
    return f"{name[1] if name else platform.machine()}; Python {platform.python_version()}, {versions}"


def simulate(
    function: Callable[..., Any],
    output: str,
    record: dict[str, Any],
    settings: dict[str, Any],
    reads: dict[str, Any],
    fixed_timings: bool,
    section: str,
) -> None:
    path, inputs = Path(output), _Inputs(reads)
    start, stop = map(int, path.stem.split("-"))
    shard = Shard(path.parents[1].name, settings, range(start, stop), inputs.read, fixed_timings)
    rows, began, reported = [], time.process_time(), time.monotonic()
    for row in function(shard):
        rows.append(row)
        if time.monotonic() > reported + 10:
            print(f"at replicate {row['replicate']} of {start} to {stop - 1}", flush=True)
            reported = time.monotonic()
    details = {
        "section": section,
        "replicates": [start, stop],
        "core_seconds": time.process_time() - began,
        "machine": _machine(),
        "experiments": inputs.provenance(),
    }
    write_table(path, pd.DataFrame(rows), settings, record=record, **details)


def summarise(
    function: Callable[..., Any],
    output: str,
    record: dict[str, Any],
    settings: dict[str, Any],
    reads: dict[str, Any],
    fixed_timings: bool,
    scale: str,
) -> None:
    inputs = _Inputs(reads)
    (table, measurements), experiments = function(settings, inputs.read), inputs.provenance()
    if fixed_timings:
        for each in experiments.values():
            each |= {"core_seconds": 60.0 * each["replicates"], "machines": ["any machine"]}
    numbers = {name: asdict(measurement) for name, measurement in measurements.items()}
    details = {"measurements": numbers, "experiments": experiments, "scale": scale, "machine": _machine()}
    write_table(Path(output), table, settings, record=record, **details)
