"""Run independent replicates on all cores."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from coupled_mcmc import checks
from coupled_mcmc.engine.run import interruption
from coupled_mcmc.numerics.random import Seed, child_seed

Initial = Callable[[np.random.Generator], ArrayLike]
Result = TypeVar("Result")


def check_initial(name: str, initial: Initial) -> None:
    checks.function(name, initial, "from a numpy Generator to a starting point")


def draw_starts(seed: np.random.SeedSequence, **initials: Initial) -> dict[str, ArrayLike]:
    """Independent starts for X and Y, from one function or two, named for error messages."""
    named = list(initials.items())
    return {
        f"{chain}'s start from {name}": initial(np.random.default_rng(child_seed(seed, index)))
        for index, (chain, (name, initial)) in enumerate([("X", named[0]), ("Y", named[-1])])
    }


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_replicates(
    replicate: Callable[[np.random.SeedSequence], Result],
    count: int,
    seed: Seed,
    workers: int | None,
    label: str,
) -> list[Result]:
    """Call `replicate` with one seed per index, so that the results do not depend on `workers`."""
    workers = min(_cores() if workers is None else checks.count("workers", workers), count)
    checks.fits_in_memory(30 * count, "The results", "lower replicates")
    root, stop, lock = child_seed(seed), threading.Event(), threading.Lock()
    results: dict[int, Result] = {}
    indices = iter(range(count))

    def work(progress: tqdm) -> None:
        interruption.event = stop
        try:
            while not stop.is_set():
                with lock:
                    if (index := next(indices, None)) is None:
                        return
                results[index] = replicate(child_seed(root, index))
                with lock:
                    progress.update()
        except KeyboardInterrupt:
            if not stop.is_set():  # otherwise the cause is raised elsewhere
                stop.set()
                raise
        except BaseException:
            stop.set()
            raise

    with (
        tqdm(total=count, desc=label, unit="pair", disable=None, leave=False, delay=0.5) as progress,
        ThreadPoolExecutor(workers) as pool,  # threads suffice: compiled code releases the GIL
    ):
        try:
            for worker in [pool.submit(work, progress) for _ in range(workers)]:
                worker.result()
        finally:
            stop.set()
    return [results[index] for index in range(count)]
