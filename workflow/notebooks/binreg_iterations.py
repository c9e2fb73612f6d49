# %% [markdown]
# # The random walk against MALA, in iterations
#
# Figure 16 of the original. Mean meeting time against the worst coordinate's autocorrelation time at each
# step, with two standard errors and the acceptance rates at the grid's ends.

# %%
from paperwright import load_summary
from workflow.drawing.efficiency import efficiency_panels

summary = load_summary("binreg_iterations")

# %%
labels = "Worst IACT", "Mean meeting time, iterations"
figure = efficiency_panels(summary, "worst_iact", "meeting_time", *labels, published=True)
