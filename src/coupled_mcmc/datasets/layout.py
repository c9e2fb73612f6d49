"""Tell the title, the header and the data of a file apart."""

import re
import warnings
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from os import PathLike
from pathlib import Path

from coupled_mcmc.datasets.cells import are_identifiers, is_date, is_missing, is_number
from coupled_mcmc.datasets.columns import Column
from coupled_mcmc.datasets.text import SAMPLE_ROWS, Row, read_rows

# Digits without letters, a decimal number with a suffix or after one word, or infinity.
_DAMAGED_NUMBER = re.compile(r"\W*\d[\W\d]*|\W*\d*[.,]\d.*|\S+ -?\d+[.,]\d+|[-+]?inf(inity)?", re.IGNORECASE)


def read_table(file: str | PathLike[str], *, allow_one_column: bool) -> list[Column]:
    """Read a file into columns of text, all of one length."""
    path = Path(file).expanduser()
    rows, separator = read_rows(path, allow_one_column=allow_one_column)
    # A lone "" is how pandas writes a missing value in one column; ",,," is a spreadsheet's empty row.
    if any(len(row.cells) > 1 for row in rows[-SAMPLE_ROWS:]):
        rows = [row for row in rows if any(row.cells)]
    start = _first_data_row(path, rows)
    body = [row for row in rows[start:] if not row.is_comment]
    if not body:
        raise ValueError(f"{path}: the file has a header but no data")
    width = max(1, Counter(row.filled for row in body).most_common(1)[0][0])
    names = _header(path, rows[start - 1], body, width) if start else []
    headings = [row for row in rows[:start] if not row.is_comment]
    if not names and headings and headings[-1].filled == width:  # A comment may follow the header.
        names = headings[-1].cells[:width]
    width = len(names) or width
    for row in body:
        if len(row.cells) < width or row.filled > width:
            raise ValueError(
                f"{path}, line {row.line}, column {min(row.filled, width)}: "
                f"expected {width} values, found {row.filled}"
            )
    lines = [row.line for row in body]
    if not start and body[0].cells == [str(position) for position in range(width)]:
        warnings.warn(
            f"{path}, line {lines[0]}, column 0: read as data, but pandas writes the same line as a header "
            "for unnamed columns; add a header of words to settle it",
            stacklevel=3,
        )
    if width == 1:
        _warn_of_gaps(path, lines)
    return [
        Column(path, separator, bool(names), lines, position, name, [row.cells[position] for row in body])
        for position, name in enumerate(names or [""] * width)
    ]


def _first_data_row(path: Path, rows: list[Row]) -> int:
    numeric = _columns_of(is_number, rows[:SAMPLE_ROWS])
    if not numeric:
        raise ValueError(f"{path}: found no numbers in columns separated by commas, semicolons or tabs")
    dated = _columns_of(is_date, rows[-3:])
    for index, row in enumerate(rows):
        if not row.is_comment and _holds_values(row, numeric, dated):
            if _is_numbered_header(row, rows[index + 1 : index + 4]):
                return index + 1
            return _include_rows_with_gaps(rows, index, numeric | dated)
    return len(rows)


def _columns_of(kind: Callable[[str], bool], rows: list[Row]) -> set[int]:
    """Find the positions where cells of this kind are over half as common as in the best column."""
    counts = Counter(position for row in rows for position, cell in enumerate(row.cells) if kind(cell))
    best = max(counts.values(), default=0)
    return {position for position, count in counts.items() if 2 * count > best}


def _holds_values(row: Row, numeric: set[int], dated: set[int]) -> bool:
    dates = [cell for position, cell in enumerate(row.cells) if position in dated]
    if any(map(is_date, dates)):
        return True
    if any(cell.isalpha() and not is_missing(cell) for cell in dates):
        return False  # This is a header such as "date,7203".
    cells = [cell for at, cell in enumerate(row.cells) if at in numeric and cell and not is_date(cell)]
    # A damaged first value must be reported, and not taken for a header.
    if any(is_number(cell) or _DAMAGED_NUMBER.fullmatch(cell) for cell in cells):
        return True
    # A lone "NA" is a missing value, but "Na" beside other names is sodium.
    return 2 * sum(map(is_missing, cells)) > len(numeric)


def _include_rows_with_gaps(rows: list[Row], start: int, valued: set[int]) -> int:
    """Move the start of the data up over rows that lack their numbers and dates, but are no heading."""
    width = len(rows[start].cells)
    above = [(index, row) for index, row in enumerate(rows[:start]) if not row.is_comment]
    headers = [index for index, row in above if len(row.cells) == width and valued <= row.words.keys()]
    labels = {label for row in rows[start:] for label in enumerate(row.cells) if label[0] not in valued}
    for index, row in reversed(above):
        own_labels = {label for label in row.words.items() if label[0] not in valued}
        labels_recur = bool(own_labels) and own_labels <= labels
        is_below_header = bool(headers) and index > headers[0]
        if valued.isdisjoint(row.words):
            is_data = is_below_header or labels_recur or width == 1
        else:
            # Words such as "unknown" may stand for numbers, but "y" may name a column of y and n.
            is_data = is_below_header and labels_recur and "y" not in row.cells
        if not is_data or len(row.cells) != width:
            break
        start = index
    return start


def _is_numbered_header(row: Row, below: list[Row]) -> bool:
    """Recognise the 0, 1, 2, ... that pandas writes above unnamed columns."""
    numbers = [cell for cell in row.cells if is_number(cell)]
    if not numbers or numbers != [str(position) for position in range(len(numbers))]:
        return False
    if not row.cells[0]:
        return bool(below) and all(other.cells[0] for other in below)
    fractions = any(is_number(cell) and re.search("[.,]", cell) for other in below for cell in other.cells)
    return len(numbers) >= (3 if fractions else 5)


def _header(path: Path, row: Row, body: list[Row], width: int) -> list[str]:
    """Return the names in the row above the data, or none if it is a title."""
    names = row.cells[: row.filled]
    if row.cells[0] == "#" and len(names) > width:
        names = names[1:]
    elif row.is_comment:
        names[0] = names[0].removeprefix("# ")  # numpy.savetxt writes its header as a comment.
    if width <= len(names) <= max(len(other.cells) for other in body):
        return names
    # R's write.table gives its row names no header cell.
    first = [other.cells[0] for other in body]
    are_quoted = body[0].starts_quoted and not is_number(first[0])
    if len(names) == width - 1 and (are_quoted or (are_identifiers(first) and not is_date(first[0]))):
        return ["", *names]
    if len(names) <= 1 or row.is_comment:
        return []
    raise ValueError(
        f"{path}, line {row.line}, column {min(len(names), width)}: the header has {len(names)} names but "
        f"line {body[0].line} has {width} values; with decimal commas, separate the columns by semicolons"
    )


def _warn_of_gaps(path: Path, lines: list[int]) -> None:
    """In one column, a spreadsheet saves an empty cell as a blank line."""
    steps = [after - before for before, after in pairwise(lines)]
    spacing = min(steps) if len(steps) > 1 else 1  # A double-spaced file has no gaps.
    if gaps := [before + 1 for before, after in pairwise(lines) if after - before > spacing]:
        warnings.warn(
            f"{path}, line {gaps[0]}, column 0: skipped a line without a value ({len(gaps)} in all); "
            "if it is a missing value, the series is too short",
            stacklevel=4,
        )
