# %% [markdown]
# # How close the couplings bring the chains
#
# Not pictured in the original. Left: the share of GCRN's pairs that reach rounding error. Right: the median
# squared distance that reflection leaves, in squared steps.

# %%
from paperwright import LABELS, groups, legend, load_summary, panels
from workflow.drawing.published import PUBLISHED_LINE, ROUNDING_FROM
from workflow.drawing.style import GUIDE, SHADES, SQUARED_DISTANCE

summary = load_summary("dimension_contraction")

# %%
figure, ((left, right),) = panels(1, 2, height=2.5, sharex=True)
key = {}
for (target, table), shade, marker in zip(groups(summary, "target"), SHADES, "osD^v", strict=False):
    key[LABELS[target]] = style = {"color": shade, "marker": marker, "markerfacecolor": "none"}
    gcrn, reflection = (table[table["coupling"] == name] for name in ("gcrn", "reflection"))
    left.plot(100 * gcrn.groupby("dimension")["at_rounding"].mean(), **style)
    in_steps = reflection["squared_distance"] / reflection["h"] ** 2
    right.plot(in_steps.groupby(reflection["dimension"]).median(), **style)
left.axvline(ROUNDING_FROM, **PUBLISHED_LINE)
left.set(title="GCRN", xscale="log", xlabel="Dimension $d$", ylabel="Pairs at rounding error, %")
right.axhline(1, **GUIDE)
coordinates = {"xycoords": right.get_yaxis_transform(), "textcoords": "offset points"}
right.annotate("Within reach of meeting", (0.98, 1), (0, -9), ha="right", size="small", **coordinates)
right.set(title="Reflection", yscale="log", xlabel="Dimension $d$")
right.set_ylabel(f"Median {SQUARED_DISTANCE}$/ h^2$")
legend(figure, [], key | {"Published onset": PUBLISHED_LINE})
