"""Write the definitions that macros.tex looks up."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from paperwright.pipeline.settings import flatten
from paperwright.report import ledger_text
from paperwright.report.claims import Judgement
from paperwright.report.escaping import escape
from paperwright.report.intervals import CONFIDENCE
from paperwright.report.numbers import number, significant
from paperwright.report.verdicts import VERDICTS
from paperwright.study.evidence import Definitions, Evidence
from paperwright.study.failures import failure_counts
from paperwright.study.measurements import Measurement

_NUMBERS = "value", "estimate", "found", "setting", "replicates", "failures"


def _setting(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_setting, value))
    if value in (math.inf, -math.inf):
        return r"$\infty$" if value > 0 else r"$-\infty$"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return escape(str(value))
    return significant(value, 6).replace("-", "$-$")


def _quoted(evidence: Evidence, found: Mapping[str, Measurement], with_error: bool) -> dict[str, str]:
    """Each in every format that the text uses. A missing value stops the build of any text that quotes it."""
    return {
        f"[{options}]{name}".removeprefix("[]"): number(each, with_error, evidence.numbers, options)
        if math.isfinite(each.value)
        else rf"\lacking{{The text quotes \detokenize{{{name}}}, whose value is {each.value}}}"
        for options in ["", *evidence.formats]
        for name, each in found.items()
    }


def _noting_exceptions(by_figure: dict[str, dict[str, str]]) -> dict[str, str]:
    """Each name's first text, and any other that a figure has, as in a snapshot refreshed in part."""
    figures: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for figure, texts in by_figure.items():
        for name, text in texts.items():
            figures[name][text].append(rf"\ref{{fig:{figure}}}")
    found = {}
    for name, (first, *others) in figures.items():
        notes = [f"{text} in Fig.~{', '.join(figures[name][text])}" for text in others]
        found[name] = f"{first} ({'; '.join(notes)})" if notes else first
    return found


def _settings(evidence: Evidence) -> dict[str, str]:
    by_figure = {
        figure: {key: _setting(value) for key, value in flatten(summary["settings"])}
        | {"seed": str(summary["seed"])}
        for figure, summary in evidence.summaries.items()
    }
    return {"seed": "none"} | _noting_exceptions(by_figure)


def _replicates(evidence: Evidence) -> dict[str, str]:
    by_figure = {
        figure: {name: significant(each["replicates"]) for name, each in summary["experiments"].items()}
        for figure, summary in evidence.summaries.items()
    }
    return _noting_exceptions(by_figure)


def _as_numbers(version: str) -> list[int]:
    return [int(each) for each in re.findall(r"\d+", version)]


def quantities(evidence: Evidence) -> Definitions:
    recorded = {name: each for name, each in evidence.experiments.items() if "failures" in each}
    return {
        "value": _quoted(evidence, evidence.measurements, False),
        "estimate": _quoted(evidence, evidence.measurements, True),
        "setting": _settings(evidence),
        "replicates": _replicates(evidence),
        "failures": {name: significant(len(each["failures"])) for name, each in recorded.items()},
    }


def definitions(ledger: dict[str, Any], evidence: Evidence, judgements: list[Judgement]) -> Definitions:
    summaries = evidence.summaries.values()
    machines = sorted({machine for each in evidence.experiments.values() for machine in each["machines"]})
    versions = sorted({each["library_version"] for each in summaries}, key=_as_numbers)
    found = _quoted(evidence, {each.id: each.measurement for each in judgements}, True)
    return (
        quantities(evidence)
        | {
            "verdict": {each.id: str(VERDICTS.index(each.verdict)) for each in judgements},
            "doubt": {name: rf"\{doubt}" for name, doubt in evidence.doubts.items()},
            "found": found | {each.id: each.found for each in judgements},
            "tally": ledger_text.tallies(judgements),
            "table": ledger_text.tables(ledger, judgements),
            "failed": {  # a text that quotes \failures{name} replaces only the first sentence
                name + "'s cells" * index: escape(text)
                for name, record in evidence.experiments.items()
                for index, text in enumerate(failure_counts(name, record))
            },
            "text": {
                "differences": ledger_text.differences(judgements),
                "readings": ledger_text.readings(judgements),
                "changes": ledger_text.changes(judgements),
                "open": ledger_text.left_open(judgements),
                "shortfalls": ledger_text.lower_counts(ledger, evidence),
                "gaps": "draft" if evidence.is_draft else "allowed" if evidence.may_be_partial else "refused",
                "machines": escape(". ".join(machines)),
                "version": escape("".join(versions[-1:])),
                "versions": escape(", ".join(versions)),
                "scale": escape(" and ".join(dict.fromkeys(each["scale"] for each in summaries))),
                "confidence": escape(f"{CONFIDENCE:.0%}"),
            },
        }
    )


def render(sections: Iterable[str], groups: Definitions) -> str:
    lines = [rf"\included{{{section}}}" for section in sections]
    lines += [rf"\reportfailures{{{name}}}" for name in groups["failed"]]
    for kind, texts in groups.items():
        for key, text in texts.items():
            needs_text = kind in _NUMBERS and re.search(r"[$,~]", text)  # inside a formula
            body = rf"\astext{{{text}}}" if needs_text else text
            lines.append(rf"\define{{{kind}}}{{{key}}}{{{body}}}")
    return "".join(f"{line}\n" for line in lines)
