"""What surrounds the jobs: the run's lock, and the messages at its start and end."""

import csv
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from workflow.pipeline.settings import SettingsError
from workflow.pipeline.step import DESCRIPTIONS
from workflow.report.tex import NO_TEX, tex_engine
from workflow.report.verdicts import tally

# The system drops this lock when its process dies, so even `kill -9` leaves nothing to clear.
_lock = FileLock(".snakemake/run.lock", thread_local=False)
_began = time.time()


@contextmanager
def refusing_bad_settings(prefix: str = "") -> Iterator[None]:
    try:
        yield
    except SettingsError as error:
        sys.exit(f"Bad settings:\n{prefix}{error}")


def start() -> None:
    try:
        _lock.acquire(blocking=False)
    except Timeout:
        sys.exit("Another run is using this folder. Wait for it or stop it; there is no lock file to clear.")
    except (OSError, NotImplementedError):
        print("This file system has no locks, so start no other run in this folder.", file=sys.stderr)
    if not tex_engine():
        print(NO_TEX, file=sys.stderr)


def finish(runs: list[str]) -> None:
    """Give the tally and the paper's path, for each of `runs` whose claims or paper were just made."""
    shutil.rmtree(DESCRIPTIONS, ignore_errors=True)
    for run in runs:
        claims, paper = Path(f"results/{run}/claims.csv"), Path(f"results/{run}/paper.pdf")
        if not any(path.exists() and path.stat().st_mtime >= _began for path in (claims, paper)):
            continue
        with claims.open(encoding="utf-8") as file:
            counts = tally(
                (row["evidence"], row["statement"], row["verdict"]) for row in csv.DictReader(file)
            )
        for evidence, verdicts in counts.items():
            listed = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
            print(f"Statements checked by {evidence}: {listed}", file=sys.stderr)
        print(f"Claims: {claims}", file=sys.stderr)
        if paper.exists() or not tex_engine():
            print(f"Paper: {paper}" if paper.exists() else NO_TEX, file=sys.stderr)
