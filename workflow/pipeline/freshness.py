"""Which results are out of date, and why. Only the results are asked: no timestamp plays a part."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

from workflow.paths import CHECK, SHARDS, summary_path
from workflow.pipeline.compute import NUMERICAL_PACKAGES
from workflow.pipeline.keys import explain
from workflow.pipeline.records import read_record, stamps
from workflow.pipeline.step import Step
from workflow.pipeline.steps import Steps
from workflow.pipeline.storage import read_metadata

NEW, FOLLOWS, FORCED = "not made yet", "an input is being remade", "forced"
_NO_RECORD = "there is no record of how it was made"


def _metadata(path: Path) -> dict[str, Any]:
    try:
        return read_metadata(path)
    except (FileNotFoundError, ValueError):
        return {}


class Freshness:
    def __init__(self, steps: Steps, is_forced: Callable[[Step], bool] = lambda _: False) -> None:
        self._steps, self._is_forced = steps, is_forced
        self._reasons: dict[Step, str | None] = {}

    def upstream(self, step: Step) -> list[Step]:
        return [self._steps.producers[path] for path in step.inputs if path in self._steps.producers]

    def reason(self, step: Step) -> str | None:
        """Why the step must run. A missing shard has no reason: it is made only if a summary needs it."""
        if step not in self._reasons:
            own = FORCED if self._is_forced(step) else None if step.is_shard else self._own_reason(step)
            self._reasons[step] = own or (FOLLOWS if any(map(self.reason, self.upstream(step))) else None)
        return self._reasons[step]

    def may_run(self, step: Step) -> bool:
        """Whether it must run, or will if another summary in this run has a shard that they share remade."""
        if self.reason(step) or step.is_shard:
            return bool(self.reason(step))
        lacking = {
            each for each in self.upstream(step) if each.is_shard and not Path(each.outputs[0]).exists()
        }
        if lacking:
            others = (self._steps.summary(step.run, name) for name in self._steps.catalogue.figures)
            return any(self.reason(other) and lacking & self._shards_behind(other) for other in others)
        return any(map(self.may_run, self.upstream(step)))

    def _shards_behind(self, step: Step) -> set[Step]:
        return {shard for each in self.upstream(step) for shard in (each, *self._shards_behind(each))}

    def _own_reason(self, step: Step) -> str | None:
        if not all(Path(path).exists() for path in step.outputs):
            return NEW
        if not (record := read_record(step.outputs[0])):
            return _NO_RECORD
        if reason := explain(record["recipe"], step.recipe):
            return reason
        made = record["inputs"] | record.get("outputs", {})
        for path, stamp in stamps([*step.inputs, *record.get("outputs", {})]).items():
            # The same replicates may since have been stored in shards of another size.
            if made.get(path, stamp if Path(path).is_relative_to(SHARDS) else None) != stamp:
                return f"{path} changed"
        return None

    def shard_reason(self, step: Step) -> str:
        """Why a shard is missing, from the shards that this run's summaries last used."""
        summaries = (_metadata(summary_path(step.run, name)) for name in self._steps.catalogue.figures)
        used = [
            each["experiments"][step.subject]
            for each in summaries
            if step.subject in each.get("experiments", {})
        ]
        if not used:
            return NEW
        for each in used:
            if shard := next((SHARDS / step.subject / each.get("key", "none")).glob("*.parquet"), None):
                record = read_record(str(shard)) or {"recipe": step.recipe}
                if reason := explain(record["recipe"], step.recipe):
                    return reason
        return "replicates are missing" if all("key" in each for each in used) else _NO_RECORD

    def other_versions(self, kept: Iterable[Step]) -> Iterator[str]:
        """A note for each older or newer package under which some of the kept results were made."""
        installed = {package: version(package) for package in NUMERICAL_PACKAGES}
        subjects: dict[str, dict[str, None]] = defaultdict(dict)
        for step in kept:
            metadata = _metadata(Path(step.outputs[0])) if step.outputs[0].endswith(".parquet") else {}
            machines = [(step.subject, metadata.get("machine", ""))]
            if step.run != CHECK:  # a summary speaks for its shards, which may have stayed on a cluster
                upstream = metadata.get("experiments", {}).items()
                machines += [(name, machine) for name, each in upstream for machine in each["machines"]]
            for name, machine in machines:
                found = re.findall(rf"\b({'|'.join(installed)}) ([^\s,]+)", machine)
                other = [
                    f"{package} {was} (now {installed[package]})"
                    for package, was in found
                    if was != installed[package]
                ]
                if other:
                    subjects[", ".join(other)][name] = None
        for versions, names in subjects.items():
            yield (
                f"Keeping results made under {versions}: {', '.join(names)}. "
                "To remake them, add --forceall, or --forcerun simulate_NAME for one experiment."
            )
