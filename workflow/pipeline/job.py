"""Run one job from its description: `python -m workflow.pipeline.job FILE`."""

import json
import pkgutil
import sys
from pathlib import Path
from typing import Any

from workflow.pipeline.files import write_json
from workflow.pipeline.keys import explain
from workflow.pipeline.reach import Sources
from workflow.pipeline.records import record_path, stamps


def prepare(job: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """Import the job's function, and complete its arguments."""
    runner, arguments = pkgutil.resolve_name(job["code"][0]), dict(job["arguments"])
    if job["outputs"] and job["outputs"][0].endswith(".parquet"):
        record = {"recipe": job["recipe"], "inputs": stamps(job["inputs"])}
        arguments |= {"function": pkgutil.resolve_name(job["code"][1]), "record": record}
    return runner, arguments


def run(job: dict[str, Any]) -> None:
    if job["outputs"]:  # a long run's later jobs would otherwise store new code's results under the old key
        planned, now = {"code": job["recipe"]["code"]}, {"code": Sources().reach(*job["code"])}
        if reason := explain(planned, now):
            sys.exit(f"{reason} after this run began. Run the same command again.")
    runner, arguments = prepare(job)
    inputs = stamps(job["inputs"])
    runner(**arguments)
    if job["outputs"] and "record" not in arguments:
        record = {"recipe": job["recipe"], "inputs": inputs, "outputs": stamps(job["outputs"])}
        write_json(record_path(job["outputs"][0]), record)


if __name__ == "__main__":
    run(json.loads(Path(sys.argv[1]).read_bytes()))
