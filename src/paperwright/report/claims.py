"""Give each row of the ledger a verdict; docs/claims.md states the rule."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fnmatch import filter as matching
from typing import Any

from paperwright.pipeline.files import UserError
from paperwright.pipeline.settings import flatten
from paperwright.report.bands import Band, published_band
from paperwright.report.escaping import MATHEMATICS
from paperwright.report.intervals import replicates_to_decide, verdict
from paperwright.report.numbers import number, rounded
from paperwright.report.verdicts import (
    DIFFERS,
    HYPOTHESIS,
    KINDS_OF_DIFFERENCE,
    NOT_APPLICABLE,
    SIMULATION,
    combined,
)
from paperwright.study.evidence import Evidence
from paperwright.study.measurements import Measurement, exact

_SHARED_WITH_BEFORE = "claim", "statement", "evidence", "words"


@dataclass(frozen=True)
class Judgement:
    id: str
    section: str
    claim: str
    statement: str  # it begins with the section of the original
    evidence: str
    published: str
    band: Band
    measurement: Measurement  # of the worst cell
    cell: str
    cells: int
    verdict: str
    replicates_to_decide: float
    core_hours_to_decide: float  # NaN unless the row names its experiment
    explanation: str
    main: str | None  # the experiment behind a main finding
    kind: str = ""  # of its difference from the original, if it has one
    finding: str = ""  # the statement under which that difference is listed
    change: str = ""  # why the row was changed after its run
    earlier_verdict: str = ""  # by the row as it was before that
    found: str = ""  # the measurement, as LaTeX
    remark: str = ""  # LaTeX that follows the verdict, in a comparison with an earlier version
    owner: str = ""  # the section whose file holds the row
    full_run_verdict: str = ""  # the snapshot's, in a run that is compared with it


def _cells(name: str, claim: Mapping[str, Any], evidence: Evidence) -> dict[str, Measurement]:
    """The row's quantities. A pattern that matches nothing stays, as a missing measurement."""
    given = claim.get("quantity", name)
    patterns = [given] if isinstance(given, str) else given
    names = [each for pattern in patterns for each in matching(evidence.measurements, pattern) or [pattern]]
    found = {each: evidence[each] for each in names if each != claim.get("over")}  # no ratio to itself
    found = found or {names[0]: Measurement(math.nan, math.nan)}
    if over := claim.get("over"):
        below = evidence[over] if isinstance(over, str) else exact(over)
        if "against" in claim:
            below = below / (evidence[claim["against"][1]] / evidence[claim["against"][0]])
        found = {each: value / below for each, value in found.items()}
    return found


def _judge_cells(cells: dict[str, Measurement], band: Band) -> tuple[str, str, float]:
    """The verdict, the cell that lies worst among those that set it, and the replicates to decide."""
    if band.lower <= 0 and math.isfinite(band.lower):  # a logarithm could never come near such a band's zero
        cells = {
            name: replace(each, interval="plain") if each.interval == "log" else each
            for name, each in cells.items()
        }
    verdicts = {name: verdict(each, band, len(cells)) for name, each in cells.items()}
    outcome = combined(verdicts.values())
    excess = {name: max(band.lower - each.value, each.value - band.upper) for name, each in cells.items()}
    deciding = [name for name in cells if outcome != DIFFERS or verdicts[name] == DIFFERS]
    worst = max(deciding, key=excess.__getitem__)
    needed = {name: replicates_to_decide(each, band, len(cells)) for name, each in cells.items()}
    outside = [needed[name] for name in cells if excess[name] > 0]
    return outcome, worst, min(outside) if outside else max(needed.values())


def _core_hours(replicates: float, found: Measurement, experiment: Mapping[str, Any] | None) -> float:
    """The cost of that many, at the experiment's measured rate."""
    if not (experiment and found.replicates):
        return math.nan
    pairs_each = max(1, found.replicates // experiment["replicates"])  # a share may count several
    return replicates / pairs_each * experiment["core_seconds"] / experiment["replicates"] / 3600


def _kind(name: str, claim: Mapping[str, Any], outcome: str) -> str:
    if (kind := claim.get("kind", KINDS_OF_DIFFERENCE[-1])) not in KINDS_OF_DIFFERENCE:
        raise UserError(f"claim {name} has the kind {kind!r}; the kinds are {', '.join(KINDS_OF_DIFFERENCE)}")
    return kind if outcome == DIFFERS and claim.get("evidence") != HYPOTHESIS else ""


def _judge_row(
    section: str, name: str, claim: Mapping[str, Any], ledger: dict[str, Any], evidence: Evidence
) -> Judgement:
    settings = dict(flatten(ledger["published_settings"]))

    def as_published(name: str) -> bool:
        used = evidence.settings_behind.get(name)  # a changed grid can remove a measurement altogether
        return used is not None and all(settings.get(key, value) == value for key, value in used.items())

    def with_numbers(text: str) -> str:
        pattern = rf"{MATHEMATICS.pattern}|\{{(.+?)\}}"  # a formula's braces are its own
        return re.sub(pattern, lambda found: found[1] or rounded(evidence[found[2]]), text)

    cells = _cells(name, claim, evidence)
    is_share = all(each.interval == "binomial" for each in cells.values())
    published, band = published_band(name, claim, ledger["bands"], is_share)
    outcome, worst, needed = _judge_cells(cells, band)
    others = [each for each in (claim.get("over"), *claim.get("against", ())) if isinstance(each, str)]
    outcome = outcome if all(map(as_published, [*cells, *others])) else NOT_APPLICABLE
    experiment = evidence.experiments.get(claim.get("experiment", claim.get("main")))
    return Judgement(
        id=name,
        section=section,
        claim=claim["claim"],
        statement=claim["statement"],
        evidence=claim.get("evidence", SIMULATION),
        published=published,
        band=band,
        measurement=cells[worst],
        cell=worst,
        cells=len(cells),
        verdict=outcome,
        replicates_to_decide=needed,
        core_hours_to_decide=_core_hours(needed, cells[worst], experiment),
        explanation=with_numbers(claim.get("explanation", "")),
        main=claim.get("main"),
        kind=_kind(name, claim, outcome),
        finding=claim.get("finding", claim["statement"]),
        change=with_numbers(claim.get("changed", "")),
        found=number(cells[worst], True, evidence.numbers),
        owner=claim.get("owner", ""),
    )


def judge(ledger: dict[str, Any], evidence: Evidence) -> Iterator[Judgement]:
    for section, claims in ledger["claims"].items():
        for name, claim in claims.items():
            row = _judge_row(section, name, claim, ledger, evidence)
            if "before" in claim:
                earlier = {key: claim[key] for key in _SHARED_WITH_BEFORE if key in claim} | claim["before"]
                before = _judge_row(section, name, earlier, ledger, evidence)
                row = replace(row, earlier_verdict=before.verdict)
            yield row
