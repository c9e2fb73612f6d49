import sys

PROGRAM = """
import json, pathlib, sys
from workflow.pipeline.job import prepare
jobs = [json.loads(path.read_bytes()) for path in pathlib.Path(".snakemake/jobs").glob("*.json")]
light = [job for job in jobs if not job["code"][0].endswith(("simulate", "typeset"))]
for job in light:
    runner, arguments = prepare(job)
    runner(**arguments | ({"outputs": []} if "script" in arguments else {}))
    assert "numba" not in sys.modules, job["code"]
print(len(light), "jobs")
"""


def test_no_job_that_summarises_or_draws_imports_numba(finished):
    finished.snakemake("--dry-run", "--forceall")  # describes every job
    assert int(finished.run([sys.executable, "-c", PROGRAM], PYTHONPATH="src").split()[-2]) > 50
