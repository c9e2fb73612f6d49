"""An archive to deposit with a paper: its sources, summaries and PDF, from which that PDF can be rebuilt."""

import gzip
import io
import json
import os
import sys
import tarfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import yaml

from paperwright.paths import OURS, PACKAGES, ROOT
from paperwright.pipeline.checkout import (
    CHECKSUMS,
    DEPOSITED_STATE,
    build_files,
    checksum,
    git_state,
    tracked_files,
    untracked_files,
)
from paperwright.pipeline.data import files_named
from paperwright.pipeline.files import atomic, logged
from paperwright.report.citation import zenodo_metadata

# One for all, or Snakemake would take a summary to be older than its mark. It is the first day of 2000.
_TIMESTAMP = 946_684_800
_FOLDER = "project"  # into which the archive unpacks
_README = """# How to use this deposit

```sh
sha256sum --check {checksums}
{python} run snakemake --cores 8 {target} --configfile deposit/settings.yaml
```

The second command rebuilds `{paper}` from the stored summaries, with no simulation, and `deposit/paper.pdf`
is the one that was deposited. Another Python gets other versions of some packages, and so simulates again.
To simulate everything again with this one, run it with the target `all` and `--forceall`.
`deposit/metadata.json` describes the work, in the form that Zenodo takes.
"""


def _within_project(path: Path) -> str | None:
    """Its name there. A link that leads outside has none."""
    absolute = Path(os.path.abspath(path))  # noqa: PTH100  (links stay as they are)
    is_inside = absolute.is_relative_to(ROOT) and absolute.resolve().is_relative_to(ROOT.resolve())
    return absolute.relative_to(ROOT).as_posix() if is_inside else None


def deposited_files(needed: Iterable[Path], perhaps: Sequence[Path]) -> dict[str, Path]:
    """What git tracks and what the build read, by name. It prints what it adds, and what it leaves out."""
    tracked, read = {*tracked_files()}, {Path(each).resolve() for each in logged("Read")}
    used = [*needed, *(ROOT / name for name in build_files())]
    used += [each for each in perhaps if each.resolve() in read]
    installed = [] if PACKAGES.parent == ROOT else OURS.values()  # `run` brings those
    used = [each.absolute() for each in used if not any(map(each.is_relative_to, installed))]
    # A link counts as the file that it leads to. A hidden file, such as .env, may hold passwords.
    allowed = {ROOT.resolve() / name for name in tracked}
    named = (file for each in used for file in files_named(each))
    allowed |= {file.resolve() for file in named if not file.name.startswith(".")}

    files, outside, others = {}, set(), {*untracked_files(), *map(_within_project, perhaps)}
    for path in (file for each in [*used, *(ROOT / name for name in tracked)] for file in files_named(each)):
        if not (name := _within_project(path)):
            outside.add(os.path.relpath(path, ROOT))
        elif path.resolve() in allowed:
            files[name] = path
        else:
            others.add(name)
    lists = {
        "Deposited, since the build read them, though git does not track them": files.keys() - tracked,
        "Left out, since they are outside the project, or are links that lead there": outside,
        "Left out, since git does not track them": {*filter(None, others)} - files.keys() - outside,
    }
    for heading, names in lists.items():
        if names:
            print(f"Note: {heading}: {', '.join(sorted(names))}")
    return {name: files[name] for name in files if name != CHECKSUMS}


def pack(
    output: Path,
    files: dict[str, Path],
    papers: Sequence[Path],
    results: Iterable[Path],
    changes: dict[str, Any],
    target: str,
) -> None:
    """`changes` are the run's settings beyond the sections' files, and `target` rebuilds `papers`."""
    files = files | {path.as_posix(): path for path in results}
    files |= {f"deposit/{each.name}": each for each in papers}
    python = "python{}.{}".format(*sys.version_info)
    readme = _README.format(checksums=CHECKSUMS, target=target, paper=papers[0], python=python)
    texts = {
        "deposit/README.md": readme,
        "deposit/metadata.json": json.dumps(zenodo_metadata(), indent=1, ensure_ascii=False),
        "deposit/settings.yaml": yaml.safe_dump(changes, allow_unicode=True, sort_keys=False),
        DEPOSITED_STATE: json.dumps(git_state()),
    }
    contents = {name: path.read_bytes() for name, path in files.items()}
    contents |= {name: text.encode() for name, text in texts.items()}
    sums = (f"{checksum(contents[name])}  {name}\n" for name in sorted(contents))
    contents[CHECKSUMS] = "".join(sums).encode()
    with (
        atomic(output) as partial,
        partial.open("wb") as file,
        gzip.GzipFile("", "wb", fileobj=file, mtime=0) as packed,
        tarfile.open(fileobj=packed, mode="w") as archive,
    ):
        for name in sorted(contents):
            member = tarfile.TarInfo(f"{_FOLDER}/{name}")
            member.size, member.mtime = len(contents[name]), _TIMESTAMP
            member.mode = 0o755 if name in files and os.access(files[name], os.X_OK) else 0o644
            archive.addfile(member, io.BytesIO(contents[name]))
