"""The job that builds the PDF, or packs a source archive that builds on its own."""

import os
import re
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

from workflow.paths import ROOT
from workflow.pipeline.files import atomic
from workflow.report.tex import NO_TEX, tex_engine

_COMMANDS = {
    # Without -norc, a user's latexmkrc could change the engine or the folder of the output.
    "latexmk": ["latexmk", "-norc", "-pdf", "-halt-on-error", "-interaction=nonstopmode", "main.tex"],
    "tectonic": ["tectonic", "--keep-logs", "--keep-intermediates", "main.tex"],
}
# TeX only warns about these.
_UNRESOLVED = re.compile(
    r"^.*(?:(?:Reference|Citation) .* undefined|undefined (?:references|citations)|multiply.defined).*$", re.M
)


def gather(folder: Path, generated: Path, figures: list[Path]) -> None:
    (folder / "figures").mkdir(parents=True)
    for source in [*ROOT.glob("paper/*.tex"), *ROOT.glob("paper/*.bib"), generated]:
        shutil.copyfile(source, folder / source.name)
    for figure in figures:
        shutil.copyfile(figure, folder / "figures" / figure.name)


def compile_paper(folder: Path) -> None:
    if not (engine := tex_engine()):
        raise SystemExit(NO_TEX)
    # A fixed date makes equal inputs give equal PDFs; long lines keep each warning in one piece.
    environment = os.environ | {"SOURCE_DATE_EPOCH": "0", "max_print_line": "1000"}
    for name in "TEXINPUTS", "BIBINPUTS", "BSTINPUTS":  # our files first, and TeX's own at the empty end
        environment[name] = os.pathsep.join([".", os.environ.get(name, ""), ""])
    run = subprocess.run(
        _COMMANDS[engine], cwd=folder, env=environment, capture_output=True, text=True, errors="replace"
    )
    log = (folder / "main.log").read_text(errors="replace") if (folder / "main.log").exists() else ""
    print(*re.findall(r"^Overfull .*$", log, re.M), sep="\n")
    problems = re.findall(r"^!.*(?:\n.*){0,6}", log, re.M) or _UNRESOLVED.findall(log)
    if problems or run.returncode:
        raise SystemExit(
            "\n".join(["The paper did not build:", *(problems or [run.stdout[-2000:], run.stderr[-2000:]])])
        )


def typeset(output: str, generated: str, figures: list[str]) -> None:
    """`output` is a .pdf or .tar.gz file."""
    with tempfile.TemporaryDirectory() as name, atomic(Path(output)) as partial:
        folder = Path(name)
        gather(folder, Path(generated), [*map(Path, figures)])
        sources = [*folder.iterdir(), folder / "main.bbl"]  # arXiv does not run BibTeX
        compile_paper(folder)
        if output.endswith(".pdf"):
            shutil.copyfile(folder / "main.pdf", partial)
        else:
            with tarfile.open(partial, "w:gz") as archive:
                for source in sorted(sources):
                    archive.add(source, source.name)
