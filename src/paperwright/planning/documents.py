"""The inputs and marks of the tables and the paper."""

import json
import sys
from dataclasses import asdict
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from snakemake.io import report

from paperwright.paths import CHECK, MACHINERY, ROOT, SNAPSHOT, drawing_path, summary_path
from paperwright.pipeline.checkout import git_state
from paperwright.pipeline.files import without_traceback
from paperwright.pipeline.keys import source_of, texts_in
from paperwright.pipeline.sources import Roots
from paperwright.pipeline.validation import ABOUT, load
from paperwright.planning.console import Console
from paperwright.planning.figures import Figures, drawings, script_of
from paperwright.planning.marks import Mark, digests, new_mark, newer_if
from paperwright.planning.project import Project
from paperwright.planning.snapshot import Snapshot
from paperwright.report.about import About
from paperwright.report.generated import differing, generated_files
from paperwright.report.ledger import ledger_files, read_ledger
from paperwright.report.tex import (
    MACROS,
    documents,
    files_asked_for,
    formats_asked_for,
    paper_sources,
    tex_engine,
)


def table_output(name: str) -> str:
    caption = str(MACHINERY / "report/table.rst")
    return report(f"results/{{run}}/tables/{name}.csv", caption, "Tables", labels={"Table": name})


class Documents:
    def __init__(self, project: Project, figures: Figures, snapshot: Snapshot) -> None:
        self._project, self._figures, self._snapshot = project, figures, snapshot

    def summaries(self, run: str) -> list[str]:
        return [str(summary_path(origin, name)) for name, origin in self._snapshot.origins(run).items()]

    @property
    def table_files(self) -> list[str]:
        """Within a run's folder."""
        return ["claims.csv", *(f"tables/{name}.csv" for name in self._project.tables)]

    def products(self, run: str) -> list[str]:
        """Every figure and table, and the PDFs if there is a TeX."""
        origins = self._snapshot.origins(run)
        images = [path for name, origin in origins.items() for path in drawings(origin, [name])]
        files = [*self.table_files, *self.pdfs("paper") * bool(tex_engine())]
        # Elsewhere, as under `coupled-mcmc reproduce`, the project is only read.
        exports = run == self._project.run and ROOT.samefile(".")
        return [*images, *(f"results/{run}/{file}" for file in files), *["paper/generated.tex"] * exports]

    def pdfs(self, first: str) -> list[str]:
        """The names that the documents get in a run's folder, where main.tex gives `first`."""
        _, *others = documents()
        if taken := {*others} & {"paper", "draft", "diff"}:
            sys.exit(
                f"paper/{min(taken)}.tex has a \\documentclass, but main.tex has that PDF's name. Rename it."
            )
        prefix = "" if first == "paper" else f"{first}-"
        return [f"{first}.pdf", *(f"{prefix}{name}.pdf" for name in others)]

    @cached_property
    def formats_json(self) -> str:
        return json.dumps([self._project.settings.get("numbers", ""), *formats_asked_for()])

    def check_inputs(self, console: Console) -> list[str]:
        changes = self._project.changes
        if (
            changes.keys() - {"scale", "name", "seed", *ABOUT}
            or self._project.settings["seed"] != load({})["seed"]
        ):
            console.say("The check follows the files in config/, and ignores settings on the command line.")
        tables = [f"results/{CHECK}/{file}" for file in [*self.table_files, "generated.tex"]]
        return [*self.summaries(CHECK), *drawings(CHECK, self._project.figures), *tables]

    @cached_property
    def sections_json(self) -> str:
        return json.dumps({name: asdict(section) for name, section in self._project.sections.items()})

    @cached_property
    def table_roots(self) -> Roots:
        project = self._project
        with without_traceback():
            read_ledger(project.sections)  # to find its mistakes now, and not after the simulations
        sections = project.sections.values()
        functions = (each for section in sections for each in [*section.tables.values(), section.definitions])
        modules = dict.fromkeys(map(source_of, filter(None, functions)))
        texts = texts_in([self._figures.settings(project.run, name) for name in project.figures])
        files = ["paperwright/jobs/tabulate.py", *modules, *ledger_files()]
        return Roots(files, texts, products=project.products)

    def _compared_with(self, run: str) -> list[str]:
        paths = (summary_path(SNAPSHOT, name) for name in self._project.figures)
        return [str(path) for path in paths if path.exists() and run == self._project.run]

    @cache
    def tables_mark(self, run: str, name: str = "tabulate") -> Mark:
        """One job writes the claims and the paper's numbers. Each section's table has a job of its own."""
        origins = self._snapshot.origins(run)
        keys = [self._figures.summary_key(origin, figure) for figure, origin in origins.items()]
        keys += [self._project.against] * (name == "diff_numbers")
        audit = self._snapshot.audit_mark(run).path if self._snapshot.borrowed(run) else None
        rest = self.sections_json, self.formats_json, keys, audit, digests(self._compared_with(run))
        return new_mark(run, name, self.table_roots, *rest)

    def table_inputs(self, wildcards: Any, name: str = "tabulate") -> dict[str, Any]:
        run = wildcards.run
        name = f"table_{wildcards.table}" if wildcards.get("table") else name
        return {
            "summaries": self.summaries(run),
            "audits": [f"results/{run}/outdated.json"] if self._snapshot.borrowed(run) else [],
            "full_run": self._compared_with(run),
            "mark": self.tables_mark(run, name).path,
        }

    @cached_property
    def about_json(self) -> str:
        """What the PDF says of itself."""
        project = self._project
        about = {name: project.settings.get(name, default) for name, default in ABOUT.items()}
        scripts = {figure: script_of(figure) for figure in project.figures}
        about |= {"git": git_state(), "documents": documents(), "scripts": scripts}
        return json.dumps(about | {"sections": list(project.sections)})

    @cached_property
    def made(self) -> list[str]:
        """The files in paper/ that the author's own rules make."""
        outputs = [str(path) for rule in self._project.own_rules for path in rule.output]
        outputs = [path for path in outputs if path.startswith("paper/")]
        wanted = {path for path in outputs if "{" not in path} | (files_asked_for() if outputs else set())
        return sorted(filter(self._project.is_made, wanted))

    def text_mark(self, run: str, name: str, made: list[str], *rest: Any) -> Mark:
        files = ["paperwright/jobs/typeset.py", MACROS]
        files += [each for each in paper_sources() if each not in made]
        return new_mark(run, name, Roots(files, made=made), self.about_json, *rest)

    @cache
    def paper_mark(self, run: str, name: str = "typeset") -> Mark:
        origins = self._snapshot.origins(run)
        keys = [self._figures.mark(origin, figure).path for figure, origin in origins.items()]
        numbers = self.tables_mark(run, "diff_numbers" if name == "diff" else "tabulate")
        return self.text_mark(run, name, self.made, numbers.path, keys)

    def paper_inputs(self, run: str, name: str = "typeset") -> dict[str, Any]:
        origins = self._snapshot.origins(run)
        return {
            "generated": f"results/{run}/{'diff/' * (name == 'diff')}generated.tex",
            "figures": [str(drawing_path(origin, figure, "pdf")) for figure, origin in origins.items()],
            "made": self.made,
            "mark": self.paper_mark(run, name).path,
        }

    def export_inputs(self, wildcards: Any) -> dict[str, Any]:
        """All runs share paper/, and a co-author may copy an older one over it, so its content decides."""
        inputs = self.paper_inputs(self._project.run)
        generated, figures = Path(inputs["generated"]), [*map(Path, inputs["figures"])]
        is_made = all(map(Path.exists, [generated, *figures]))
        about = About(**json.loads(self.about_json))
        with without_traceback():
            is_due = not is_made or bool(differing(Path("paper"), generated_files(generated, figures, about)))
        return {"generated": inputs["generated"], "figures": inputs["figures"], "now": newer_if(is_due)}
