"""Tidy the shards."""

from collections.abc import Iterable

from workflow.paths import SHARDS
from workflow.pipeline.plan import Plan


def clean(plans: Iterable[Plan]) -> str:
    """Remove every file under the shards' folder that none of `plans` would read."""
    used = {
        path for plan in plans for name in plan.catalogue.experiments for path in plan.experiment(name).shards
    }
    unused = [path for path in SHARDS.glob("*/*/*") if path not in used]
    size = sum(path.stat().st_size for path in unused)
    for path in unused:
        path.unlink()
    for folder in [*SHARDS.glob("*/*"), *SHARDS.glob("*")]:
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()
    return f"Removed {len(unused)} unused shards ({size / 1e6:.1f} MB)."
