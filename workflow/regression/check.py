"""The job behind `check_figures`."""

import sys
from collections.abc import Mapping
from typing import Any

from workflow.paths import CHECK, DIFFERENCES, summary_path
from workflow.pipeline.files import write_text
from workflow.regression.page import render
from workflow.regression.references import find_changes
from workflow.regression.snapshot import accepted_since_drawn, find_outdated

_SHOWN = 3  # changes per line; the page has them all


def _line(status: str, subject: str, changes: list[str]) -> str:
    more = f"; and {len(changes) - _SHOWN} more" if len(changes) > _SHOWN else ""
    return f"{status}: {subject} - {'; '.join(changes[:_SHOWN])}{more}"


def check(figures: Mapping[str, list[str]], configured: Mapping[str, Any]) -> None:
    changed = find_changes(figures, configured)
    outdated = find_outdated(figures, configured, {name: str(summary_path(CHECK, name)) for name in figures})
    lines = [_line("changed", *item) for item in changed.items()]
    lines += [f"outdated: {name} - in the snapshot" for name, changes in outdated.items() if changes]
    if unrecorded := sum(changes is None for changes in outdated.values()):
        lines.append(f"The snapshot has no record for {unrecorded} figures, so it may be out of date.")
    if accepted_since_drawn():
        lines.append("The references have changed since the snapshot was drawn: run redraw_snapshot.")
    conclusion = (
        f"{len(changed.keys() & figures)} of {len(figures)} figures and {len(changed.keys() - figures)} "
        "other results differ from their references. If that is intended, run accept_figures."
        if changed
        else f"All {len(figures)} figures, the tables and the claims match their references."
    )
    write_text(DIFFERENCES / "index.html", render(changed, conclusion))
    write_text(DIFFERENCES / "summary.md", "".join([f"{conclusion}\n\n", *(f"- {each}\n" for each in lines)]))
    print(*lines, conclusion, sep="\n")
    if changed:
        print(f"Old and new images: {DIFFERENCES / 'index.html'}")
        sys.exit(1)
