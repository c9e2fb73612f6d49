"""Compare two sets of results: runs in this folder, or what is committed at a git ref."""

import math
import subprocess
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

from paperwright.paths import FROM_SNAPSHOT, REFERENCES, ROOT, SNAPSHOT, summary_path
from paperwright.pipeline.files import UserError, read_json
from paperwright.pipeline.settings import flatten
from paperwright.regression import compare
from paperwright.regression.page import Difference
from paperwright.report.agreement import share_replicates, standard_errors_apart
from paperwright.report.numbers import rounded
from paperwright.study.evidence import Evidence

_COMMITTED = str(REFERENCES.relative_to(ROOT)), f"results/{SNAPSHOT}", f"figures/{SNAPSHOT}"


@dataclass(frozen=True)
class Results:
    """The folders that hold one set."""

    summaries: Path
    images: Path
    tables: Path

    @classmethod
    def of_run(cls, run: str, base: Path = Path()) -> "Results":
        return cls(base / summary_path(run, "").parent, base / "figures" / run, base / "results" / run)

    @classmethod
    def of_references(cls, base: Path) -> "Results":
        folder = base / _COMMITTED[0]
        return cls(folder / "figures", folder / "figures", folder)

    def evidence(self) -> Evidence:
        return Evidence.gather(sorted(self.summaries.glob("*.parquet")))

    def figures(self) -> set[str]:
        return {path.stem for path in self.summaries.glob("*.parquet")}

    def table_files(self) -> set[str]:
        paths = [*self.tables.glob("claims.csv"), *self.tables.glob("tables/*.csv")]
        return {path.relative_to(self.tables).as_posix() for path in paths}


def runs() -> list[str]:
    found = {path.parts[1] for path in Path("results").glob("*/summaries/*.parquet")}
    return sorted(found | {path.name for path in Path("figures").glob(FROM_SNAPSHOT)})


def latest_like_snapshot() -> str:
    """The run at the snapshot's scale, if it has been built since the snapshot was; or else the snapshot."""
    snapshot = Results.of_run(SNAPSHOT)
    scales = {each["scale"] for each in snapshot.evidence().summaries.values()}
    whole = [run for run in sorted(scales) if Results.of_run(run).figures() >= snapshot.figures()]

    def built(run: str) -> float:
        return max((path.stat().st_mtime for path in Results.of_run(run).summaries.glob("*")), default=0)

    return max([SNAPSHOT, *whole], key=built)


def _git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], capture_output=True, check=True).stdout


def edited_sources(old: str, new: str | None) -> list[str]:
    """The files that could move a result, and that differ between two refs, or from the working tree's."""
    others = [f":!{each}" for each in ("paper", "docs", "tests", "results", "figures", "*.md")]
    names = _git("diff", "--name-only", "-z", "--end-of-options", old, *filter(None, [new]), "--", *others)
    return names.decode(errors="replace").split("\0")[:-1]


def check_out(ref: str, folder: Path, *further: str) -> Path:
    """Unpack the references and the snapshot that are committed at `ref`, and any `further` folders."""
    try:
        listing = _git("ls-tree", "--name-only", "--end-of-options", ref, *_COMMITTED, *further)
        paths = listing.decode().split()
        archive = _git("archive", ref, *paths) if paths else b""
    except (OSError, subprocess.CalledProcessError):
        known = ", ".join(runs()) or "none"
        raise UserError(f"{ref!r} is neither a git ref nor a run; the runs here are: {known}") from None
    if archive:
        with tarfile.open(fileobj=BytesIO(archive)) as file:
            file.extractall(folder, filter="data")
    return folder


def commit_with_results(ref: str) -> str:
    try:
        commit = _git("rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}").decode().strip()
    except (OSError, subprocess.CalledProcessError):
        raise UserError(f"{ref!r} is no git ref of this paper.") from None
    if not _git("ls-tree", commit, f"results/{SNAPSHOT}/summaries"):
        raise UserError(
            f"{ref} has no stored results. To make them, and to compare with those, run:\n"
            f"    git worktree add -b stored-{commit[:8]} ../stored {commit[:12]}\n"
            "    (cd ../stored && ./run snakemake --cores 8 snapshot && git add -A && git commit -m Run)\n"
            f"    ./run coupled-mcmc diff stored-{commit[:8]}"
        )
    return commit


def _one_sided(old: Path, new: Path) -> list[str]:
    side = "old" if old.exists() else "new"
    return [] if old.exists() and new.exists() else [f"only the {side} side has it"]


def not_built(old: Results, new: Results) -> set[str]:
    """The figures and tables that only one of two runs has made."""
    return (old.figures() ^ new.figures()) | (old.table_files() ^ new.table_files())


def differences(old: Results, new: Results, prefix: str = "") -> Iterator[Difference]:
    before, after = old.evidence().summaries, new.evidence().summaries
    for name in {**before, **after}:
        tables = old.summaries / f"{name}.parquet", new.summaries / f"{name}.parquet"
        images = old.images / f"{name}.png", new.images / f"{name}.png"
        if not (changes := _one_sided(*tables)):
            settings = (dict(flatten(each[name]["settings"])) for each in (before, after))
            changes += compare.value_changes("the setting", *settings)
            changes += compare.image_changes(*images) if all(each.exists() for each in images) else []
            changes += compare.summary_changes(*tables)
        if changes:
            yield Difference(prefix + name, changes, *images)

    no_image = old.images / "none"
    for file in sorted(old.table_files() | new.table_files()):
        paths = old.tables / file, new.tables / file
        if changes := _one_sided(*paths) or compare.csv_changes(*paths):
            yield Difference(prefix + file, changes, no_image, no_image)
    for file, find in ("generated.tex", compare.definition_changes), ("settings.json", _setting_changes):
        paths = old.tables / file, new.tables / file
        if prefix and all(path.exists() for path in paths) and (changes := find(*paths)):
            yield Difference(prefix + file, changes, no_image, no_image)


def _setting_changes(old: Path, new: Path) -> list[str]:
    return list(compare.value_changes("in", *(dict(flatten(read_json(path))) for path in (old, new))))


def movements(old: Results, new: Results, prefix: str = "") -> Iterator[tuple[float, list[str]]]:
    """Each measurement that moved: by how many standard errors, and its row for a table."""
    before, after = old.evidence(), new.evidence()
    for figure in (name for name in after.summaries if name in before.summaries):
        shared = share_replicates(before.summaries[figure], after.summaries[figure])
        for name in (each for each in after.summaries[figure]["measurements"] if each in before.measurements):
            apart = standard_errors_apart(after[name], before[name], shared)
            if apart != 0 and not (math.isnan(before[name].value) and math.isnan(after[name].value)):
                without_error = "unknown" if math.isnan(apart) else "it is exact"
                size = f"{apart:+.1f}" if math.isfinite(apart) else without_error
                row = [name, prefix + figure, rounded(before[name], True), rounded(after[name], True), size]
                yield 0 if math.isnan(apart) else abs(apart), row
