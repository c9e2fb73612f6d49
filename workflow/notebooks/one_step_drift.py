# %% [markdown]
# # The drift, against single steps
#
# Not in the original. The mean change per step in the squared Mahalanobis distance, with two standard
# errors, against its limit. A curve crosses zero at a fixed point.

# %%
from paperwright import COLOURS, LABELS, groups, legend, load_summary, panels, points

summary = load_summary("one_step_drift")

# %%
RING = {"color": "black", "marker": "o", "markerfacecolor": "none", "markersize": 7, "linestyle": "none"}
figure, (row,) = panels(1, summary["case"].nunique(), height=2.5, sharey=True)
for axes, (case, table) in zip(row, groups(summary, "case"), strict=True):
    axes.axhline(0, color="0.5", linewidth=0.6)
    for coupling, own in groups(table, "coupling"):
        curve, simulated = own[own["predicted"].notna()], own[own["predicted"].isna()]
        # On a sphere the two curves are one.
        width = 2.2 if coupling == "reflection" else 0.8
        axes.plot(curve["cosine"], curve["predicted"], color=COLOURS[coupling], linewidth=width, zorder=1)
        estimates = simulated["mean"], simulated["standard_error"]
        points(axes, simulated["cosine"], *estimates, coupling, linestyle="")
        fixed = simulated.loc[simulated["is_fixed_point"], "cosine"]
        axes.plot(fixed, 0 * fixed, **RING)
    axes.set(title=LABELS[case], xlabel="Cosine between the states")
row[0].set_ylabel("Change per step")
legend(figure, summary["coupling"], {"Predicted fixed point": RING})
