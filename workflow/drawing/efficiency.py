"""The layout that two figures share: meeting against mixing, along each grid of steps."""

from typing import Any

import numpy as np
import pandas as pd

from paperwright import LABELS, groups, legend, panels, plain_log_ticks, points
from workflow.drawing.published import PUBLISHED_LINE, RATIOS

Point = tuple[float, float]


def _label_ends(axes: Any, path: pd.DataFrame, x: str, y: str) -> None:
    """Give the acceptance rates of the longest step and of the shortest."""
    for end, offset in (path["acceptance"].idxmin(), (-5, 0)), (path["acceptance"].idxmax(), (3, 5)):
        text, place = f"{path.loc[end, 'acceptance']:.0%}", path.loc[end, [x, y]]
        backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
        axes.annotate(text, place, offset, textcoords="offset points", ha="right", size="small", bbox=backing)


def _handicaps(axes: Any, cells: pd.DataFrame, x: str, y: str) -> None:
    """Arrows from MALA's best values to the random walk's."""
    (left, low), (right, high) = cells.groupby("kernel")[[x, y]].min().loc[["mala", "rwm"]].to_numpy()
    arrow = {"arrowstyle": "->", "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (right, low), (left, low), arrowprops=arrow)
    axes.annotate("", (right, high), (right, low), arrowprops=arrow)
    texts = {"textcoords": "offset points"}
    axes.annotate(rf"Mixing $\times${right / left:.1f}", (right, low), (0, -11), ha="right", **texts)
    axes.annotate(rf"Meeting $\times${high / low:.1f}", (right, np.sqrt(low * high)), (4, 0), **texts)


def _published_best(cells: pd.DataFrame, x: str, y: str) -> list[Point]:
    """Where the random walk's best values would lie, in iterations, given MALA's and the published ratios."""
    mala, rwm = (cells[cells["kernel"] == name] for name in ("mala", "rwm"))
    if mala.empty or rwm.empty:
        return []
    mixing, meeting = RATIOS[cells["preconditioner"].iloc[0]]
    walk_cost = 1 + rwm["acceptance"]  # against MALA's 2, in the original's cost model
    cheapest = (walk_cost * rwm[y]).idxmin()
    return [(2 * mixing * mala[x].min(), 2 * meeting * mala[y].min() / walk_cost[cheapest])]


def efficiency_panels(
    table: pd.DataFrame, x: str, y: str, xlabel: str, ylabel: str, published: bool = False
) -> Any:
    """One panel per preconditioner, with the published ratios or else with our own."""
    figure, (row,) = panels(1, 2, height=2.7)
    for axes, (shape, cells) in zip(row, groups(table, "preconditioner"), strict=True):
        shown = cells[~cells["censored"] & (cells[x] > 0)]
        left_out = f" ({len(cells) - len(shown)} without an estimate)" if len(shown) < len(cells) else ""
        axes.set(title=LABELS[shape] + left_out, xlabel=xlabel, xscale="log", yscale="log")
        for kernel, path in groups(shown, "kernel"):
            points(axes, path[x], path[y], path[f"{y}_error"], kernel, path[f"{x}_error"])
            _label_ends(axes, path, x, y)
        if not published and shown["kernel"].nunique() == 2:
            _handicaps(axes, shown, x, y)
        for across, up in _published_best(shown, x, y) if published else []:
            axes.axvline(across, **PUBLISHED_LINE)
            axes.axhline(up, **PUBLISHED_LINE)
        if len(shown):
            axes.set_xlim(shown[x].min() / 1.8, shown[x].max() * 1.8)
            axes.set_ylim(shown[y].min() / 1.7, shown[y].max() * 1.5)
        plain_log_ticks(axes.xaxis)
        plain_log_ticks(axes.yaxis)
    row[0].set_ylabel(ylabel)
    key = {"RWM's best, by the published ratios": PUBLISHED_LINE} if published else {}
    legend(figure, table["kernel"], key)
    return figure
