"""What the PDF says of itself: its title and authors, and where its source and each figure's script are."""

import re
from typing import Any, NamedTuple

from paperwright.report.escaping import MATHEMATICS, escape, to_latex

_SHORT = 12  # digits of a commit


class About(NamedTuple):
    title: str
    authors: list[str]
    repository: str | None
    anonymous: bool
    commands: bool  # whether each caption gives the command that makes its figure
    numbers: str
    documents: list[str]
    git: dict[str, Any] | None  # the commit, and whether the tree is dirty
    scripts: dict[str, str]  # by figure
    sections: list[str]


def _as_metadata(text: str) -> str:
    plain = MATHEMATICS.sub(lambda formula: re.sub(r"[\\{}]", "", formula[0][2:-2]), text)
    return re.sub(r"[^A-Za-z0-9]", lambda each: rf"\unichar{{{ord(each[0])}}}", plain)


def _link(address: str | None, text: str) -> str:
    safe = address and address.replace("~", r"\string~")
    shown = escape(text).replace("/", r"/\mayend{}")
    return rf"\href{{{safe}}}{{{shown}}}" if safe else escape(text)


def _provenance(repository: str | None, git: dict[str, Any] | None) -> str:
    sentences = (
        [rf"The source is at\mayend{{}} \texttt{{{_link(repository, repository)}}}."] if repository else []
    )
    if git:
        commit = _link(repository and f"{repository}/tree/{git['commit']}", git["commit"][:_SHORT])
        changes = ", with changes that were not committed" * git["dirty"]
        sentences.append(rf"This was built from commit\mayend{{}} \texttt{{{commit}}}{changes}.")
    return " ".join(sentences)


def render(about: About) -> str:
    """Definitions for macros.tex, and the PDF's metadata."""
    if about.anonymous:
        about = about._replace(authors=["Anonymous"], repository=None, git=None, commands=False)
    repository, git = about.repository and about.repository.rstrip("/").removesuffix(".git"), about.git
    *first, last = about.authors or [""]
    texts = {
        "title": to_latex(about.title),
        "authors": to_latex(" and ".join(filter(None, [", ".join(first), last]))),
        "provenance": _provenance(repository, git),
    } | ({"anonymous": ""} if about.anonymous else {})
    lines = [rf"\define{{about}}{{{name}}}{{{text}}}" for name, text in texts.items()]
    for figure, script in about.scripts.items() if about.commands else ():
        address = f"{repository}/blob/{git['commit']}/{script}" if repository and git else None
        lines.append(rf"\define{{script}}{{{figure}}}{{{_link(address, script)}}}")
    lines += [rf"\otherdocument{{{name}}}" for name in about.documents if len(about.documents) > 1]
    title, authors = _as_metadata(about.title), _as_metadata(", ".join(about.authors))
    metadata = f"unicode, pdftitle={{{title}}}, pdfauthor={{{authors}}}"
    return "\n".join([*lines, rf"\AtBeginDocument{{\hypersetup{{{metadata}}}}}", ""])
