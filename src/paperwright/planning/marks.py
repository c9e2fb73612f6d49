"""A mark is an empty file whose name is a key. A job that has it as an input reruns when it changes."""

import json
import time
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.io import ancient

from paperwright.pipeline.data import file_digest
from paperwright.pipeline.files import without_traceback
from paperwright.pipeline.keys import key
from paperwright.pipeline.sources import Roots, Sources

_NOW = Path("logs/now")


class Mark(NamedTuple):
    path: str
    sources: Sources

    @property
    def roots(self) -> str:
        """For the job's command line."""
        return json.dumps(self.sources.roots)

    def is_due(self, output: Path) -> bool:
        return not (Path(self.path).exists() and output.exists())


def new_mark(run: str, name: str, roots: Roots, *rest: Any) -> Mark:
    """`rest` is whatever else the result is made from."""
    with without_traceback():
        sources = Sources(roots)
    return Mark(f"results/{run}/keys/{name}/{key(sources.recipe())}-{key([roots.made, *rest])}", sources)


def digests(paths: Iterable[str | Path]) -> dict[str, str]:
    return {str(path): file_digest(Path(path)) for path in paths if Path(path).is_file()}


@cache
def _just_written() -> str:
    _NOW.parent.mkdir(exist_ok=True)
    _NOW.write_text(f"{time.time()}\n")
    return str(_NOW)


def newer_if(is_due: bool) -> str:
    """An input that reruns its job if `is_due`, and otherwise never."""
    return _just_written() if is_due else ancient(str(_NOW) if _NOW.exists() else _just_written())


def newer_while_missing(wildcards: Any, is_touching: bool) -> str:
    """A mark's input. Snakemake remakes a missing file only if its input is newer than what follows it."""
    mark = Path("results", wildcards.run, "keys", wildcards.name, wildcards.key)
    is_missing = not mark.exists()
    if is_missing and is_touching:  # --touch dates only files that exist, so this takes the old mark's place
        for old in list(mark.parent.glob("*")):
            old.replace(mark)
    return newer_if(is_missing)
