"""The files that a build adds to paper/, so that it compiles with plain latexmk."""

from collections.abc import Sequence
from pathlib import Path

from paperwright.paths import ROOT, locate
from paperwright.pipeline.files import UserError, atomic
from paperwright.report.about import About, render
from paperwright.report.tex import FIGURES, HEADER, MACROS, is_generated


def generated_files(definitions: Path, figures: Sequence[Path], about: About) -> dict[str, bytes]:
    """By their names within paper/. `definitions` is the run's generated.tex."""
    # Each path is written out, or arXiv would take its file for an unused one.
    paths = (
        rf"\define{{figure}}{{{each.stem}}}{{\includegraphics{{{FIGURES}/{each.name}}}}}" for each in figures
    )
    text = definitions.read_text(encoding="utf-8") + "".join(f"{line}\n" for line in paths) + render(about)
    texts = {"macros.tex": locate(MACROS).read_bytes(), "generated.tex": text.encode()}
    if not (is_generated(own := ROOT / "paper/macros.tex") or b"\\def\\generated" in own.read_bytes()):
        raise UserError(
            "The build needs the name paper/macros.tex. Give your file another, and \\input both."
        )
    files = {name: HEADER + content for name, content in texts.items() if is_generated(ROOT / "paper" / name)}
    return files | {f"{FIGURES}/{each.name}": each.read_bytes() for each in figures}


def differing(folder: Path, files: dict[str, bytes]) -> list[str]:
    """The files that are not in `folder` as they should be, and the figures there that are no longer made."""
    names = {*files, *(f"{FIGURES}/{each.name}" for each in folder.glob(f"{FIGURES}/*.pdf"))}
    return [
        name
        for name in names
        if not (folder / name).exists() or (folder / name).read_bytes() != files.get(name)
    ]


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    for name in differing(folder, files):
        if name not in files:
            (folder / name).unlink()
            continue
        with atomic(folder / name) as partial:
            partial.write_bytes(files[name])
