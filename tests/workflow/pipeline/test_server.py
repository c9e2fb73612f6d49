import json
import subprocess
import sys

import pytest
from checkout import PATIENCE

from workflow.paths import ROOT

PROGRAM = """
import subprocess, sys, types
from workflow.pipeline import client, launch
launch.start_server("draw")
launch.start_servers([types.SimpleNamespace(kind="draw")] * int(sys.argv[2]))
print(launch._servers["draw"].pid, flush=True)
for _ in range(2):
    subprocess.run([sys.executable, client.__file__, "draw", sys.argv[1]], check=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, jobs have no server")
@pytest.mark.parametrize("due", [1, 2])
def test_only_a_lone_job_runs_in_its_server_and_its_retry_still_runs(tmp_path, due):
    job = {"code": ["subprocess:run"], "arguments": {"args": ["sh", "-c", "echo $PPID"]}}
    description = tmp_path / "job.json"
    description.write_text(json.dumps(job | {"inputs": [], "outputs": []}))
    command = [sys.executable, "-c", PROGRAM, description, str(due)]
    server, first, second = subprocess.check_output(command, cwd=ROOT, timeout=PATIENCE).split()
    assert (first == server) == (due == 1)
    assert second not in (server, first)
