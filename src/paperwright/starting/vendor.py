"""This release as a wheel, which a paper carries in vendor/, since no registry has it."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path

from paperwright.paths import OURS, PACKAGES

_METADATA = "METADATA", "WHEEL", "entry_points.txt", "licenses/LICENSE", "licenses/NOTICE"
NUMBA = "numba", "llvmlite"  # only the sampler needs them, and they are a third of an environment


def write_wheel(folder: Path) -> None:
    """It is packed from the installed files. It leaves out our own paper, and does not ask for numba."""
    installed = distribution("coupled-mcmc")
    with tempfile.TemporaryDirectory() as name:
        for package in *OURS, "snakemake_logger_plugin_coupled_mcmc":
            unwanted = shutil.ignore_patterns("__pycache__", "_project")
            shutil.copytree(PACKAGES / package, Path(name, package), ignore=unwanted)
        info = Path(name, f"coupled_mcmc-{installed.version}.dist-info")
        (info / "licenses").mkdir(parents=True)
        for file in _METADATA:
            text = str(installed.read_text(file))
            if file == "METADATA":  # our README follows the first empty line
                fields = text.partition("\n\n")[0] + "\n"
                text = re.sub(r"(?m)^(Requires-Dist: numba|Summary:).*\n", "", fields)
            (info / file).write_text(text, encoding="utf-8")
        folder.mkdir()
        command = [sys.executable, "-m", "wheel", "pack", name, "--dest-dir", str(folder)]
        dated = os.environ | {"SOURCE_DATE_EPOCH": "0"}  # so that one release always gives the same bytes
        subprocess.run(command, env=dated, stdout=subprocess.DEVNULL, check=True)
