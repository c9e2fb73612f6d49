"""Which files a piece of text names, whether it is a setting or a string in the code."""

import glob
import hashlib
import os
import re
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

from paperwright.paths import ROOT

# As a string, one of these is surely a label or a place for output, and not a folder of data.
_NOT_DATA = {"results", "figures", "logs", "paper", "config", "workflow", "src", "tests", "docs", "run"}
_SYSTEM = {"bin", "dev", "etc", "lib", "lib64", "proc", "sbin", "sys", "usr", "Library", "System"}


def is_system(path: Path) -> bool:
    return path.is_absolute() and path.parts[1:2] != () and path.parts[1] in _SYSTEM


@cache
def _as_path(text: str) -> Path | None:
    """The file, folder or pattern that `text` could name. A computed beginning is left off."""
    name = re.sub(r"^(\*/)+", "", text)
    too_long = max(map(len, name.encode(errors="replace").split(b"/"))) > 255 or len(name) > 1000
    if too_long or re.search(r"[\0\n]", name) or not re.search(r"\w", name):
        return None
    path = Path(os.path.normpath(os.path.expanduser(name)))  # noqa: PTH111  (pathlib raises for ~unknown)
    is_word = glob.has_magic(name) and not re.search(r"/|\.\w+$", name)  # such as f"{unit}s"
    folder = str(path).removesuffix("/*")
    is_too_wide = folder in _NOT_DATA or Path(folder) in (ROOT, *ROOT.parents, Path.home(), Path("/tmp"))
    return None if is_word or is_too_wide or is_system(path) else path


def paths_in(text: str) -> list[Path]:
    """The text may also be a command, with paths among its words."""
    words = [each for each in re.findall(r"[\w./~*-]+", text) if re.search(r"[./]", each)]
    return [path for each in dict.fromkeys([text, *words]) if (path := _as_path(each))]


def files_named(name: Path, base: Path = Path()) -> list[Path]:
    """A file itself, those in a folder, or those that a pattern matches. Hidden ones must be named."""
    if (base / name).is_file():
        return [base / name]
    matches = [str(name)] if (base / name).is_dir() else glob.glob(str(name), root_dir=base, recursive=True)  # noqa: PTH207
    found = [base / each for each in matches]
    for folder in [each for each in found if each.is_dir()]:
        found += [folder / each for each in glob.glob("**", root_dir=folder, recursive=True)]  # noqa: PTH207
    return sorted(each for each in found if each.is_file() and "__pycache__" not in each.parts)


def covers(name: Path, pattern: Path) -> bool:
    """Whether a folder or a pattern takes in all that another pattern matches."""
    pairs = zip(pattern.parts, name.parts, strict=False)
    is_within = len(pattern.parts) >= len(name.parts)
    return is_within and all(part == wider or fnmatch(part, wider) for part, wider in pairs)


def stamp(path: Path) -> tuple[int, ...]:
    """It changes with any edit, even one that was undone."""
    status = path.stat()
    return status.st_ino, status.st_size, status.st_ctime_ns


@cache
def _file_digest(path: Path, _stamp: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def file_digest(path: Path) -> str:
    return _file_digest(path, stamp(path))
