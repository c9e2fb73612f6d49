"""Remove from a paper's source what its PDF does not show."""

import re
import subprocess
import sys
import tempfile
from fnmatch import fnmatchcase
from pathlib import Path

from paperwright.pipeline.files import UserError
from paperwright.report.about import About
from paperwright.report.tex import FIGURES

_TEX = ".tex", ".sty", ".cls", ".tikz", ".pgf", ".pdf_tex"
_CONDITION = re.compile(r"\\(?:withsection\s*\{([^{}]*)\}|unlessanonymous)\s*(?=\{)")
_BRACE = re.compile(r"\\.|%.*|([{}])")
# Where a % starts no comment, and arxiv_latex_cleaner would take it for one.
_VERBATIM = re.compile(
    r"^[^%\n]*\\begin\{([vV]erbatim\*?|lstlisting|minted|alltt)\}(?s:.*?)\\end\{\1\}"
    r"|\\(?:verb\*?|lstinline)([^\w\s\[{]).*?\2|\\lstinline(?:\[.*?\])?\{.*?\}|\\href\{[^{}\s]*\}",
    re.M,
)
# It would also miss the comment in \\%, and stop at a macro that holds the document's end.
_MISREAD = re.compile(r"\\\\|\\end\{document\}(?=[^%\n]*\})")
_CONDITIONAL, _FALSE = re.compile(r"\\(?:if|else|fi)"), re.compile(r"^[^%\n]*\\if(?:false|0)", re.M)
_DEFINITION = re.compile(r"\\define\{(\w+)\}\{(.*?)\}")
_ALWAYS_DEFINED = "about", "doubt", "title", "failed"  # the macros look for these of their own accord
_COMPUTED_NAME = re.compile(
    r"\\(?:val|est|setting|reps|failures|tally|found|holds|fails|resulttable|claimtable|result|generated\{\w+\})\s*(?:\[.*?\])?\{([^{}]*[#\\][^{}]*)\}"
)


def _without_hidden(text: str, about: About) -> str:
    """Cut the text that the macros would drop: of sections that are left out, and of an anonymous paper."""
    start = 0
    while condition := _CONDITION.search(text, start):
        start, depth = condition.end(), 0
        if about.anonymous if condition[1] is None else condition[1] not in about.sections:
            for token in _BRACE.finditer(text, start):
                depth += {"{": 1, "}": -1}.get(token[1], 0)
                if token[1] and not depth:
                    text, start = f"{text[: condition.start()]}{{}}{text[token.end() :]}", condition.start()
                    break
    return text


def _without_comments(file: Path) -> str:
    r"""Also without \iffalse blocks, `comment` environments, and what follows the document's end."""
    text = file.read_text("latin-1")
    has_blocks = file.suffix == ".tex" and _FALSE.search(text)
    for pattern in [_VERBATIM, _MISREAD, *[_CONDITIONAL] * (not has_blocks)]:
        text = pattern.sub(lambda found: found[0].replace("%", "\ue000").replace("\\", "\ue001"), text)
    text = re.sub(r"(?ms)^(\\endinput\b).*", r"\1\n", text)
    # A line that it left empty would end the paragraph.
    text = re.sub(r"(?m)^[ \t]+%", "%", text).replace(r"\end{comment}", r"\end{comment}%")
    with tempfile.TemporaryDirectory() as name:
        Path(name, "paper").mkdir()
        Path(name, "paper/text.tex").write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "arxiv_latex_cleaner", f"{name}/paper"]
        run = subprocess.run(command, capture_output=True)
        if run.returncode or b"Not removing" in run.stderr:
            raise UserError(
                rf"paper/{file.name}: its \iffalse blocks could not be told apart; delete them for arXiv."
            )
        text = Path(name, "paper_arXiv/text.tex").read_text(encoding="utf-8")
    return text.replace("\ue000", "%").replace("\ue001", "\\")


def _used_definitions(generated: str, text: str, figures: set[str]) -> str:
    """A run defines every measurement and setting, and `text` names only some."""
    titles = re.findall(r"\\define\{title\}\{(.*?)\}", generated)
    names = {"gaps", "agreement", *re.findall(r"\{([^{}]*)\}", text), *titles}
    patterns = [re.sub(r"#+\d|\\[A-Za-z@]+ *", "*", each) for each in _COMPUTED_NAME.findall(text)]

    def is_used(kind: str, name: str) -> bool:
        if kind in ("figure", "script"):
            return name in figures
        name = name.rpartition("]")[2].removeprefix("claims.")
        is_named = not names.isdisjoint([name, f"claims.{name}"])
        return kind in _ALWAYS_DEFINED or is_named or any(fnmatchcase(name, each) for each in patterns)

    start = r"(?m)^(?=\\(?:define|included|otherdocument|reportfailures|AtBeginDocument)\{)"
    entries = re.split(start, generated)
    used = (each for each in entries if not (found := _DEFINITION.match(each)) or is_used(*found.groups()))
    return "".join(used)


def remove_unshown(folder: Path, files: list[Path], about: About) -> None:
    """Edit in place those of `files` that are TeX. Latin-1 gives back the bytes of any encoding."""
    generated, macros = folder / "generated.tex", folder / "macros.tex"
    written = " ".join(each.read_text("latin-1") for each in files if each.suffix in _TEX)
    inputs = {folder / name for name in re.findall(r"\\input\s*\{(.*?)\}", written)}
    is_tex = [each for each in files if (each.suffix in _TEX or each in inputs) and each != generated]
    texts = {each: _without_comments(each) for each in is_tex}
    own = {file: _without_hidden(text, about) for file, text in texts.items() if file != macros}
    figures = {each.stem for each in files if each.parent == folder / FIGURES}
    used = _used_definitions(generated.read_text("latin-1"), "".join(own.values()), figures)
    for file, text in (texts | own | {generated: used}).items():
        file.write_text(text, "latin-1")
