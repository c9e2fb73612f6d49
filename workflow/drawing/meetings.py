"""Panels of meeting times, and of the bounds that they give."""

from typing import Any

import pandas as pd

from workflow.drawing.panels import band, groups
from workflow.drawing.style import CENSORED, COLOURS, LABELS, MEAN, categories, short_number


def box(axes: Any, position: float, values: Any, colour: Any, width: float = 0.6) -> None:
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
        axes.plot(position, pairs["iterations"].mean(), **MEAN, zorder=3)
    else:
        cap, share = pairs["iterations"].max(), (~pairs["met"]).mean()
        axes.plot(position, cap, **CENSORED, zorder=3, markerfacecolor="black" if share > 0.5 else "white")


MEETING_KEY = {
    "Mean": MEAN,
    "Some pairs censored": CENSORED | {"markerfacecolor": "white"},
    "Most pairs censored": CENSORED,
}


def threshold_boxes(axes: Any, table: pd.DataFrame, name: str) -> None:
    for position, (_, pairs) in enumerate(groups(table, "threshold")):
        meeting_box(axes, position, pairs, COLOURS[name])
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
