"""The job that turns summaries into claims.csv, the tables and the paper's generated definitions."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from workflow.paths import ROOT
from workflow.pipeline.files import read_json, write_text
from workflow.pipeline.settings import read_yaml
from workflow.report.claims import judge
from workflow.report.evidence import Evidence
from workflow.report.latex import definitions
from workflow.report.tables import result_tables
from workflow.report.verdicts import DIFFERS
from workflow.sections.measurements import Measurement


def _plain_cells(row: dict[str, str | Measurement]) -> Iterator[tuple[str, Any]]:
    for title, cell in row.items():
        yield title, cell.value if isinstance(cell, Measurement) else cell
        if isinstance(cell, Measurement) and cell.replicates:
            yield f"{title}, standard error", cell.standard_error


def tabulate(folder: str, summaries: list[str], audits: list[str], as_published: bool) -> None:
    """`as_published` judges every claim, even one whose settings were changed."""
    evidence, ledger = Evidence.gather(map(Path, summaries)), read_yaml(ROOT / "config/claims.yaml")
    evidence.may_be_partial = bool(audits)
    for audit in audits:
        evidence.doubts |= read_json(Path(audit))
    if as_published:
        ledger["published_settings"] = {}
    judgements = list(judge(ledger, evidence))
    tables = result_tables(evidence, {each.id: each.published for each in judgements})

    claims = pd.DataFrame(
        {
            "id": each.id,
            "section": each.section,
            "claim": each.claim,
            "published": each.published,
            "reproduced": each.measurement.value,
            "standard_error": each.measurement.standard_error,
            "verdict": each.verdict,
            "evidence": each.evidence,
            "statement": each.statement,
            "band_lower": each.band.lower,
            "band_upper": each.band.upper,
        }
        for each in judgements
    )
    frames = {
        "claims": claims,
        "tables/claims": claims.assign(
            explanation=[each.explanation * (each.verdict == DIFFERS) for each in judgements],
            worst_cell=[each.cell * (each.cells > 1) for each in judgements],
            replicates=[each.measurement.replicates for each in judgements],
            replicates_to_decide=[each.replicates_to_decide for each in judgements],
            core_hours_to_decide=[each.core_hours_to_decide for each in judgements],
        ),
        **{
            f"tables/{name}": pd.DataFrame(dict(_plain_cells(row)) for row in rows)
            for name, rows in tables.items()
        },
    }
    for name, frame in frames.items():
        write_text(
            Path(folder) / f"{name}.csv",
            frame.to_csv(index=False, float_format="%.8g", lineterminator="\n"),
        )
    write_text(Path(folder) / "generated.tex", definitions(ledger, evidence, judgements, tables))
