# %% [markdown]
# # Contraction over the tuning grid
#
# Figure 12 of the original. Squared distance after a fixed number of iterations, by integration time and
# number of bounces or leapfrog steps.

# %%
import numpy as np
from matplotlib import colormaps

from paperwright import LABELS, categories, groups, legend, load_summary, panels
from workflow.drawing.meetings import box
from workflow.drawing.published import PUBLISHED, TUNINGS, mark_choice
from workflow.drawing.style import SQUARED_DISTANCE

summary = load_summary("hug_hmc_tuning")

# %%
counts = summary["steps"].unique()
shades = colormaps["Greys"](np.linspace(0.2, 0.75, counts.size))
widths = list(groups(summary, "method")["integration_time"].nunique())
figure, grid = panels(
    summary["checkpoint"].nunique(),
    len(widths),
    height=3.7,
    sharex="col",
    sharey=True,
    width_ratios=[7, 5, *widths[2:]],
)
for row, (checkpoint, by_checkpoint) in zip(grid, groups(summary, "checkpoint"), strict=True):
    for axes, (method, table) in zip(row, groups(by_checkpoint, "method"), strict=True):
        for position, (time, by_time) in enumerate(groups(table, "integration_time")):
            for index, (steps, cell) in enumerate(groups(by_time, "steps")):
                offset = 0.8 * ((index + 0.5) / counts.size - 0.5)
                box(axes, position + offset, cell["squared_distance"], shades[index], 0.7 / counts.size)
                if (time, steps) == TUNINGS.get(method):
                    mark_choice(axes, position + offset)
        categories(axes, [f"{time:g}" for time in table["integration_time"].unique()], "")
        axes.set(title=f"{LABELS[method]}, after {checkpoint:,} iterations", yscale="log")
figure.supxlabel("Integration time $T$")
figure.supylabel(SQUARED_DISTANCE)
keys = zip(counts, shades, strict=True)
boxes = {f"$B = {count}$": {"color": shade, "linewidth": 5} for count, shade in keys}
legend(figure, [], boxes | {"The original's choice": PUBLISHED})
