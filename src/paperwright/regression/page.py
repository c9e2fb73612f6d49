"""What changed, as one self-contained HTML page and a summary in Markdown."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

from paperwright.pipeline.files import write_text
from paperwright.regression.compare import difference_image

_SHOWN = 3  # changes in a line on the console; the page has them all
_LISTED = 20  # the same in Markdown
_STYLE = """
body { font: 15px/1.4 system-ui, sans-serif; margin: 2em; }
.images { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1em; }
figure { margin: 0; } figcaption { font-weight: 600; } img { width: 100%; border: 1px solid #ccc; }
td, th { padding: 0.1em 1.5em 0.1em 0; text-align: left; }
"""
Rows = Sequence[Sequence[str]]  # the first is the header


@dataclass(frozen=True)
class Difference:
    """A figure or a table that changed. The images need not exist."""

    subject: str
    changes: list[str]
    old_image: Path
    new_image: Path

    def first(self, count: int) -> list[str]:
        return self.changes[:count] + [f"and {len(self.changes) - count} more"] * (len(self.changes) > count)

    def __str__(self) -> str:
        return f"changed: {self.subject} - {'; '.join(self.first(_SHOWN))}"


def _pictures(old: Path, new: Path) -> Iterator[tuple[str, bytes]]:
    yield from ((title, path.read_bytes()) for title, path in (("Old", old), ("New", new)) if path.exists())
    try:
        yield "Difference", difference_image(old, new)
    except OSError:  # a table, or a figure that is new, gone or unreadable
        return


def _items(lines: Sequence[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in lines) + "</ul>\n"


def _section(difference: Difference) -> str:
    pictures = "".join(
        f'<figure><figcaption>{title}</figcaption><img alt="{title}" '
        f'src="data:image/png;base64,{base64.b64encode(png).decode()}"></figure>'
        for title, png in _pictures(difference.old_image, difference.new_image)
    )
    heading = f"<h2>{escape(difference.subject)}</h2>"
    return f'{heading}\n<div class="images">{pictures}</div>\n{_items(difference.changes)}'


def _html(conclusion: str, differences: Sequence[Difference], notes: Sequence[str], table: Rows) -> str:
    head = f'<!doctype html><meta charset="utf-8"><title>Figure differences</title><style>{_STYLE}</style>'
    rows = "".join(
        "<tr>" + "".join(f"<{'td' if index else 'th'}>{escape(cell)}" for cell in row) + "\n"
        for index, row in enumerate(table)
    )
    top = f"<h1>Figure differences</h1>\n<p>{escape(conclusion)}</p>\n{_items(notes)}<table>{rows}</table>"
    return "\n".join([head, top, *map(_section, differences)])


def _markdown(conclusion: str, differences: Sequence[Difference], notes: Sequence[str], table: Rows) -> str:
    lines = [conclusion, "", *(f"- {note}" for note in notes)]
    if table:
        rows = [table[0], ["---"] * len(table[0]), *table[1:]]
        lines += ["", *(f"| {' | '.join(row)} |" for row in rows), ""]
    for each in differences:
        lines += [f"- changed: {each.subject}", *(f"  - {change}" for change in each.first(_LISTED))]
    return "".join(f"{line}\n" for line in lines)


def write_page(
    folder: Path,
    conclusion: str,
    differences: Sequence[Difference],
    notes: Sequence[str] = (),
    table: Rows = (),
) -> None:
    write_text(folder / "index.html", _html(conclusion, differences, notes, table))
    write_text(folder / "summary.md", _markdown(conclusion, differences, notes, table))
