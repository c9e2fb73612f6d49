"""Each result's record: the recipe that made it, and a stamp of every file that it read.

A Parquet file holds its own. For other formats it is a small file in the run's folder, which has the
stamps of the outputs too, so that it cannot vouch for a file that was replaced.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from workflow.paths import SHARDS
from workflow.pipeline.files import read_json
from workflow.pipeline.storage import read_metadata
from workflow.pipeline.syntax import digest


def _stamp(path: Path) -> str:
    if path.is_relative_to(SHARDS):  # too large to read at every run; no two take the very same time
        return str(read_metadata(path)["core_seconds"])
    return digest(path.read_bytes())


def stamps(paths: Iterable[str]) -> dict[str, str]:
    return {path: _stamp(Path(path)) for path in paths if Path(path).exists()}


def record_path(output: str) -> Path:
    path = Path(output)
    return (
        path if path.suffix == ".parquet" else Path("results", path.parts[1], "records", f"{path.name}.json")
    )


def read_record(output: str) -> dict[str, Any] | None:
    path = record_path(output)
    try:
        return read_metadata(path).get("record") if path.suffix == ".parquet" else read_json(path)
    except (FileNotFoundError, ValueError):
        return None
