"""Save a run as it goes."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from coupled_mcmc.alerts import warn
from coupled_mcmc.fits import files, storage
from coupled_mcmc.fits.record import Record, identity

_SHORTEST_WAIT = 1.0  # seconds; a kill then loses little, and a short run is not slowed
_WAIT_PER_WRITE = 20  # each write is of the whole file, and they take at most a twentieth of the time


class Checkpoint:
    """A file that this process has claimed for one run."""

    def __init__(self, path: Path) -> None:
        self.path, self.due = path, 0.0  # when to write next
        self._last_seconds = 0.0

    def refuse_another_run(self, record: Record) -> None:
        """Raise if writing would lose any of the pairs that the file holds."""
        counts = {identity(each.plan.seed): len(each.outcomes) for each in record.sets}
        for stored in storage.read(self.path).sets if self.path.exists() else []:
            if len(stored.outcomes) > counts.get(identity(stored.plan.seed), -1):
                raise ValueError(
                    f"the checkpoint {self.path} holds other pairs, which this fit lacks and would "
                    "overwrite; load it, or name a new file"
                )

    def write(self, record: Record) -> None:
        began = time.monotonic()
        try:
            storage.write(record.without_data(), self.path, holds_lock=True)
        except (OSError, MemoryError) as error:  # stopping would lose the pairs in memory too
            warn(
                f"The checkpoint could not be written, so the run goes on unsaved: {error!r}", RuntimeWarning
            )
        seconds = time.monotonic() - began
        usual = min(seconds, self._last_seconds)  # one slow write may be a hiccup
        self._last_seconds = seconds
        self.due = time.monotonic() + max(_SHORTEST_WAIT, _WAIT_PER_WRITE * usual)


@contextmanager
def claimed(checkpoint: str | PathLike[str] | None) -> Iterator[Checkpoint | None]:
    """Claim a run's checkpoint, if it has one, for the length of the block."""
    if checkpoint is None:
        yield None
        return
    path = Path(checkpoint)
    if path.is_dir() or not os.access(path.resolve().parent, os.W_OK):
        raise ValueError(f"checkpoint must be a file in a folder that exists and is writable, not {path}")
    with files.locked(path):
        files.remove_drafts(path)
        yield Checkpoint(path)
