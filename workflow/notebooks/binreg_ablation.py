# %% [markdown]
# # Couplings, thresholds and steps on logistic regression
#
# Figure 15 of the original. Median meeting time by step, with a line for each coupling and threshold. The
# broad lines are the original's choices, with their quartiles.

# %%
from itertools import cycle

import numpy as np

from paperwright import COLOURS, LABELS, groups, legend, load_summary, panels, plain_log_ticks
from workflow.drawing.meetings import mark_censored, meeting_key
from workflow.drawing.published import SONAR_THRESHOLDS

summary = load_summary("binreg_ablation")

# %%
summary[["kernel", "coupling"]] = summary["method"].str.split("_", n=1, expand=True)
summary.loc[np.isinf(summary["threshold"]), "coupling"] = "reflection"  # it always tries to meet
thresholds = sorted(set(summary["threshold"]) - {np.inf})
hollow = {"markersize": 3.5, "markerfacecolor": "white", "markeredgewidth": 0.7}
marks = {threshold: {"marker": marker, **hollow} for threshold, marker in zip(thresholds, cycle("x+osD"))}
figure, grid = panels(2, 2, height=3.9, height_ratios=[3, 2])
for row, kernel in zip(grid, ("rwm", "mala"), strict=True):
    by_shape = groups(summary[summary["kernel"] == kernel], "preconditioner")
    for axes, (shape, table) in zip(row, by_shape, strict=True):
        choice = ("gcrefl", SONAR_THRESHOLDS[shape]) if kernel == "rwm" else ("reflection", np.inf)
        for (coupling, threshold), line in groups(table, ["coupling", "threshold"]):
            cells, is_chosen = groups(line, "step_size"), (coupling, threshold) == choice
            low, median, high = (cells["iterations"].quantile(level) for level in (0.25, 0.5, 0.75))
            width = 2.2 if is_chosen else 0.8
            axes.plot(median, color=COLOURS[coupling], linewidth=width, **marks.get(threshold, {}))
            if is_chosen:
                axes.fill_between(median.index, low, high, color=COLOURS[coupling], alpha=0.18, linewidth=0)
            for step_size, pairs in cells:
                if not pairs["met"].all():
                    mark_censored(axes, step_size, pairs)
        axes.set(title=f"{LABELS[kernel]}, {LABELS[shape].lower()}", yscale="log")
        if np.divide(*axes.get_ylim()) > 0.01:
            plain_log_ticks(axes.yaxis)
figure.supxlabel("Step $h$")
figure.supylabel("Median meeting time")
chosen = {"The original's choice": {"color": "0.3", "linewidth": 2.2}}
key = {rf"$\delta$ = {each:g}": mark | {"color": "0.3", "linestyle": "none"} for each, mark in marks.items()}
legend(figure, summary["coupling"], key | chosen | meeting_key(figure))
