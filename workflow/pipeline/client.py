"""Hand a job to the run's server for its kind, or run it here if there is none, as on a cluster.

`python -I -S client.py KIND FILE`: it starts in milliseconds because it imports next to nothing.
"""

import os
import socket
import sys

FOLDER_VARIABLE = "COUPLED_MCMC_SERVERS"
LONE_JOB = ".lone"  # a file with this suffix, beside a server's socket, says that only one job will come


def main(kind: str, description: str) -> None:
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(f"{os.environ[FOLDER_VARIABLE]}/{kind}")
        except (KeyError, OSError):
            os.execv(sys.executable, [sys.executable, "-m", "workflow.pipeline.job", description])
        socket.send_fds(server, [os.fsencode(description)], [1, 2])
        try:
            status = server.recv(1)
        except ConnectionResetError:  # the server ended before it took the job
            status = b""
    sys.exit(status[0] if status else "The job's process was killed, with its run or for want of memory.")


if __name__ == "__main__":
    main(*sys.argv[1:])
