"""Mark the prose that has changed since a git ref, and set each figure that moved beside its old self."""

import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from paperwright.paths import SNAPSHOT, drawing_path
from paperwright.pipeline.files import UserError
from paperwright.regression.compare import image_changes
from paperwright.report.tex import FIGURES

_LATEXDIFF = (
    *("latexdiff", "--flatten", "--type=CFONT", "--encoding=utf8", "--graphics-markup=none"),
    "--append-safecmd=val,est,setting,reps,found,tally,failures,fig",
    "--append-textcmd=result,resulttable,claimtable,withsection,unlessanonymous,later",
)
_STAND_IN = rb"\ifcsname %b\endcsname\else\expandafter\def\csname %b\endcsname{\mbox{\textbackslash %b}}\fi"


def _commands(folder: Path) -> set[bytes]:
    texts = map(Path.read_bytes, folder.rglob("*.tex"))
    return {name for text in texts for name in re.findall(rb"\\([A-Za-z]+)", text)}


def mark_prose(folder: Path, base: Path, documents: Sequence[str]) -> None:
    """`folder` has only the author's files so far, since latexdiff would take in the generated ones too."""
    if not shutil.which("latexdiff"):
        raise UserError("This needs latexdiff. On Debian and Ubuntu: apt install latexdiff")
    for name in "macros.tex", "generated.tex":
        (base / "paper" / name).unlink(missing_ok=True)
    # Deleted text may use a command that has lost its definition. It then prints its name.
    gone = sorted(_commands(base / "paper") - _commands(folder))
    stand_ins = b"".join(b"\n" + _STAND_IN % (name, name, name) for name in gone) + b"\n"
    for name in (f"{each}.tex" for each in documents if (base / "paper" / f"{each}.tex").exists()):
        command = [*_LATEXDIFF, str(base / "paper" / name), str(folder / name)]
        run = subprocess.run(command, cwd=folder, capture_output=True)
        if run.returncode:
            raise UserError(
                f"latexdiff failed on paper/{name}:\n{run.stderr.decode(errors='replace')[-2000:]}"
            )
        beginning = re.compile(rb"(?m)^[^%\n]*\\begin\{document\}")
        (folder / name).write_bytes(beginning.sub(lambda start: start[0] + stand_ins, run.stdout, count=1))


def earlier_figures(base: Path, figures: Sequence[Path]) -> dict[str, bytes]:
    """The old drawings of those that moved or went, by their names in paper/. macros.tex looks for them."""
    now = {figure.stem: figure.with_suffix(".png") for figure in figures}
    olds = (base / drawing_path(SNAPSHOT, "*", "png").parent).glob("*.png")
    moved = (old for old in olds if old.stem not in now or image_changes(old, now[old.stem]))
    return {f"{FIGURES}/{old.stem}-before.pdf": old.with_suffix(".pdf").read_bytes() for old in moved}
