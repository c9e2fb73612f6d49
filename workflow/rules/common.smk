import gc
import sys
from pathlib import Path

# Searching Snakemake's own imports for garbage, now and at exit, would slow a short run.
gc.freeze()
gc.set_threshold(100_000)

# A checkout runs its own copy of the library, whichever one the environment has installed.
PROJECT = Path(workflow.basedir)
sys.path[:0] = [str(path) for path in (PROJECT, PROJECT / "src") if path.is_dir()]

from workflow.pipeline import launch

if workflow.is_main_process:
    launch.expect_a_figure(sys.argv[1:])

from workflow.paths import CHECK, FROM_SNAPSHOT, REFRESHED, SHARDS
from workflow.pipeline import housekeeping, runtime
from workflow.pipeline.bridge import Bridge
from workflow.pipeline.catalogue import Catalogue
from workflow.pipeline.plan import Plan
from workflow.pipeline.settings import load, scales
from workflow.pipeline.steps import Steps, script_path
from workflow.regression import steps as regression
from workflow.report import steps as reporting
from workflow.report.tex import tex_engine
from workflow.report.names import TABLE_FILES, TABLES

REFRESH = config.pop("refresh", None)  # for the target `snapshot`; it is no setting of any experiment
with runtime.refusing_bad_settings():
    given = workflow.config_settings
    settings = load(config, given.configfiles, given.config_args or ())

SCALE = settings["scale"]
launch.expect_a_first_run(workflow, SCALE)
declared = Catalogue()
steps = Steps(declared, settings)
bridge = Bridge(workflow, steps)
shell.prefix(launch.job_prefix())
JOB = "job {params.job} > {log:q} 2>&1"


def products(run):
    paper = [f"results/{run}/paper.pdf"] if tex_engine() else []
    return [*declared.drawings(run), f"results/{run}/claims.csv", *paper]


report: "../report/workflow.rst"


wildcard_constraints:
    run="|".join([SCALE, CHECK, FROM_SNAPSHOT, REFRESHED]),
    figure=r"\w+",
    key=r"\w+",
    shard=r"\d+-\d+",


onstart:
    runtime.start()


onsuccess:
    bridge.close()
    runtime.finish([SCALE, FROM_SNAPSHOT, "snapshot"])


onerror:
    bridge.close()
