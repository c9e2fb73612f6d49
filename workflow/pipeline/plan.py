"""Which shards and summaries the settings call for, and the digests that decide what reruns."""

import hashlib
import json
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from coupled_mcmc.sources import LIBRARY, source_digest, used_modules
from workflow.pipeline.settings import DATA_FILES, ROOT, Settings

PACKAGES = {**LIBRARY, "workflow": ROOT / "workflow"}
SHARDS = Path("results/shards")
_SHARD_NAME = re.compile(r"(\d+)-(\d+)\.parquet")
_BUNDLED_DATA = {"svm": "svm_observations.csv", "binreg": "sonar.csv"}


def file_digest(*paths: Path) -> str:
    contents = b"\0".join(path.name.encode() + path.read_bytes() for path in sorted(paths))
    return hashlib.sha256(contents).hexdigest()[:16]


def code_digest(module: str, *other_files: Path) -> str:
    return file_digest(*used_modules(module, PACKAGES).values(), *other_files)


@dataclass(frozen=True)
class Experiment:
    name: str
    spec: str  # all that a job needs besides its range of replicates, as JSON
    digest: str
    replicates: int
    shard_size: int
    needs: Sequence[str]
    minutes: int
    exclusive: bool

    @property
    def folder(self) -> Path:
        return SHARDS / self.name / self.digest

    def shards(self) -> list[str]:
        """Cover the replicates with the shards that exist, whatever their size, and new ones for the gaps."""
        names = (_SHARD_NAME.fullmatch(path.name) for path in self.folder.glob("*.parquet"))
        stops = dict(sorted((int(name[1]), int(name[2])) for name in names if name))
        start, paths = 0, []
        while start < self.replicates:
            limits = [start + self.shard_size, self.replicates, *(later for later in stops if later > start)]
            stop = stops.get(start) or min(limits)
            paths.append(str(self.folder / f"{start}-{stop}.parquet"))
            start = stop
        return paths


@dataclass(frozen=True)
class Figure:
    name: str
    section: str
    spec: str
    experiments: Sequence[str]


@dataclass
class Plan:
    settings: Settings
    fixed_timings: bool = False
    experiments: dict[str, Experiment] = field(default_factory=dict)
    figures: dict[str, Figure] = field(default_factory=dict)
    _declarations: list[tuple[str, dict[str, Any]]] = field(default_factory=list)

    def with_settings(self, settings: Settings, fixed_timings: bool = False) -> "Plan":
        """The same experiments under other settings."""
        plan = Plan(settings, fixed_timings)
        for kind, declaration in self._declarations:
            getattr(plan, kind)(**declaration)
        return plan

    def _blocks(self, name: str, uses: Sequence[str], upstream: Sequence[str]) -> Settings:
        """The settings of `name` itself, those it `uses`, and all that its upstream experiments saw."""
        names = {"seed", name, *uses}.union(
            *(json.loads(self.experiments[each].spec)["settings"] for each in upstream)
        )
        return {
            block: {key: item for key, item in value.items() if key != "shard_size"}
            if isinstance(value, dict)
            else value
            for block, value in self.settings.items()
            if block in names
        }

    def _spec(self, module: str, name: str, settings: Settings, upstream: Sequence[str], timed: bool) -> str:
        data = {
            block: file_digest(
                Path(settings[block][key] or LIBRARY["coupled_mcmc"] / "datasets" / _BUNDLED_DATA[block])
            )
            for block, key in DATA_FILES.items()
            if block in settings
        }
        inputs = {
            each: [self.experiments[each].digest, self.experiments[each].replicates] for each in upstream
        }
        code = source_digest(module, PACKAGES)
        # Not sorted: the order of a block's keys is the order of a figure's panels.
        return json.dumps(
            {
                "module": module,
                "name": name,
                "settings": settings,
                "code": code,
                "data": data,
                "inputs": inputs,
                "fixed_timings": timed and self.fixed_timings,
            }
        )

    def experiment(
        self,
        section: str,
        name: str,
        *,
        uses: Sequence[str] = (),
        needs: Sequence[str] = (),
        seconds: float,
        exclusive: bool = False,
    ) -> None:
        """Declare the function `name` in workflow/experiments/`section`.py.

        It sees its own block of settings and those it `uses`, and can read the experiments it `needs`.
        `seconds` is a replicate's rough cost at full scale, from which a cluster's time limit follows.
        """
        given = {"section": section, "name": name, "uses": uses, "needs": needs}
        self._declarations.append(("experiment", given | {"seconds": seconds, "exclusive": exclusive}))
        settings = self._blocks(name, uses, needs)
        replicates = settings[name].pop("replicates", 1)  # so that raising it changes no existing shard
        shard_size = self.settings[name].get("shard_size", 1)
        spec = self._spec(f"workflow.experiments.{section}", name, settings, needs, exclusive)
        digest = hashlib.sha256(json.dumps(json.loads(spec), sort_keys=True).encode()).hexdigest()[:16]
        minutes = 10 + math.ceil(4 * seconds * min(shard_size, replicates) / 60)
        self.experiments[name] = Experiment(
            name, spec, digest, replicates, shard_size, needs, minutes, exclusive
        )

    def figure(
        self, section: str, name: str, experiments: Sequence[str] | None = None, uses: Sequence[str] = ()
    ) -> None:
        """Declare the summary `name` in workflow/experiments/summaries/`section`.py, and its notebook.

        By default it reads the experiment of the same name, if there is one.
        """
        given = {"section": section, "name": name, "experiments": experiments, "uses": uses}
        self._declarations.append(("figure", given))
        if experiments is None:
            experiments = [name] if name in self.experiments else []
        settings = self._blocks(name, uses, experiments)
        spec = self._spec(f"workflow.experiments.summaries.{section}", name, settings, experiments, True)
        self.figures[name] = Figure(name, section, spec, experiments)

    def shards(self, experiments: Sequence[str]) -> list[str]:
        return [path for name in experiments for path in self.experiments[name].shards()]

    def drawings(
        self, run: str, section: str | None = None, suffixes: Sequence[str] = ("pdf", "png")
    ) -> list[str]:
        names = [name for name, figure in self.figures.items() if section in (None, figure.section)]
        return [f"figures/{run}/{name}.{suffix}" for name in names for suffix in suffixes]
