"""A paper's packages: pyproject.toml names its own, and the locks pin those and the machinery's."""

import filecmp
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from uv import find_uv_bin

from paperwright.paths import TEMPLATE
from paperwright.pipeline.files import UserError, atomic
from paperwright.starting.vendor import NUMBA, write_wheel

_RELEASE = TEMPLATE / "paper"  # its locks are those that this release was tested with
_LOCK, _TEST_LOCK, _LAB_LOCK = _LOCKS = "requirements.lock", "requirements-dev.lock", "requirements-lab.lock"
_PYTEST = "pytest", "iniconfig", "pluggy", "pygments"  # all that a paper's own tests need
Pins = dict[str, list[str]]  # a lock's lines, by package


def _parsed(lock: str) -> Pins:
    pins: Pins = {}
    for line, name in re.findall(r"(?m)^(([\w.-]+).*)", lock):
        pins.setdefault(re.sub(r"[-_.]+", "-", name).lower(), []).append(line)
    return pins


def _read(*locks: Path) -> Pins:
    """Where two pin a package, the later one wins."""
    texts = (lock.read_text(encoding="utf-8") for lock in locks if lock.exists())
    return {name: lines for text in texts for name, lines in _parsed(text).items()}


def _write(lock: Path, pins: Pins) -> None:
    lock.write_text("".join(f"{line}\n" for name in sorted(pins) for line in pins[name]), encoding="utf-8")


def _uv(folder: Path, *arguments: str, given: str = "") -> None:
    command = [find_uv_bin(), "--quiet", "--system-certs", *arguments, "--python", sys.executable]
    if subprocess.run(command, cwd=folder, input=given, text=True, stdout=subprocess.DEVNULL).returncode:
        raise UserError("The packages could not be pinned, for the reason above. Nothing was changed.")


def start_environment(paper: Path, with_sampler: bool) -> None:
    """The locks are cut down from this release's, which needs no network."""
    for name in _LOCKS:
        pins = _read(_RELEASE / name)
        wanted = _PYTEST if name == _TEST_LOCK else pins.keys() - {*([] if with_sampler else NUMBA)}
        _write(paper / name, {package: pins[package] for package in wanted})
    if with_sampler:
        _uv(paper, "add", "--frozen", "numba")
    write_wheel(paper / "vendor")


def _lock(paper: Path, preferred: Pins) -> None:
    """uv keeps each version that it finds in a lock, unless some package rules that version out."""
    machinery = "".join(f"./vendor/{each.name}[notebooks,slurm]\n" for each in paper.glob("vendor/*.whl"))
    options = ["--universal", "--python-version=3.11", "--no-header", "--no-annotate"]
    for name, group in (_LOCK, ""), (_TEST_LOCK, "pytest"), (_LAB_LOCK, "jupyterlab"):
        _write(paper / name, preferred)
        own = ["pyproject.toml", "--no-emit-package=coupled-mcmc"]
        sources = [f"--constraints={_LOCK}"] if group else own
        _uv(paper, "pip", "compile", "-", *sources, *options, "-o", name, given=group or machinery)


@contextmanager
def _changing(paper: Path) -> Iterator[Path]:
    """Yield a copy of the files that describe the environment. Only if all goes well does it replace them."""
    if not any(paper.glob("vendor/*.whl")):
        raise UserError(
            f"{paper} is not in a paper from `coupled-mcmc new`, since it has no wheel in vendor/."
        )
    with tempfile.TemporaryDirectory() as name:
        copy, before = Path(name), _read(paper / _LOCK)
        (copy / "vendor").mkdir()
        for path in [*paper.glob("vendor/*.whl"), *paper.glob("pyproject.toml")]:
            shutil.copy(path, copy / path.relative_to(paper))
        yield copy
        files = [path.relative_to(copy) for path in copy.rglob("*") if path.is_file()]
        for file in files:  # uv would install a wheel again if its date changed
            if not ((paper / file).exists() and filecmp.cmp(copy / file, paper / file, shallow=False)):
                with atomic(paper / file) as partial:
                    shutil.copy(copy / file, partial)
        for wheel in paper.glob("vendor/coupled_mcmc-*.whl"):
            if wheel.relative_to(paper) not in files:
                wheel.unlink()
    after = _read(paper / _LOCK)
    for sign, pins, others in ("-", before, after), ("+", after, before):
        for line in (line for name in pins if pins[name] != others.get(name) for line in pins[name]):
            print(sign, line)


def add_packages(paper: Path, packages: Sequence[str]) -> None:
    with _changing(paper) as copy:
        if not (copy / "pyproject.toml").exists():
            raise UserError("This paper has no pyproject.toml. First run: coupled-mcmc upgrade")
        _uv(copy, "add", "--frozen", *packages)
        _lock(copy, _read(*(folder / name for folder in (_RELEASE, paper) for name in reversed(_LOCKS))))
    # `run` brings .venv up to date before any command.
    if subprocess.run([sys.executable, paper / "run", "true"]).returncode:
        raise UserError("The packages are pinned, but they could not be installed.")


def _pinned_by_hand(paper: Path) -> list[str]:
    """A paper from release 0.5 has no pyproject.toml: its own packages are only in its lock."""
    with zipfile.ZipFile(next(paper.glob("vendor/coupled_mcmc-*.whl"))) as wheel:
        (lock,) = (name for name in wheel.namelist() if name.endswith(f"/{_LOCK}"))
        shipped = _parsed(wheel.read(lock).decode())
    return ["numba", *(name for name in _read(paper / _LOCK) if name not in shipped)]


def upgrade(paper: Path) -> None:
    with _changing(paper) as copy:
        if not (copy / "pyproject.toml").exists():
            shutil.copyfile(_RELEASE / "pyproject.toml", copy / "pyproject.toml")
            shutil.copytree(_RELEASE / "workflow", copy / "workflow", ignore=shutil.ignore_patterns("*.pyc"))
            _uv(copy, "add", "--frozen", *_pinned_by_hand(paper))
        if not any(paper.glob("paper/*latexmkrc")):
            (copy / "paper").mkdir()
            shutil.copyfile(_RELEASE / "paper/latexmkrc", copy / "paper/latexmkrc")
        shutil.rmtree(copy / "vendor")
        write_wheel(copy / "vendor")
        shutil.copyfile(_RELEASE / "run", copy / "run")
        (copy / "run").chmod(0o755)
        _lock(copy, _read(paper / _LOCK, *(_RELEASE / name for name in reversed(_LOCKS))))
    print(
        "Upgraded vendor/, run and the locks. The release's CHANGELOG.md lists any step that is left to take."
    )
