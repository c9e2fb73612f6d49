"""What the text of one cell looks like: a number, a date or a missing value."""

import re
import unicodedata

MISSING = frozenset({"", "na", "n/a", "n.a.", "<na>", "nan", "null", "none", "missing", "?", ".", "-", "--"})
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?]|#+)")

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    r"(?:\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}\.?"
    r"|(?:19|20)\d\d(?:[01]\d[0-3]\d|[-/][01]?\d|-?Q[1-4])"
    rf"|(?:\d{{1,2}}[-. ]+)?{_MONTH}[- ]\d{{1,4}}(?:,? \d{{4}})?"
    r")(?:[T ]\d{1,2}:\d\d.*)?",
    re.IGNORECASE,
)
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d{1,4})?(?: ?%)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}


def fold(text: str) -> str:
    """Remove differences of case and of Unicode normal form, such as a ligature or full-width letters."""
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", text).casefold())


def is_missing(cell: str) -> bool:
    """Tell whether the cell is empty or holds a usual marker of a missing value."""
    return cell.lower() in MISSING or SPREADSHEET_ERROR.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    """Tell whether the cell looks like a date. Dates are never parsed, so their order is irrelevant."""
    return _DATE.fullmatch(cell) is not None


def is_number(cell: str, marks: str = ".,") -> bool:
    """Tell whether the cell is a number under one of the given decimal marks."""
    cell = _with_sign(cell)
    return any(_NUMBER[mark].fullmatch(cell) for mark in marks)


def _with_sign(cell: str) -> str:
    """Turn the accounting form (1.5) into -1.5."""
    return f"-{cell[1:-1]}" if cell.startswith("(") and cell.endswith(")") else cell


def to_number(cell: str, mark: str) -> float:
    """Convert a cell for which ``is_number(cell, mark)`` holds; ``1.5%`` gives 0.015."""
    for separator in ("," if mark == "." else ".", " ", "'", "\u2019"):
        cell = cell.replace(separator, "")
    cell = _with_sign(cell).replace(",", ".")
    if not cell.endswith("%"):
        return float(cell)
    # Shifting the exponent, unlike dividing by 100, rounds only once.
    mantissa, _, exponent = cell[:-1].lower().partition("e")
    return float(f"{mantissa}e{int(exponent or 0) - 2}")


def counts_rows(cells: list[str]) -> bool:
    """Tell whether the cells are 0, 1, 2, ... or 1, 2, 3, ..., and too many to be a coincidence."""
    counts = (all(cell == str(number) for number, cell in enumerate(cells, start)) for start in (0, 1))
    return len(cells) > 2 and any(counts)


def are_identifiers(cells: list[str]) -> bool:
    """Tell whether the cells are distinct whole numbers, as row numbers are after sorting or filtering."""
    return all(cell.isdecimal() for cell in cells) and len(set(cells)) == len(cells)
