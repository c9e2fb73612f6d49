"""The ledger as the paper shows it: its tables, its tally, its differences and its open rows."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from paperwright.report.claims import Judgement
from paperwright.report.escaping import to_latex
from paperwright.report.numbers import significant
from paperwright.report.shortfalls import shortfalls
from paperwright.report.verdicts import (
    DIFFERS,
    HYPOTHESIS,
    INCONCLUSIVE,
    KINDS_OF_DIFFERENCE,
    NOT_APPLICABLE,
    OF_HYPOTHESES,
    REPRODUCED,
    VERDICTS,
    tally,
)
from paperwright.study.evidence import Evidence

_MOST_LISTED = 12
_TITLES = (
    "Errata",
    "A fault in the authors' code",
    "Qualifications",
    "Our own strict readings",
    "Differences without a cause",
)
_HEADINGS = dict(zip(KINDS_OF_DIFFERENCE, _TITLES, strict=True))
_READING = "reading"  # no fault of the original, so these are listed apart


def _listed(items: list[str], if_none: str) -> str:
    return "\n".join([r"\begin{itemize}", *items, r"\end{itemize}"]) if items else if_none


def _label(row: Judgement) -> str:
    return to_latex(row.statement.split()[0])


def _band(each: Judgement) -> str:
    return to_latex(str(each.band)).replace(" -", " $-$").replace("-0", "$-$0")


def worded(row: Judgement, verdict: str) -> str:
    return OF_HYPOTHESES.get(verdict, verdict) if row.evidence == HYPOTHESIS else verdict


def _row(each: Judgement) -> str:
    style = {DIFFERS: r"\bfseries ", INCONCLUSIVE: r"\itshape "}.get(each.verdict, "")
    marks = r"$^\ast$" * (each.cells > 1) + r"$^\dagger$" * (each.evidence == "formula")
    ours = each.found.replace("~", " ")  # a long number may take two lines
    verdict = style + worded(each, each.verdict) + each.remark
    if each.verdict == INCONCLUSIVE and (full := each.full_run_verdict):
        verdict += rf"\newline\upshape\scriptsize full: {worded(each, full)}"
    cells = to_latex(each.claim), to_latex(each.published), _band(each), ours + marks, verdict
    return " & ".join([_label(each), *cells]) + r" \\"


def _all_rows(judgements: list[Judgement]) -> Iterator[str]:
    for section, group in groupby(judgements, lambda each: each.section):
        yield rf"\claimsection{{{to_latex(section)}}}"
        yield from map(_row, group)


def _of_the_original(judgements: list[Judgement]) -> list[Judgement]:
    return [each for each in judgements if each.evidence != HYPOTHESIS]


def _differing(judgements: list[Judgement]) -> dict[str, list[list[Judgement]]]:
    """By kind, the differing rows of each finding. Its first such row gives the kind."""
    statements = defaultdict(list)
    for each in (each for each in judgements if each.kind):
        statements[each.finding].append(each)
    return {kind: [rows for rows in statements.values() if rows[0].kind == kind] for kind in _HEADINGS}


def _findings(judgements: list[Judgement]) -> Iterator[str]:
    """The main findings, and then one row for each difference but our strict readings."""
    groups = {"Main findings": [each for each in judgements if each.main and not each.kind]}
    for kind, statements in _differing(judgements).items():
        groups[_HEADINGS[kind]] = [rows[0] for rows in statements if kind != _READING]
    for heading, rows in groups.items():
        yield from [rf"\claimsection{{{heading}}}", *map(_row, rows)] if rows else []


def _change(row: Judgement) -> str:
    verdicts = worded(row, row.earlier_verdict or "no row"), worded(row, row.verdict)
    return " & ".join([_label(row), to_latex(row.claim), to_latex(row.change), *verdicts]) + r" \\"


def _by_owner(judgements: list[Judgement]) -> dict[str, list[Judgement]]:
    """The rows of each section's own table: its hypotheses, or all its claims if it has none."""
    owned = defaultdict(list)
    for each in judgements:
        owned[each.owner].append(each)
    return {
        owner: [each for each in rows if each.evidence == HYPOTHESIS] or rows for owner, rows in owned.items()
    }


def tables(ledger: dict[str, Any], judgements: list[Judgement]) -> dict[str, str]:
    return {
        "claims": "\n".join(_all_rows(_of_the_original(judgements))),
        "hypotheses": "\n".join(_all_rows([each for each in judgements if each.evidence == HYPOTHESIS])),
        "findings": "\n".join(_findings(judgements)),
        "changes": "\n".join(_change(each) for each in judgements if each.change),
        "unchecked": "\n".join(" & ".join(map(to_latex, row)) + r" \\" for row in ledger["unchecked"]),
    } | {f"claims.{owner}": "\n".join(_all_rows(rows)) for owner, rows in _by_owner(judgements).items()}


def tallies(judgements: list[Judgement]) -> dict[str, str]:
    """Of the whole paper; and of the hypotheses of each section, after its name and a dot."""
    return _tallies(judgements) | {
        f"{owner}.{name}": text
        for owner, rows in _by_owner(judgements).items()
        for name, text in _tallies(rows).items()
        if name.startswith(HYPOTHESIS) and rows[0].evidence == HYPOTHESIS
    }


def _tallies(judgements: list[Judgement]) -> dict[str, str]:
    found = {"rows": str(len(_of_the_original(judgements)))}
    found |= {kind: str(len(statements)) for kind, statements in _differing(judgements).items()}
    for kind, counts in tally((each.evidence, each.statement, each.verdict) for each in judgements).items():
        words = {
            REPRODUCED: "reproduced",
            DIFFERS: "differing",
            INCONCLUSIVE: "left open",
            NOT_APPLICABLE: "not judged",
        } | (OF_HYPOTHESES if kind == HYPOTHESIS else {})
        parts = [f"{counts[verdict]} {words[verdict]}" for verdict in VERDICTS if counts[verdict]]
        *first, last = parts or ["none"]
        found[kind] = str(counts.total())
        found[f"{kind} verdicts"] = " and ".join(filter(None, [", ".join(first), last]))
    return found


def _item(row: Judgement, text: str) -> str:
    return rf"\item \emph{{{to_latex(row.claim)}}} (\S\,{_label(row)}). {text}"


def _against_band(row: Judgement) -> str:
    return f"We find {row.found}, and read the original's {to_latex(row.published)} as {_band(row)}."


def _difference(rows: list[Judgement]) -> str:
    """Quoted words make no sense alone, so their explanation comes first."""
    explanation = " ".join(each.explanation for each in rows).strip()
    reason = to_latex(explanation or "We have no explanation for this.")
    if rows[0].published.startswith("“"):
        return _item(rows[0], f"{reason} {_against_band(rows[0])}")
    published = ", ".join(dict.fromkeys(to_latex(each.published) for each in rows))
    ours = ", ".join(each.found for each in rows)
    return _item(rows[0], f"The original prints {published}, and we find {ours}. {reason}")


def differences(judgements: list[Judgement]) -> str:
    parts = [
        rf"\paragraph{{{_HEADINGS[kind]}.}}" + _listed(list(map(_difference, statements)), "")
        for kind, statements in _differing(judgements).items()
        if statements and kind != _READING
    ]
    return "\n".join(parts) or "No claim differs in this run."


def readings(judgements: list[Judgement]) -> str:
    return _listed(list(map(_difference, _differing(judgements)[_READING])), "None differs in this run.")


def changes(judgements: list[Judgement]) -> str:
    items = [_item(each, to_latex(each.change)) for each in judgements if each.change]
    return _listed(items, "No row was changed after its run.")


def _cost_of_deciding(row: Judgement) -> str:
    if not math.isfinite(row.replicates_to_decide):
        return "No count of these runs is sure to decide it."
    hours = row.core_hours_to_decide
    cost = f", or {significant(hours, 2)} core-hours" if math.isfinite(hours) else ""
    count = float(f"{row.replicates_to_decide:.2g}")
    return f"Deciding it would take about {significant(count)} replicates{cost}."


def left_open(judgements: list[Judgement]) -> str:
    """The inconclusive rows, but for those of a statement that another row has shown to differ."""
    settled = {each.statement for each in judgements if each.verdict == DIFFERS}
    rows = [each for each in _of_the_original(judgements) if each.verdict == INCONCLUSIVE]
    rows = [each for each in rows if each.statement not in settled]
    if len(rows) > _MOST_LISTED:
        return rf"This run leaves {len(rows)} rows open, so see \texttt{{tables/claims.csv}} for those costs."
    items = [_item(each, f"{_against_band(each)} {_cost_of_deciding(each)}") for each in rows]
    return _listed(items, "No statement is left open in this run.")


def lower_counts(ledger: dict[str, Any], evidence: Evidence) -> str:
    by_figure = groupby(shortfalls(ledger, evidence), lambda each: each[0])
    parts = [
        rf"{', '.join(text for _, text in group)} (Fig.~\ref{{fig:{figure}}})" for figure, group in by_figure
    ]
    if not parts:
        enough = "Every experiment has at least as many replicates and iterations as the original reports."
        return enough if ledger["published_counts"] else ""
    return f"These experiments are smaller than the original's: {'; '.join(parts)}."
