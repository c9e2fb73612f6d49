"""Mark each number, table cell and verdict that has moved since a git ref's snapshot, with its old value."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from paperwright.paths import SNAPSHOT
from paperwright.regression.runs import Results
from paperwright.report import latex, ledger_text
from paperwright.report.agreement import share_replicates, standard_errors_apart
from paperwright.report.claims import Judgement
from paperwright.report.escaping import escape
from paperwright.report.numbers import number
from paperwright.report.tables import csv_title
from paperwright.report.tabular import measured, printed, tabular
from paperwright.study.evidence import Definitions, Evidence, Table, Title
from paperwright.study.measurements import Measurement

_MOST_LISTED = 40


def _star(new: Measurement, old: Measurement, shared: bool = False) -> str:
    return r"$^\star$" * (abs(standard_errors_apart(new, old, shared)) > 2)


def _shortened(text: str) -> float | str:
    return text if math.isnan(value := pd.to_numeric(text, errors="coerce")) else float(value)


def _with_occurrences(labels: list[tuple[str, ...]]) -> Iterator[tuple[Any, int]]:
    """Rows with equal labels are matched in their order."""
    seen: Counter[Any] = Counter()
    for each in labels:
        seen[each] += 1
        yield each, seen[each]


class Revision:
    """`base` holds the ref's files, and `evidence` is the present run's."""

    def __init__(self, base: Path, evidence: Evidence) -> None:
        self._stored, self._new = Results.of_run(SNAPSHOT, base), evidence
        self._old = replace(self._stored.evidence(), numbers=evidence.numbers, formats=evidence.formats)
        self._claims = {row["id"]: row for row in self._rows("claims.csv")}
        self._remarks: list[str] = []  # for the last page, as text

    def _rows(self, file: str) -> list[dict[str, str]]:
        path = self._stored.tables / file
        has_rows = path.exists() and path.read_bytes().strip()
        return pd.read_csv(path, dtype=str, keep_default_na=False).to_dict("records") if has_rows else []

    def _earlier(self, new: Measurement, value: str, error: str | None) -> Measurement:
        """A stored table has values and errors, and the rest is taken to be as it is now."""
        return replace(new, value=float(value or "nan"), standard_error=float(error or new.standard_error))

    def judgement(self, row: Judgement) -> Judgement:
        if not (old := self._claims.get(row.id)):
            return replace(row, remark=r"\was{absent}")
        before = self._earlier(row.measurement, old["reproduced"], old["standard_error"])
        if (text := number(before, True, self._new.numbers)) != row.found:
            row = replace(row, found=rf"\moved{{{text}}}{{{row.found}}}{{{_star(row.measurement, before)}}}")
        if old["verdict"] != row.verdict:
            then, now = (ledger_text.worded(row, each) for each in (old["verdict"], row.verdict))
            self._remarks.append(f"The verdict on {row.id} was {then}, and is now {now}.")
            row = replace(row, remark=rf"\was{{{then}}}")
        return row

    def _cell(self, table: Table, title: Title, cell: Any, old: Mapping[str, str]) -> str:
        if (text := old.get(csv_title(title))) is None:
            return r"\was{absent}"
        if not (new := measured(cell)) or math.isnan(pd.to_numeric(text or "0", errors="coerce")):
            return rf"\was{{{escape(text)}}}" * (text != str(cell))
        before = self._earlier(new, text, old.get(f"{csv_title(title)}, standard error"))
        old_cell = before if isinstance(cell, Measurement) else before.value
        then = printed(table, title, old_cell, self._new.numbers)
        star = _star(new, before) * isinstance(cell, Measurement)  # a plain number has no error to judge by
        return rf"\was{{{then}{star}}}" * (then != printed(table, title, cell, self._new.numbers))

    def cells(self, name: str, table: Table) -> dict[tuple[int, Title], str]:
        """A row is known by its first columns, as far as they are needed to tell the rows apart."""
        old, titles = self._rows(f"tables/{name}.csv"), [*table.rows[0]] if table.rows else []
        labels: list[Title] = []
        for title in titles:
            if isinstance(table.rows[0][title], Measurement):
                break
            labels.append(title)
            if len({tuple(str(row[each]) for each in labels) for row in table.rows}) == len(table.rows):
                break

        def label(cells: Iterator[Any]) -> tuple[str, ...]:  # 10 may have been stored as 10.0
            return tuple(
                f"{cell:.8g}" if isinstance(cell, float) else str(cell).removesuffix(".0") for cell in cells
            )

        then = [label(row.get(csv_title(each)) for each in labels) for row in old]
        now = [label(row[each] for each in labels) for row in table.rows]
        earlier, found = dict(zip(_with_occurrences(then), old, strict=True)), {}
        for index, (key, row) in enumerate(zip(_with_occurrences(now), table.rows, strict=True)):
            if (before := earlier.pop(key, None)) is None:
                found[index, titles[0]] = r"\was{absent}"
            else:
                found |= {(index, title): self._cell(table, title, row[title], before) for title in titles}
        gone = [title for row in old[:1] for title in row if title not in map(csv_title, titles)]
        lost = [f"its column {title}" for title in gone if not title.endswith(", standard error")]
        lost += [f"its row for {', '.join(key)}" for key, _ in earlier]
        self._remarks += [f"The table {name} has lost {each}." for each in lost if name != "computation"]
        return found

    def _movements(self) -> Iterator[tuple[str, float]]:
        """Each measurement that moved, and by how many standard errors."""
        for figure, summary in self._new.summaries.items():
            shared = figure in self._old.summaries and share_replicates(self._old.summaries[figure], summary)
            for name in summary["measurements"].keys() & self._old.measurements.keys():
                new, old = self._new[name], self._old[name]
                if (apart := standard_errors_apart(new, old, shared)) and f"{new.value}" != f"{old.value}":
                    yield name, abs(apart)

    def _conclusion(self, moved: dict[str, float]) -> list[str]:
        beyond = sorted((name for name in moved if moved[name] > 2), key=lambda name: (-moved[name], name))
        sides = self._old.summaries.values(), self._new.summaries.values()
        scales = [" and ".join(dict.fromkeys(each["scale"] for each in side)) for side in sides]
        lines = [
            f"{len(moved)} measurements moved, {len(beyond)} of them by more than their Monte Carlo error."
        ]
        if scales[0] != scales[1]:
            lines.append(f"The old run had the scale {scales[0]}, and this one has {scales[1]}.")
        for name in beyond[:_MOST_LISTED]:
            size = f"{moved[name]:.1f} standard errors" if math.isfinite(moved[name]) else "it is exact"
            old, now = self._old[name].value, self._new[name].value
            lines.append(f"{name} went from {old:.4g} to {now:.4g} ({size}).")
        return [*lines, *self._remarks]

    def definitions(self, new: Definitions, judgements: list[Judgement]) -> Definitions:
        """Those that only the ref has are kept, for the text that was deleted."""
        kept = [(each, self._claims[each.id]) for each in judgements if each.id in self._claims]
        then = [replace(each, verdict=old["verdict"], kind=old.get("kind", "")) for each, old in kept]
        moved, marked = dict(self._movements()), {kind: dict(texts) for kind, texts in new.items()}
        for kind, texts in (latex.quantities(self._old) | {"tally": ledger_text.tallies(then)}).items():
            for name, text in texts.items():
                if marked[kind].setdefault(name, text) != text:
                    is_far = kind in ("value", "estimate") and moved.get(name.rpartition("]")[2], 0) > 2
                    star = r"$^\star$" if is_far else ""
                    text = "unknown" if r"\lacking" in text else text
                    marked[kind][name] = rf"\moved{{{text}}}{{{new[kind][name]}}}{{{star}}}"
        for name in {each.stem for each in self._stored.tables.glob("tables/*.csv")} - marked["table"].keys():
            stored = self._rows(f"tables/{name}.csv")
            rows = [{title: _shortened(text) for title, text in row.items()} for row in stored]
            marked["table"][name] = tabular(Table(rows))
        marked["remark"] = {each.id: each.remark for each in judgements if each.remark}
        lines = self._conclusion(moved)
        print(*(f"Note: {line}" for line in lines[:6]), sep="\n")
        marked["text"] |= {"gaps": "allowed", "revision": "".join(rf"\item {escape(line)}" for line in lines)}
        return marked
