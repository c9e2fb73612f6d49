"""Write the definitions that paper/macros.tex looks up."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from workflow.report.claims import CONFIDENCE, DIFFERS, INCONCLUSIVE, VERDICTS, Judgement
from workflow.report.evidence import Evidence
from workflow.report.numbers import rounded, significant
from workflow.report.tables import Table
from workflow.sections.measurements import Measurement

_SYMBOLS = {"≥": r"\ge", "≤": r"\le", "≈": r"\approx", "±": r"\pm", "µ": r"\mu", "<": "<", ">": ">", "|": "|"}
_ESCAPES = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {character: f"${symbol}$" for character, symbol in _SYMBOLS.items()}
)


def escape(text: str) -> str:
    """Make any text safe to typeset; accents are dropped, and letters that the fonts may lack become '?'."""

    def safe(character: str) -> str:
        if character in _ESCAPES:
            return _ESCAPES[character]
        base = unicodedata.normalize("NFD", character)[0]
        return " " if base.isspace() else base if base.isascii() and base.isprintable() else "?"

    return "".join(map(safe, text))


def _number(measurement: Measurement, with_error: bool) -> str:
    return escape(rounded(measurement, with_error)).replace(" ", "~").replace("-", "$-$")


def _setting(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_setting, value))
    return significant(value, 3) if isinstance(value, int | float) else escape(str(value))


def _table(rows: Table) -> str:
    def line(cells: Any) -> str:
        return (
            " & ".join(
                _number(cell, True) if isinstance(cell, Measurement) else escape(cell) for cell in cells
            )
            + r" \\"
        )

    columns = "".join("r" if isinstance(cell, Measurement) else "l" for cell in rows[0].values())
    body = "\n".join(line(row.values()) for row in rows)
    head = rf"\begin{{tabular}}{{{columns}}}\toprule {line(rows[0])}\midrule"
    return "\n".join([head, body, r"\bottomrule\end{tabular}"])


def _claim_rows(judgements: list[Judgement]) -> Iterator[str]:
    for section, group in groupby(judgements, lambda each: each.section):
        yield rf"\claimsection{{{escape(section)}}}"
        for each in group:
            style = {DIFFERS: r"\bfseries ", INCONCLUSIVE: r"\itshape "}.get(each.verdict, "")
            published = escape(each.published) + (r"$^\dagger$" if each.is_our_reading else "")
            ours = _number(each.measurement, True).replace("~", " ")  # a long number may take two lines
            cells = escape(each.claim), published, ours, style + each.verdict
            yield " & ".join(cells) + r" \\"


def _differences(judgements: list[Judgement]) -> str:
    items = [
        rf"\item \emph{{{escape(each.claim)}}}: published {escape(each.published)}, "
        + f"here {_number(each.measurement, True)}. "
        + escape(each.explanation or "We have no explanation for this difference.")
        for each in judgements
        if each.verdict == DIFFERS
    ]
    return (
        "\n".join([r"\begin{itemize}", *items, r"\end{itemize}"])
        if items
        else "No claim differs in this run."
    )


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


def definitions(evidence: Evidence, judgements: list[Judgement], tables: dict[str, Table]) -> str:
    tally = Counter(each.verdict for each in judgements)
    machines = sorted({machine for each in evidence.experiments.values() for machine in each["machines"]})
    largest = max(evidence.settings["dimension_contraction.dimensions"])
    groups = {
        "value": {name: _number(each, False) for name, each in evidence.measurements.items()},
        "estimate": {name: _number(each, True) for name, each in evidence.measurements.items()},
        "setting": {key: _setting(value) for key, value in evidence.settings.items()}
        | {"dimension_contraction.dimensions.largest": _setting(largest)},
        "replicates": {name: f"{each['replicates']:,}" for name, each in evidence.experiments.items()},
        "verdict": {each.id: str(VERDICTS.index(each.verdict)) for each in judgements},
        "doubt": {name: rf"\{doubt}" for name, doubt in evidence.doubts.items()},
        "tally": {verdict: str(tally[verdict]) for verdict in VERDICTS} | {"all": str(len(judgements))},
        "table": {name: _table(rows) for name, rows in tables.items()}
        | {"claims": "\n".join(_claim_rows(judgements))},
        "text": {
            "differences": _differences(judgements),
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
