"""The inputs and marks of a draft, and of a deposit."""

from functools import cached_property
from pathlib import Path

from paperwright.paths import ROOT, SNAPSHOT, drawing_path, summary_path
from paperwright.pipeline.checkout import build_files, tracked_files
from paperwright.pipeline.files import without_traceback
from paperwright.pipeline.sources import Roots, portable_name
from paperwright.planning.documents import Documents
from paperwright.planning.figures import Figures
from paperwright.planning.marks import Mark, digests, new_mark
from paperwright.planning.project import Project
from paperwright.planning.shards import Shards
from paperwright.report.tex import paper_sources


class Draft:
    """It takes whatever summaries and figures there are, and runs nothing to make them."""

    def __init__(self, project: Project, figures: Figures, documents: Documents) -> None:
        self._run, self._documents = project.run, documents
        self.summaries: list[str] = []
        self.drawings: list[str] = []
        self.doubts: dict[str, str] = {}  # the warning in a figure's caption
        for name in project.figures:
            for run in project.run, SNAPSHOT:
                summary, drawing = summary_path(run, name), drawing_path(run, name, "pdf")
                if summary.exists() and drawing.exists():
                    self.summaries.append(str(summary))
                    self.drawings.append(str(drawing))
                    if run == SNAPSHOT or figures.mark(run, name).is_due(drawing):
                        self.doubts[name] = "borrowed" if run == SNAPSHOT else "outdated"
                    break

    @cached_property
    def numbers_mark(self) -> Mark:
        documents = self._documents
        rest = documents.sections_json, documents.formats_json, digests(self.summaries), self.doubts
        return new_mark(self._run, "draft_numbers", documents.table_roots, *rest)

    @cached_property
    def mark(self) -> Mark:
        lacking = [path for path in self._documents.made if not Path(path).exists()]  # the rest may simulate
        rest = self.numbers_mark.path, digests(self.drawings)
        return self._documents.text_mark(self._run, "draft", lacking, *rest)


class Deposit:
    """`needed` holds what the build names, and `perhaps` further files that it may have read."""

    def __init__(
        self, run: str, project: Project, shards: Shards, figures: Figures, documents: Documents
    ) -> None:
        summaries = [figures.summary_mark(run, name) for name in project.figures if run == project.run]
        # With their marks, summaries count as up to date, though their shards are left out.
        self.results = [*documents.summaries(run), *(each.path for each in summaries)]

        drawn = [figures.mark(run, Path(each).stem) for each in documents.summaries(run)]
        jobs = [each.sources for each in (documents.tables_mark(run), *drawn, *summaries)]
        jobs += [shards.plan(run).experiment(name).sources for name in project.experiments]
        needed = {path for job in jobs for path in [*job.modules, *job.roots.inputs, *job.roots.made]}
        inputs = (path for rule in project.own_rules for path in rule.input)
        needed |= {path for path in inputs if isinstance(path, str) and "{" not in path}
        needed |= {each.get_path_or_uri(secret_free=True) for each in project.workflow.included}
        data = {path for job in jobs for path in job.files if portable_name(path) in job.data}
        self.needed = sorted(map(str, {*needed, *documents.made}))
        self.perhaps = sorted(map(str, data | {ROOT / each for each in paper_sources()}))

        with without_traceback():
            tracked = tracked_files()
        contents = digests([*(ROOT / name for name in [*tracked, *build_files()]), *self.needed])
        rest = documents.paper_mark(run).path, tracked, self.perhaps, contents, project.changes
        self.mark = new_mark(run, "deposit", Roots(["paperwright/jobs/deposit.py"]), *rest)
