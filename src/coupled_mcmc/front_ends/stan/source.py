"""What a Stan program declares, and where. BridgeStan's interface gives no types, data shapes or lines.

Only programs that Stan's own parser has accepted are read, so a few patterns are enough.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

_COMMENT_OR_TEXT = re.compile(r'//[^\n]*|/\*.*?\*/|"[^"\n]*"', re.S)
_INCLUDE = re.compile(r"""#include\s*("[^"]+"|'[^']+'|<[^>]+>|\S+)""")
_BLOCK = re.compile(r"(\w+(?:\s+\w+)?)\s*\{( *)\}")
_DECLARATION = re.compile(
    r"(?:^|(?<=[;}]))\s*(?:array\s*\[(?P<outer> *)\]\s*)?(?!else\b)(?P<type>tuple\s*\( *\)|\w+\b)\s*"
    r"(?:<[^>]*>\s*)?(?:\[(?P<inner> *)\]\s*)?(?P<names>[A-Za-z][^;{]*);"
)
_SQUARE = re.compile(r"(cov|corr)_matrix|cholesky_factor_\w+")  # one size gives both sides
# Where stanli's messages name a variable or a function; and its words for features that it lacks.
_NAMED = re.compile(
    r"(?:variable name=|data variable |Variable: |check: |function )(\w+)|(\w+)_(?:lp[dm]f|rng):"
)
_FEATURES = {
    "Complex": r"complex\w*",
    "Tuple": "tuple",
    "malformed sized": "tuple",
    "FatalError": "fatal_error",
}


class Declaration(NamedTuple):
    block: str
    is_integer: bool
    sizes: list[str]  # as expressions of the data


def _blank(match: re.Match[str]) -> str:
    return match[0] if match[0].startswith('"') else re.sub(r"[^\n]", " ", match[0])


def _lines(text: str, name: str, folders: Sequence[Path]) -> Iterator[tuple[str, str]]:
    """Each line's place and its code, without comments, and with included files in their places."""
    for number, line in enumerate(_COMMENT_OR_TEXT.sub(_blank, text).split("\n"), start=1):
        for index, part in enumerate(_INCLUDE.split(line)):
            if index % 2:
                path = next(filter(Path.is_file, (each / part.strip("\"'<>") for each in [*folders, Path()])))
                yield from _lines(path.read_text(encoding="utf-8-sig"), str(path), folders)
            else:
                yield f"'{name}', line {number}", part


def _outermost(code: str) -> str:
    """The code with spaces for whatever stands in brackets or quotes, so that positions stay the same."""
    depth, kept = 0, []
    for character in re.sub(r'"[^"]*"', lambda match: " " * len(match[0]), code):
        depth -= character in ")]}"
        kept.append(" " if depth else character)
        depth += character in "([{"
    return "".join(kept)


def _split(code: str) -> list[str]:
    return [code[slice(*part.span())] for part in re.finditer("[^,]+", _outermost(code))]


class Source:
    """A program's code by block, and the variables that each block declares at its top level."""

    def __init__(self, text: str, name: str, folders: Sequence[Path]) -> None:
        self._lines = list(_lines(text, name, folders))
        code = "\n".join(line for _, line in self._lines)
        self.words = re.findall(r"\w+|\S", code)  # the program, whatever its layout and comments
        blocks = _BLOCK.finditer(_outermost(code))
        self.blocks = {" ".join(each[1].split()): code[slice(*each.span(2))] for each in blocks}
        self.declarations: dict[str, Declaration] = {}
        for block in self.blocks.keys() - {"functions", "model"}:
            body = self.blocks[block]
            for match in _DECLARATION.finditer(_outermost(body)):
                outer, inner = (_split(body[slice(*match.span(part))]) for part in ("outer", "inner"))
                inner *= 2 if len(inner) == 1 and _SQUARE.fullmatch(match["type"]) else 1
                declaration = Declaration(block, match["type"] == "int", outer + inner)
                names = re.findall(r"(?:^|,)\s*(\w+)", match["names"])
                self.declarations |= dict.fromkeys(names, declaration)

    def declared_in(self, *blocks: str) -> dict[str, Declaration]:
        return {name: each for name, each in self.declarations.items() if each.block in blocks}

    def with_line(self, message: str) -> str:
        """Add the first line with the variable, function or feature that a message is about."""
        named = [rf"{first or stem}(_lu?p[dm]f|_rng)?" for first, stem in _NAMED.findall(message)]
        for pattern in [*(_FEATURES[word] for word in _FEATURES if word in message), *named]:
            for place, line in self._lines:
                if re.search(rf"\b{pattern}\b", line):
                    return f"{message} (in {place})"
        return message
