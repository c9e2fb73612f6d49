# %% [markdown]
# # The fault in the authors' coupled Hop
#
# Not pictured in the original. The exact maximal coupling beside that of the authors' code, with two
# standard errors. Left: the mean square of Y's noise along its gradient, which must be 1. Right: the mean
# meeting time.

# %%
from paperwright import groups, legend, load_summary, panels, points
from workflow.drawing.published import PUBLISHED, THRESHOLDS, mark_choice
from workflow.drawing.style import CENSORED, GUIDE, SHADES

summary = load_summary("hop_residual")

# %%
VERSIONS = {
    "exact": ("Exact residual", SHADES[0], 0.93),
    "authors": ("As the authors' code", SHADES[1], 1.07),
}
figure, ((left, right),) = panels(1, 2, height=2.2, sharex=True)
left.set(xscale="log", ylabel="Mean square of $Y$'s noise")
left.axhline(1, **GUIDE)
right.set_ylabel("Mean meeting time")
for (quantity, version), line in groups(summary, ["quantity", "version"]):
    axes, (_, shade, shift) = left if quantity == "squared_noise" else right, VERSIONS[version]
    points(axes, shift * line["threshold"], line["mean"], line["standard_error"], "hug_hop", color=shade)
key: dict = {label: {"color": shade} for label, shade, _ in VERSIONS.values()}
key["The original's choice"] = PUBLISHED
if len(censored := summary.query("quantity == 'meeting_time' and censored > 0")):
    right.plot(censored["threshold"], censored["mean"], **CENSORED)
    key["A lower bound"] = CENSORED
for axes in left, right:
    axes.set_xlabel(r"Threshold $\delta$")
    mark_choice(axes, THRESHOLDS["hug_hop"])
legend(figure, [], key)
