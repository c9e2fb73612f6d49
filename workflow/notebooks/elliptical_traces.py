# %% [markdown]
# # Coupled chains on elliptical Gaussians
#
# Figure 4 of the original. Scaled squared distance on three targets, with the predicted asymptotes
# (dashed).

# %%
from workflow.drawing.panels import groups
from workflow.drawing.published import ECCENTRICITIES
from workflow.drawing.style import COLOURS, GUIDE, LABELS, SQUARED_DISTANCE, legend, panels
from workflow.pipeline.draw import load_summary

summary = load_summary("elliptical_traces")

# %%
figure, grid = panels(summary["step_size"].nunique(), 3, height=3.5, sharex="col", sharey=True)
for column, (target, by_target) in zip(grid.T, groups(summary, "target"), strict=True):
    shape = (
        rf"$\varepsilon = {by_target['eccentricity'].iloc[0]:.2f}$ (published limit {ECCENTRICITIES[target]})"
    )
    column[0].set_title(f"{LABELS[target]}\n{shape}")
    for axes, (step_size, cell) in zip(column, groups(by_target, "step_size"), strict=True):
        for coupling, trace in groups(cell, "coupling"):
            width = 1.8 if coupling == "gcrn" else 0.7  # or the optimal coupling would hide it
            axes.plot(trace["time"], trace["chain"], color=COLOURS[coupling], linewidth=width)
            if coupling in ("crn", "reflection"):
                axes.axhline(trace["asymptote"].iloc[0], **GUIDE | {"color": COLOURS[coupling]})
        if axes in grid[:, 0]:
            axes.set_ylabel(rf"$\lambda = {step_size:.3g}$")
figure.supxlabel("Iterations per dimension, $t / d$")
figure.supylabel(SQUARED_DISTANCE + r"$/\,\mathrm{tr}\,\Sigma$")
legend(figure, summary["coupling"], {"Predicted asymptote": GUIDE})
