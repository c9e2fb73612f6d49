"""A table as LaTeX: its numbers aligned on the decimal point, under headers that may be grouped."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from numbers import Real
from typing import Any

import pandas as pd

from paperwright.pipeline.files import UserError
from paperwright.report.escaping import to_latex
from paperwright.report.numbers import number, to_decimals
from paperwright.study.evidence import Table, Title
from paperwright.study.measurements import Measurement, exact


def parts_of(title: Title) -> tuple[str, str]:
    """A column's group, which may be empty, and its own title."""
    *group, own = [*filter(None, map(str, title if isinstance(title, tuple) else [title]))] or [""]
    return ", ".join(group), own


def _rows_of(name: str, frame: pd.DataFrame) -> list[dict[Title, Any]]:
    """The index comes first, unless it only counts the rows."""
    if frame.columns.has_duplicates:
        raise UserError(
            f"The table {name} has two columns named {frame.columns[frame.columns.duplicated()][0]!r}."
        )
    labels = frame.index.to_frame(index=False)
    titles = enumerate(frame.index.names)
    labels.columns = [" " * level if title is None else title for level, title in titles]
    if frame.index.names == [None] and pd.api.types.is_integer_dtype(frame.index):
        if not (isinstance(frame.index, pd.RangeIndex) or sorted(frame.index) == [*range(len(frame))]):
            raise UserError(
                f"The table {name} has an index of numbers with no name. "
                'To show it, use .rename_axis("its title"), and otherwise .reset_index(drop=True).'
            )
        return frame.to_dict("records")
    halves = zip(labels.to_dict("records"), frame.to_dict("records"), strict=True)
    return [first | rest for first, rest in halves]


def as_table(name: str, given: Any, lacks_measurements: bool = False) -> Table:
    """Turn what a table's function returns into a `Table` whose rows are a list, with no cell missing.

    A cell may be NaN only if the function asked for a measurement that this run did not make.
    """
    table = given if isinstance(given, Table) else Table(given)
    if isinstance(table.rows, pd.DataFrame | pd.Series):
        table = replace(table, rows=_rows_of(name, pd.DataFrame(table.rows)))
    for index, row in enumerate(table.rows, start=1):
        blank = {title for title in row if pd.api.types.is_scalar(row[title]) and pd.isna(row[title])}
        uneven = row.keys() ^ table.rows[0].keys()
        if odd := sorted(uneven if lacks_measurements else uneven | blank, key=str):
            lacking = index if odd[0] in table.rows[0] else 1
            raise UserError(
                f"The table {name} has no value for {odd[0]!r} in row {lacking}. "
                'To leave a cell empty, give it "".'
            )
    known = {each for row in table.rows[:1] for title in row for each in (title, *parts_of(title))}
    if table.rows and (unknown := [title for title in table.formats if title not in known]):
        raise UserError(f"The table {name} has a format for {unknown[0]!r}, but no such column.")
    return table


def measured(cell: Any) -> Measurement | None:
    """A plain number counts as an exact measurement, and anything else is text."""
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return exact(float(cell))
    return cell if isinstance(cell, Measurement) else None


def printed(table: Table, title: Title, cell: Any, paper: str) -> str:
    own = ",".join(table.formats.get(each, "") for each in (*parts_of(title), title))
    if (found := measured(cell)) is None:
        return to_latex(str(cell))
    if not isinstance(cell, Measurement) and math.isinf(cell):  # such as a condition's value
        return to_latex(to_decimals(cell, 0).replace("-", "\N{MINUS SIGN}"))
    return number(found, True, paper if isinstance(cell, Measurement) else "", own)


def _aligned(texts: Mapping[int, str]) -> dict[int, str]:
    """Pad each side of the decimal point to the widest in the column."""
    halves = {row: re.fullmatch(r"(\D*\d+(?:,\d{3})*|.*)(.*)", text, re.S) for row, text in texts.items()}
    sides = [[each[side] for each in halves.values() if each] for side in (1, 2)]
    left, right = (max(each, key=lambda text: len(re.sub(r"\\\w+|[$^{}]", "", text))) for each in sides)
    widest = rf"\atpoint{{{left}}}{{{right}}}"
    return {row: f"{widest}{{{each[1]}}}{{{each[2]}}}" for row, each in halves.items() if each}


def _header(titles: list[Title]) -> str:
    groups, owns = zip(*map(parts_of, titles), strict=True)
    cells, rules, first = [], "", 1
    for group, members in groupby(groups):
        width = len(list(members))
        cells.append(rf"\multicolumn{{{width}}}{{c}}{{{to_latex(group)}}}")
        rules += rf"\cmidrule(lr){{{first}-{first + width - 1}}}" * bool(group)
        first += width
    return rf"{' & '.join(cells)} \\{rules} " * any(groups) + " & ".join(map(to_latex, owns)) + r" \\"


def tabular(table: Table, paper: str = "", remarks: Mapping[tuple[int, Title], str] = {}) -> str:
    """`paper` holds the paper's options for numbers, and `remarks` follow the cells of a row and a title."""
    if not table.rows:  # a snapshot from before its section
        return r"\lacking{A table has no rows}"
    kinds, columns = "", []
    for title in table.rows[0]:
        cells = [row[title] for row in table.rows]
        texts = [
            printed(table, title, cell, paper) + remarks.get((row, title), "")
            for row, cell in enumerate(cells)
        ]
        numbers = {row: texts[row] for row, cell in enumerate(cells) if measured(cell)}
        kinds += "c" if numbers else "l"
        columns.append((dict(enumerate(texts)) | (numbers and _aligned(numbers))).values())
    # \relax keeps a cell that begins with [ or * from being read as part of the \\ before it.
    body = [re.sub(r"^(?=[\[*])", r"\\relax", " & ".join(row)) + r" \\" for row in zip(*columns, strict=True)]
    head = rf"\begin{{tabular}}{{{kinds}}}\toprule {_header([*table.rows[0]])}\midrule"
    return "\n".join([head, *body, r"\bottomrule\end{tabular}"])
