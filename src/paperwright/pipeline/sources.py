"""All that a job may use, as far as reading its code can tell. docs/workflow.md gives the rules."""

import os
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatch
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from paperwright.paths import OURS, PACKAGES, ROOT, is_ours, locate
from paperwright.pipeline.code import module_name, public_names, read_module
from paperwright.pipeline.data import file_digest, files_named, paths_in
from paperwright.pipeline.files import UserError
from paperwright.pipeline.packages import versions

_PLOTS = "coupled_mcmc.plots"  # results import it only when they are asked for a plot
_SCRIPTS = ".r", ".jl", ".m", ".do", ".sh", ".pl", ".stan"  # any word of these may name a file
_INSTALLED = [
    *filter(re.compile(r"/(site|dist)-packages$").search, sys.path),
    *(each for each in (sys.prefix, sys.base_prefix) if not ROOT.is_relative_to(each)),
]


def is_installed(path: Path) -> bool:
    """Whether the file is part of Python, or of another's package."""
    return any(map(path.is_relative_to, _INSTALLED)) and not is_ours(path)


@cache
def portable_name(path: Path) -> str:
    """The same in every copy of the project, wherever that and our packages are."""
    folders = [each for each in (PACKAGES, ROOT) if path.is_relative_to(each)]
    return (path.relative_to(max(folders, key=lambda each: len(each.parts))) if folders else path).as_posix()


class Roots(NamedTuple):
    """What a job's rule and settings say. The rest is found from these."""

    files: Sequence[str]  # of the project or the machinery, such as a module or the paper's text
    settings: Sequence[str] = ()  # values, which may name data
    inputs: Sequence[str] = ()  # those that the rule's author added
    made: Sequence[str] = ()  # the inputs that other rules make, which Snakemake tracks in place of a key
    products: Sequence[str] = ()  # patterns of all that rules make; a job sees these only as inputs

    def is_product(self, path: Path) -> bool:
        name = os.path.relpath(path)
        return any(fnmatch(name, each) or fnmatch(name, f"{each}/*") for each in self.products)


class _File(NamedTuple):
    path: Path
    module: str = ""  # its dotted name, if it is imported
    is_data: bool = False


@dataclass
class _Leads:
    """What one file, or a job's settings, lead to."""

    files: set[_File] = field(default_factory=set)
    names: set[Path] = field(default_factory=set)  # of data: files, folders and patterns
    others: set[str] = field(default_factory=set)  # top-level modules that are not the project's

    def add_data(self, name: Path, base: Path = Path()) -> None:
        self.names.add(base / name)
        self.files |= {_File(path, is_data=True) for path in files_named(name, base)}

    def add_modules(self, dotted: str, *bases: Path) -> bool:
        found = _modules_behind(dotted, ROOT, *bases)
        self.files |= {_File(path, name) for name, path in found.items()}
        return bool(found)

    def add_text(self, texts: Iterable[str], *bases: Path) -> None:
        """A path may begin at the folder of the run, or at one of `bases`."""
        for text in texts:
            for word in re.findall(r"(?:^|-m )([A-Za-z_]\w*(?:\.\w+)*)(?=$|[ :/])", text):
                self.add_modules(word)
            for name in paths_in(text):
                for base in [Path(), *(each for each in bases if each != Path.cwd())]:
                    if not (base / name / "__init__.py").exists():
                        self.add_data(name, base)


@cache
def _modules_behind(dotted: str, *bases: Path) -> dict[str, Path]:
    """The files that an import of this name runs. Of two with one name, that in the later base wins."""
    top, *parts = dotted.split(".")
    if top in OURS:
        bases = (OURS[top].parent,)
        if parts and parts[0] in public_names(top):
            parts[:1] = public_names(top)[parts[0]].split(".")[1:]
    found = {}
    for depth in range(top in OURS, len(parts) + 1):  # our own __init__.py only names the version
        for stem in (base.joinpath(top, *parts[:depth]) for base in dict.fromkeys(bases)):
            for path in filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py")):
                found[".".join([top, *parts[:depth]])] = path
    return found


@cache
def _editable(top: str) -> list[Path]:
    """The folder that holds a package which was installed in place, so that edits change no version."""
    spec = None if top in {*sys.stdlib_module_names, "__main__"} else find_spec(top)
    places = map(Path, spec.submodule_search_locations or filter(None, [spec.origin])) if spec else []
    return [each.parent for each in places if not is_installed(each)]


@cache
def _follow(file: _File) -> tuple[str, _Leads]:
    """A file's digest, and what it leads to."""
    path, leads = file.path, _Leads()
    if file.is_data and path.suffix.lower() in _SCRIPTS:
        leads.add_text(re.findall(r"[\w./~*-]+", path.read_text(errors="replace")), path.parent)
    if not (file.module or (file.is_data and path.suffix == ".py")):
        return file_digest(path), leads

    package = file.module if path.stem == "__init__" else file.module.rpartition(".")[0]
    module = read_module(path.read_bytes(), str(path), package)
    beside = [] if package else [path.parent.absolute()]  # where a script finds its own modules
    skips_plots = package.startswith("coupled_mcmc") and not package.startswith(_PLOTS)
    for dotted in (each for each in module.imports if not (skips_plots and each.startswith(_PLOTS))):
        top = dotted.partition(".")[0]
        is_found = leads.add_modules(dotted, *beside) or top in OURS
        if not (is_found or leads.add_modules(dotted, *_editable(top))):
            leads.others.add(top)
    if package.partition(".")[0] in OURS:  # they name the project's files only to plan and report
        named = (path.parent / each for each in module.strings if re.fullmatch(r"\w+\.(?!py)\w+", each))
        leads.files |= set(map(_File, filter(Path.is_file, named)))
    else:
        leads.add_text(module.strings, ROOT, path.parent)
    return module.digest if file.module else file_digest(path), leads


def forget_files() -> None:
    """Look again at what is on disk. Planning looks only once."""
    _follow.cache_clear()
    _modules_behind.cache_clear()


class Sources:
    """The code, data and packages that a job's roots lead to."""

    def __init__(self, roots: Roots) -> None:
        self.roots = roots
        self.code: dict[str, str] = {}  # digests, of modules and of the files in `roots.files` or beside ours
        self.data: dict[str, str] = {}
        self.modules: set[Path] = set()
        self.files: set[Path] = set()  # all but the modules

        first = _Leads()
        for source in roots.files:
            if not locate(source).is_file():
                raise UserError(f"{source} does not exist")
            if source.endswith(".py") and not source.startswith("paper/"):  # there it is a listing
                first.add_modules(module_name(source))
            else:
                first.files.add(_File(locate(source)))
        for name in roots.inputs:
            first.add_data(Path(name))
        given = {*first.files}
        first.add_text(roots.settings)

        self.names, others = first.names, set()
        pending, seen = [*first.files], {*first.files}
        while pending:
            file = pending.pop()
            if file.is_data and file not in given and roots.is_product(file.path):
                continue
            content, leads = _follow(file)
            (self.data if file.is_data else self.code)[file.module or portable_name(file.path)] = content
            (self.modules if file.module else self.files).add(file.path)
            pending += leads.files - seen
            seen |= leads.files
            self.names |= leads.names
            others |= leads.others
        self.packages = versions(others)

    def recipe(self) -> dict[str, dict[str, str]]:
        parts = {"code": self.code, "data": self.data, "packages": self.packages}
        return {part: dict(sorted(digests.items())) for part, digests in parts.items()}
