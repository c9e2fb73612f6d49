"""Split a module into definitions that can be reached, and can change, one at a time."""

import ast
import contextlib
import copy
import pickle
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from workflow.pipeline import syntax
from workflow.pipeline.files import atomic
from workflow.pipeline.syntax import FUNCTIONS, Mentions, digest, imported, last_name, meaning

ON_IMPORT = "<module>"  # statements that act when the module is imported, such as a loop that registers
SCRIPT = "<script>"  # all statements, in order
_CACHE = Path(".snakemake/definitions")
# Any other decorator may register its function, and any other base may call its subclass's methods.
_PLAIN_DECORATORS = {
    *("dataclass", "property", "setter", "cached_property", "classmethod", "staticmethod"),
    *("cache", "lru_cache", "contextmanager", "njit", "intrinsic", "inline", "subroutine", "entry"),
}
PLAIN_BASES = {"NamedTuple", "TypedDict", "Generic", "Protocol"}


@dataclass
class Definition:
    digest: str
    mentions: Mentions
    methods: dict[str, bool]  # of a class: whether each may be called without being named
    bases: list[str]


@dataclass
class Module:
    definitions: dict[str, Definition] = field(default_factory=dict)  # a method is "Class.method"
    imports: set[tuple[str, str, str]] = field(default_factory=set)  # as from `syntax.imported`


def _is_plain(node: ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef) -> bool:
    return all(last_name(decorator) in _PLAIN_DECORATORS for decorator in node.decorator_list)


def _as_imported(body: list[ast.stmt]) -> list[ast.stmt]:
    statements = []
    for node in body:
        if isinstance(node, ast.If) and ast.unparse(node.test) in ("TYPE_CHECKING", "__name__ == '__main__'"):
            statements += node.orelse
        elif not syntax.is_docstring(node):
            statements.append(node)
    return statements


def _acts_on_import(node: ast.stmt) -> bool:
    if isinstance(node, (*FUNCTIONS, ast.ClassDef)):
        return not _is_plain(node)
    if not isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign):
        return True
    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
    parts = (part for target in targets for part in ast.walk(target))
    return any(isinstance(part, ast.Attribute | ast.Subscript) for part in parts) or (
        syntax.stored_names([node]) == {"_"}
    )


def _parse(source: bytes, path: Path, package: str) -> Module:
    module, body = Module(), ast.parse(source, str(path)).body
    pieces: dict[str, list[ast.stmt]] = defaultdict(list, {ON_IMPORT: [], SCRIPT: body})
    methods: dict[str, dict[str, bool]] = defaultdict(dict)
    for node in _as_imported(body):
        if not isinstance(node, (*FUNCTIONS, ast.ClassDef)):  # an import may stand inside a `try`
            module.imports.update(each for inner in ast.walk(node) for each in imported(inner, package))
        if isinstance(node, ast.Import | ast.ImportFrom):
            continue
        if _acts_on_import(node):
            # A registered definition is only mentioned here, so that a change is reported by its name.
            named = ast.parse(node.name).body if isinstance(node, (*FUNCTIONS, ast.ClassDef)) else [node]
            pieces[ON_IMPORT] += named
        if isinstance(node, ast.ClassDef):
            for method in (each for each in node.body if isinstance(each, FUNCTIONS)):
                pieces[f"{node.name}.{method.name}"].append(method)
                methods[node.name][method.name] = not (_is_plain(method) and _is_plain(node))
            node = copy.copy(node)
            node.body = [each for each in node.body if not isinstance(each, FUNCTIONS)]
        for name in syntax.stored_names([node]):
            pieces[name].append(node)
    for name, nodes in pieces.items():
        mentions = Mentions()
        for node in nodes:
            mentions.scan(node, package, set())
        bases = [ast.unparse(base) for node in nodes if isinstance(node, ast.ClassDef) for base in node.bases]
        module.definitions[name] = Definition(digest(meaning(nodes).encode()), mentions, methods[name], bases)
    return module


@cache
def _parser_version() -> bytes:
    return Path(__file__).read_bytes() + Path(syntax.__file__).read_bytes()


def read_module(path: Path, package: str) -> Module:
    """Parsing the whole project takes a second, so each version of a file is parsed once."""
    source = path.read_bytes()
    kept = _CACHE / digest(_parser_version() + package.encode() + source)
    with contextlib.suppress(OSError, pickle.UnpicklingError, EOFError):
        return pickle.loads(kept.read_bytes())
    module = _parse(source, path, package)
    with contextlib.suppress(OSError), atomic(kept) as partial:
        partial.write_bytes(pickle.dumps(module))
    return module
