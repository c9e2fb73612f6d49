"""What a Snakefile declares, and the settings of this command."""

import os
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from paperwright.paths import CHECK, FROM_SNAPSHOT, REFRESHED, SHARDS
from paperwright.pipeline.files import without_traceback
from paperwright.pipeline.plan import Declaration
from paperwright.pipeline.settings import parse_yaml, read_yaml
from paperwright.pipeline.validation import load
from paperwright.planning.steps import Steps, patterns_of


@dataclass
class Section:
    """Its tables and definitions are functions, named as "path/to/module.py:name"."""

    title: str
    definitions: str | None
    figures: list[str] = field(default_factory=list)
    tables: dict[str, str] = field(default_factory=dict)


def _listed(what: str, given: Any) -> list[str]:
    """One name or path, or several."""
    if isinstance(given, str | Path):
        return [str(given)]
    if not isinstance(given, Iterable):
        sys.exit(f"{what} takes names or paths. To read an experiment's rows, write reads=[...].")
    items = given.values() if isinstance(given, dict) else given
    return [name for each in items for name in _listed(what, each)]


class Project:
    """`workflow` is Snakemake's own object, which has the rules and the configuration."""

    def __init__(self, workflow: Any) -> None:
        self.workflow, self.settings = workflow, workflow.config
        self.refresh = self.settings.pop("refresh", None)  # for the target `snapshot`; no experiment sees it
        self.against = self.settings.pop("against", "").removeprefix("commit-")  # `coupled-mcmc diff` sets it
        self.changes = dict(self.settings)  # config/config.yaml and the command line
        with without_traceback("Bad settings:\n"):
            # Snakemake has let the last of two equal keys win, so its sources are read again to find them.
            for path in workflow.config_settings.configfiles:
                read_yaml(Path(path))
            for assignment in workflow.config_settings.config_args or ():
                if assignment.partition("=")[2].startswith("{"):
                    parse_yaml(assignment.partition("=")[2], f"--config {assignment}")
            self.settings.update(load(self.changes))
        self.run: str = self.settings.get("name") or self.settings["scale"]
        self.any_run = "|".join(map(re.escape, [self.run, CHECK, FROM_SNAPSHOT, REFRESHED]))
        self.sections: dict[str, Section] = {}
        self._declared: dict[tuple[str, str], Declaration] = {}
        self._has_forced = False

    def _latest_section(self, name: str) -> str:
        if not self.sections:
            sys.exit(f"{name} belongs to no section. Begin its file with section(NAME, TITLE).")
        return list(self.sections)[-1]

    def _add(
        self, kind: str, name: str, function: str, uses: Any, reads: Any, inputs: Any, **further: Any
    ) -> None:
        if not re.fullmatch(r"[A-Za-z_]\w*", name):
            sys.exit(f"The {kind} {name!r} names a function, so use only letters, digits and '_'.")
        lists = {"uses": uses, "reads": reads, "input": inputs}
        uses, reads, inputs = (_listed(f"In the {kind} {name}, {key}=", lists[key]) for key in lists)
        self._declared[kind, name] = Declaration(name, function, uses, reads, inputs=inputs, **further)

    def add_experiment(
        self,
        name: str,
        function: str | None,
        uses: Any,
        reads: Any,
        inputs: Any,
        grid: Any,
        records_failures: bool,
        timed: bool,
    ) -> None:
        usual = f"workflow/sections/{self._latest_section(name)}/experiments/{name}.py:{name}"
        further = {"grid": _listed("grid=", grid), "records_failures": bool(records_failures), "timed": timed}
        self._add("experiment", name, function or usual, uses, reads, inputs, **further)

    def add_figure(self, name: str, function: str | None, uses: Any, reads: Any, inputs: Any) -> None:
        section = self._latest_section(name)
        usual = f"workflow/sections/{section}/summarise.py:{name}"
        self._add("figure", name, function or usual, uses, reads, inputs)
        self.sections[section].figures.append(name)

    def add_table(self, name: str, function: str | None = None) -> None:
        section = self._latest_section(name)
        if name in self.tables:
            sys.exit(f"Two tables are named {name}, and one would replace the other. Rename one.")
        self.sections[section].tables[name] = function or f"workflow/sections/{section}/tables.py:{name}"

    @property
    def figures(self) -> list[str]:
        return [figure for section in self.sections.values() for figure in section.figures]

    @property
    def tables(self) -> list[str]:
        return ["claims", *(name for each in self.sections.values() for name in each.tables), "computation"]

    @property
    def experiments(self) -> list[str]:
        """Those that some figure needs."""
        return self.upstream([name for figure in self.figures for name in self.summary(figure).reads])

    def upstream(self, experiments: Sequence[str]) -> list[str]:
        """These, and all that they read, directly or not."""
        names = (name for each in experiments for name in [*self.upstream(self.experiment(each).reads), each])
        return list(dict.fromkeys(names))

    def experiment(self, name: str) -> Declaration:
        return self._completed("experiment", name, self.run)

    def summary(self, figure: str, run: str | None = None) -> Declaration:
        return self._completed("figure", figure, run or self.run)

    def _completed(self, kind: str, name: str, run: str) -> Declaration:
        """Only when the whole Snakefile has been read is it known which inputs are made by rules."""
        if (kind, name) not in self._declared:
            sys.exit(f"There is no {kind} {name}. Is its section included in the Snakefile?")
        self._force_outdated_steps()
        declared = self._declared[kind, name]
        paths = [each.replace("{run}", run) for each in declared.inputs]
        made = list(filter(self.is_made, paths))
        given = [each for each in paths if each not in made]
        if missing := [each for each in given if not Path(each).exists()]:
            sys.exit(f"The {kind} {name} has the input {missing[0]}, which is no file, and no rule's output.")
        return declared._replace(inputs=given, made=made, products=self.products)

    def is_made(self, path: str | Path) -> bool:
        return any(each.is_producer(os.path.normpath(path)) for each in self.workflow.rules)

    @property
    def own_rules(self) -> list[Any]:
        """Those that the author wrote, and that make files."""
        making = (each for each in self.workflow.rules if each.output and each.name != "mark")
        return [each for each in making if "-m paperwright.jobs." not in (each.shellcmd or "")]

    @cached_property
    def products(self) -> list[str]:
        """Patterns for the files that rules make."""
        patterns = (each for rule in self.own_rules for each in patterns_of(rule.output))
        return [str(SHARDS), f"results/{self.run}", f"figures/{self.run}", *patterns]

    @cached_property
    def steps(self) -> Steps:
        return Steps(self.own_rules, self.products)

    def _force_outdated_steps(self) -> None:
        """This must wait until every rule is known, and come before Snakemake decides what to run."""
        if self.workflow.dag is not None and self.workflow.is_main_process and not self._has_forced:
            self._has_forced = True
            self.workflow.dag.forcefiles.update(self.steps.outdated())
