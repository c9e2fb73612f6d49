"""The four verdicts, and how those of rows make up a statement's. Light enough for the Snakefile."""

from collections import Counter, defaultdict
from collections.abc import Iterable

VERDICTS = "reproduced", "differs", "inconclusive", "not applicable"
REPRODUCED, DIFFERS, INCONCLUSIVE, NOT_APPLICABLE = VERDICTS
# A hypothesis is a statement of our own, and is tallied apart from the original's.
SIMULATION, FORMULA, HYPOTHESIS = KINDS_OF_EVIDENCE = "simulation", "formula", "hypothesis"
OF_HYPOTHESES = {REPRODUCED: "supported", DIFFERS: "refuted"}
KINDS_OF_DIFFERENCE = "error", "code", "qualification", "reading", "unexplained"  # as the paper lists them


def combined(verdicts: Iterable[str]) -> str:
    """A whole is reproduced only if all of its parts are, and differs if any does."""
    return min(verdicts, key=[DIFFERS, NOT_APPLICABLE, INCONCLUSIVE, REPRODUCED].index)


def tally(rows: Iterable[tuple[str, str, str]]) -> dict[str, Counter[str]]:
    """Count statements by kind of evidence, from each row's evidence, statement and verdict."""
    statements = defaultdict(list)
    for evidence, statement, verdict in rows:
        statements[evidence, statement].append(verdict)
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in KINDS_OF_EVIDENCE}
    for (evidence, _), verdicts in statements.items():
        counts[evidence][combined(verdicts)] += 1
    return counts
