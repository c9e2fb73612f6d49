"""A scratch copy of the project, in which tests run the real workflow."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]
PATIENCE = 1800  # seconds; only guards against a hang
PROJECT = [
    "Snakefile",
    "pyproject.toml",
    "README.md",
    "LICENSE",
    "NOTICE",
    "config",
    "paper",
    "profiles",
    "src",
    "tests",
    "workflow",
]


class Checkout:
    def __init__(self, path, source=None):
        """Copy a finished `source`, results and all, or else the project's own files."""
        self.path = path
        if source:
            shutil.copytree(source.path, path)
            return
        for name in [*PROJECT, "results/snapshot"]:
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, path / name, dirs_exist_ok=True)
            else:
                shutil.copy(ROOT / name, path / name)

    @classmethod
    def at(cls, path):
        self = cls.__new__(cls)
        self.path = path
        return self

    def command(self, *arguments, cores=2, scale="smoke", **settings):
        changes = [f"{key}={value}" for key, value in {"scale": scale, **settings}.items()]
        limit = ["--cores", str(cores)] if cores else []
        return [sys.executable, "-m", "snakemake", *arguments, *limit, "--config", *changes]

    def run(self, command, succeed=True, **environment):
        done = subprocess.run(
            command,
            cwd=self.path,
            env=os.environ | environment,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=PATIENCE,
        )
        assert succeed in (None, done.returncode == 0), done.stdout[-6000:]
        return done.stdout

    def snakemake(self, *arguments, succeed=True, **settings):
        return self.run(self.command(*arguments, **settings), succeed)

    def planned(self, *targets, **settings):
        """How many jobs of each rule would run, leaving out the rules that only name targets."""
        output = self.snakemake(*targets, "--dry-run", **settings)
        counts = {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", output, re.M)}
        assert counts or "Nothing to be done" in output, output
        working = ("simulate_", "summarise_", "draw", "tabulate", "typeset")
        return {rule: count for rule, count in counts.items() if rule.startswith(working)}

    def simulations(self, *targets, **settings):
        return {
            rule.removeprefix("simulate_")
            for rule in self.planned(*targets, **settings)
            if rule.startswith("simulate_")
        }

    def edit(self, name, old, new):
        text = (self.path / name).read_text(encoding="utf-8")
        assert old in text, f"{name} no longer contains {old!r}"
        (self.path / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    def summary(self, name):
        return pd.read_parquet(self.path / summary_path(name))

    def shards(self, experiment="*"):
        return sorted(self.path.glob(f"results/shards/{experiment}/*/*.parquet"))


def summary_path(name):
    return f"results/smoke/summaries/{name}.parquet"


FIGURES = sorted(path.stem for path in ROOT.glob("workflow/notebooks/*.py"))
