# %% [markdown]
# # Couplings, thresholds and steps on logistic regression
#
# Figure 15 of the original. Meeting times by step and threshold. Triangles mark cells in which pairs
# reached the cap.

# %%
import numpy as np
from matplotlib import colors

from workflow.drawing.meetings import MEETING_KEY, meeting_box
from workflow.drawing.panels import groups
from workflow.drawing.style import COLOURS, LABELS, categories, legend, panels, short_number
from workflow.pipeline.draw import load_summary

summary = load_summary("binreg_ablation")

# %%
figure, grid = panels(2, 3, height=5, sharey="row", width_ratios=[3, 3, 4.4])
for row, (shape, by_shape) in zip(grid, groups(summary, "preconditioner"), strict=True):
    row[0].set(ylabel=f"Meeting time, {shape} $P$", yscale="log")
    for axes, (method, table) in zip(row, groups(by_shape, "method"), strict=True):
        kernel, coupling = method.split("_")
        thresholds = table["threshold"].unique()
        # Darker for larger thresholds; an infinite one is the reflection-maximal coupling.
        tints = np.linspace(0.25, 1, max(1, np.isfinite(thresholds).sum()))
        shades = iter(1 - np.outer(tints, 1 - np.array(colors.to_rgb(COLOURS[coupling]))))
        for index, (threshold, by_threshold) in enumerate(groups(table, "threshold")):
            colour = COLOURS["reflection"] if np.isinf(threshold) else next(shades)
            offset = 0.84 * ((index + 0.5) / thresholds.size - 0.5)
            for position, (_, pairs) in enumerate(groups(by_threshold, "step_size")):
                meeting_box(axes, position + offset, pairs, colour, 0.76 / thresholds.size)
            axes.plot([], [], "s", color=colour, markersize=5, label=short_number(threshold))
        unit = r"\delta / h^2" if (shape, coupling) == ("diagonal", "gcrefl") else r"\delta"
        title = f"{LABELS[kernel]} with {LABELS[coupling]}, by ${unit}$"
        compact = {
            "columnspacing": 0.5,
            "handletextpad": 0,
            "handlelength": 1.3,
            "borderaxespad": 0,
            "fontsize": 8,
        }
        axes.legend(
            title=title, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=thresholds.size, **compact
        )
        categories(axes, [f"{step:g}" for step in table["step_size"].unique()], "Step $h$")
        axes.tick_params(axis="x", labelsize=7)
legend(figure, [], MEETING_KEY)
