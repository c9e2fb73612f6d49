"""Say how many of an experiment's replicates failed. `record` is what a summary stores of the experiment."""

import shlex
from collections import Counter
from typing import Any


def conditions(failure: dict[str, Any]) -> list[str]:
    return [f"{name}={value}" for name, value in failure["cell"].items()]


def failure_counts(name: str, record: dict[str, Any]) -> list[str]:
    """No sentence if none failed, and a second one if some cells have no replicate left."""
    by_cell = Counter(" ".join(conditions(each)) for each in record.get("failures", []))
    if not by_cell:
        return []
    count = f"{by_cell.total()} of {record['replicates'] * record['cells']} replicates"
    empty = "; ".join(cell for cell in by_cell if by_cell[cell] == record["replicates"])
    lines = [f"In the experiment {name}, {count} failed, and are left out of its results."]
    return lines + [
        f"These cells of {name} have no results, as all their replicates failed: {empty}."
    ] * bool(empty)


def replay_hint(name: str, record: dict[str, Any]) -> list[str]:
    first = record.get("failures", [])[:1]
    words = (["replay", name, str(each["replicate"]), *conditions(each)] for each in first)
    return [f"To see the first failure: coupled-mcmc {shlex.join(each)}" for each in words]
