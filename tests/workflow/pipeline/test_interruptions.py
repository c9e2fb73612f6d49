import contextlib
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


def logs(checkout):
    return list(checkout.path.glob("logs/simulate/*/*/*.log"))


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def hold_second_shard(checkout, line):
    """Stop its first attempt after this line of `atomic`, so that the interruption comes just there."""
    hold = """
        if path.name == "2-4.parquet" and not os.path.exists("held"):
            os.mkdir("held")
            select.select([], [], [])"""
    checkout.edit("workflow/pipeline/files.py", "import os\n", "import os\nimport select\n")
    checkout.edit("workflow/pipeline/files.py", line, line + hold)


@pytest.mark.parametrize(
    ("interruption", "after", "finished"),
    [
        (signal.SIGINT, "yield partial", 1),
        (signal.SIGKILL, "yield partial", 1),
        (signal.SIGKILL, "partial.replace(path)", 2),  # stored, but Snakemake has not heard of it
    ],
)
def test_an_interrupted_run_carries_on_to_the_same_results(smoke, fresh, interruption, after, finished):
    hold_second_shard(fresh, after)
    command = fresh.command(summary_path("hop_threshold"), cores=1, hop_threshold="{shard_size: 2}")
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        command, cwd=fresh.path, start_new_session=True, preexec_fn=heed_ctrl_c, **quiet
    ) as run:
        wait_for(lambda: (fresh.path / "held").exists() or run.poll() is not None)
        os.killpg(run.pid, interruption)
    done = {path: path.stat().st_mtime_ns for path in fresh.shards()}
    assert len(done) == finished
    fresh.run(command)
    assert {path: path.stat().st_mtime_ns for path in done} == done
    assert fresh.summary("hop_threshold").equals(smoke.summary("hop_threshold"))


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, jobs have no server")
def test_jobs_end_with_a_run_that_alone_was_killed(fresh):
    hours = "{replicates: 2e6, shard_size: 1e6}"
    command = fresh.command(summary_path("hop_threshold"), hop_threshold=hours)
    with subprocess.Popen(command, cwd=fresh.path, start_new_session=True, stderr=subprocess.DEVNULL) as run:
        try:
            wait_for(lambda: sum("at replicate" in log.read_text() for log in logs(fresh)) == 2)
            run.kill()
            wait_for(lambda: all("was killed" in log.read_text() for log in logs(fresh)))
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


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
