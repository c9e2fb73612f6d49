import os
import signal
import subprocess
import sys
import time

import pytest
from checkout import PATIENCE, summary_path
from filelock import FileLock


def heed_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs inherit "ignore"


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_carries_on_to_the_same_results(smoke, fresh, interruption):
    command = fresh.command(summary_path("hop_threshold"), cores=1, hop_threshold="{shard_size: 2}")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        command, cwd=fresh.path, start_new_session=True, preexec_fn=heed_ctrl_c, **quiet
    ) as run:
        deadline = time.monotonic() + PATIENCE
        while len(list(fresh.path.glob("logs/simulate/*/*/*.log"))) < 2:  # one shard is done, the next begun
            assert run.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.02)
        time.sleep(0.3)
        os.killpg(run.pid, interruption)
    done = {path: path.stat().st_mtime_ns for path in fresh.shards()}
    assert 0 < len(done) < 3
    fresh.run(command)
    assert {path: path.stat().st_mtime_ns for path in done} == done
    assert fresh.summary("hop_threshold").equals(smoke.summary("hop_threshold"))


def test_a_second_run_in_the_same_folder_is_refused(fresh):
    with FileLock(fresh.path / ".snakemake/run.lock"):
        assert "Another run is using this folder" in fresh.snakemake("hug_geometry", succeed=False)


@pytest.mark.parametrize(
    "call",
    [
        "cm.sample(target, kernel, [0], 1e15, thin=1e15)",
        "cm.convergence(target, kernel, target.sample, 1e15, workers=2)",
    ],
)
def test_ctrl_c_stops_an_endless_simulation(call):
    program = f"""
import os, signal, threading
import coupled_mcmc as cm
signal.signal(signal.SIGINT, signal.default_int_handler)
target, kernel = cm.Gaussian([0], [1]), cm.RWM(1.0)
cm.convergence(target, kernel, target.sample, 1, 2)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
{call}
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=PATIENCE)
    assert "KeyboardInterrupt" in done.stderr
