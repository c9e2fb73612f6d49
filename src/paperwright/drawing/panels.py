"""Curves with their errors, and heat maps."""

from typing import Any

import numpy as np
import pandas as pd

from paperwright.drawing.style import line_style


def groups(table: pd.DataFrame, by: str | list[str]) -> Any:
    """Return `table.groupby(by)`, with the groups in the order in which they first appear."""
    return table.groupby(by, sort=False)


def _limits(scale: str, mean: Any, error: Any) -> tuple[Any, Any]:
    """Two standard errors each way; on a logarithmic axis, those of the logarithm."""
    mean, margin = np.asarray(mean), 2 * np.asarray(error)
    if scale != "log":
        return mean - margin, mean + margin
    factor = np.exp(np.minimum(margin / np.abs(mean), 10))
    return mean / factor, mean * factor


def band(axes: Any, x: Any, mean: Any, error: Any, name: str, shade: Any = None) -> None:
    """Draw `mean` against `x` on `axes`, in a band of two standard errors (`error`) each way.

    The line has the style of the series `name`, unless `shade` gives a colour.
    """
    style = line_style(str(name)) if shade is None else {"color": shade}
    axes.plot(x, mean, **style, markevery=0.2)
    low, high = _limits(axes.get_yscale(), mean, error)
    axes.fill_between(x, low, high, color=style["color"], alpha=0.22, linewidth=0)


def points(axes: Any, x: Any, mean: Any, error: Any, name: str, x_error: Any = None, **options: Any) -> None:
    """Draw `mean` against `x` on `axes` as joined points, with bars of twice `error` each way.

    They have the style of the series `name`, and `options` go to `axes.plot`. Set the axes' scales first.
    """
    style = {"marker": "o"} | ({} if options.get("color") else line_style(str(name))) | options
    bars = {"color": style["color"], "linewidth": 0.7}
    axes.plot(x, mean, **style)
    axes.vlines(x, *_limits(axes.get_yscale(), mean, error), **bars)
    if x_error is not None:
        axes.hlines(mean, *_limits(axes.get_xscale(), x, x_error), **bars)


def heatmap(axes: Any, table: pd.DataFrame, x: str, y: str, value: str, label: str, **options: Any) -> Any:
    """Draw the column `value` of `table` over its columns `x` and `y`, and return the colour bar.

    `label` names the bar, and `options` go to `axes.pcolormesh`.
    """
    grid = table.pivot(index=y, columns=x, values=value)
    extend = options.pop("extend", "neither")
    mesh = axes.pcolormesh(grid.columns, grid.index, grid, rasterized=True, **options)
    axes.grid(False)
    return axes.figure.colorbar(mesh, ax=axes, label=label, extend=extend)


def contours(axes: Any, table: pd.DataFrame, x: str, y: str, value: str, levels: list[float]) -> None:
    """Draw labelled contours at `levels` of the column `value` of `table`, over its columns `x` and `y`."""
    grid = table.pivot(index=y, columns=x, values=value)
    lines = axes.contour(grid.columns, grid.index, grid, levels, colors="black", linewidths=0.5)
    axes.clabel(lines, fmt="%g", fontsize="small")
