# %% [markdown]
# # Batch means against EPAVE
#
# Not pictured in the original. The autocorrelation time, averaged over coordinates, by batch means on
# chains of growing length (points) and by the unbiased estimator (bands), with two standard errors.

# %%
from paperwright import LABELS, band, groups, legend, load_summary, panels, plain_log_ticks, points
from workflow.drawing.style import GUIDE

summary = load_summary("binreg_batch_means")

# %%
figure, (row,) = panels(1, 2, height=2.5)
for axes, (shape, table) in zip(row, groups(summary, "preconditioner"), strict=True):
    axes.set(title=LABELS[shape], xlabel="Chain length", xscale="log", yscale="log")
    for kernel, cell in groups(table, "kernel"):
        band(axes, cell["length"], cell["epave"], cell["epave_error"], kernel)
        points(axes, cell["length"], cell["batch_means"], cell["batch_means_error"], kernel, linestyle="--")
    plain_log_ticks(axes.yaxis)
row[0].set_ylabel("Mean IACT")
key: dict = {"EPAVE": {"color": "black"}, "Batch means": GUIDE | {"marker": "o"}}
legend(figure, ["rwm", "mala", *summary["kernel"]], key)
