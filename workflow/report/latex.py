"""Write the definitions that paper/macros.tex looks up."""

from pathlib import Path
from typing import Any

from workflow.report import ledger_text
from workflow.report.claims import Judgement
from workflow.report.escaping import escape, number
from workflow.report.evidence import Evidence
from workflow.report.intervals import CONFIDENCE
from workflow.report.numbers import significant
from workflow.report.tables import CSV_ONLY, Table
from workflow.report.verdicts import VERDICTS
from workflow.sections.measurements import Measurement


def _setting(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_setting, value))
    return significant(value, 3) if isinstance(value, int | float) else escape(str(value))


def _table(rows: Table) -> str:
    def line(cells: Any) -> str:
        return (
            " & ".join(
                number(cell, True) if isinstance(cell, Measurement) else escape(cell) for cell in cells
            )
            + r" \\"
        )

    def shown(row: dict[str, Any]) -> dict[str, Any]:  # labels first, then the original's number, then ours
        titles = sorted(row, key=lambda title: (isinstance(row[title], Measurement), "Published" in title))
        return {title: row[title] for title in titles if title != CSV_ONLY}

    rows = [*map(shown, rows)]
    columns = "".join("r" if isinstance(cell, Measurement) else "l" for cell in rows[0].values())
    body = "\n".join(line(row.values()) for row in rows)
    head = rf"\begin{{tabular}}{{{columns}}}\toprule {line(rows[0])}\midrule"
    return "\n".join([head, body, r"\bottomrule\end{tabular}"])


def _data_names(settings: dict[str, Any]) -> dict[str, str]:
    series = "the series that the original analysed"
    if settings["svm.simulate"]:
        series = "a series freshly simulated from the model"
    elif settings["svm.observations"]:
        series = f"the series in {escape(Path(settings['svm.observations']).name)}"
    table = r"the Sonar data of \citet{gorman1988}"
    if settings["binreg.data"]:
        table = f"the data in {escape(Path(settings['binreg.data']).name)}"
    return {"series": series, "classification": table}


def definitions(
    ledger: dict[str, Any], evidence: Evidence, judgements: list[Judgement], tables: dict[str, Table]
) -> str:
    machines = sorted({machine for each in evidence.experiments.values() for machine in each["machines"]})
    largest = max(evidence.settings["dimension_contraction.dimensions"])
    groups = {
        "value": {name: number(each, False) for name, each in evidence.measurements.items()},
        "estimate": {name: number(each, True) for name, each in evidence.measurements.items()},
        "setting": {key: _setting(value) for key, value in evidence.settings.items()}
        | {"dimension_contraction.dimensions.largest": _setting(largest)},
        "replicates": {name: f"{each['replicates']:,}" for name, each in evidence.experiments.items()},
        "verdict": {each.id: str(VERDICTS.index(each.verdict)) for each in judgements},
        "doubt": {name: rf"\{doubt}" for name, doubt in evidence.doubts.items()},
        "found": {each.id: number(each.measurement, True) for each in judgements},
        "tally": ledger_text.tallies(judgements),
        "table": {name: _table(rows) for name, rows in tables.items()}
        | ledger_text.tables(ledger, judgements),
        "text": {
            "differences": ledger_text.differences(judgements),
            "open": ledger_text.left_open(judgements),
            "shortfalls": ledger_text.lower_counts(ledger, evidence),
            "gaps": "allowed" if evidence.may_be_partial else "refused",
            "machines": escape(". ".join(machines)),
            "versions": escape(", ".join(sorted(evidence.versions))),
            "scale": escape(" and ".join(evidence.scales)),
            "confidence": escape(f"{CONFIDENCE:.0%}"),
            **_data_names(evidence.settings),
        },
    }
    return "".join(
        f"\\define{{{kind}}}{{{key}}}{{{text}}}\n"
        for kind, group in groups.items()
        for key, text in group.items()
    )
