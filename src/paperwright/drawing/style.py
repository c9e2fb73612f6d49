"""The look that all figures share: size, one colour per series, legends and ticks."""

import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib import pyplot, ticker
from matplotlib.lines import Line2D

from paperwright.paths import ROOT, SERIES
from paperwright.pipeline.settings import read_yaml

STYLE = Path(__file__).with_name("paper.mplstyle")
PAGE_WIDTH = 6.3  # inches, the paper's text width, so that text in figures keeps its size

# Okabe and Ito's colours, which stay distinct under colour blindness, and then some of Tol's.
_SPARE_COLOURS = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#000000", "#56B4E9", "#D55E00"
_FURTHER_COLOURS = "#999933", "#882255", "#332288", "#88CCEE", "#AA4499", "#44AA99", "#888888"
_MARKERS, _DASHES = "osD^vPX", ("-", "--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 2)))


class _Colours(dict[str, str]):
    def __missing__(self, name: str) -> str:
        """A new series' colour follows from its name, so that figures agree; the next one if it is taken."""
        first = zlib.crc32(name.encode()) % len(_SPARE_COLOURS)
        spare = _SPARE_COLOURS[first:] + _SPARE_COLOURS[:first] + _FURTHER_COLOURS
        self[name] = next((colour for colour in spare if colour not in self.values()), spare[0])
        return self[name]


class _Labels(dict[str, str]):
    def __missing__(self, name: str) -> str:
        return name[:1].upper() + name[1:].replace("_", " ")


_NAMED = read_yaml(ROOT / SERIES) if (ROOT / SERIES).exists() else {}
COLOURS = _Colours({name: each["colour"] for name, each in _NAMED.items() if "colour" in each})
LABELS = _Labels({name: each["label"] for name, each in _NAMED.items() if "label" in each})


def line_style(name: str) -> dict[str, Any]:
    """Return the options of `axes.plot` for the series `name`, as a dict.

    Unless config/series.yaml gives its colour, it also gets a marker and dashes of its own.
    """
    if "colour" in _NAMED.get(name, {}):
        return {"color": COLOURS[name]}
    index = (*_SPARE_COLOURS, *_FURTHER_COLOURS).index(COLOURS[name]) % len(_MARKERS)
    return {"color": COLOURS[name], "marker": _MARKERS[index], "linestyle": _DASHES[index]}


class _PlainNumbers(ticker.ScalarFormatter):
    """Only the common factor is a formula: parsing one for each tick takes a third of a figure's time."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).removeprefix(r"$\mathdefault{").removesuffix("}$")


def panels(rows: int, columns: int, height: float, width: float = 1.0, **options: Any) -> tuple[Any, Any]:
    """Return a matplotlib figure in the paper's style, and its axes in an array of `rows` by `columns`.

    `height` is in inches, and `width` is a share of the page. Further `options` go to `pyplot.subplots`.
    """
    pyplot.style.use(["default", STYLE])
    size = width * PAGE_WIDTH, height
    figure, grid = pyplot.subplots(rows, columns, figsize=size, squeeze=False, **options)
    for axis in (axis for axes in grid.flat for axis in (axes.xaxis, axes.yaxis)):
        if axis.get_scale() == "linear":
            axis.set_major_formatter(_PlainNumbers())
            axis.isDefault_majfmt = True  # so that categories and dates bring their own
    return figure, grid


def legend(figure: Any, names: Iterable[str], extra: dict[str, dict[str, Any]] | None = None) -> None:
    """Put a legend above `figure`, with an entry for each series in `names`.

    `extra` maps further labels to the options of their lines.
    """
    styles = {LABELS[name]: line_style(name) for name in dict.fromkeys(map(str, names))} | (extra or {})
    handles = [Line2D([], [], label=label, **style) for label, style in styles.items()]
    for rows in range(1, len(handles) + 1):  # as few as fit the figure's width
        drawn = figure.legend(handles=handles, loc="outside upper center", ncols=-(-len(handles) // rows))
        if rows == len(handles) or drawn.get_window_extent().width <= figure.bbox.width:
            return
        drawn.remove()


def categories(axes: Any, labels: Sequence[str], name: str) -> None:
    """Label the places 0, 1, 2 and so on of the horizontal axis with `labels`, and the axis with `name`."""
    axes.set(xticks=range(len(labels)), xticklabels=labels, xlim=(-0.6, len(labels) - 0.4), xlabel=name)
    axes.grid(False, axis="x")


def plain_log_ticks(axis: Any) -> None:
    """Label a logarithmic `axis`, such as `axes.xaxis`, with ordinary numbers. It should span few decades."""
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:,g}")
    axis.set_minor_formatter(ticker.NullFormatter())
