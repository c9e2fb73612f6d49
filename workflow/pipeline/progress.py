"""A run's progress, weighted by each job's expected cost."""

import threading
import time
from collections import defaultdict
from collections.abc import Sequence
from typing import TextIO

from tqdm import tqdm

from workflow.pipeline.forecast import duration, wall_seconds
from workflow.pipeline.step import Step

_PRIOR_SECONDS, _PRIOR_SHARE = 20, 0.05  # so that the first few jobs do not swing the estimate


class Pace:
    """How much longer than expected each rule's jobs take. One with none finished goes by the others."""

    def __init__(self, total: float) -> None:
        self._prior = max(_PRIOR_SECONDS, _PRIOR_SHARE * total)
        self._expected: dict[str, float] = defaultdict(float)
        self._taken: dict[str, float] = defaultdict(float)

    def record(self, step: Step, seconds: float) -> None:
        self._expected[step.rule] += step.seconds
        self._taken[step.rule] += seconds

    def seconds(self, step: Step) -> float:
        overall = (self._prior + sum(self._taken.values())) / (self._prior + sum(self._expected.values()))
        taken, expected = self._taken[step.rule], self._expected[step.rule]
        return step.seconds * (_PRIOR_SECONDS * overall + taken) / (_PRIOR_SECONDS + expected)


class Progress:
    """One bar on a terminal, and elsewhere one line as each job starts."""

    def __init__(self, due: Sequence[Step], cores: int, stream: TextIO) -> None:
        self._waiting, self._count, self._cores, self._stream = set(due), len(due), cores, stream
        self._total = sum(step.seconds for step in due)
        self._pace = Pace(self._total)
        self._running: dict[Step, float] = {}
        self._share, self._lock, self._closed = 0.0, threading.RLock(), threading.Event()
        self._bar = None
        if stream.isatty():
            layout = "{percentage:3.0f}% |{bar:24}| {desc}"
            self._bar = tqdm(total=1, file=stream, bar_format=layout, leave=False, dynamic_ncols=True)
            threading.Thread(target=self._tick, daemon=True).start()

    def _state(self) -> tuple[float, str]:
        now, shares_left = time.monotonic(), dict.fromkeys(self._waiting, 1.0)
        for step, began in self._running.items():
            shares_left[step] = max(0.1, 1 - (now - began) / self._pace.seconds(step))
        undone = sum(share * step.seconds for step, share in shares_left.items())
        self._share = max(self._share, 1 - undone / self._total)
        remaining = [share * self._pace.seconds(step) for step, share in shares_left.items()]
        return self._share, f"about {duration(wall_seconds(remaining, self._cores))} left"

    def _tick(self) -> None:
        while not self._closed.wait(0.5):
            with self._lock:
                if self._bar is not None:
                    self._bar.n, left = self._state()
                    longest = next((step.message for step in self._running), "")
                    self._bar.set_description_str(f"{left}  {longest}")

    def write(self, text: str) -> None:
        with self._lock:
            tqdm.write(text, self._stream)
            self._stream.flush()

    def start(self, step: Step) -> None:
        with self._lock:
            self._waiting.discard(step)
            self._running[step] = time.monotonic()
            if not self._stream.isatty():
                share, left = self._state()
                self.write(
                    f"[{self._count - len(self._waiting)}/{self._count}, {share:.0%}, {left}] {step.message}"
                )
            if not step.outputs:  # it prints its own report
                self.close()

    def finish(self, step: Step) -> None:
        with self._lock:
            if (began := self._running.pop(step, None)) is not None:
                self._pace.record(step, time.monotonic() - began)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            if self._bar is not None:
                self._bar.close()
                self._bar = None
