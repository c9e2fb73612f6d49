"""Compare the latest smoke run with the references, and with what the snapshot recorded."""

from collections.abc import Mapping, Sequence
from typing import Any

from paperwright.paths import CHECK, DIFFERENCES, summary_path
from paperwright.regression.page import Difference, write_page
from paperwright.regression.references import find_changes, images
from paperwright.regression.snapshot import accepted_since_drawn, find_outdated


def check(figures: Mapping[str, list[str]], tables: Sequence[str], configured: Mapping[str, Any]) -> bool:
    """Print what differs from the references, write the page of differences, and return whether all match."""
    changed = find_changes(figures, tables, configured)
    smoke = {name: str(summary_path(CHECK, name)) for name in figures}
    outdated = find_outdated(figures, configured["scales"], smoke)
    differences = [Difference(subject, changes, *images(subject)) for subject, changes in changed.items()]
    lines = [f"outdated: {name} - in the snapshot" for name, changes in outdated.items() if changes]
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
    write_page(DIFFERENCES, conclusion, differences, notes=lines)
    print(*differences, *lines, conclusion, sep="\n")
    if changed:
        print(f"Old and new images: {DIFFERENCES / 'index.html'}")
    return not changed
