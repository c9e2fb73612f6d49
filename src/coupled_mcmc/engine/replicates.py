"""Run independent replicates on all cores."""

import bisect
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from tqdm import tqdm

from coupled_mcmc import checks
from coupled_mcmc.engine.run import SLICE_SECONDS, interruption

Prepared = TypeVar("Prepared")
Result = TypeVar("Result")
_LARGEST_BATCH = 1024


def count_workers(workers: int | None) -> int:
    if workers is not None:
        return checks.count("workers", workers)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_replicates(
    new_worker: Callable[[], Callable[[Prepared], Iterator[Result]]],
    prepare: Callable[[int], Prepared],
    count: int,
    workers: int | None,
    label: str,
    failed: Callable[[Result], bool],
    most_failures: float = math.inf,
) -> list[Result]:
    """Give each thread a worker, which turns a batch of replicates into their results.

    `prepare(size)` makes the next batch, and is called by one thread at a time, so that no result depends
    on `workers`. The results end at the first failure beyond `most_failures`.
    """
    threads = min(count_workers(workers), count)
    checks.fits_in_memory(30 * count, "The results", "lower replicates")
    stop, lock = threading.Event(), threading.Lock()
    results: dict[int, Result] = {}
    failures: list[int] = []
    prepared, wanted = 0, count

    def work(progress: tqdm) -> None:
        nonlocal prepared, wanted
        worker, size = new_worker(), 1
        while not stop.is_set():
            began = time.perf_counter()
            with lock:
                if prepared >= wanted:
                    return
                first, size = prepared, min(size, _LARGEST_BATCH, -(-(wanted - prepared) // (2 * threads)))
                batch, prepared = prepare(size), prepared + size
            for index, result in enumerate(worker(batch), first):
                results[index] = result
                if failed(result):
                    with lock:
                        bisect.insort(failures, index)
                        if len(failures) > most_failures:
                            wanted = failures[int(most_failures)] + 1
                if index + 1 >= wanted:
                    break
            with lock:
                progress.update(size)
            size = max(1, int(size * min(4, SLICE_SECONDS / (time.perf_counter() - began + 1e-9))))

    def work_in_thread(progress: tqdm) -> None:
        interruption.event = stop
        try:
            work(progress)
        except KeyboardInterrupt:
            if not stop.is_set():  # otherwise the cause is raised elsewhere
                stop.set()
                raise
        except BaseException:
            stop.set()
            raise

    with tqdm(total=count, desc=label, unit="pair", disable=None, leave=False, delay=0.5) as progress:
        if threads == 1:  # in this thread, to which a function's state may be tied
            work(progress)
        else:
            with ThreadPoolExecutor(threads) as pool:  # threads suffice: compiled code releases the GIL
                try:
                    for worker in [pool.submit(work_in_thread, progress) for _ in range(threads)]:
                        worker.result()
                finally:
                    stop.set()
    return [results[index] for index in range(wanted)]
