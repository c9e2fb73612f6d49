import sys
from pathlib import Path

# A checkout runs its own copy of the library, whichever one the environment has installed.
ROOT = Path(workflow.basedir)
sys.path[:0] = [str(path) for path in (ROOT, ROOT / "src") if path.is_dir()]

from coupled_mcmc.sources import used_modules
from workflow.paths import CHECK
from workflow.pipeline import housekeeping, runtime
from workflow.pipeline.plan import PACKAGES, Plan, code_digest
from workflow.pipeline.settings import SettingsError, load, scales
from workflow.report.names import TABLES

try:
    given = workflow.config_settings
    settings = load(config, given.configfiles, given.config_args or ())
except SettingsError as error:
    sys.exit(f"Bad settings:\n{error}")

SCALE = settings["scale"]
plan = Plan(settings)
shell.prefix(runtime.job_prefix())


def summary(run, figure):
    return f"results/{'snapshot' if run == 'from_snapshot' else run}/summaries/{figure}.parquet"


def products(run):
    paper = [f"results/{run}/paper.pdf"] if runtime.tex_engine() else []
    return [*plan.drawings(run), f"results/{run}/claims.csv", *paper]


report: "../report/workflow.rst"


wildcard_constraints:
    run=f"{SCALE}|from_snapshot|check",
    figure=r"\w+",
    shard=r"\d+-\d+",


onstart:
    runtime.start()


onsuccess:
    runtime.print_outcome([SCALE, "from_snapshot"])
