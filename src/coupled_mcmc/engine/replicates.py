"""Run independent replicates on all cores."""

import math
import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
from tqdm import tqdm

from coupled_mcmc import checks
from coupled_mcmc.engine.run import interruption
from coupled_mcmc.numerics.random import child_seed

Result = TypeVar("Result")


def count_workers(workers: int | None) -> int:
    if workers is not None:
        return checks.count("workers", workers)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_replicates(
    replicate: Callable[[np.random.SeedSequence, Any], Result],
    prepare: Callable[[np.random.SeedSequence], Any],
    count: int,
    seed: np.random.SeedSequence,
    workers: int | None,
    label: str,
    failed: Callable[[Result], bool],
    most_failures: float = math.inf,
) -> list[Result]:
    """Call `replicate` with one seed per index, so that the results do not depend on `workers`.

    `prepare` makes its second argument. That may have state, so it is called in order, one at a time.
    The results end at the first failure beyond `most_failures`.
    """
    workers = min(count_workers(workers), count)
    checks.fits_in_memory(30 * count, "The results", "lower replicates")
    stop, lock = threading.Event(), threading.Lock()
    results: dict[int, Result] = {}
    failures: list[int] = []
    indices = iter(range(count))

    def work(progress: tqdm) -> None:
        while not stop.is_set():
            with lock:
                if len(failures) > most_failures or (index := next(indices, None)) is None:
                    return
                prepared = prepare(stream := child_seed(seed, index))
            results[index] = replicate(stream, prepared)
            with lock:
                failures.extend([index] * failed(results[index]))
                progress.update()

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
        if workers == 1:  # in this thread, to which a function's state may be tied
            work(progress)
        else:
            with ThreadPoolExecutor(workers) as pool:  # threads suffice: compiled code releases the GIL
                try:
                    for worker in [pool.submit(work_in_thread, progress) for _ in range(workers)]:
                        worker.result()
                finally:
                    stop.set()
    kept = sorted(failures)[int(most_failures)] + 1 if len(failures) > most_failures else count
    return [results[index] for index in range(kept)]
