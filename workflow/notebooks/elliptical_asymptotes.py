# %% [markdown]
# # Where the couplings stall
#
# Figure 3 of the original. The long-time scaled squared distance against the natural step, with the
# expected squared jump distance for reference.

# %%
from paperwright import COLOURS, groups, legend, load_summary, panels
from workflow.drawing.style import DOTTED

summary = load_summary("elliptical_asymptotes")

# %%
figure, ((axes,),) = panels(1, 1, height=2.8, width=0.75)
for (coupling, eccentricity), curve in groups(summary, ["coupling", "eccentricity"]):
    overlaps_gcrn = coupling == "reflection" and eccentricity == 1
    dashes = "--" if overlaps_gcrn else "-"
    axes.plot(curve["step_size"], curve["asymptote"], color=COLOURS[coupling], linestyle=dashes)
    if coupling == "reflection":
        end = curve[["step_size", "asymptote"]].iloc[-1]
        label = rf"$\varepsilon = {eccentricity:g}$"
        axes.annotate(label, end, (3, -2), textcoords="offset points", fontsize=8)
axes.plot(curve["step_size"], curve["esjd"], **DOTTED)
axes.set(xlabel=r"Natural step $\lambda$", ylabel="Asymptote $s^*$, and ESJD")
axes.set_xlim(0, summary["step_size"].max())
legend(figure, summary["coupling"], {"ESJD": DOTTED})
