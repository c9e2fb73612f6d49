"""The jobs that simulate a shard and summarise shards: `python -m workflow.pipeline.compute --help`."""

import argparse
import importlib
import json
import platform
import re
import time
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from workflow.experiments.shard import Shard
from workflow.pipeline.storage import read_metadata, read_table, write_table


@dataclass(frozen=True)
class Job:
    spec: dict[str, Any]
    inputs: list[Path]

    def function(self) -> Any:
        return getattr(importlib.import_module(self.spec["module"]), self.spec["name"])

    def shards(self, experiment: str) -> list[Path]:
        return [path for path in self.inputs if path.parents[1].name == experiment]

    def replicates(self, experiment: str) -> int:
        return self.spec["inputs"][experiment][1]

    def read(self, experiment: str, **cell: Any) -> pd.DataFrame:
        """An experiment's rows, or one cell's. A shard from a larger run may hold extra replicates."""
        filters = [
            ("replicate", "<", self.replicates(experiment)),
            *((key, "==", value) for key, value in cell.items()),
        ]
        return pd.concat([read_table(path, filters) for path in self.shards(experiment)], ignore_index=True)

    def provenance(self) -> dict[str, Any]:
        """Replicates, cost and machines of each experiment upstream, directly or not."""
        found: dict[str, Any] = {}
        for experiment in self.spec["inputs"]:
            wanted, seconds, machines = self.replicates(experiment), 0.0, set()
            for metadata in map(read_metadata, self.shards(experiment)):
                start, stop = metadata["replicates"]
                seconds += metadata["core_seconds"] * (min(stop, wanted) - start) / (stop - start)
                machines.add(metadata["machine"])
                found |= metadata["experiments"]
            section = metadata["section"]
            found[experiment] = {
                "section": section,
                "replicates": wanted,
                "core_seconds": seconds,
                "machines": sorted(machines),
            }
        return found


def _machine() -> str:
    cpus = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", cpus.read_text()) if cpus.exists() else None
    versions = ", ".join(f"{package} {version(package)}" for package in ("numba", "numpy", "scipy"))
    return f"{name[1] if name else platform.machine()}; Python {platform.python_version()}, {versions}"


def simulate(job: Job, output: Path) -> None:
    start, stop = map(int, output.stem.split("-"))
    shard = Shard(
        job.spec["name"], job.spec["settings"], range(start, stop), job.read, job.spec["fixed_timings"]
    )
    rows, began, reported = [], time.process_time(), time.monotonic()
    for row in job.function()(shard):
        rows.append(row)
        if time.monotonic() > reported + 10:
            print(f"at replicate {row['replicate']} of {start} to {stop - 1}", flush=True)
            reported = time.monotonic()
    details = {
        "section": job.spec["module"].rpartition(".")[2],
        "replicates": [start, stop],
        "core_seconds": time.process_time() - began,
        "machine": _machine(),
        "experiments": job.provenance(),
    }
    write_table(output, pd.DataFrame(rows), job.spec["settings"], **details)


def summarise(job: Job, output: Path) -> None:
    table, measurements = job.function()(job.spec["settings"], job.read)
    experiments = job.provenance()
    if job.spec["fixed_timings"]:
        for each in experiments.values():
            each |= {"core_seconds": 60.0 * each["replicates"], "machines": ["any machine"]}
    numbers = {name: asdict(measurement) for name, measurement in measurements.items()}
    write_table(
        output,
        table,
        job.spec["settings"],
        measurements=numbers,
        experiments=experiments,
        scale="smoke" if output.parents[1].name == "check" else output.parents[1].name,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["simulate", "summarise"])
    parser.add_argument("spec", type=json.loads)
    parser.add_argument("output", type=Path)
    parser.add_argument("inputs", type=Path, nargs="*")
    options = parser.parse_args()
    action = simulate if options.action == "simulate" else summarise
    action(Job(options.spec, options.inputs), options.output)


if __name__ == "__main__":
    main()
