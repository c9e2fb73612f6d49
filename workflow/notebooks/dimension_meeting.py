# %% [markdown]
# # Meeting time against dimension
#
# Not in the original. Mean meeting time on the Gaussian with alternating variances, with two standard
# errors. Triangles are lower bounds, because pairs reached the cap.

# %%
from paperwright import COLOURS, groups, legend, load_summary, panels, points
from workflow.drawing.style import CENSORED, DOTTED

summary = load_summary("dimension_meeting")

# %%
figure, ((axes,),) = panels(1, 1, height=2.8, width=0.75)
axes.set(xlabel="Dimension $d$", ylabel="Mean meeting time", xscale="log", yscale="log")
for coupling, curve in groups(summary, "coupling"):
    known, censored = curve[curve["censored"] == 0], curve[curve["censored"] > 0]
    axes.plot(curve["dimension"], curve["mean"], **DOTTED | {"color": COLOURS[coupling]})
    points(axes, known["dimension"], known["mean"], known["standard_error"], coupling)
    triangle = CENSORED | {"color": COLOURS[coupling], "markersize": 5}
    axes.plot(censored["dimension"], censored["mean"], **triangle)
dimensions = summary["dimension"].unique()
axes.set_xticks(dimensions, [f"{dimension:,}" for dimension in dimensions])
axes.set_xticks([], minor=True)
key = {"Censored: a lower bound": CENSORED} if summary["censored"].any() else {}
legend(figure, ["reflection", "gcrn", "gcrefl", *summary["coupling"]], key)
