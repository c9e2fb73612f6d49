"""What a Python module does, what it imports, and the paths that it spells. Nothing here runs it."""

import ast
import hashlib
import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, NamedTuple

from paperwright.paths import OURS, SAMPLER
from paperwright.pipeline.memory import remembered

_PROSE = re.compile(r"[A-Za-z']+ [A-Za-z']+ [A-Za-z']+")
_PLACEHOLDER = re.compile(r"\{[^{}]*\}|%[\d.]*[sdg]")
_UNKNOWN = "\0"  # stands for a part of a path that only running the code would tell


class Module(NamedTuple):
    digest: str  # of what it does
    imports: list[str]  # dotted names, which may go on into a module's attributes
    strings: list[str]  # with * for each part that is computed


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def module_name(source: str) -> str:
    """Of a path within the project, such as workflow/sections/columns.py."""
    return source.removesuffix(".py").replace("/", ".")


def _is_inert(node: Any) -> bool:
    if isinstance(node, ast.If):
        return getattr(node.test, "id", "") == "TYPE_CHECKING" and not node.orelse
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)  # a docstring


def _is_prose(node: ast.AST) -> bool:
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    return any(isinstance(part, ast.Constant) and _PROSE.search(str(part.value)) for part in parts)


class _Syntax:
    """A module's syntax tree as nested lists, without its docstrings, annotations and messages."""

    def __init__(self, tree: ast.Module, in_sampler: bool) -> None:
        self.kept: list[Any] = []
        self._in_classes: set[ast.stmt] = set()  # there, an annotation makes a field
        self.meaning = self._read(tree, skip_prose=in_sampler)  # other prose may reach results

    def _calls_in(self, nodes: Iterable[ast.AST]) -> Any:
        """All that can matter in a message."""
        calls = (inner for node in nodes for inner in ast.walk(node) if isinstance(inner, ast.Call))
        return self._read(list(calls), skip_prose=True)

    def _read(self, node: Any, skip_prose: bool) -> Any:
        match node:
            case list():
                items = (self._read(item, skip_prose) for item in node if not _is_inert(item))
                return list(filter(None, items))
            case ast.Import() | ast.ImportFrom():
                self.kept.append(node)
                return None
            case ast.AnnAssign() if node not in self._in_classes:
                return node.value and self._read(ast.Assign([node.target], node.value), skip_prose)
            case ast.ClassDef():
                self._in_classes.update(node.body)
            case ast.Raise(exc=ast.Call(func=kind)):
                return ["Raise", self._read(kind, skip_prose)]
            case ast.Assert():
                return ["Assert", self._read(node.test, skip_prose)]
            case ast.Call(func=ast.Name("warn") | ast.Attribute(attr="warn")):
                return ["Message", self._read(node.func, skip_prose), self._calls_in(node.args)]
            case ast.Constant() | ast.JoinedStr() if skip_prose and _is_prose(node):
                return ["Message", self._calls_in([node])]
            case ast.Compare() | ast.Call(func=ast.Attribute(value=ast.Name("re"))):
                skip_prose = False  # text that is searched for, and not shown
            case ast.AST():
                pass
            case _:
                return ascii(node)
        self.kept.append(node)
        parts = [type(node).__name__]
        for name, value in ast.iter_fields(node):
            is_empty = value is None or value == []  # each Python adds some empty fields
            if not (is_empty or name in ("annotation", "returns", "ctx")):
                parts += [name, self._read(value, skip_prose)]
        return parts


def _imports(syntax: _Syntax, package: str) -> Iterator[tuple[str, str]]:
    """Each name that an import binds, and what it stands for."""
    for node in syntax.kept:
        if isinstance(node, ast.Import):
            yield from ((alias.asname or alias.name, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            # Too many dots are Python's to refuse, if the file is ever run.
            level = min(node.level, package.count(".") + 1)
            source = resolve_name("." * level + (node.module or ""), package or "__main__")
            yield from ((alias.asname or alias.name, f"{source}.{alias.name}") for alias in node.names)


@cache
def public_names(package: str) -> dict[str, str]:
    """What each name stands for, in one of our packages. They import these on first use."""
    stub = ast.parse((OURS[package] / "__init__.pyi").read_bytes())
    return dict(_imports(_Syntax(stub, in_sampler=True), package))


def _names_used(syntax: _Syntax, alias: str, package: str) -> Iterable[str]:
    """Those that follow an alias such as `cm.`; or all, if `cm` itself is passed around."""
    attributes = (node for node in syntax.kept if isinstance(node, ast.Attribute))
    names = [node.attr for node in attributes if getattr(node.value, "id", "") == alias]
    is_passed = sum(getattr(node, "id", "") == alias for node in syntax.kept) > len(names)
    return public_names(package) if is_passed else names


def _spelled(node: ast.AST, parts: set[ast.AST]) -> str:
    """The text or path that an expression puts together. Its `parts` mean nothing on their own."""
    match node:
        case ast.Constant(value=str(text)):
            parts.add(node)
            return _PLACEHOLDER.sub(_UNKNOWN, text)
        case ast.JoinedStr(values=pieces):
            joint = ""
        case ast.BinOp(left=left, op=ast.Add() | ast.Div() as operator, right=right):
            pieces, joint = [left, right], "/" if isinstance(operator, ast.Div) else ""
        case ast.Call(func=ast.Name("Path") | ast.Attribute(attr="Path" | "join" | "joinpath"), args=pieces):
            joint = "/"
        case _:
            return _UNKNOWN
    parts.add(node)
    return joint.join(_spelled(piece, parts) for piece in pieces)


def _strings(syntax: _Syntax) -> Iterator[str]:
    """All but those that look something up, as in settings["data"]."""
    skipped: set[Any] = set()
    for node in syntax.kept:  # each comes before its parts
        if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Constant):
            skipped.add(node.slice)
        if node not in skipped and (text := _spelled(node, skipped)) != _UNKNOWN:
            yield re.sub(f"{_UNKNOWN}+", "*", text)


def _read_module(source: bytes, file: str, package: str) -> Module:
    syntax = _Syntax(ast.parse(source, file), in_sampler=package.startswith(SAMPLER.name))
    imports = list(dict.fromkeys(_imports(syntax, package)))
    if "*" not in dict(imports):  # then their order matters only where two bind one name
        imports.sort(key=lambda each: each[0])
    needs = {meaning for _, meaning in imports}
    for alias, ours in (each for each in imports if each[1] in OURS):
        needs |= {f"{ours}.{each}" for each in _names_used(syntax, alias, ours)}
    for ours in (each for each in OURS if f"{each}.*" in needs):
        needs |= {f"{ours}.{each}" for each in public_names(ours)}
    return Module(digest(repr([syntax.meaning, imports]).encode()), [*needs], [*{*_strings(syntax)}])


# A change to one of these files can change what `_read_module` finds, so they are part of the cache's key.
_READER = [Path(__file__), *(each / "__init__.pyi" for each in OURS.values())]
_READER_VERSION = sys.version, digest(b"".join(map(Path.read_bytes, _READER)))


@cache
def read_module(source: bytes, file: str, package: str) -> Module:
    return Module(*remembered(lambda: _read_module(source, file, package), source, package, _READER_VERSION))
