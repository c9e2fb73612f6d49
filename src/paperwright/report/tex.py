"""Which TeX this machine has, and which files it gets."""

import glob
import os
import re
import shutil
from fnmatch import fnmatch
from pathlib import Path

from paperwright.paths import ROOT

MACROS = "paperwright/report/macros.tex"
FIGURES = "generated-figures"  # within paper/
HEADER = b"% Each build writes this file again, so an edit here would be lost.\n"
NO_TEX = (
    "Neither latexmk nor tectonic was found, so the figures and tables will be made but not the PDF.\n"
    "Install tectonic, or on Debian: apt install latexmk texlive-latex-recommended lmodern latexdiff"
)
# Editors' locks and backups, and what a build by hand leaves behind.
_LEFT_BEHIND = "bbl bcf blg dvi fdb_latexmk fls lof log lot out pdf run.xml synctex* toc xdv"
_IGNORED = ".*", "#*#", "*~", "~$*", "*.aux", FIGURES
_DOCUMENT = re.compile(r"^[^%\n]*\\documentclass(?!.*\{(standalone|subfiles)\})", re.M)
_PRIVATE = re.compile(
    r"reply|replies|response|rebuttal|letter|referee|reviewer|\b(cover|old|draft|backup|copy|notes)\b", re.I
)
_FORMAT = re.compile(r"\\(?:val|est|found)\s*\[([^\]#\\]+)\]")
_READS = re.compile(r"\\\w*(?:input|include|bib)\w*\*?(?:\[.*?\])?\{(?!macros\}|generated\})(.+?)\}")


def is_generated(path: Path) -> bool:
    """Whether the build may write this file of paper/. An author may have a macros.tex of their own."""
    has_our_name = path.name in ("macros.tex", "generated.tex")
    return has_our_name and (not path.exists() or path.read_bytes().startswith(HEADER[:20]))


def documents() -> list[str]:
    """The names of the files in paper/ that become PDFs, with `main` first."""
    paths = (path for path in sorted(ROOT.glob("paper/[!.#]*.tex")) if path.is_file())
    found = [path.stem for path in paths if _DOCUMENT.search(path.read_text(errors="replace"))]
    return ["main", *(name for name in found if name != "main")]


def is_private(document: str) -> bool:
    """Whether its name shows it to be correspondence or an old version, and so not for a public archive."""
    return bool(_PRIVATE.search(re.sub(r"[_\d]", " ", document)))


def _texts() -> list[str]:
    """Without comments."""
    texts = ((ROOT / each).read_text(errors="replace") for each in paper_sources() if each.endswith(".tex"))
    return [re.sub(r"(?<!\\)%.*", "", text) for text in texts]


def formats_asked_for() -> list[str]:
    """The options of each \\val[...] and its like, with their spaces as TeX reads them."""
    return sorted({re.sub(r"\s+", " ", each) for text in _texts() for each in _FORMAT.findall(text)})


def paper_sources() -> list[str]:
    left_behind = [f"{glob.escape(name)}.{suffix}" for name in documents() for suffix in _LEFT_BEHIND.split()]

    def wanted(name: str) -> bool:
        return name == ".latexmkrc" or not any(fnmatch(name, each) for each in [*_IGNORED, *left_behind])

    found = []
    for folder, folders, files in os.walk(ROOT / "paper", followlinks=True):
        folders[:] = filter(wanted, folders)
        found += [Path(folder, name) for name in files if wanted(name)]
    written = (path for path in found if path.exists() and not is_generated(path))
    return sorted(path.relative_to(ROOT).as_posix() for path in written)


def files_asked_for() -> set[str]:
    """Each path that a command of the text, such as \\input, could mean."""
    names = {name for text in _texts() for name in _READS.findall(text)}
    return {f"paper/{name}{suffix}" for name in names for suffix in ("", ".tex", ".pdf", ".png", ".bib")}


def tex_engine() -> str | None:
    return next((name for name in ("latexmk", "tectonic") if shutil.which(name)), None)
