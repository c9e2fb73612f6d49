"""The shards that each run needs. A shard's path holds its key, so it is never out of date."""

import json
import sys
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from paperwright.paths import CHECK, SHARDS
from paperwright.pipeline.files import without_traceback
from paperwright.pipeline.grid import Grid, cells
from paperwright.pipeline.plan import Experiment, Plan, replicates_of
from paperwright.pipeline.settings import defaults, scales
from paperwright.pipeline.validation import load
from paperwright.planning.project import Project


def seconds_for(experiment: Experiment, shard: Path, scale: str) -> float:
    """A rough cost. An experiment without `costs` counts as one second a replicate and cell."""
    costs = defaults()["costs"].get(experiment.name, {})
    count = len(replicates_of(shard)) * len(cells(experiment.shards.get(shard, {})))
    return 2 + count * costs.get(scale, max(costs.values(), default=1))


def shards_among(wildcards: Any, input: Iterable[str]) -> list[str]:
    return [path for path in input if Path(path).is_relative_to(SHARDS)]


class Shards:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._plan = Plan(project.experiment, project.settings, fixed_timings=False)
        self._asked_for: dict[str, tuple[str, Experiment]] = {}  # by key: the run, and the experiment
        self._grids: dict[Path, Grid] = {}  # by shard

    @cached_property
    def _plan_of_check(self) -> Plan:
        """The check follows the files in config/, and ignores the command line."""
        return Plan(self._project.experiment, load({"scale": "smoke"}), fixed_timings=True)

    def plan(self, run: str) -> Plan:
        return self._plan_of_check if run == CHECK else self._plan

    def paths(self, run: str, names: Sequence[str]) -> list[str]:
        """The shards that hold these experiments' replicates."""
        with without_traceback():
            experiments = [*map(self.plan(run).experiment, names)]
            for each in experiments:
                self._asked_for.setdefault(each.folder.name, (run, each))
                self._grids |= each.shards if each.grid else {}
        return [str(path) for each in experiments for path in each.shards]

    def _behind(self, key: str) -> tuple[str, Experiment]:
        """A shard belongs to no one run, so its key tells whose settings it has."""
        if key not in self._asked_for:  # the shard itself is the target, as on a cluster
            for run in self._project.run, CHECK:
                self.paths(run, self._project.experiments)
        if key not in self._asked_for:
            sys.exit(
                f"No experiment has the key {key} with the present code and settings. Run the command again."
            )
        return self._asked_for[key]

    def experiment(self, wildcards: Any) -> Experiment:
        return self._behind(wildcards.key)[1]

    def inputs(self, wildcards: Any) -> list[str]:
        """A shard's key covers the shards that it reads, so their timestamps must not rerun it.

        No key can cover a file that a rule makes, so there Snakemake decides.
        """
        run, experiment = self._behind(wildcards.key)
        declared = self._project.experiment(experiment.name)
        earlier = map(self._project.experiment, self._project.upstream(declared.reads))
        shards = self.paths(run, declared.reads)
        return [*declared.made, *(shards if any(each.made for each in earlier) else map(ancient, shards))]

    def minutes(self, wildcards: Any) -> int:
        """A time limit, for a cluster."""
        experiment = self.experiment(wildcards)
        seconds = seconds_for(experiment, experiment.folder / f"{wildcards.shard}.parquet", "full")
        return 11 + int(4 * seconds / 60)

    def grid(self, wildcards: Any) -> str:
        """The cells of one shard. Two runs may share a key and differ in their grids."""
        self._behind(wildcards.key)
        pattern = f"{wildcards.key}/{wildcards.shard}.*"
        grids = (grid for path, grid in self._grids.items() if path.match(pattern))
        return json.dumps(next(grids, {}))

    @cached_property
    def of_every_scale(self) -> list[Experiment]:
        """Both as configured, and with this command's changes."""
        changes: list[dict[str, Any]] = [{}, self._project.changes]
        variants = (load(each | {"scale": scale, "name": None}) for scale in scales() for each in changes)
        plans = [self.plan(CHECK), *(Plan(self._project.experiment, each, False) for each in variants)]
        with without_traceback():
            return [each.experiment(name) for each in plans for name in self._project.experiments]
