"""The experiments and figures that the rule files declare."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from workflow.paths import FROM_SNAPSHOT, drawing_path, summary_path
from workflow.pipeline.reach import Sources
from workflow.pipeline.settings import SettingsError


def exists_in(run: str, figure: str) -> bool:
    """A snapshot lacks the figures that were added after it was made."""
    return run != FROM_SNAPSHOT or summary_path(run, figure).exists()


@dataclass(frozen=True)
class Declaration:
    section: str
    name: str
    function: str  # as "module:name"
    uses: Sequence[str]
    reads: Sequence[str]
    timed: bool = False


@dataclass
class Catalogue:
    sources: Sources = field(default_factory=Sources)
    experiments: dict[str, Declaration] = field(default_factory=dict)
    figures: dict[str, Declaration] = field(default_factory=dict)

    def _function(self, file: str, section: str, name: str, reads: Sequence[str]) -> str:
        module = f"workflow.sections.{section}.{file}"
        if not self.sources.defines(module, name):
            raise SettingsError(f"{section}.smk declares {name}, but {section}/{file}.py does not define it")
        if unknown := [each for each in reads if each not in self.experiments]:
            raise SettingsError(f"{name} reads {unknown[0]}, but no such experiment is declared before it")
        return f"{module}:{name}"

    def experiment(
        self,
        section: str,
        name: str,
        uses: Sequence[str] = (),
        reads: Sequence[str] = (),
        timed: bool = False,
    ) -> None:
        """Declare the function `name` in the section's simulate.py.

        It sees its own block of settings, the blocks that it `uses`, and those of the experiments that it
        `reads`. A `timed` experiment gets the machine to itself.
        """
        function = self._function("simulate", section, name, reads)
        self.experiments[name] = Declaration(section, name, function, uses, reads, timed)

    def figure(self, section: str, name: str, uses: Sequence[str] = (), reads: Sequence[str] = ()) -> None:
        """Declare the function `name` in the section's summarise.py, and the script of that name.

        If simulate.py has a function of that name too, it is declared with the same `uses`, and read.
        """
        if name not in self.experiments and self.sources.defines(
            f"workflow.sections.{section}.simulate", name
        ):
            self.experiment(section, name, uses)
        reads = [name, *reads] if name in self.experiments else reads
        function = self._function("summarise", section, name, reads)
        self.figures[name] = Declaration(section, name, function, uses, reads)

    def chosen(self, names: str | Sequence[str] | None) -> list[str]:
        """The figures that have one of `names` or are in such a section; all of them for None."""
        if names is None:
            return list(self.figures)
        wanted = {str(name).strip() for name in (names if isinstance(names, list) else str(names).split(","))}
        sections = dict.fromkeys(figure.section for figure in self.figures.values())
        if unknown := sorted(wanted - self.figures.keys() - sections.keys()):
            raise SettingsError(
                f"{unknown[0]!r} is neither a figure nor one of the sections {', '.join(sections)}"
            )
        return [name for name, figure in self.figures.items() if wanted & {name, figure.section}]

    def drawings(self, run: str, names: str | None = None) -> list[str]:
        present = (name for name in self.chosen(names) if exists_in(run, name))
        return [str(drawing_path(run, name, kind)) for name in present for kind in ("pdf", "png")]
