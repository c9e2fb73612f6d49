"""The steps from settings to figures. Each is made when first asked for, with all that lies upstream."""

from collections.abc import Sequence
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from workflow.paths import CHECK, FROM_SNAPSHOT, ROOT, drawing_path, summary_path
from workflow.pipeline.catalogue import Catalogue, Declaration
from workflow.pipeline.definitions import SCRIPT
from workflow.pipeline.plan import SIMULATE, SUMMARISE, Plan
from workflow.pipeline.settings import Settings, load, read_yaml
from workflow.pipeline.step import Step
from workflow.pipeline.syntax import digest

_START_UP = 0.5  # seconds that a job takes to begin


def script_path(figure: str) -> Path:
    return ROOT / f"workflow/notebooks/{figure}.py"


def file_digests(*paths: Path) -> dict[str, str]:
    return {str(path.relative_to(ROOT)): digest(path.read_bytes()) for path in sorted(paths)}


class Steps:
    def __init__(self, catalogue: Catalogue, settings: Settings) -> None:
        self.catalogue, self.scale, self._settings = catalogue, settings["scale"], settings
        self.producers: dict[str, Step] = {}  # by output
        self._plans: dict[str, Plan] = {}

    def plan(self, run: str) -> Plan:
        if run not in self._plans:
            settings = load({"scale": "smoke"}) if run == CHECK else self._settings
            self._plans[run] = Plan(self.catalogue, settings, fixed_timings=run == CHECK)
        return self._plans[run]

    def add(self, step: Step) -> Step:
        return next(iter([self.producers.setdefault(output, step) for output in step.outputs]), step)

    @cached_property
    def _costs(self) -> dict[str, dict[str, float]]:
        return read_yaml(ROOT / "config/costs.yaml")

    def seconds(self, experiment: str, scale: str) -> float:
        """A replicate's rough cost."""
        known = self._costs.get(experiment, {})
        return known.get(scale, max(known.values(), default=1.0))

    def minutes(self, experiment: str) -> int:
        """A cluster's time limit for one shard."""
        block = self._settings.get(experiment, {})
        replicates = min(block.get("shard_size", 1), block.get("replicates", 1))
        return 11 + int(4 * self.seconds(experiment, "full") * replicates / 60)

    def _reads(self, run: str, declared: Declaration) -> tuple[dict[str, Any], list[str]]:
        reads, inputs = {}, []
        for name in declared.reads:
            experiment = self.plan(run).experiment(name)
            shards = [self._shard(run, name, path).outputs[0] for path in experiment.shards]
            reads[name] = {"replicates": experiment.replicates, "shards": shards}
            inputs += shards
        return reads, inputs

    def _shard(self, run: str, name: str, path: Path) -> Step:
        if str(path) in self.producers:
            return self.producers[str(path)]
        plan, declared = self.plan(run), self.catalogue.experiments[name]
        (reads, inputs), experiment = self._reads(run, declared), plan.experiment(name)
        start, stop = map(int, path.stem.split("-"))
        arguments: dict[str, Any] = {"output": str(path), "settings": experiment.settings, "reads": reads}
        arguments |= {"fixed_timings": plan.fixed_timings, "section": declared.section}
        message, code = f"Simulating {name}, replicates {path.stem}", [SIMULATE, declared.function]
        seconds = _START_UP + (stop - start) * self.seconds(name, plan.settings["scale"])
        given = code, arguments, inputs, [str(path)], experiment.recipe, seconds
        return self.add(Step(f"simulate_{name}", run, name, message, *given))

    def shard(self, name: str, key: str, replicates: str) -> Step:
        for run in self.scale, CHECK:
            if (folder := self.plan(run).experiment(name).folder).name == key:
                return self._shard(run, name, folder / f"{replicates}.parquet")
        raise ValueError(
            f"the code or settings of {name} no longer have the key {key}; run the command again"
        )

    def summary(self, run: str, name: str) -> Step:
        output = str(summary_path(run, name))
        if output in self.producers:
            return self.producers[output]
        plan, declared = self.plan(run), self.catalogue.figures[name]
        settings, (reads, inputs) = plan.blocks(declared), self._reads(run, declared)
        arguments: dict[str, Any] = {"output": output, "settings": settings, "reads": reads}
        arguments |= {"fixed_timings": plan.fixed_timings, "scale": plan.settings["scale"]}
        given = [SUMMARISE, declared.function], arguments, inputs, [output]
        recipe = plan.recipe(declared, SUMMARISE, settings) | {"scale": {"the scale": arguments["scale"]}}
        return self.add(Step(f"summarise_{name}", run, name, f"Summarising {name}", *given, recipe))

    def summary_file(self, run: str, name: str) -> str:
        return str(summary_path(run, name)) if run == FROM_SNAPSHOT else self.summary(run, name).outputs[0]

    def document(
        self,
        rule: str,
        run: str,
        subject: str,
        message: str,
        code: Sequence[str],
        arguments: dict[str, Any],
        inputs: Sequence[str],
        outputs: Sequence[str],
        data: dict[str, Any],
        seconds: float = 2.0,
    ) -> Step:
        """A step whose recipe is its code and `data`, beside the files that it reads."""
        recipe = {"code": self.catalogue.sources.reach(*code), "data": data}
        return self.add(Step(rule, run, subject, message, code, arguments, inputs, outputs, recipe, seconds))

    def _from_script(self, rule: str, run: str, name: str, message: str, outputs: list[str]) -> Step:
        summary, code = self.summary_file(run, name), f"workflow.notebooks.{name}:{SCRIPT}"
        arguments = {"script": str(script_path(name)), "summary": summary, "outputs": outputs}
        data = {"matplotlib's version": _matplotlib()}
        if rule == "execute_notebook":  # which shows the script's comments too
            data |= file_digests(script_path(name))
        roots = [f"workflow.pipeline.draw:{rule}", code]
        return self.document(rule, run, name, message, roots, arguments, [summary], outputs, data, 2.5)

    def drawing(self, run: str, name: str) -> Step:
        outputs = [str(drawing_path(run, name, kind)) for kind in ("pdf", "png")]
        return self._from_script("draw", run, name, f"Drawing {name}", outputs)

    def notebook(self, run: str, name: str) -> Step:
        output = f"results/{run}/notebooks/{name}.ipynb"
        return self._from_script("execute_notebook", run, name, f"Executing {name}", [output])


@cache
def _matplotlib() -> str:
    return version("matplotlib")
