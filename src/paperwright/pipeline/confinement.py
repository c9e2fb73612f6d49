"""Hold an author's code to the sources in its key, since reading that code can miss some.

The code runs in a scratch folder that shows only those sources, which binds a relative path in any language.
Python's audit hook sees the rest: absolute paths, listings of folders, commands and imports.
"""

import glob
import json
import os
import re
import sys
import tempfile
import traceback
from collections.abc import Iterable, Iterator
from contextlib import chdir, contextmanager
from itertools import islice
from pathlib import Path
from subprocess import SubprocessError
from typing import Any

from paperwright.paths import OURS, ROOT, is_ours, locate
from paperwright.pipeline.data import covers, is_system, paths_in
from paperwright.pipeline.files import UserError, log_read
from paperwright.pipeline.packages import versions
from paperwright.pipeline.sources import Sources, is_installed

_HINT = (
    "A job runs in a scratch folder, which shows only the files that its code, its settings or its rule's "
    "input name. What it writes there is discarded."
)
_watching: list["_Uses"] = []  # an audit hook cannot be removed
_stat = os.stat


class _Uses:
    """What the code has asked for, by absolute path."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.opened: set[str] = set()
        self.sought: set[str] = set()  # it asked whether they exist, or named them to a command
        self.listed: set[str] = set()  # as patterns
        self.imported: set[tuple[str, str]] = set()  # each module's name, and the file that imported it
        (scratch / "began").touch()
        self._began = (scratch / "began").stat().st_ctime_ns

    def find_spec(self, name: str, *_: Any) -> None:
        """As the first of Python's finders, this sees each new import, and finds none."""
        frame: Any = sys._getframe(1)
        while "importlib" in frame.f_code.co_filename:
            frame = frame.f_back
        self.imported.add((name, frame.f_code.co_filename))

    def real(self, name: str) -> Path:
        """Where a path would lead without the scratch folder."""
        return Path("/", name.removeprefix(str(self.scratch)))

    def sources_among(self, names: Iterable[str]) -> set[Path]:
        """The files that were there before the job, and are the paper's."""
        files = (each for each in map(self.real, names) if os.path.isfile(each))  # noqa: PTH113
        return {each for each in files if each.stat().st_ctime_ns < self._began and not _is_background(each)}


def _absolute(*paths: Any) -> set[str]:
    return {os.path.abspath(os.fsdecode(each)) for each in paths if not isinstance(each, int)}  # noqa: PTH100


def _is_plain_listing() -> bool:
    """Whether it is neither an import's nor a pattern's, which have events of their own."""
    callers = (frame.f_code for frame, _ in islice(traceback.walk_stack(sys._getframe(2)), 3))
    places = " ".join(f"{each.co_filename}:{each.co_name}" for each in callers)
    return not re.search(r"importlib|/glob\.py:|:_select_from|:_iterate_directories", places)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    for uses in _watching:
        if event == "open" and arguments[2] & (os.O_TRUNC | os.O_APPEND):
            for name in _absolute(arguments[0]):  # a write must not go through a link, to the real file
                if name.startswith(str(uses.scratch)) and Path(name).is_symlink():
                    Path(name).unlink()
        elif event == "open":
            uses.opened |= _absolute(arguments[0])
        elif event in ("os.listdir", "os.scandir") and _is_plain_listing():
            uses.listed |= {f"{each}/*" for each in _absolute(arguments[0] or ".")}
        elif event == "glob.glob/2":
            uses.listed |= _absolute(Path(os.fsdecode(arguments[2] or "."), os.fsdecode(arguments[0])))
        elif event in ("pathlib.Path.glob", "pathlib.Path.rglob"):
            uses.listed |= _absolute(Path(arguments[0], "**" * event.endswith("rglob"), arguments[1]))
        elif event in ("subprocess.Popen", "os.system", "sqlite3.connect", "ctypes.dlopen"):
            given = arguments[1] if event == "subprocess.Popen" else filter(None, arguments)
            texts = [*map(os.fsdecode, given)]
            words = [*texts, *re.findall(r"[\w./~*-]+", " ".join(texts))]
            uses.sought |= _absolute(*(path for word in words for path in paths_in(word)))


def _watched_stat(path: Any, **options: Any) -> os.stat_result:
    """Python audits no test of existence, which in the scratch folder would say no in silence."""
    for uses in _watching:
        uses.sought |= _absolute(path)
    return _stat(path, **options)


sys.addaudithook(_audit)


def _is_background(path: Path) -> bool:
    """Whether it belongs to Python, the system or a cache, and not to the paper."""
    is_inside = path.is_relative_to(ROOT)
    folders = (path.relative_to(ROOT) if is_inside else path).parts[: None if path.is_dir() else -1]
    caches = [value for name, value in os.environ.items() if value and ("CACHE" in name or "CONFIG" in name)]
    return (
        any(each.startswith(".") or each in ("__pycache__", "Caches", "Fonts") for each in folders)
        or (path.suffix in (".py", ".pyi") and is_ours(path))  # the sampler reads its own, to key its cache
        or is_installed(path)
        or (is_system(path) and not is_inside)
        or any(map(path.is_relative_to, caches))
    )


def _shown(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _unknown_data(uses: _Uses, sources: Sources, allowed: list[Path]) -> list[str]:
    relative = {each for each in uses.sought if each.startswith(str(uses.scratch))}
    hidden = {each for each in relative if not os.access(each, os.F_OK)}
    files = uses.sources_among(uses.opened | hidden)
    files |= {each for each in uses.sources_among(uses.sought) if each.is_relative_to(ROOT)}
    known = {each.resolve() for each in allowed}
    modules = (getattr(each, "__dict__", {}).get("__file__") for each in list(sys.modules.values()))
    files -= {uses.real(each) for each in modules if isinstance(each, str)}  # those are judged as imports
    unknown = [each for each in files if known.isdisjoint([each.resolve(), *each.resolve().parents])]

    names = [Path(each) for each in _absolute(*sources.names, *sources.roots.made)]
    patterns = {*map(uses.real, uses.listed), *(uses.real(each) / "*" for each in hidden)}
    for pattern in (each for each in patterns if not any(covers(name, each) for name in names)):
        unknown += [pattern] * bool(uses.sources_among(glob.iglob(str(pattern), recursive=True)))  # noqa: PTH207
    return sorted(map(_shown, unknown))


def _unknown_modules(uses: _Uses, sources: Sources) -> Iterator[str]:
    known = {each.resolve() for each in sources.modules | sources.files}
    for name, importer in sorted(uses.imported):
        file, top = getattr(sys.modules.get(name), "__file__", None) or "", name.partition(".")[0]
        if name in OURS or name == "coupled_mcmc.sources":  # any import loads these; they change no result
            continue
        if file and is_ours(Path(file)):
            yield from [name] * (Path(file).resolve() not in known)
        elif file and is_installed(Path(file)):  # what a package imports in turn is its own affair
            if uses.real(importer).resolve() in known and versions([top]).keys() - sources.packages.keys():
                yield top
        elif any(each.resolve() not in known for each in uses.sources_among(_absolute(file))):
            yield name


def _read(uses: _Uses, files: Iterable[Path]) -> Iterator[Path]:
    """Linux dates a link when anything follows it, which shows a read by a C library or another program."""
    opened, listed = {*map(uses.real, uses.opened)}, {uses.real(each).parent for each in uses.listed}
    for file in sorted(files):
        (path,) = map(Path, _absolute(file))
        link = Path(f"{uses.scratch}{path}")
        if path in opened or (link.is_symlink() and link.lstat().st_atime and path.parent not in listed):
            yield file


def _refuse_unknown(modules: Iterable[str], data: list[str], source: str) -> None:
    modules = list(dict.fromkeys(modules))
    lines = [f"import {name}" for name in modules]
    lines += [f"READS = {json.dumps(data, ensure_ascii=False)}"] if data else []
    if lines:
        raise UserError(
            f"This job uses {', '.join([*modules, *data])}, which its code does not spell out, "
            f"so an edit there would not rerun it. Add to {source}:\n    " + "\n    ".join(lines)
        ) from None


@contextmanager
def confined(sources: Sources, source: str, results: Iterable[Path] = ()) -> Iterator[None]:
    """`source` holds the author's code, and `results` are the shards or the summary that it is given."""
    visible = [*sources.files, *map(Path, sources.roots.made), *results]
    failure = None
    with tempfile.TemporaryDirectory() as name:
        uses: Any = _Uses(scratch := Path(name).resolve())
        # It mirrors absolute paths, so that one which begins with ".." works too.
        for path in sorted(map(Path, _absolute(*visible))):
            if not (link := Path(f"{scratch}{path}")).exists():
                link.parent.mkdir(parents=True, exist_ok=True)
                link.symlink_to(path)
                os.utime(link, (0, 0), follow_symlinks=False)
        for folder in _absolute(".", *filter(Path.is_dir, sources.names)):
            Path(f"{scratch}{folder}").mkdir(parents=True, exist_ok=True)
        os.environ["NUMBA_CACHE_DIR"] = f"{scratch}/numba"  # its own cache misses an edit to a callee's file

        with chdir(f"{scratch}{Path.cwd()}"):
            sys.meta_path.insert(0, uses)
            _watching.append(uses)
            os.stat = _watched_stat
            try:
                yield
            except Exception as error:
                failure = error
                uses.sought |= _absolute(*paths_in(str(error)))
            finally:
                os.stat = _stat
                _watching.remove(uses)
                sys.meta_path.remove(uses)

        read = list(_read(uses, sources.files))
        data = _unknown_data(uses, sources, [*visible, *sources.modules])
    if "*" in data:
        raise UserError(
            f"{source} lists the whole project, which no key covers. Move the data into a folder."
        )
    if made := [name for name in data if sources.roots.is_product(Path(name))]:
        raise UserError(
            f"{source} reads {made[0]}, which a rule makes. Add this to its experiment(...) or figure(...) "
            f'(a table has no input, so let a summary read the file):\n    input="{made[0]}",'
        )
    _refuse_unknown(_unknown_modules(uses, sources), data, source)
    if isinstance(failure, ModuleNotFoundError) and "." not in str(failure.name):
        raise UserError(
            f"{source} needs {failure.name}, which is not installed. If its package has that name, run:\n"
            f"    ./run coupled-mcmc add {failure.name}"
        )
    if failure:
        if isinstance(failure, OSError | ImportError | SubprocessError):
            failure.add_note(_HINT)
        if isinstance(failure, UserError):  # which is shown without a traceback
            frames = traceback.extract_tb(failure.__traceback__)
            lines = [f":{each.lineno}" for each in frames if each.filename == str(locate(source))]
            raise UserError(f"{source}{''.join(lines[-1:])}: {failure}")
        raise failure
    log_read(read)
