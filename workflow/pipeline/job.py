"""Run one job from its description: `python -m workflow.pipeline.job FILE`."""

import json
import os
import pkgutil
import sys
from pathlib import Path
from typing import Any

from workflow.paths import LIBRARY, ROOT
from workflow.pipeline.files import write_json
from workflow.pipeline.keys import explain
from workflow.pipeline.reach import Sources
from workflow.pipeline.records import record_path, stamps
from workflow.pipeline.syntax import digest

FINGERPRINT_VARIABLE = "COUPLED_MCMC_FINGERPRINT"


def fingerprint() -> str:
    """It changes when any of our files is written, and is far quicker to work out than a key."""
    paths = (path for top in (LIBRARY, ROOT / "workflow") for path in top.rglob("*.*"))
    files = sorted(path for path in paths if "__pycache__" not in path.parts and path.is_file())
    return digest(repr([(str(path), path.stat().st_ctime_ns) for path in files]).encode())


def prepare(job: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """Import the job's function, and complete its arguments."""
    runner, arguments = pkgutil.resolve_name(job["code"][0]), dict(job["arguments"])
    if job["outputs"] and job["outputs"][0].endswith(".parquet"):
        record = {"recipe": job["recipe"], "inputs": stamps(job["inputs"])}
        arguments |= {"function": pkgutil.resolve_name(job["code"][1]), "record": record}
    return runner, arguments


def run(job: dict[str, Any]) -> None:
    # A long run's later jobs would otherwise store new code's results under the old key.
    if job["outputs"] and os.environ.get(FINGERPRINT_VARIABLE) != fingerprint():
        planned, now = {"code": job["recipe"]["code"]}, {"code": Sources().reach(*job["code"])}
        if reason := explain(planned, now):
            sys.exit(f"{reason} after this run began. Run the same command again.")
    runner, arguments = prepare(job)
    inputs = stamps(job["inputs"])
    runner(**arguments)
    if job["outputs"] and "record" not in arguments:
        record = {"recipe": job["recipe"], "inputs": inputs, "outputs": stamps(job["outputs"])}
        write_json(record_path(job["outputs"][0]), record)


def main(description: str) -> None:
    run(json.loads(Path(description).read_bytes()))


if __name__ == "__main__":
    main(sys.argv[1])
