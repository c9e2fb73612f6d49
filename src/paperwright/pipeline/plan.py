"""Which settings each experiment and summary sees, and which shards those call for."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from paperwright.paths import SHARDS
from paperwright.pipeline.files import UserError
from paperwright.pipeline.grid import Grid, grid_of, without
from paperwright.pipeline.keys import SEEDING, Recipe, key, shard_recipe, source_of, texts_in
from paperwright.pipeline.settings import Settings
from paperwright.pipeline.sources import Roots, Sources


class Declaration(NamedTuple):
    """What a section says of an experiment or a summary."""

    name: str
    function: str
    uses: Sequence[str]  # blocks of settings, beside the one of its own name
    reads: Sequence[str]  # experiments
    timed: bool = False
    inputs: Sequence[str] = ()  # files of the author's own
    made: Sequence[str] = ()  # and those that other rules make
    products: Sequence[str] = ()
    grid: Sequence[str] = ()  # the settings of its own block that are conditions
    records_failures: bool = False

    def roots(self, module: str, settings: Settings) -> Roots:
        files = [module, source_of(self.function)]
        return Roots(files, texts_in(settings), self.inputs, self.made, self.products)


def replicates_of(shard: Path) -> range:
    return range(*map(int, shard.stem.split("-")[:2]))


@dataclass(frozen=True)
class Experiment:
    name: str
    settings: Settings
    sources: Sources
    recipe: Recipe
    replicates: int
    shard_size: int
    grid: Grid

    @cached_property
    def folder(self) -> Path:
        return SHARDS / self.name / key(self.recipe)

    def _cover(self, suffix: str) -> list[Path]:
        """Cover the replicates with the shards that exist, whatever their size, and new ones for the gaps."""
        name = re.compile(rf"\d+-\d+{suffix}")
        stored = (path for path in self.folder.glob("*.parquet") if name.fullmatch(path.stem))
        stops = dict(sorted((each.start, each.stop) for each in map(replicates_of, stored)))
        start, paths = 0, []
        while start < self.replicates:
            limits = [start + self.shard_size, self.replicates, *(later for later in stops if later > start)]
            stop = stops.get(start) or min(limits)
            paths.append(self.folder / f"{start}-{stop}{suffix}.parquet")
            start = stop
        return paths

    def _stored_grids(self) -> dict[str, Grid]:
        """Oldest first, so that a job on a cluster plans as its run did, though other jobs have finished."""
        from paperwright.pipeline.storage import read_metadata  # which loads pyarrow

        paths = sorted(self.folder.glob("*.parquet"), key=lambda path: (path.stat().st_mtime, path))
        examples = {f"-{path.stem.rpartition('-')[2]}": path for path in paths}
        return {suffix: read_metadata(path)["grid"] for suffix, path in examples.items()}

    @cached_property
    def shards(self) -> dict[Path, Grid]:
        """Each shard, with its cells. The key leaves out a grid's values, so stored cells still serve."""
        wanted, parts = [self.grid], {}
        for suffix, stored in self._stored_grids().items() if self.grid else ():
            rest = [piece for each in wanted for piece in without(each, stored)]
            # To complete a part that has a cell which is no longer wanted would simulate that cell.
            is_usable = not any(without(stored, self.grid)) or all(map(Path.exists, self._cover(suffix)))
            if rest != wanted and is_usable:
                parts[suffix], wanted = stored, rest
        parts |= {f"-{key(each)}" if each else "": each for each in wanted}
        return {path: parts[suffix] for suffix in sorted(parts) for path in self._cover(suffix)}


class Plan:
    def __init__(
        self, declared: Callable[[str], Declaration], settings: Settings, fixed_timings: bool
    ) -> None:
        """`declared` looks up an experiment by its name."""
        self._declared, self.settings, self.fixed_timings = declared, settings, fixed_timings
        self._experiments: dict[str, Experiment] = {}

    def blocks(self, declared: Declaration) -> Settings:
        """Its own settings, those that it uses, and all that the experiments upstream saw."""
        if unknown := [name for name in declared.uses if name not in self.settings]:
            raise UserError(f"{declared.name} uses {unknown[0]}, but config/settings/ has no such block")
        names = {"seed", declared.name, *declared.uses}
        names.update(*(self.blocks(self._declared(each)) for each in declared.reads))
        return {name: _without(block, "shard_size") for name, block in self.settings.items() if name in names}

    def experiment(self, name: str) -> Experiment:
        if name not in self._experiments:
            declared, own = self._declared(name), self.settings.get(name, {})
            settings = self.blocks(declared)
            for block in {name, *declared.uses} & settings.keys() - set(declared.reads):
                settings[block] = _without(settings[block], "replicates")  # raising it keeps every shard
            # Runs that share a shard must give its rule the same params, so drop the order that keys ignore.
            settings = {block: _in_order(settings[block]) for block in sorted(settings)}
            grid = grid_of(name, declared.grid, own)
            roots = declared.roots(SEEDING, settings)  # a condition's value may name a file
            if name in settings:
                settings[name] = _without(settings[name], *grid)
            upstream = [shard for each in declared.reads for shard in self.experiment(each).shards]
            is_fixed, sources = self.fixed_timings and declared.timed, Sources(roots)
            records = declared.records_failures
            recipe = shard_recipe(declared.function, settings, sources, upstream, is_fixed, grid, records)
            replicates = own.get("replicates", 1)
            size = own.get("shard_size", replicates)
            self._experiments[name] = Experiment(name, settings, sources, recipe, replicates, size, grid)
        return self._experiments[name]


def _in_order(block: Any) -> Any:
    return dict(sorted(block.items())) if isinstance(block, dict) else block


def _without(block: Settings, *settings: str) -> Settings:
    return {name: block[name] for name in block if name not in settings} if isinstance(block, dict) else block
