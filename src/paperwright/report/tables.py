"""The tables that belong to no section, and any table as plain columns."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from paperwright.report.claims import Judgement
from paperwright.report.tabular import parts_of
from paperwright.report.verdicts import DIFFERS
from paperwright.study.evidence import Evidence, Table, Title
from paperwright.study.failures import conditions
from paperwright.study.measurements import Measurement


def computation(evidence: Evidence, titles: Mapping[str, str]) -> Table:
    hours: dict[str, float] = defaultdict(float)
    for experiment in evidence.experiments.values():
        hours[experiment["section"]] += experiment["core_seconds"] / 3600
    rows = [*hours.items(), ("all", sum(hours.values()))]
    named = ((titles.get(name, name.capitalize()), value) for name, value in rows)
    return Table([{"Experiments": title, "Core-hours": round(value, 3)} for title, value in named])


def failures(evidence: Evidence) -> pd.DataFrame:
    rows = [
        [name, each["replicate"], " ".join(conditions(each)), each["error"]]
        for name, experiment in evidence.experiments.items()
        for each in experiment.get("failures", [])
    ]
    return pd.DataFrame(rows, columns=["experiment", "replicate", "cell", "error"])


def claims_frame(judgements: list[Judgement]) -> pd.DataFrame:
    columns = {
        "id": [each.id for each in judgements],
        "section": [each.section for each in judgements],
        "claim": [each.claim for each in judgements],
        "published": [each.published for each in judgements],
        "reproduced": [each.measurement.value for each in judgements],
        "standard_error": [each.measurement.standard_error for each in judgements],
        "verdict": [each.verdict for each in judgements],
        "evidence": [each.evidence for each in judgements],
        "statement": [each.statement for each in judgements],
        "band_lower": [each.band.lower for each in judgements],
        "band_upper": [each.band.upper for each in judgements],
        "kind": [each.kind for each in judgements],
    }
    return pd.DataFrame(columns)


def claim_details(judgements: list[Judgement]) -> pd.DataFrame:
    return claims_frame(judgements).assign(
        explanation=[each.explanation * (each.verdict == DIFFERS) for each in judgements],
        changed_after_the_run=[each.change for each in judgements],
        verdict_before_that=[each.earlier_verdict for each in judgements],
        worst_cell=[each.cell * (each.cells > 1) for each in judgements],
        replicates=[each.measurement.replicates for each in judgements],
        replicates_to_decide=[each.replicates_to_decide for each in judgements],
        core_hours_to_decide=[each.core_hours_to_decide for each in judgements],
    )


def csv_title(title: Title) -> str:
    return ": ".join(filter(None, parts_of(title)))


def _plain_cells(row: dict[Title, Any]) -> Iterator[tuple[str, Any]]:
    for title, cell in zip(map(csv_title, row), row.values(), strict=True):
        yield title, cell.value if isinstance(cell, Measurement) else cell
        if isinstance(cell, Measurement) and cell.replicates:
            yield f"{title}, standard error", cell.standard_error


def plain_frame(table: Table) -> pd.DataFrame:
    return pd.DataFrame(dict(_plain_cells(row)) for row in table.rows)
