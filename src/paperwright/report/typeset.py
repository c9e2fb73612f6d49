"""Build the PDF, or pack a source archive that builds on its own."""

import difflib
import os
import re
import shutil
import subprocess
import tarfile
from collections.abc import Sequence
from pathlib import Path

from paperwright.paths import TEMPLATE, locate
from paperwright.pipeline.files import UserError
from paperwright.report.about import About
from paperwright.report.tex import NO_TEX, tex_engine
from paperwright.report.unshown import remove_unshown

_COMMANDS = {
    # Only the paper's own latexmkrc counts, and it may not move the output.
    "latexmk": "latexmk -norc -pdf -r latexmkrc -outdir=. -auxdir=."
    " -halt-on-error -interaction=nonstopmode -file-line-error",
    "tectonic": "tectonic --keep-logs --keep-intermediates --makefile-rules={}.d",
}
_ERROR = re.compile(r"^(?:!|\S.*\.\w+:\d+: (?! ==> Fatal)).*(?:\n.*){0,6}", re.M)
_UNDEFINED = re.compile(r"No generated (\w+) is named (.*)\.$", re.M)
# TeX only warns about these.
_UNRESOLVED = re.compile(
    r"^.*(?:(?:Reference|Citation) .* undefined|undefined (?:references|citations)"
    r"|multiply.defined|is not formatted yet).*$",
    re.M,
)
_FOOT = 20  # points below the text, down to the page's number
_UNLABELLED = re.compile(r"(Reference|Citation) `(.*?)' .*undefined")


def copy_sources(folder: Path, sources: Sequence[str]) -> None:
    if not {"paper/latexmkrc", "paper/.latexmkrc"} & {*sources}:
        shutil.copyfile(TEMPLATE / "paper/paper/latexmkrc", folder / "latexmkrc")
    for source in sources:
        copy = folder / Path(source).relative_to("paper").as_posix().replace(".latexmkrc", "latexmkrc")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(locate(source), copy)


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="surrogateescape") if path.exists() else ""


def _where_undefined(folder: Path, kind: str, name: str) -> str:
    """TeX's own line is that of the macro's use, which for a postponed figure is far from the name."""
    places = [
        f"paper/{path.relative_to(folder)}:{number}"
        for path in sorted(folder.rglob("*.tex"))
        for number, line in enumerate(_text(path).splitlines(), start=1)
        if re.search(rf"[{{,:]{re.escape(re.sub(r'^(claims[.]|fig:)', '', name))}[,}}]", line)
        and path.name not in ("generated.tex", "macros.tex")
    ]
    known = re.findall(rf"^\\define\{{{kind}\}}\{{(.*?)\}}", _text(folder / "generated.tex"), re.M)
    hint = "".join(f"; did you mean {each}?" for each in difflib.get_close_matches(name, known, n=1))
    return f"{', '.join(places) or 'paper/'}: no {kind} is named {name}{hint}"


def _run_tex(folder: Path, document: str) -> subprocess.CompletedProcess[str]:
    if not (engine := tex_engine()):
        raise UserError(NO_TEX)
    # A fixed date makes equal inputs give equal PDFs; long lines keep each warning in one piece.
    environment = os.environ | {"SOURCE_DATE_EPOCH": "0", "max_print_line": "1000"}
    for name in "TEXINPUTS", "BIBINPUTS", "BSTINPUTS":  # our files first, and TeX's own at the empty end
        environment[name] = os.pathsep.join([".", os.environ.get(name, ""), ""])
    command = [*(word.format(document) for word in _COMMANDS[engine].split()), f"./{document}.tex"]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, errors="replace")


def compile_paper(folder: Path, documents: Sequence[str] = ("main",), is_draft: bool = False) -> None:
    """The documents may refer to one another, so the later ones are compiled before the first too."""
    (folder / "latexmkrc").touch()
    for document in documents[1:]:
        _check(folder, document, _run_tex(folder, document), is_draft=True)
    for document in documents:
        _check(folder, document, _run_tex(folder, document), is_draft)


def _check(folder: Path, document: str, run: subprocess.CompletedProcess[str], is_draft: bool) -> None:
    log = _text(folder / f"{document}.log").encode(errors="replace").decode()
    print(*re.findall(r"^Overfull .*$", log, re.M), sep="\n")
    undefined = _UNDEFINED.findall(log)
    if not (is_draft or run.returncode):
        undefined += dict.fromkeys(_UNLABELLED.findall(log))
    problems = [_where_undefined(folder, kind.lower(), name) for kind, name in undefined]
    problems = problems or [re.sub(r"^\./", "paper/", each) for each in _ERROR.findall(log) if run.returncode]
    problems = problems or ([] if is_draft else _UNRESOLVED.findall(log))
    for points in [] if is_draft else re.findall(r"Float too large for page by ([\d.]+)pt", log):
        if float(points) > _FOOT:
            problems.append(f"A table or figure runs {float(points):.0f} points off its page. Split it.")
    if problems or run.returncode:
        lines = problems or [run.stdout[-2000:], run.stderr[-2000:]]
        raise UserError("\n".join([f"paper/{document}.tex did not build:", *lines]))


def _files_read(folder: Path, document: str) -> set[Path]:
    """By TeX's own record: latexmk's .fls file, or tectonic's rules for make."""
    names = re.findall(r"^INPUT (.*)", _text(folder / f"{document}.fls"), re.M)
    names += re.findall(r"^\s*(\S.*?)(?: \\)?$", _text(folder / f"{document}.d").partition(" : ")[2], re.M)
    return {(folder / name).resolve() for name in names}


def pack(folder: Path, files: list[Path], about: About, output: Path) -> None:
    """Readers can download an arXiv source, so it holds nothing that the compiled documents do not show."""

    def pdfs() -> list[bytes]:
        return [(folder / f"{name}.pdf").read_bytes() for name in about.documents]

    before, read = pdfs(), {each for name in about.documents for each in _files_read(folder, name)}
    bibliographies = (folder / f"{name}.bbl" for name in about.documents)  # arXiv runs no BibTeX
    files = sorted({*files, *bibliographies} & read)
    remove_unshown(folder, files, about)
    # arXiv compiles each document once, and drops its .aux file.
    for name in about.documents if len(about.documents) > 1 else ():
        labels = re.findall(r"(?m)^\\newlabel\{.*\n", _text(folder / f"{name}.aux"))
        (folder / f"{name}.labels").write_text("".join(labels), encoding="utf-8", errors="surrogateescape")
        files.append(folder / f"{name}.labels")
    try:
        compile_paper(folder, about.documents)
        is_same = pdfs() == before
    except UserError as error:
        print(error)
        is_same = False
    if not is_same:
        raise UserError(
            "Removing the comments for arXiv changed the paper, so some % in it starts no comment. "
            r"If that is in a listing, move the listing to a file that is not .tex, for \verbatiminput."
        )
    with tarfile.open(output, "w:gz") as archive:
        for file in files:
            member = archive.gettarinfo(file, str(file.relative_to(folder)))
            with file.open("rb") as content:
                archive.addfile(member.replace(uid=0, gid=0, uname="", gname="", deep=False), content)


def sources_read(folder: Path, documents: Sequence[str], sources: Sequence[str]) -> list[Path]:
    """Those that TeX, BibTeX or Biber read."""
    logs = "".join(_text(folder / f"{name}.blg") for name in documents)
    names = re.findall(r"(?:Database file #\d+: |The style file: |Found BibTeX data source ')([^'\n]*)", logs)
    read = {folder / name for name in [*names, "latexmkrc"]}
    read |= {path for each in documents for path in _files_read(folder, each)}
    return [locate(each) for each in sources if folder / Path(each).relative_to("paper") in read]
