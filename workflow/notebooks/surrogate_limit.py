# %% [markdown]
# # The level that a surrogate leaves
#
# Our own result. GCRN's long-run squared distance on a Gaussian, against the angle between the surrogate's
# gradient and the target's: our limit (broad lines), and chains with two standard errors.

# %%
from paperwright import groups, legend, load_summary, panels, points
from workflow.drawing.style import PREDICTED, SHADES, SQUARED_DISTANCE

summary = load_summary("surrogate_limit")

# %%
figure, ((axes,),) = panels(1, 1, height=2.3, width=0.7)
key = {}
for (step_size, table), shade in zip(groups(summary, "step_size"), SHADES, strict=False):
    curve, chains = table[table["correlation"].isna()], table.dropna(subset="correlation")
    curve = curve[curve["angle"] <= chains["angle"].max() + 5]
    axes.plot(curve["angle"], curve["level"], **PREDICTED | {"color": shade})
    estimates = chains["level"], chains["standard_error"]
    points(axes, chains["angle"], *estimates, "gcrn", color=shade, linestyle="none")
    key[rf"Step $\lambda = {step_size:g}$"] = {"color": shade, "marker": "o", "linestyle": "none"}
axes.set(xlabel=r"Angle $\theta$, degrees", ylabel=SQUARED_DISTANCE + r"$/\,\mathrm{tr}\,\Sigma$")
axes.set(xlim=(0, None), ylim=(0, None))
legend(figure, [], key | {"Our limit": PREDICTED})
