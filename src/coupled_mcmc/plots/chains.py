"""Traces of one chain or one pair. Each function returns the matplotlib figure."""

from typing import Any

from coupled_mcmc.engine.chains import Pair, Sample
from coupled_mcmc.plots.axes import new_axes


def plot_sample(chain: Sample, axes: Any) -> Any:
    axes = axes or new_axes()
    axes.plot(chain.draws[:, :5], linewidth=0.6)
    axes.set(xlabel="Draw", ylabel="First coordinates")
    return axes.figure


def plot_pair(pair: Pair, axes: Any) -> Any:
    axes = axes or new_axes()
    axes.plot(pair.times, pair.squared_distance)
    axes.set(xlabel="Iteration", ylabel="Squared distance", yscale="log" if pair.apart[0] else "linear")
    return axes.figure
