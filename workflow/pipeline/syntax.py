"""What a piece of Python says, and what it mentions, whatever its comments, docstrings and formatting."""

import ast
import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

FUNCTIONS = ast.FunctionDef, ast.AsyncFunctionDef
_COMPREHENSIONS = ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp
_INERT = "returns", "type_comment", "kind", "ctx"
_ONLY_SHOWN = "print", "warn"  # like an error's message, what these are given reaches no result


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _fields(node: ast.AST) -> Iterator[tuple[str, Any]]:
    """Empty fields are left out, because each Python version adds some."""
    for name, value in ast.iter_fields(node):
        if isinstance(value, list):
            value = [item for item in value if not is_docstring(item)]
        is_hint = name == "annotation" and isinstance(node, ast.arg)
        if value is not None and value != [] and name not in _INERT and not is_hint:
            yield name, value


def _children(node: ast.AST) -> Iterator[ast.AST]:
    for _, value in _fields(node):
        yield from (
            item for item in (value if isinstance(value, list) else [value]) if isinstance(item, ast.AST)
        )


def meaning(node: Any) -> str:
    if isinstance(node, list):
        return f"[{','.join(map(meaning, node))}]"
    if isinstance(node, ast.AST):
        return f"{type(node).__name__}({','.join(f'{key}={meaning(item)}' for key, item in _fields(node))})"
    return ascii(node)


def last_name(node: ast.AST) -> str:
    """`c` for each of c, a.b.c, a.b.c(x) and c[x]."""
    while isinstance(node, ast.Call | ast.Subscript):
        node = node.func if isinstance(node, ast.Call) else node.value
    return getattr(node, "attr", getattr(node, "id", ""))


def imported(node: ast.AST, package: str) -> Iterator[tuple[str, str, str]]:
    """For each name that an import statement binds: the name, what it stands for, and what gets loaded."""
    if isinstance(node, ast.Import):
        for alias in node.names:
            top = alias.name.partition(".")[0]
            yield alias.asname or top, alias.name if alias.asname else top, alias.name
    elif isinstance(node, ast.ImportFrom):
        base = package.rsplit(".", node.level - 1)[0] if node.level else None
        source = ".".join(filter(None, (base, node.module)))
        for alias in node.names:
            full = source if alias.name == "*" else f"{source}.{alias.name}"
            yield alias.asname or alias.name, full, full


def _own_scope(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    for node in nodes:
        yield node
        if not isinstance(node, (*FUNCTIONS, *_COMPREHENSIONS, ast.Lambda, ast.ClassDef)):
            yield from _own_scope(ast.iter_child_nodes(node))


def stored_names(nodes: Iterable[ast.AST]) -> set[str]:
    scope = list(_own_scope(nodes))
    stored = {node.id for node in scope if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    stored |= {node.name for node in scope if isinstance(node, (*FUNCTIONS, ast.ClassDef))}
    return stored - {name for node in scope if isinstance(node, ast.Global) for name in node.names}


@dataclass
class Mentions:
    names: set[str] = field(default_factory=set)  # dotted, each starting with a name that is not local
    attributes: set[str] = field(default_factory=set)
    strings: set[str] = field(default_factory=set)
    imports: set[tuple[str, str, str]] = field(default_factory=set)
    formats: bool = False  # whether it turns an object into text that may be kept
    computes_attributes: bool = False

    def scan(self, node: ast.AST, package: str, local: set[str], shown: bool = False) -> None:
        self.imports.update(imported(node, package))
        if isinstance(node, ast.Name | ast.Attribute):
            path = []
            while isinstance(node, ast.Attribute):
                path.append(node.attr)
                node = node.value
            self.attributes.update(path)
            if isinstance(node, ast.Name):
                if node.id not in local:
                    self.names.add(".".join([node.id, *reversed(path)]))
            else:
                self.scan(node, package, local, shown)
            return
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and len(node.value) < 100:
            self.strings.add(node.value)
        called = last_name(node) if isinstance(node, ast.Call) else None
        shown = shown or isinstance(node, ast.Raise) or called in _ONLY_SHOWN
        if isinstance(node, ast.FormattedValue) or called in ("str", "repr", "format", "ascii"):
            self.formats |= not shown
        if isinstance(node, ast.Call) and called in ("getattr", "attrgetter", "methodcaller"):
            given = node.args[1:2] if called == "getattr" else node.args
            self.computes_attributes |= not all(isinstance(each, ast.Constant) for each in given)
        body: Sequence[ast.AST] = []
        inner = local
        if isinstance(node, (*FUNCTIONS, ast.Lambda)):  # defaults and decorators belong to the outer scope
            body = node.body if isinstance(node.body, list) else [node.body]
            arguments = ast.iter_child_nodes(node.args)
            inner = local | stored_names(body) | {each.arg for each in arguments if isinstance(each, ast.arg)}
        for child in _children(node):
            self.scan(child, package, inner if child in body else local, shown)
