"""Traces of one chain or one pair. Each function returns the matplotlib figure."""

from collections.abc import Sequence
from typing import Any

from coupled_mcmc.checks import Floats
from coupled_mcmc.plots.axes import new_axes


def plot_sample(draws: Floats, names: Sequence[str] | None, axes: Any) -> Any:
    axes = axes or new_axes()
    lines = axes.plot(draws[:, :5], linewidth=0.6)
    if names:
        # Named afterwards: before matplotlib 3.10, a legend drops a label that begins with an underscore.
        legend = axes.legend(lines, [""] * len(lines), loc="upper right")
        for text, name in zip(legend.get_texts(), names, strict=False):
            text.set(text=name, parse_math=False)
    axes.set(xlabel="Draw", ylabel="First coordinates")
    return axes.figure


def plot_pair(times: Any, squared_distance: Floats, axes: Any) -> Any:
    axes = axes or new_axes()
    axes.plot(times, squared_distance)
    scale = "log" if squared_distance[0] > 0 else "linear"
    axes.set(xlabel="Iteration", ylabel="Squared distance", yscale=scale)
    return axes.figure
