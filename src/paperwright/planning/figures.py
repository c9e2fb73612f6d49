"""The inputs and marks of summaries, and of the figures that are drawn from them."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from snakemake.io import report

from paperwright.paths import FROM_SNAPSHOT, MACHINERY, ROOT, SERIES, drawing_path, summary_path
from paperwright.pipeline.files import without_traceback
from paperwright.pipeline.keys import settings_recipe
from paperwright.pipeline.settings import Settings
from paperwright.pipeline.sources import Roots
from paperwright.planning.console import Console
from paperwright.planning.marks import Mark, digests, new_mark
from paperwright.planning.project import Project
from paperwright.planning.shards import Shards, seconds_for


def script_of(figure: str) -> str:
    return f"workflow/notebooks/{figure}.py"


def description(figure: str) -> tuple[str, str]:
    """The script's first Markdown cell: its title, then its caption."""
    text = (ROOT / script_of(figure)).read_text(encoding="utf-8")
    cell = re.search(r"^# %%.*\[markdown\].*\n((?:#.*\n)+)", text, re.M)
    title, *caption = [line.lstrip("# ") for line in cell[1].splitlines()] if cell else [figure]
    return title, " ".join(caption).strip()


def drawings(run: str, figures: Iterable[str]) -> list[str]:
    return [str(drawing_path(run, name, kind)) for name in figures for kind in ("pdf", "png")]


class Figures:
    def __init__(self, project: Project, shards: Shards, console: Console) -> None:
        self._project, self._shards, self._console = project, shards, console

    def settings(self, run: str, figure: str) -> Settings:
        """Those that its summary sees."""
        with without_traceback():
            return self._shards.plan(run).blocks(self._project.summary(figure, run))

    @cache
    def summary_mark(self, run: str, figure: str) -> Mark:
        """It changes with the summary's code, data, settings and shards."""
        summary, settings = self._project.summary(figure, run), self.settings(run, figure)
        plan = self._shards.plan(run)
        with without_traceback():
            keys = [plan.experiment(name).folder.name for name in summary.reads]
        rest = summary.function, settings_recipe(settings), keys, plan.settings["scale"]
        roots = summary.roots("paperwright/jobs/summarise.py", settings)
        return new_mark(run, f"summarise_{figure}", roots, *rest)

    def summary_key(self, run: str, figure: str) -> Any:
        if run == FROM_SNAPSHOT:
            return digests([summary_path(run, figure)])
        return self.summary_mark(run, figure).path

    def summary_inputs(self, run: str, figure: str) -> dict[str, Any]:
        summary, plan = self._project.summary(figure, run), self._shards.plan(run)
        mark, output = self.summary_mark(run, figure), summary_path(run, figure)
        if mark.is_due(output):
            for experiment in map(plan.experiment, self._project.upstream(summary.reads)):
                for shard in (each for each in experiment.shards if not each.exists()):
                    seconds = seconds_for(experiment, shard, plan.settings["scale"])
                    self._console.expect(shard, "shards", seconds)
                    self._console.expect_rerun(experiment, output)
            self._console.expect(output, "summaries", 2)
        return {"shards": self._shards.paths(run, summary.reads), "made": summary.made, "mark": mark.path}

    @cache
    def mark(self, run: str, figure: str, as_notebook: bool = False) -> Mark:
        """It changes with the figure's script, all that the script uses, and its summary."""
        own = self._project.summary(figure, run)
        files = ["paperwright/jobs/draw.py", script_of(figure), *[SERIES] * (ROOT / SERIES).exists()]
        roots = Roots(files, ["matplotlibrc"], own.inputs, own.made, own.products)
        if as_notebook:  # which shows the comments too
            text = digests([ROOT / script_of(figure)]).values()
            return new_mark(run, f"notebook_{figure}", roots, self.summary_key(run, figure), [*text])
        return new_mark(run, f"draw_{figure}", roots, self.summary_key(run, figure))

    def inputs(self, run: str, figure: str, as_notebook: bool) -> dict[str, Any]:
        mark, image = self.mark(run, figure, as_notebook), drawing_path(run, figure, "png")
        if mark.is_due(image) and not as_notebook:
            self._console.expect(image, "figures", 3)
        made = mark.sources.roots.made
        return {"summary": str(summary_path(run, figure)), "made": made, "mark": mark.path}

    def outputs(self, run: str, name: str) -> list[str]:
        """`run` and `name` may be wildcards."""

        def figure(wildcards: Any) -> str:
            return wildcards.get("figure", name)

        def section(wildcards: Any) -> str:
            sections = self._project.sections
            return next(key for key in sections if figure(wildcards) in sections[key].figures)

        pdf, png = drawings(run, [name])
        caption = str(MACHINERY / "report/figure.rst")

        def labels(wildcards: Any) -> dict[str, str]:
            return {"Figure": description(figure(wildcards))[0]}

        return [pdf, report(png, caption, "Figures", section, labels)]
