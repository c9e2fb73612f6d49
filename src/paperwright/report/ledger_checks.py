"""Refuse a mistaken file of claims, before any job starts."""

import difflib
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from paperwright.pipeline.files import UserError
from paperwright.pipeline.schema import as_number
from paperwright.report.escaping import to_latex
from paperwright.report.verdicts import HYPOTHESIS, KINDS_OF_EVIDENCE, SIMULATION

_OF_COUNTS = "published_counts", "count_units", "largest_of"
PARTS = "bands", *_OF_COUNTS, "not_compared", "published_settings", "claims"
_TEXTS = "claim", "statement", "words", "explanation", "changed", "printed", "about"
_NUMBERS = "at_least", "at_most", "error"
_WHAT_IS_JUDGED = "evidence", "quantity", "over", "against", "experiment", "main"
_KEYS = *_TEXTS, *_NUMBERS, *_WHAT_IS_JUDGED, "rate", "band", "kind", "finding", "before"
_SHAPE = "under `claims` come headings, under each of those the claims' names, and under each name its keys"


def _refuse_unknown(place: str, given: Iterable[Any], known: Collection[str]) -> None:
    for name in (each for each in given if each not in known):
        close = difflib.get_close_matches(str(name), known, n=1)
        hint = f"did you mean {close[0]}?" if close else f"use {', '.join(known)}"
        raise UserError(f"{place}: {name!r} is unknown; {hint}")


def _mapping(file: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise UserError(f"{file}: {_SHAPE}; but there is {str(value)[:60]!r}")
    return value


def rows_of(file: str, content: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    _refuse_unknown(file, _mapping(file, content), [*PARTS, "unchecked"])
    for group in _mapping(file, content.get("claims", {})).values():
        yield from ((name, _mapping(file, row)) for name, row in _mapping(file, group).items())


def _check_row(place: str, row: dict[str, Any]) -> None:
    """Numbers that YAML left as text, such as 1e3, become numbers."""
    _refuse_unknown(place, [*row, *row.get("before", {})], _KEYS)
    _refuse_unknown(place, [row.get("evidence", SIMULATION)], KINDS_OF_EVIDENCE)
    if not all(str(row.get(key) or "").strip() for key in ("claim", "statement")):
        raise UserError(f"{place}: it needs a claim and a statement")
    for key in row.keys() & _TEXTS:
        if not isinstance(row[key], str):
            raise UserError(f"{place}: {key} must be text, so put it in quotes")
        try:
            to_latex(row[key])
        except UserError as error:
            raise UserError(f"{place}: {error}") from None
    for key in row.keys() & _NUMBERS:
        if (number := as_number(row[key])) is None:
            raise UserError(f"{place}: {key} must be a number, and not {row[key]!r}")
        row[key] = number if isinstance(row[key], str) else row[key]


def check_claims(files: dict[str, Any]) -> None:
    names: dict[str, str] = {}
    labels: dict[str, tuple[str, str]] = {}
    for file, content in files.items():
        for name, row in rows_of(file, content):
            _check_row(place := f"{file}, claim {name}", row)
            if name in names:
                raise UserError(f"{place}: {names[name]} has a claim of that name too")
            names[name], label, own = file, row["statement"].split()[0], (row["statement"], file)
            if row.get("evidence") == HYPOTHESIS and (first := labels.setdefault(label, own)) != own:
                raise UserError(f"{place}: {label} is already the hypothesis {first[0]!r} of {first[1]}")
