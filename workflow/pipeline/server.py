"""Import the large packages once, and fork for each job: most jobs take less time than those imports.

`python -m workflow.pipeline.server KIND DESCRIPTOR` serves the listening socket until its input closes.
A job leaves nothing behind for the next.
"""

import contextlib
import faulthandler
import gc
import importlib
import io
import os
import pkgutil
import select
import signal
import socket
import sys
import threading
import traceback
from pathlib import Path
from typing import NoReturn

from workflow.pipeline.client import LONE_JOB

_PACKAGES = {
    "simulate": ["numba", "scipy.linalg", "scipy.optimize", "scipy.sparse.linalg", "scipy.special"],
    "summarise": ["scipy.integrate", "scipy.optimize", "scipy.special"],
    "draw": ["matplotlib.pyplot", "matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"],
}
_SECTIONS_NEED = ["workflow.pipeline.compute", "workflow.sections.fields", "coupled_mcmc.datasets"]
_LIBRARY_NAMES = "couple", "RWM", "MALA", "HMC", "HugAndHop", "laplace", "StochasticVolatility"
_SHARED_CODE = {
    "simulate": [
        *_SECTIONS_NEED,
        "workflow.sections.internals",
        *(f"coupled_mcmc:{name}" for name in _LIBRARY_NAMES),
    ],
    "summarise": [*_SECTIONS_NEED, "workflow.sections.measurements", "coupled_mcmc.theory"],
    "draw": ["workflow.pipeline.draw"],
}


def _draw_once() -> None:
    """A first figure builds the parser of formulas and loads the font tools, which is half a job."""
    from matplotlib import figure, rc_context

    with rc_context({"pdf.fonttype": 42}):
        sample = figure.Figure(layout="constrained")
        sample.add_subplot(title="$x^2$ once", xticks=[], yticks=[])
        for kind in "pdf", "png":
            sample.savefig(io.BytesIO(), format=kind)
    gc.freeze()


def load_packages(kind: str) -> None:
    gc.set_threshold(100_000)  # imports and short jobs make many objects, and little garbage
    for name in "pandas", "pyarrow.dataset", "pyarrow.parquet", "importlib.metadata", *_PACKAGES[kind]:
        importlib.import_module(name)
    if kind == "simulate":  # numba would do this before it reads its cache
        importlib.import_module("numba.core.registry").cpu_target.target_context.refresh()
    gc.freeze()  # a job's collections would otherwise copy every page


def _load_shared_code(kind: str) -> bool:
    """Return whether what was loaded is still the code that the run was planned with."""
    from workflow.pipeline import job

    try:
        for name in _SHARED_CODE[kind]:
            pkgutil.resolve_name(name)
    except Exception:  # the jobs that need it will report it
        return False
    gc.freeze()
    return job.fingerprint() == os.environ.get(job.FINGERPRINT_VARIABLE)


def _end_with(client: socket.socket) -> None:
    """Snakemake cancels a job by ending its client. If it is killed itself, our input closes."""
    select.select([client, sys.stdin], [], [])
    os._exit(1)


def _serve(client: socket.socket) -> NoReturn:
    status = 1
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        description, (output, errors), *_ = socket.recv_fds(client, 4096, 2)
        os.dup2(output, 1)
        os.dup2(errors, 2)
        faulthandler.enable()
        threading.Thread(target=_end_with, args=[client], daemon=True).start()
        importlib.import_module("workflow.pipeline.job").main(os.fsdecode(description))
        status = 0
    except SystemExit as stop:
        status = 1 if stop.code else 0
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        with contextlib.suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            client.sendall(bytes([status]))
        os._exit(status)


def _next_client(listener: socket.socket) -> socket.socket | None:
    """None once the run has ended."""
    return None if sys.stdin in select.select([listener, sys.stdin], [], [])[0] else listener.accept()[0]


def _close(listener: socket.socket) -> None:
    """Remove its files too, which a run that is killed cannot do."""
    address = listener.getsockname()
    listener.close()
    with contextlib.suppress(OSError):
        Path(address + LONE_JOB).unlink(missing_ok=True)
        Path(address).unlink()
        Path(address).parent.rmdir()


def _serve_in_place(listener: socket.socket) -> None:
    """A lone job gains nothing from a fork or a warm-up. A retry finds no server, and runs on its own."""
    client = _next_client(listener)
    _close(listener)
    if client:
        _serve(client)


def _serve_forks(listener: socket.socket) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that finished jobs need no waiting for
    while client := _next_client(listener):
        with client:
            if os.fork() == 0:
                listener.close()
                _serve(client)
    _close(listener)


def main(kind: str, descriptor: str, *after_an_edit: str) -> None:
    listener = socket.socket(fileno=int(descriptor))
    load_packages(kind)
    if Path(listener.getsockname() + LONE_JOB).exists():
        _serve_in_place(listener)
        return
    if kind == "draw":
        _draw_once()
    if not after_an_edit and not _load_shared_code(kind):  # each job then imports it afresh
        os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:], "after an edit"])
    _serve_forks(listener)


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        main(*sys.argv[1:])
