"""Which shards one set of settings calls for, and the recipe of each experiment and summary."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from workflow.paths import SHARDS
from workflow.pipeline.catalogue import Catalogue, Declaration
from workflow.pipeline.keys import Recipe, key, settings_recipe
from workflow.pipeline.settings import Settings
from workflow.pipeline.syntax import digest

SIMULATE, SUMMARISE = "workflow.pipeline.compute:simulate", "workflow.pipeline.compute:summarise"
_SHARD_NAME = re.compile(r"(\d+)-(\d+)\.parquet")
_DATA_FILES = "svm.observations", "binreg.data"


@dataclass(frozen=True)
class Experiment:
    name: str
    settings: Settings
    recipe: Recipe
    replicates: int
    shard_size: int

    @cached_property
    def folder(self) -> Path:
        return SHARDS / self.name / key(self.recipe)

    @cached_property
    def shards(self) -> list[Path]:
        """Cover the replicates with the shards that exist, whatever their size, and new ones for the gaps."""
        names = (_SHARD_NAME.fullmatch(path.name) for path in self.folder.glob("*.parquet"))
        stops = dict(sorted((int(name[1]), int(name[2])) for name in names if name))
        start, paths = 0, []
        while start < self.replicates:
            limits = [start + self.shard_size, self.replicates, *(later for later in stops if later > start)]
            stop = stops.get(start) or min(limits)
            paths.append(self.folder / f"{start}-{stop}.parquet")
            start = stop
        return paths


class Plan:
    def __init__(self, catalogue: Catalogue, settings: Settings, fixed_timings: bool = False) -> None:
        self.catalogue, self.settings, self.fixed_timings = catalogue, settings, fixed_timings
        self._experiments: dict[str, Experiment] = {}

    def blocks(self, declared: Declaration) -> Settings:
        """Its own settings, those that it uses, and all that the experiments upstream saw."""
        names = {"seed", declared.name, *declared.uses}
        names.update(*(self.blocks(self.catalogue.experiments[each]) for each in declared.reads))
        return {
            block: {name: value[name] for name in value if name != "shard_size"}
            if isinstance(value, dict)
            else value
            for block, value in self.settings.items()
            if block in names
        }

    def recipe(self, declared: Declaration, runner: str, settings: Settings) -> Recipe:
        recipe = settings_recipe(settings)
        files = filter(None, map(recipe["settings"].get, _DATA_FILES))
        is_fixed = self.fixed_timings and (declared.timed or runner == SUMMARISE)
        return recipe | {
            "code": self.catalogue.sources.reach(runner, declared.function),
            "data": {file: digest(Path(file).read_bytes()) for file in files},
            "inputs": {name: self.experiment(name).folder.name for name in declared.reads},
            "clock": {"the clock": "fixed" if is_fixed else "real"},
        }

    def experiment(self, name: str) -> Experiment:
        if name not in self._experiments:
            declared = self.catalogue.experiments[name]
            settings = self.blocks(declared)
            replicates = settings.get(name, {}).pop("replicates", 1)  # so that raising it keeps every shard
            for borrowed in set(declared.uses) - set(declared.reads):
                settings[borrowed].pop("replicates", None)
            recipe = self.recipe(declared, SIMULATE, settings)
            size = self.settings.get(name, {}).get("shard_size", 1)
            self._experiments[name] = Experiment(name, settings, recipe, replicates, size)
        return self._experiments[name]
