"""The project as git sees it: its commit, and its files."""

import hashlib
import json
import shutil
import subprocess
from typing import Any

from paperwright.paths import ROOT
from paperwright.pipeline.files import UserError

# A deposit has no .git. These say which commit it came from, and whether it has been edited since.
DEPOSITED_STATE, CHECKSUMS = "deposit/commit.json", "SHA256SUMS"
_BUILD = (
    *("run", "pyproject.toml", "requirements*.lock", "vendor/*.whl", "profiles/default/*.yaml"),
    *("config/config.yaml", "config/claims.yaml", "config/claims/[!.]*.yaml", "config/settings/[!.]*.yaml"),
    *("workflow/sections/*/settings.py", "CITATION.cff"),
)
# A paper that is shared through git may track what a build adds to paper/, which names the commit.
_GENERATED = ":!paper/macros.tex", ":!paper/generated.tex", ":!paper/generated-figures"


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _checksums() -> list[list[str]]:
    return [line.split("  ", 1) for line in (ROOT / CHECKSUMS).read_text(encoding="utf-8").splitlines()]


def _is_edited() -> bool:
    """Results are left out, as a run remakes them."""
    sources = ((stated, ROOT / name) for stated, name in _checksums() if not name.startswith("results/"))
    return any(not path.exists() or checksum(path.read_bytes()) != stated for stated, path in sources)


def git_state() -> dict[str, Any] | None:
    """None for a project that has no commit, such as an installed package."""
    if (ROOT / ".git").exists() and shutil.which("git"):
        lines = _git("status", "--porcelain=v2", "--branch", "--", ".", *_GENERATED).splitlines()
        commit = [line.split()[-1] for line in lines if line.startswith("# branch.oid") and "(" not in line]
        is_dirty = any(not line.startswith("#") for line in lines)
        return {"commit": commit[0], "dirty": is_dirty} if commit else None
    if (ROOT / DEPOSITED_STATE).exists() and (ROOT / CHECKSUMS).exists():
        state = json.loads((ROOT / DEPOSITED_STATE).read_bytes())
        return state and state | {"dirty": state["dirty"] or _is_edited()}
    return None


def tracked_files() -> list[str]:
    """Those that git tracks; in an unpacked deposit, those that were deposited."""
    if (ROOT / ".git").exists() and shutil.which("git"):
        return sorted({*_git("ls-files", "-z", "--recurse-submodules").split("\0")} - {""})
    if (ROOT / CHECKSUMS).exists():
        return [name for _, name in _checksums()]
    raise UserError("A deposit holds the files that git tracks, so first run `git init` and `git add`.")


def untracked_files() -> list[str]:
    """But for those that .gitignore names."""
    listing = "ls-files", "-z", "--others", "--exclude-standard"
    return sorted({*_git(*listing).split("\0")} - {""}) if (ROOT / ".git").exists() else []


def build_files() -> list[str]:
    """Those that any build reads before its first job."""
    return sorted(path.relative_to(ROOT).as_posix() for pattern in _BUILD for path in ROOT.glob(pattern))
