"""The layout that two figures share: meeting against mixing, along each grid of steps."""

from typing import Any

import numpy as np
import pandas as pd

from workflow.drawing.panels import groups, points
from workflow.drawing.published import PUBLISHED_LINE, RATIOS
from workflow.drawing.style import LABELS, legend, panels, plain_log_ticks

Point = tuple[float, float]
_AXES_SIZE = np.array([195, 175])  # roughly, in points
_ANGLES = np.radians(np.arange(15, 360, 30))  # none lies along an error bar
_OFFSETS = np.concatenate(
    [reach * np.column_stack([1.3 * np.cos(_ANGLES), np.sin(_ANGLES)]) for reach in (13, 22)]
)
_CLEARANCE = np.array([19, 10])  # a label's width and height, with a margin


def _label_points(axes: Any, positions: np.ndarray, labels: list[str], crossings: list[Point]) -> None:
    """Put each label at the nearest spot clear of the curves, the other labels, the frame and the guides."""
    low, high = np.log([axes.get_xlim(), axes.get_ylim()]).T
    corners = [np.exp(low), np.exp(high), *crossings]  # a line runs each way through these
    places, lines = ((np.log(each) - low) / (high - low) * _AXES_SIZE for each in (positions, corners))
    taken = [*places, *(places[1:] + places[:-1]) / 2]
    for label, position, place in zip(labels, positions, places, strict=True):
        spots = place + _OFFSETS
        from_others = (np.abs(spots[:, None] - taken) / _CLEARANCE).max(axis=2).min(axis=1)
        is_inside = ((spots > 0) & (spots < _AXES_SIZE)).all(axis=1)
        from_lines = is_inside * (2 * np.abs(spots[:, None] - lines) / _CLEARANCE).min(axis=(1, 2))
        # Leaders cannot cross while each label is closer to its own point than to any other.
        nearest = places[np.linalg.norm(spots[:, None] - places, axis=2).argmin(axis=1)]
        misleading = (nearest != place).any(axis=1)
        best = (np.minimum(1, np.minimum(from_others, from_lines)) - misleading / 2).argmax()
        taken.append(spots[best])
        leader = {"arrowstyle": "-", "linewidth": 0.3, "color": "0.4", "shrinkA": 0}
        style = {"ha": "center", "va": "center", "fontsize": 7, "arrowprops": leader}
        axes.annotate(label, position, _OFFSETS[best], textcoords="offset points", **style)


def _published_best(cells: pd.DataFrame, x: str, y: str) -> list[Point]:
    """Where the random walk's best values would lie, in iterations, given MALA's and the published ratios."""
    mala, rwm = (cells[cells["kernel"] == name] for name in ("mala", "rwm"))
    if mala.empty or rwm.empty:
        return []
    mixing, meeting = RATIOS[cells["preconditioner"].iloc[0]]
    walk_cost = 1 + rwm["acceptance"]  # against MALA's 2, in the original's cost model
    return [
        (2 * mixing * mala[x].min(), 2 * meeting * mala[y].min() / walk_cost[(walk_cost * rwm[y]).idxmin()])
    ]


def efficiency_panels(
    table: pd.DataFrame, x: str, y: str, xlabel: str, ylabel: str, published: bool = False
) -> Any:
    """One panel per preconditioner, each point marked with its acceptance rate."""
    figure, (row,) = panels(1, 2, height=3.3)
    for axes, (shape, cells) in zip(row, groups(table, "preconditioner"), strict=True):
        shown = cells[~cells["censored"] & (cells[x] > 0)]
        left_out = f" ({len(cells) - len(shown)} without an estimate)" if len(shown) < len(cells) else ""
        axes.set(title=LABELS[shape] + left_out, xlabel=xlabel, xscale="log", yscale="log")
        for kernel, path in groups(shown, "kernel"):
            points(axes, path[x], path[y], path[f"{y}_error"], kernel, path[f"{x}_error"])
        crossings = _published_best(shown, x, y) if published else []
        for across, up in crossings:
            axes.axvline(across, **PUBLISHED_LINE)
            axes.axhline(up, **PUBLISHED_LINE)
        if len(shown):
            axes.set_xlim(shown[x].min() / 1.8, shown[x].max() * 1.8)
            axes.set_ylim(shown[y].min() / 1.7, shown[y].max() * 1.5)
            rates = [f"{rate:.0%}" for rate in shown["acceptance"]]
            _label_points(axes, shown[[x, y]].to_numpy(), rates, crossings)
        plain_log_ticks(axes.xaxis)
        plain_log_ticks(axes.yaxis)
    row[0].set_ylabel(ylabel)
    legend(
        figure, table["kernel"], {"RWM's best, by the published ratios": PUBLISHED_LINE} if published else {}
    )
    return figure
