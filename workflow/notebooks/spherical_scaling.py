# %% [markdown]
# # Step sizes for convergence and for contraction
#
# Figure 2 of the original. Left: a single chain's speed towards the typical set, relative to the best step
# (dashed). Right: the step at which GCRN contracts fastest.

# %%
from paperwright import heatmap, load_summary, panels
from workflow.drawing.published import MODE_STEP, PUBLISHED
from workflow.drawing.steps import step_map
from workflow.drawing.style import GUIDE

summary = load_summary("spherical_scaling")

# %%
efficiency, best, gcrn = map(summary.groupby("panel").get_group, ["efficiency", "best_step", "gcrn_step"])
figure, ((left, right),) = panels(1, 2, height=2.5)
heatmap(left, efficiency, "horizontal", "vertical", "value", "Relative drift", vmin=0, vmax=1)
left.plot(best["horizontal"], best["vertical"], **GUIDE)
left.plot(0, MODE_STEP, **PUBLISHED, clip_on=False, zorder=5)
left.set(xlabel=r"$x = \|X\|^2 / d$", ylabel=r"Step $\ell$", xlim=(0, best["horizontal"].max()))
step_map(right, gcrn, "horizontal", "vertical", "value", r"Best step $\ell$ for GCRN")
right.set(xlabel=r"$y = \|Y\|^2 / d$", ylabel=r"Cosine $\rho$")
