import json
import os
import sys

import pytest
from checkout import FIGURES


def test_every_function_that_a_job_executes_is_in_its_key(finished):
    finished.snakemake("--dry-run", "--forceall")  # describes every job
    tracer = [sys.executable, "tests/workflow/pipeline/traced.py", "traced.json"]
    finished.run(tracer, PYTHONPATH=os.pathsep.join(str(finished.path / name) for name in (".", "src")))
    jobs = json.loads((finished.path / "traced.json").read_text())
    assert len(jobs) > 3 * len(FIGURES)
    executed = {name for job in jobs for name in job["executed"]}
    assert {"coupled_mcmc.kernels.rwm:_couple", "workflow.drawing.style:panels"} <= executed
    assert {job["job"]: job["missing"] for job in jobs if job["missing"]} == {}


@pytest.mark.parametrize(
    "lender",
    ["spherical_traces", "elliptical_traces", "laplace_bias", "binreg_ablation", "dimension_contraction"],
)
def test_more_replicates_of_a_figure_keep_the_shards_of_its_focus(finished, lender):
    assert finished.simulations("summaries", **{lender: "{replicates: 9}"}) == {lender}
