# %% [markdown]
# # Coupled chains and their ODE limits
#
# Figure 1 of the original. Scaled squared distance on a standard Gaussian: chains (solid), their ODE
# limits (dashed) and the level at which CRN stalls (dotted).

# %%
from workflow.drawing.panels import groups
from workflow.drawing.style import COLOURS, DOTTED, GUIDE, SQUARED_DISTANCE, legend, panels
from workflow.pipeline.draw import load_summary

summary = load_summary("spherical_traces")

# %%
starts = groups(summary, ["x0", "y0", "rho0"])
figure, grid = panels(summary["step_size"].nunique(), len(starts), height=3.5, sharex=True, sharey="col")
for column, ((x0, y0, rho0), by_start) in zip(grid.T, starts, strict=True):
    column[0].set_title(rf"$(x_0, y_0, \rho_0) = ({x0:g}, {y0:g}, {rho0:g})$", fontsize=8, loc="right")
    for axes, (step_size, cell) in zip(column, groups(by_start, "step_size"), strict=True):
        for coupling, trace in groups(cell, "coupling"):
            width = 1.8 if coupling == "gcrn" else 0.7  # or the optimal coupling would hide it
            axes.plot(trace["time"], trace["chain"], color=COLOURS[coupling], linewidth=width)
            axes.plot(trace["time"], trace["ode"], **GUIDE | {"color": COLOURS[coupling]})
        axes.axhline(cell["crn_asymptote"].iloc[0], **DOTTED)
        if axes in grid[:, 0]:
            axes.set_ylabel(rf"$\ell = {step_size:.3g}$")
figure.supxlabel("Iterations per dimension, $t / d$")
figure.supylabel(SQUARED_DISTANCE + "$/ d$")
legend(figure, summary["coupling"], {"ODE limit": GUIDE, "CRN asymptote": DOTTED})
