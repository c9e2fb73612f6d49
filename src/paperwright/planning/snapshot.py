"""Which figures come from the snapshot, and the audit of whether the code would still give them."""

import json
import sys
from collections.abc import Iterable
from functools import cache, cached_property
from pathlib import Path

from paperwright.paths import (
    CHECK,
    FROM_SNAPSHOT,
    REFRESHED,
    ROOT,
    SNAPSHOT,
    reference_path,
    smoke_record_path,
    summary_path,
)
from paperwright.pipeline.sources import Roots
from paperwright.planning.figures import Figures
from paperwright.planning.marks import Mark, digests, new_mark
from paperwright.planning.project import Project


class Snapshot:
    def __init__(self, project: Project, figures: Figures) -> None:
        self._project, self._figures = project, figures

    @cached_property
    def refreshed(self) -> list[str]:
        """The figures that the setting `refresh` names, singly or by section; without it, all."""
        given, sections = self._project.refresh, self._project.sections
        if given is None:
            return self._project.figures
        wanted = {str(name).strip() for name in (given if isinstance(given, list) else str(given).split(","))}
        if unknown := sorted(wanted - {*sections, *self._project.figures}):
            sys.exit(
                f"refresh: {unknown[0]!r} is neither a figure nor one of the sections {', '.join(sections)}"
            )
        return [name for key, each in sections.items() for name in each.figures if wanted & {name, key}]

    @cache
    def origins(self, run: str) -> dict[str, str]:
        """The run that each figure of a paper comes from. A snapshot lacks those that were added after it."""
        found = dict.fromkeys(self._project.figures, run)
        if run == REFRESHED:
            found = {name: self._project.run if name in self.refreshed else FROM_SNAPSHOT for name in found}
        found = {
            name: each
            for name, each in found.items()
            if each != FROM_SNAPSHOT or summary_path(each, name).exists()
        }
        if run == FROM_SNAPSHOT and not found:
            sys.exit(
                f"There is no snapshot in {Path('results', SNAPSHOT).resolve()}. "
                "The target `snapshot` makes one; an installed package comes without."
            )
        return found

    def borrowed(self, run: str) -> list[str]:
        """The figures that this run takes from the snapshot."""
        return [name for name, origin in self.origins(run).items() if origin == FROM_SNAPSHOT]

    def blocks_json(self, figures: Iterable[str]) -> str:
        """The blocks of settings that each figure depends on."""
        return json.dumps({name: list(self._figures.settings(CHECK, name)) for name in figures})

    def functions_json(self, run: str) -> str:
        return json.dumps({name: self._project.summary(name).function for name in self.origins(run)})

    @cache
    def latest_smoke(self, run: str) -> dict[str, str]:
        """An audit simulates nothing: where the last check is out of date, the references stand in for it."""

        def latest(name: str) -> Path:
            summary, mark = summary_path(CHECK, name), Path(self._figures.summary_mark(CHECK, name).path)
            is_current = summary.exists() and list(mark.parent.glob("*")) == [mark]
            return summary if is_current else reference_path(name)

        return {name: str(latest(name)) for name in self.borrowed(run)}

    @cache
    def audit_mark(self, run: str) -> Mark:
        paths = ROOT.glob("config/settings/[!.]*.yaml")
        settings = sorted(path.relative_to(ROOT).as_posix() for path in paths)
        roots = Roots(["paperwright/jobs/audit_snapshot.py", "config/config.yaml", *settings])
        files = digests([*self.latest_smoke(run).values(), *map(smoke_record_path, self.borrowed(run))])
        return new_mark(run, "audit_snapshot", roots, [*files.values()], self.blocks_json(self.borrowed(run)))
