"""Say in a few lines what a run will redo, why, and for how long."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from workflow.pipeline.freshness import FOLLOWS, NEW, Freshness
from workflow.pipeline.step import Step

_MOST_REASONS = 8
_NOUNS = {"simulate": "shard", "summarise": "summary", "draw": "figure"}


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(5, 5 * round(seconds / 5))} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def wall_seconds(remaining: Sequence[float], cores: int) -> float:
    return max([sum(remaining) / cores, *remaining])


def counted(count: int, noun: str) -> str:
    return f"{count} {noun if count == 1 else noun.replace('summary', 'summarie') + 's'}"


def _reasons(due: Sequence[Step], freshness: Freshness) -> dict[str, dict[str, None]]:
    """The subjects behind each first cause. What merely follows from another job is left out."""
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    shard_reasons: dict[tuple[str, str], str] = {}
    running = set(due)
    for step in (each for each in due if each.outputs):
        reason, follows = freshness.reason(step), not running.isdisjoint(freshness.upstream(step))
        if step.is_shard and reason is None:
            experiment = step.run, step.subject
            reason = shard_reasons[experiment] = shard_reasons.get(experiment) or freshness.shard_reason(step)
        elif follows:
            continue
        if reason not in (None, FOLLOWS):
            subjects[reason or NEW][step.subject] = None
    return subjects


def forecast(due: Sequence[Step], freshness: Freshness, cores: int | None) -> Iterator[str]:
    """`cores` is None on a cluster, whose queue decides the wait."""
    reasons = list(_reasons(due, freshness).items())
    for reason, subjects in reasons[:_MOST_REASONS]:
        names = list(subjects)
        if reason == NEW and len(names) > 4:
            names = [*names[:3], f"and {len(names) - 3} more"]
        yield textwrap.fill(", ".join(names), 110, subsequent_indent="  ") + f": {reason}"
    if len(reasons) > _MOST_REASONS:
        yield f"... and {counted(len(reasons) - _MOST_REASONS, 'more reason')}"
    kinds = Counter(_NOUNS.get(step.rule.partition("_")[0], "other job") for step in due)
    work = ", ".join(counted(kinds[noun], noun) for noun in [*_NOUNS.values(), "other job"] if kinds[noun])
    seconds = [step.seconds for step in due]
    if cores is None:
        yield f"To do: {work}. That is about {duration(sum(seconds))} of one core's time."
    else:
        wait = duration(wall_seconds(seconds, cores))
        yield f"To do: {work}. That takes about {wait} on {counted(cores, 'core')}."
