"""Remove the shards that nothing uses, and keep those that a harmless edit left behind."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from paperwright.paths import RESERVED, SHARDS
from paperwright.pipeline.checkout import git_state
from paperwright.pipeline.files import UserError, without_traceback
from paperwright.pipeline.keys import key
from paperwright.pipeline.plan import Experiment
from paperwright.pipeline.settings import scales
from paperwright.pipeline.storage import copy_table, read_metadata

_SAME_EXPERIMENT = "settings", "order", "data", "clock"  # the parts of a recipe that no edit of code changes


def metadata_of(path: Path) -> dict[str, Any]:
    try:
        return read_metadata(path)
    except UserError:  # a damaged file vouches for nothing
        return {}


def _folders_behind(summaries: Iterable[Path]) -> set[Path]:
    experiments = (each for path in summaries for each in metadata_of(path).get("experiments", {}).items())
    return {SHARDS / name / each["key"] for name, each in experiments if "key" in each}


def unused_shards(experiments: Iterable[Experiment]) -> list[Path]:
    """Those that neither `experiments` nor a named run would read."""
    used = {path for experiment in experiments for path in experiment.shards}
    summaries = Path("results").glob("*/summaries/*.parquet")
    named = _folders_behind(path for path in summaries if path.parts[1] not in (*RESERVED, *scales()))
    return sorted(path for path in SHARDS.glob("*/*/*") if path not in used and path.parent not in named)


def describe_removal(experiments: Iterable[Experiment]) -> str:
    shards = unused_shards(experiments)
    lines = [f"  {folder}: {count}" for folder, count in Counter(path.parent for path in shards).items()]
    size = sum(path.stat().st_size for path in shards)
    return "\n".join([f"Removing {len(shards)} unused shards ({size / 1e6:.1f} MB)", *lines])


def remove_unused(experiments: Iterable[Experiment]) -> None:
    for path in unused_shards(experiments):
        path.unlink()
    for folder in [*SHARDS.glob("*/*"), *SHARDS.glob("*")]:
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()


def recipe_in(folder: Path) -> dict[str, Any]:
    recipes = (metadata_of(path).get("record", {}).get("recipe") for path in sorted(folder.glob("*.parquet")))
    return next(filter(None, recipes), {})


def _edited(old: dict[str, Any], experiment: Experiment) -> list[str]:
    if "packages" not in old:
        return ["the code of an earlier release"]
    before, after = (each["code"] | each["packages"] for each in (old, experiment.recipe))
    return [name for name in {**before, **after} if before.get(name) != after.get(name)] or ["code upstream"]


def predecessors(experiments: Iterable[Experiment]) -> Iterator[tuple[Experiment, Path]]:
    """For each experiment that lacks shards, the folder that other code made from the same settings."""
    in_use = _folders_behind(Path("results").glob("*/summaries/*.parquet"))
    lacking = {each.folder: each for each in experiments if not all(path.exists() for path in each.shards)}
    for experiment in lacking.values():
        wanted = key([experiment.recipe[part] for part in _SAME_EXPERIMENT])
        others = sorted(set(experiment.folder.parent.glob("*")) - {experiment.folder})
        folders = [
            each for each in others if key([recipe_in(each).get(part) for part in _SAME_EXPERIMENT]) == wanted
        ]
        folders = [each for each in folders if each in in_use] or folders
        # Shards that were kept before stand for those that they were copied from.
        firsts = (metadata_of(min(each.glob("*.parquet"))) for each in folders)
        copied = {entry["from"] for metadata in firsts for entry in metadata.get("kept", [])}
        folders = [each for each in folders if each.name not in copied]
        # A shard that lacks its failed replicates must not pass for one in which none failed.
        records = experiment.recipe["code"]["records_failures"]
        folders = [each for each in folders if records or not recipe_in(each)["code"].get("records_failures")]
        if len(folders) > 1:
            raise UserError(
                f"{experiment.name} has shards from several versions of the code. Move away all but one of "
                f"{', '.join(map(str, folders))}"
            )
        stored = folders[0].glob("*.parquet") if folders else []
        if any(not (experiment.folder / path.name).exists() for path in stored):
            yield experiment, folders[0]


def describe_keeping(experiments: Iterable[Experiment]) -> str:
    with without_traceback():
        kept = list(predecessors(experiments))
    lines = [f"  {folder}, despite: {', '.join(_edited(recipe_in(folder), each))}" for each, folder in kept]
    return "\n".join([f"Keeping the shards of {len(kept)} experiments", *lines])


def keep(experiments: Iterable[Experiment]) -> None:
    """Copy the shards under their new key. The originals stay, for going back, until `clean`."""
    occasion = {"date": datetime.now(UTC).date().isoformat(), "git": git_state()}
    for experiment, folder in list(predecessors(experiments)):
        entry = {"from": folder.name, "despite": _edited(recipe_in(folder), experiment), **occasion}
        for path in folder.glob("*.parquet"):
            if (metadata := metadata_of(path)) and not (copy := experiment.folder / path.name).exists():
                history = [*metadata.get("kept", []), entry]
                copy_table(path, copy, record={"recipe": experiment.recipe}, kept=history)
