"""The definitions of ours that a job can reach, each with a digest. docs/workflow.md gives the rules."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from workflow.paths import LIBRARY, ROOT
from workflow.pipeline.definitions import ON_IMPORT, PLAIN_BASES, SCRIPT, Module, read_module
from workflow.pipeline.syntax import digest

Place = tuple[str, str]  # a module, and a definition in it
_PRINTING = "__repr__", "__str__", "__format__"
_ANY_MODULE = {"import_module", "__import__", "resolve_name", "modules"}
_ANY_GLOBAL = {"eval", "exec", "globals"}
_EMPTY = digest(b"[]")
_NO_EFFECT = {("coupled_mcmc", "__version__")}  # it is written into files, and changes no result


@dataclass
class _Links:
    """One definition's digest, and what it leads to directly."""

    digest: str
    places: set[Place] = field(default_factory=set)
    attributes: set[str] = field(default_factory=set)
    methods: dict[str, bool] = field(default_factory=dict)  # as in `Definition`


class Sources:
    """The project's code, as it is when each file is first read."""

    def __init__(self, packages: Mapping[str, Path] | None = None) -> None:
        self._packages = packages or {"coupled_mcmc": LIBRARY, "workflow": ROOT / "workflow"}
        for name in "_path", "_module", "_links", "_resolve", "reach":
            setattr(self, name, cache(getattr(self, name)))

    def _path(self, module: str) -> Path | None:
        package, *parts = module.split(".")
        if package not in self._packages:
            return None
        base = self._packages[package].joinpath(*parts)
        return next(
            (path for path in (base / "__init__.py", base.with_suffix(".py")) if path.is_file()), None
        )

    def _module(self, name: str) -> tuple[Module, set[tuple[str, str, str]]]:
        """The module and the names that it imports, among them those that its stub loads lazily."""
        path = self._path(name)
        if path is None:  # a folder without __init__.py
            return Module(), set()
        package, stub = name if path.stem == "__init__" else name.rpartition(".")[0], path.with_suffix(".pyi")
        module = read_module(path, package)
        return module, module.imports | (read_module(stub, package).imports if stub.exists() else set())

    def _is_module(self, name: str) -> bool:
        package, *parts = name.split(".")
        return package in self._packages and (
            self._path(name) is not None or self._packages[package].joinpath(*parts).is_dir()
        )

    def defines(self, module: str, name: str) -> bool:
        return name in self._module(module)[0].definitions

    def _loading(self, dotted: str) -> Iterator[Place]:
        parts = dotted.split(".")
        modules = (".".join(parts[: length + 1]) for length in range(len(parts)))
        return ((name, ON_IMPORT) for name in modules if self._path(name))

    def _everything(self, package: str) -> Iterator[Place]:
        """For a module used as a value, or code that names what it uses only as it runs."""
        top, *parts = package.split(".")
        folder = self._packages[top].joinpath(*parts)
        inner = (path.relative_to(folder).with_suffix("").parts for path in folder.rglob("*.py"))
        names = {package, *(".".join([package, *each]).removesuffix(".__init__") for each in inner)}
        return ((name, SCRIPT) for name in names if self._path(name))

    def _look_up(self, module: str, path: list[str], seen: tuple[str, ...], extra: Iterable = ()) -> set:
        """What a dotted name means in `module`: places of ours, and the full names of other packages'."""
        found: set[Place | str] = {(module, path[0])} if self.defines(module, path[0]) else set()
        for name, meaning, _ in [*self._module(module)[1], *extra]:
            if name == path[0]:
                found |= self._resolve(".".join([meaning, *path[1:]]), seen)
            elif name == "*":
                found |= self._resolve(".".join([meaning, *path]), seen)
        return found

    def _resolve(self, dotted: str, seen: tuple[str, ...] = ()) -> set[Place | str]:
        module, *path = dotted.split(".")
        if module not in self._packages:
            return {dotted}
        if dotted in seen:
            return set()
        found: set[Place | str] = set(self._loading(dotted))
        while path:  # a package's attribute may be a name in its __init__.py, a submodule, or both
            found |= self._look_up(module, path, (*seen, dotted))
            module = f"{module}.{path.pop(0)}"
            if not self._is_module(module):
                return found
        return found | set(self._everything(module))

    def _links(self, module: str, name: str) -> _Links:
        parsed, imports = self._module(module)
        definition = parsed.definitions[name]
        mentions, is_library = definition.mentions, not module.startswith("workflow")
        found: set[Place | str] = set(self._loading(module))
        for dotted in mentions.names:
            found |= self._look_up(module, dotted.split("."), (), mentions.imports)
        for _, _, loaded in mentions.imports | (parsed.imports if name == ON_IMPORT else set()):
            found.update(self._loading(loaded))
        if name == SCRIPT:  # what it imports by name is among its attributes
            by_name = (meaning for _, meaning, _ in imports if not self._is_module(meaning))
            found.update(place for meaning in by_name for place in self._resolve(meaning))
        outside = sorted(each for each in found if isinstance(each, str))
        named = mentions.names | {part for each in outside for part in each.split(".")[-1:]}
        if named & _ANY_MODULE or (named & _ANY_GLOBAL and not is_library):
            found.update(place for package in self._packages for place in self._everything(package))
        elif named & _ANY_GLOBAL:
            found.add((module, SCRIPT))

        # The library looks attributes up only by names that it spells out, and formats only for people.
        strings = mentions.strings.difference(_PRINTING) if is_library else mentions.strings
        attributes = mentions.attributes | strings | mentions.names
        if module.startswith("workflow.sections"):
            attributes |= (
                {"*"} if mentions.computes_attributes else set(_PRINTING if mentions.formats else ())
            )
        is_framework = any(
            base.partition("[")[0].rpartition(".")[2] not in PLAIN_BASES
            and not any(isinstance(each, tuple) for each in self._look_up(module, base.split("."), ()))
            for base in definition.bases
        )
        for_people = _PRINTING if is_library else ()  # the workflow's own text ends up in its results
        methods = {
            method: always or is_framework or (method.startswith("__") and method not in for_people)
            for method, always in definition.methods.items()
        }
        content = repr([definition.digest, outside, list(self._data(module, mentions.strings))])
        places = {each for each in found if isinstance(each, tuple)}
        return _Links(digest(content.encode())[:10], places, attributes, methods)

    def _data(self, module: str, strings: set[str]) -> Iterator[str]:
        """Digests of the files beside the module that it names, such as a data set or a style."""
        folder = (self._path(module) or Path()).parent
        for name in sorted(each for each in strings if "." in each[1:] and each.isprintable()):
            if not name.startswith("/") and (folder / name).is_file():
                yield digest((folder / name).read_bytes())

    def reach(self, *roots: str) -> dict[str, str]:
        """Map each "module:definition" that the roots lead to, which have that form too, to its digest."""
        pending = {(root.partition(":")[0], root.partition(":")[2]) for root in roots}
        reached: dict[Place, _Links] = {}
        attributes: set[str] = set()
        while pending:
            for place in pending:
                reached[place] = self._links(*place)
                attributes |= reached[place].attributes
            pending = {each for place in pending for each in reached[place].places}
            # Types are unknown, so a method counts if any reachable code names an attribute like it.
            pending |= {
                (module, f"{name}.{method}")
                for (module, name), links in reached.items()
                for method, always in links.methods.items()
                if always or method in attributes or "*" in attributes
            }
            pending -= reached.keys() | _NO_EFFECT
        return {
            f"{module}:{name}": links.digest
            for (module, name), links in sorted(reached.items())
            if name != ON_IMPORT or self._module(module)[0].definitions[name].digest != _EMPTY
        }
