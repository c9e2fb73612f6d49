"""Run a figure's jupytext script, either to save its figure or to keep it as an executed notebook."""

import os
import runpy
from pathlib import Path
from typing import Any

import pandas as pd

from workflow.pipeline.files import atomic
from workflow.pipeline.storage import read_table

SUMMARIES_VARIABLE = "COUPLED_MCMC_SUMMARIES"
_NO_DATES = {"pdf": {"CreationDate": None}, "png": {}}


def load_summary(name: str) -> pd.DataFrame:
    """For the scripts. Opened by hand, they read the standard scale."""
    folder = os.environ.get(SUMMARIES_VARIABLE, "results/standard/summaries")
    return read_table(Path(folder, f"{name}.parquet"))


def run_script(script: Path, summaries: Path) -> Any:
    """Return the script's `figure`."""
    os.environ[SUMMARIES_VARIABLE] = str(summaries.resolve())
    return runpy.run_path(str(script))["figure"]


def draw(script: str, summary: str, outputs: list[str]) -> None:
    import matplotlib

    figure = run_script(Path(script), Path(summary).parent)
    if (dpi := matplotlib.rcParams["savefig.dpi"]) != "figure":
        figure.set_dpi(dpi)
    # Lay it out once for both files: each save would otherwise do so again.
    if outputs and (engine := figure.get_layout_engine()):
        engine.execute(figure)
    with matplotlib.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)
        for output in map(Path, outputs):
            kind = output.suffix[1:]
            with atomic(output) as partial:
                figure.savefig(partial, format=kind, metadata=_NO_DATES[kind])


def execute_notebook(script: str, summary: str, outputs: list[str]) -> None:
    try:
        import jupytext
        import nbclient
    except ImportError:
        raise SystemExit("Notebooks need more packages: pip install 'coupled-mcmc[notebooks]'") from None

    os.environ[SUMMARIES_VARIABLE] = str(Path(summary).parent.resolve())
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's kernel, not one that the user registered
    os.environ.pop("MPLBACKEND", None)  # lets the kernel embed the figure
    notebook = jupytext.read(script)
    nbclient.NotebookClient(notebook, kernel_name="python3", record_timing=False).execute()
    with atomic(Path(outputs[0])) as partial:
        partial.write_text(jupytext.writes(notebook, "ipynb"), encoding="utf-8")
