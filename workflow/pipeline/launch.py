"""How a job's process comes to be: its environment, its shell command, and the servers that fork it."""

import atexit
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from workflow.paths import LIBRARY, ROOT
from workflow.pipeline import client
from workflow.pipeline.job import FINGERPRINT_VARIABLE, fingerprint
from workflow.pipeline.step import Step

_THREADS = "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"
_VARIABLES = {
    "PYTHONPATH": os.pathsep.join([str(ROOT), str(LIBRARY.parent)]),
    "MPLBACKEND": "agg",
    FINGERPRINT_VARIABLE: fingerprint(),  # now, before any key is worked out
    **dict.fromkeys(_THREADS, "1"),
}
_servers: dict[str, subprocess.Popen[bytes]] = {}


def job_prefix() -> str:
    """Shell text that gives `job KIND FILE` this interpreter and this copy of the code, on one thread."""
    exports = " ".join(f"{name}={shlex.quote(value)}" for name, value in _VARIABLES.items())
    command = shlex.join([sys.executable, "-I", "-S", client.__file__])
    prefix = f'set -euo pipefail; export {exports}; job() {{ {command} "$@"; }}; '
    return prefix.replace("{", "{{").replace("}", "}}")


@cache
def _folder() -> str:
    folder = os.environ[client.FOLDER_VARIABLE] = tempfile.mkdtemp(prefix="jobs-")  # only its owner may enter
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def start_server(kind: str) -> None:
    """It ends with this process, however that ends."""
    if sys.platform != "linux" or kind in _servers:  # elsewhere, system libraries may not survive a fork
        return
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(f"{_folder()}/{kind}")
        except OSError:  # too long a path, say; each job then starts on its own
            return
        listener.listen()
        command = [sys.executable, "-m", "workflow.pipeline.server", kind, str(listener.fileno())]
        _servers[kind] = subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=os.environ | _VARIABLES
        )
        atexit.register(_servers[kind].kill)  # it may still be importing, for a run that had nothing to do


def start_servers(due: Iterable[Step]) -> None:
    """One for each kind of job that comes more than once."""
    for kind, count in Counter(step.kind for step in due).items():
        if count > 1:
            start_server(kind)
        elif kind in _servers:
            Path(_folder(), kind + client.LONE_JOB).touch()


def expect_a_figure(arguments: Iterable[str]) -> None:
    """If the command names one, load matplotlib on another core while Snakemake works out what to do."""
    if any((ROOT / f"workflow/notebooks/{each}.py").is_file() for each in arguments if each.isidentifier()):
        start_server("draw")


def expect_a_first_run(workflow: Any, scale: str) -> None:
    """If this scale has no results yet, load numba on another core while Snakemake works out what to do."""
    is_local = workflow.is_main_process and not workflow.resource_settings.nodes
    if is_local and not workflow.output_settings.dryrun and not Path("results", scale).exists():
        start_server("simulate")
