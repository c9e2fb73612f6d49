"""Hand jobs to threads or to an executor, and read their results in order."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, nullcontext
from typing import Any

from coupled_mcmc import checks
from coupled_mcmc.engine.executors import Remote
from coupled_mcmc.engine.progress import Progress
from coupled_mcmc.engine.run import SLICE_SECONDS, interruption
from coupled_mcmc.numerics.blas import one_blas_thread

Work = Callable[[Any], Any]  # from a job to its result
_JOBS_PER_WORKER = 2  # with one waiting, no worker is idle between two
_ASSUMED_REMOTE_WORKERS = 16  # until more have answered
_REMOTE_BATCH_SECONDS = 0.5  # sending a batch takes some milliseconds
_POLL_SECONDS = 0.2  # an executor that closes does not always wake those who wait for it


def count_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _on_threads(work: Work, threads: int) -> Iterator[Callable[[Any], Future[Any]]]:
    """Give a function that submits a job to threads of this process. Leaving the block stops them."""
    stop = threading.Event()

    def heed_stop() -> None:
        interruption.event = stop

    def run_now(job: Any) -> Future[Any]:  # in this thread, to which a user's function may be tied
        future: Future[Any] = Future()
        future.set_result(work(job))
        return future

    with ThreadPoolExecutor(threads, initializer=heed_stop) as pool:
        try:
            yield run_now if threads == 1 else lambda job: pool.submit(work, job)
        finally:
            stop.set()


class Workers:
    """Those who do one call's work: threads, since compiled code releases the GIL, or an executor's."""

    def __init__(self, workers: int | None = None, executor: Any = None, progressbar: bool = True) -> None:
        given = None if workers is None else checks.count("workers", workers)
        self._threads = self._threads_at_work = given or count_cores()
        self._remote = None if executor is None else Remote(executor)
        self._least_remote = given or _ASSUMED_REMOTE_WORKERS
        self.progress = Progress(progressbar)

    @property
    def count(self) -> int:
        """How many work on the present jobs. An executor does not say, so those that have answered count."""
        return max(1, len(self._remote.seen)) if self._remote else self._threads_at_work

    @property
    def batch_seconds(self) -> float:
        """How long a job should take, so that handing it out costs little and Ctrl-C loses little."""
        return _REMOTE_BATCH_SECONDS if self._remote else SLICE_SECONDS

    def _capacity(self) -> int:
        if self._remote:
            return _JOBS_PER_WORKER * max(self.count, self._least_remote)
        return 1 if self.count == 1 else _JOBS_PER_WORKER * self.count

    def in_order(
        self, work: Work, jobs: Iterable[Any], one_thread: bool, first_use: Callable[[], Any] | None = None
    ) -> Generator[Any, None, None]:
        """Yield `work(job)` for each job in turn. Closing the generator stops the work.

        A function that runs in Python may have state, and so needs `one_thread`. An executor's worker calls
        `first_use` before its first job. If the executor fails, this process does the rest.
        """
        self._threads_at_work, remote, jobs = 1 if one_thread else self._threads, self._remote, iter(jobs)
        package = remote.send((work, first_use)) if remote else None
        begun: deque[tuple[Any, Future[Any], Remote | None]] = deque()
        running: set[Future[Any]] = set()
        blas = nullcontext() if one_thread else one_blas_thread()
        with blas, _on_threads(work, self._threads_at_work) as here:
            try:
                while True:
                    running = {future for _, future, _ in begun if not future.done()}
                    while len(running) < self._capacity() and (job := next(jobs, None)) is not None:
                        future = remote.submit(package, job) if remote else here(job)
                        begun.append((job, future, remote or None))
                        running.add(future)
                    if not begun:
                        return
                    wait(running, _POLL_SECONDS, FIRST_COMPLETED)
                    if remote is not None:
                        remote.cancel_if_closed()
                    while begun and begun[0][1].done():
                        job, future, sender = begun.popleft()
                        yield future.result() if sender is None else sender.result(future, job, work)
            finally:
                for future in running:
                    future.cancel()
