"""Panels of meeting times, and of the bounds that they give."""

from typing import Any

import pandas as pd

from paperwright import COLOURS, LABELS, band, categories, groups
from workflow.drawing.published import THRESHOLDS, mark_choice
from workflow.drawing.style import CENSORED, MEAN, short_number

_MARKS = {
    "Mean": MEAN,
    "Some pairs censored": CENSORED | {"markerfacecolor": "white"},
    "Most pairs censored": CENSORED,
}


def box(axes: Any, position: float, values: Any, colour: Any, width: float) -> None:
    line = {"linewidth": 0.6}
    axes.boxplot(
        [values],
        positions=[position],
        widths=width,
        manage_ticks=False,
        patch_artist=True,
        showcaps=False,
        boxprops={"facecolor": colour, **line},
        whiskerprops=line,
        medianprops={"color": "black", **line},
        flierprops={"marker": ".", "markersize": 1.5, "markeredgecolor": "0.4"},
    )


def meeting_box(axes: Any, position: float, pairs: pd.DataFrame, colour: Any, width: float = 0.6) -> None:
    """Meeting times. Censored pairs sit at their cap under a triangle, and leave the mean unknown."""
    box(axes, position, pairs["iterations"], colour, width)
    if pairs["met"].all():
        _mark(axes, position, pairs["iterations"].mean(), "Mean")
    else:
        mark_censored(axes, position, pairs)


def _mark(axes: Any, x: float, y: float, name: str) -> None:
    axes.plot(x, y, **_MARKS[name], zorder=3, gid=name)


def mark_censored(axes: Any, position: float, pairs: pd.DataFrame) -> None:
    extent = "Most" if (~pairs["met"]).mean() > 0.5 else "Some"
    _mark(axes, position, pairs["iterations"].max(), f"{extent} pairs censored")


def meeting_key(figure: Any) -> dict[str, dict[str, Any]]:
    """Legend entries for just the marks that were drawn."""
    drawn = {line.get_gid() for axes in figure.axes for line in axes.lines}
    return {name: style for name, style in _MARKS.items() if name in drawn}


def threshold_boxes(axes: Any, table: pd.DataFrame, name: str) -> None:
    for position, (threshold, pairs) in enumerate(groups(table, "threshold")):
        meeting_box(axes, position, pairs, COLOURS[name])
        if threshold == THRESHOLDS.get(name):
            mark_choice(axes, position)
    categories(axes, [short_number(value) for value in table["threshold"].unique()], r"Threshold $\delta$")
    axes.set_yscale("log")


def bound_panels(wasserstein: Any, total_variation: Any, table: pd.DataFrame) -> None:
    wasserstein.set_yscale("log")
    for method, curve in groups(table, "method"):
        if censored := int(curve["censored"].iloc[0]):
            note = f"{LABELS[method]}: infinite, as {censored} pairs did not meet"
            total_variation.plot([], [], color=COLOURS[method], label=note)
            total_variation.legend()
            continue
        positive = curve[curve["w2_bound"] > 0]
        band(wasserstein, positive["time"], positive["w2_bound"], positive["w2_standard_error"], method)
        band(total_variation, curve["time"], curve["tv_bound"], curve["tv_standard_error"], method)
    wasserstein.set(xlabel="Iteration $t$", ylabel=r"Bound on $\mathcal{W}_2^2(\pi_t, \pi)$")
    total_variation.set(xlabel="Iteration $t$", ylabel=r"Bound on $\mathrm{TV}(\pi_t, \pi)$", ylim=(0, None))
