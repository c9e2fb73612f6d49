# %% [markdown]
# # The random walk against MALA, in time
#
# Figure 8 of the original. Time to meet against time to mix at each step, from measured costs per
# iteration, with two standard errors and the acceptance rates at the grid's ends.

# %%
from paperwright import load_summary
from workflow.drawing.efficiency import efficiency_panels

summary = load_summary("binreg_wall_time")

# %%
times = summary.columns[summary.columns.str.contains("_seconds")]
summary[times] *= 1000
labels = "Milliseconds per 10 effective samples", "Mean meeting time, milliseconds"
figure = efficiency_panels(summary, "mixing_seconds", "meeting_seconds", *labels)
