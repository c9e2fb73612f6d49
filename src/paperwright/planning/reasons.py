"""Why an experiment that a run has already made is about to be simulated again."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from paperwright.paths import SHARDS
from paperwright.pipeline.plan import Experiment
from paperwright.planning.housekeeping import metadata_of, recipe_in

_ABSENT, _LONGEST_SHOWN = "unset", 40


def _changed(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    return [name for name in {**old, **new} if old.get(name, _ABSENT) != new.get(name, _ABSENT)]


def _differences(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    for name in _changed(old["settings"], new["settings"]):
        values = " to ".join(str(each["settings"].get(name, _ABSENT)) for each in (old, new))
        yield f"the setting {name} changed" + (f" from {values}" if len(values) < _LONGEST_SHOWN else "")
    yield from (f"the file {name} changed" for name in _changed(old["data"], new["data"]))
    # One that only came or went follows from its importer's change.
    for name in _changed(old["code"], new["code"]):
        if name in ("function", "grid", "records_failures"):
            yield from [f"its rule has another {name}="] * (name in old["code"])
        elif name in old["code"] and name in new["code"]:
            yield f"the {'file' if '/' in name else 'module'} {name} changed"
    if "packages" not in old:
        yield "an earlier release made its shards, which `keep_shards` can keep"
    for name, before in old.get("packages", {}).items():
        if (after := new["packages"].get(name, before)) != before:
            yield f"the package {name} changed from {before} to {after}"


def reasons(experiment: Experiment, summaries: Iterable[Path]) -> list[str]:
    """Compare it with what lies behind some earlier summaries. If none used it, it is new."""
    used = (metadata_of(path).get("experiments", {}).get(experiment.name, {}) for path in summaries)
    if not (earlier := next((each for each in used if "key" in each), None)):
        return []
    if earlier["key"] == experiment.folder.name:
        is_larger = experiment.replicates > earlier["replicates"]
        counts = f"from {earlier['replicates']} to {experiment.replicates}"
        raised = f"the setting {experiment.name}.replicates rose {counts}"
        otherwise = "its grid has new cells" if experiment.grid else "its shards were deleted"
        return [raised if is_larger else otherwise]
    if not (old := recipe_in(SHARDS / experiment.name / earlier["key"])):
        return ["its code or settings changed, and its earlier shards are gone"]
    inputs = _changed(old["inputs"], experiment.recipe["inputs"])
    upstream = [f"it reads {name}, which changed" for name in inputs]
    return list(_differences(old, experiment.recipe)) or upstream or ["the order of its settings changed"]
