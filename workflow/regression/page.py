"""One self-contained HTML page of what changed."""

import base64
from collections.abc import Iterator, Mapping
from html import escape

from workflow.regression.compare import difference_image
from workflow.regression.references import images

_STYLE = """
body { font: 15px/1.4 system-ui, sans-serif; margin: 2em; }
.images { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1em; }
figure { margin: 0; } figcaption { font-weight: 600; } img { width: 100%; border: 1px solid #ccc; }
"""


def _pictures(subject: str) -> Iterator[tuple[str, bytes]]:
    old, new = images(subject)
    yield from ((title, path.read_bytes()) for title, path in (("Old", old), ("New", new)) if path.exists())
    try:
        yield "Difference", difference_image(old, new)
    except OSError:  # a table, or a figure that is new, gone or unreadable
        return


def _section(subject: str, changes: list[str]) -> str:
    pictures = "".join(
        f'<figure><figcaption>{title}</figcaption><img alt="{title}" '
        f'src="data:image/png;base64,{base64.b64encode(png).decode()}"></figure>'
        for title, png in _pictures(subject)
    )
    items = "".join(f"<li>{escape(change)}</li>" for change in changes)
    return f'<h2>{escape(subject)}</h2>\n<div class="images">{pictures}</div>\n<ul>{items}</ul>\n'


def render(changed: Mapping[str, list[str]], conclusion: str) -> str:
    head = f'<!doctype html><meta charset="utf-8"><title>Figure differences</title><style>{_STYLE}</style>'
    sections = "".join(_section(*item) for item in changed.items())
    return f"{head}\n<h1>Figure differences</h1>\n<p>{escape(conclusion)}</p>\n{sections}"
