"""What the workflow adds to its simulations: a smoke run, and one figure after an edit."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))
from workflow.report.evidence import Evidence  # noqa: E402

CORES, FIGURE = len(os.sched_getaffinity(0)), "svm_convergence"


def seconds(folder: Path, *targets: str) -> float:
    command = [sys.executable, "-m", "snakemake", "--cores", str(CORES), *targets, "--config", "scale=smoke"]
    began = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in "config", "paper", "profiles", "src", "workflow":
            shutil.copytree(ROOT / part, folder / part)
        shutil.copy(ROOT / "Snakefile", folder)
        for index in range(4):
            shutil.rmtree(folder / "results", ignore_errors=True)
            whole = seconds(folder)
            experiments = Evidence.gather(folder.glob("results/smoke/summaries/*")).experiments
            simulating = sum(each["core_seconds"] for each in experiments.values()) / CORES
            if index:  # the first fills the caches
                print(f"Smoke run: {whole:.0f} s, {whole / simulating:.2f} times its simulations")

        script, rounds = folder / f"workflow/notebooks/{FIGURE}.py", []
        for index in range(9):
            script.write_text(f"{script.read_text()}figure.set_label('{index}')\n")
            rounds.append([seconds(folder, FIGURE), seconds(folder, FIGURE)])
        edited, idle = np.median(rounds, axis=0)
        print(f"One figure: {edited:.1f} s, {edited / idle:.2f} times the {idle:.1f} s of an idle run")


if __name__ == "__main__":
    main()
