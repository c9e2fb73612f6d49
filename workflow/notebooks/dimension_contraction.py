# %% [markdown]
# # How close the couplings bring the chains
#
# Not pictured in the original. The squared distance at which pairs end up, against the dimension: every
# replicate and their median. Pairs that reach rounding error are drawn on the floor.

# %%
from workflow.drawing.panels import groups
from workflow.drawing.style import COLOURS, GUIDE, LABELS, SQUARED_DISTANCE, legend, panels
from workflow.pipeline.draw import load_summary

summary = load_summary("dimension_contraction")

# %%
FLOOR = 1e-8  # the axis ends here; a pair either stalls far above it or goes on to rounding error
summary["shown"] = summary["squared_distance"].clip(lower=FLOOR)
figure, (row,) = panels(1, 2, height=2.6, sharey=True)
for axes, (target, table) in zip(row, groups(summary, "target"), strict=True):
    for coupling, pairs in groups(table, "coupling"):
        axes.plot(pairs["dimension"], pairs["shown"], ".", color=COLOURS[coupling], alpha=0.4)
        axes.plot(pairs.groupby("dimension")["shown"].median(), color=COLOURS[coupling])
    axes.plot(table.groupby("dimension")["h"].first() ** 2, **GUIDE)
    axes.set(title=LABELS[target], xlabel="Dimension $d$", xscale="log", yscale="log")
row[0].set_ylabel(f"Final {SQUARED_DISTANCE}")
row[0].set_yticks([FLOOR, 1e-4, 1, 1e4], [r"$\leq 10^{-8}$", "$10^{-4}$", "1", "$10^4$"])
legend(figure, summary["coupling"], {"$h^2$, where meeting becomes likely": GUIDE})
