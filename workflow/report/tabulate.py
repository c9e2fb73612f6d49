"""The job that turns summaries into claims.csv, the tables and the paper's generated definitions."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from workflow.experiments.summaries.measurements import Measurement
from workflow.paths import CHECK
from workflow.pipeline.settings import ROOT, read_yaml
from workflow.pipeline.storage import atomic
from workflow.report.claims import DIFFERS, judge
from workflow.report.evidence import Evidence
from workflow.report.latex import definitions
from workflow.report.tables import result_tables


def _plain_cells(row: dict[str, str | Measurement]) -> Iterator[tuple[str, Any]]:
    for title, cell in row.items():
        yield title, cell.value if isinstance(cell, Measurement) else cell
        if isinstance(cell, Measurement) and cell.replicates:
            yield f"{title}, standard error", cell.standard_error


def _write(path: Path, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("summaries", type=Path, nargs="+")
    options = parser.parse_args()
    evidence = Evidence.gather(options.summaries)
    ledger = read_yaml(ROOT / "config/claims.yaml")
    if options.folder.name == CHECK:  # or most claims would be not applicable, and their rules never run
        ledger["published_settings"] = {}
    judgements, tables = list(judge(ledger, evidence)), result_tables(evidence)

    claims = pd.DataFrame(
        {
            "id": each.id,
            "section": each.section,
            "claim": each.claim,
            "published": each.published,
            "reproduced": each.measurement.value,
            "standard_error": each.measurement.standard_error,
            "verdict": each.verdict,
        }
        for each in judgements
    )
    frames = {
        "claims": claims,
        "tables/claims": claims.assign(
            explanation=[each.explanation * (each.verdict == DIFFERS) for each in judgements]
        ),
        **{
            f"tables/{name}": pd.DataFrame(dict(_plain_cells(row)) for row in rows)
            for name, rows in tables.items()
        },
    }
    for name, frame in frames.items():
        _write(
            options.folder / f"{name}.csv",
            frame.to_csv(index=False, float_format="%.8g", lineterminator="\n"),
        )
    _write(options.folder / "generated.tex", definitions(evidence, judgements, tables))


if __name__ == "__main__":
    main()
