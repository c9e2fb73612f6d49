"""What a run says before and after its jobs, and its lock on the folder. Its logger shows the rest."""

import csv
import fcntl
import sys
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from logging import Logger
from pathlib import Path

from paperwright.pipeline.files import logged, remove_partial_files
from paperwright.pipeline.plan import Experiment
from paperwright.report.tex import NO_TEX, tex_engine
from paperwright.report.verdicts import HYPOTHESIS, INCONCLUSIVE, OF_HYPOTHESES, combined, tally

_LOCK = Path("results/.lock")
_MOST_NAMED = 3  # files of one folder, experiments with one reason, or reasons of one experiment
_MOST_REASONS = 8  # lines


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(5, 5 * round(seconds / 5))} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {name}" for name, count in counts.most_common())


def _verdict_lines(claims: Path) -> Iterator[str]:
    with claims.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    tallies = tally((row["evidence"], row["statement"], row["verdict"]) for row in rows)
    for evidence, counts in tallies.items():
        if counts and evidence == HYPOTHESIS:
            worded = Counter({OF_HYPOTHESES.get(each, each): count for each, count in counts.items()})
            yield f"Our own hypotheses: {_listed(worded)}"
        elif counts:
            yield f"Statements checked by {evidence}: {_listed(counts)}"
    statements = defaultdict(list)
    for row in (each for each in rows if "full_run_verdict" in each and each["evidence"] != HYPOTHESIS):
        statements[row["statement"]].append((row["verdict"], row["full_run_verdict"]))
    verdicts = (map(combined, zip(*pairs, strict=True)) for pairs in statements.values())
    if decided := Counter(full for ours, full in verdicts if ours == INCONCLUSIVE):
        yield f"Those that are inconclusive here are, in the committed run: {_listed(decided)}"


def _made_lines(made: Iterable[Path]) -> Iterator[str]:
    """Only what the user is likely to open: the last of these kinds that was made comes last."""
    groups = defaultdict(list)
    last = "paper.pdf", "arxiv.tar.gz", "deposit.tar.gz"
    for path in sorted(made, key=lambda path: (path.name in last, path)):
        is_document = len(path.parts) == 3 and path.parts[0] == "results"
        if path.suffix not in (".json", ".tex", ".txt") and path.name != "failures.csv":
            groups[path if is_document else path.parent].append(path)
    for folder, paths in groups.items():
        is_few = len(paths) <= _MOST_NAMED
        names = ", ".join(map(str, paths)) if is_few else f"{len(paths)} files in {folder}/"
        yield f"Made {names}"


def _some(names: list[str], separator: str) -> str:
    rest = [f"and {len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return separator.join(names[:_MOST_NAMED] + rest)


class Console:
    """It speaks through Snakemake's logger, which keeps its lines in order with the others."""

    def __init__(self, logger: Logger) -> None:
        self._logger = logger
        self._due: dict[str, tuple[str, float]] = {}
        self._reruns: dict[Path, tuple[Experiment, set[Path]]] = {}
        self._began = 0.0

    def say(self, text: str) -> None:
        self._logger.info(text)

    def expect(self, output: object, kind: str, seconds: float) -> None:
        """Note a result that is missing or out of date, and its rough cost."""
        self._due[str(output)] = kind, seconds

    def expect_rerun(self, experiment: Experiment, summary: Path) -> None:
        """Note an experiment that lacks shards, and a summary that may hold its earlier results."""
        if summary.exists():
            self._reruns.setdefault(experiment.folder, (experiment, set()))[1].add(summary)

    def _reason_lines(self) -> list[str]:
        if not self._reruns:
            return []
        from paperwright.planning.reasons import reasons

        names = defaultdict(list)
        for experiment, summaries in self._reruns.values():
            if found := reasons(experiment, sorted(summaries)):
                names[_some(found, "; ")].append(experiment.name)
        lines = [f"Rerunning {_some(each, ', ')}: {why}." for why, each in names.items()]
        others = sum(map(len, list(names.values())[_MOST_REASONS:]))
        return lines[:_MOST_REASONS] + [f"{others} more experiments rerun for other reasons."] * bool(others)

    def _forecast(self) -> str:
        kinds = Counter(kind for kind, _ in self._due.values())
        work = ", ".join(f"{kind} ({count})" for kind, count in kinds.items())
        cost = duration(sum(seconds for _, seconds in self._due.values()))
        total = f"Missing or out of date: {work}. That is about {cost} of one core's time."
        return "\n".join([*self._reason_lines(), total])

    def forecast_at_exit(self) -> None:
        """For a dry run, which has no start. The logger has closed by now."""
        if self._due:
            print(self._forecast(), file=sys.stderr)

    def start(self) -> None:
        # Snakemake's own lock outlives `kill -9`. The system drops this one when its process dies.
        _LOCK.parent.mkdir(exist_ok=True)
        self._lock = _LOCK.open("a")
        try:
            fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._due.clear()
            sys.exit("Another run is using this folder. Wait for it or stop it; there is no lock to clear.")
        except OSError:
            self.say("This file system has no locks, so start no other run in this folder.")
        _LOCK.touch()
        self._began = _LOCK.stat().st_mtime  # by the clock that dates the logs
        remove_partial_files()
        if self._due:
            costs = {path: cost for path, (_, cost) in self._due.items()}
            self._logger.info(self._forecast(), extra={"costs": costs})
            self._due.clear()
        if not tex_engine():
            self.say(NO_TEX)

    def succeed(self) -> None:
        made = [path for path in map(Path, logged("Made", self._began)) if path.exists()]
        made = [path for path in made if path.parts[1] == "snapshot"] or made  # the rest only led up to it
        judged = (path for path in made if path.name == "paper.pdf" or path.parts[2:] == ("claims.csv",))
        for folder in sorted({path.parent for path in judged}):
            for line in _verdict_lines(folder / "claims.csv") if folder.name != "check" else ():
                self.say(line)
            for path in folder.glob("agreement.txt"):
                if agreement := path.read_text(encoding="utf-8"):
                    self.say(textwrap.fill(agreement, 110))
        for line in dict.fromkeys(logged("Note:", self._began)):
            self.say(line)
        for line in _made_lines(path for path in made if path.parts[1] != "check"):
            self.say(line)

    def fail(self) -> None:
        remove_partial_files()
        self.say("The run FAILED or was stopped, so it is incomplete. The same command goes on from here.")
