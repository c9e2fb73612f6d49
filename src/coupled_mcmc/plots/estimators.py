"""Plots of the estimators' results. Each function returns the matplotlib figure."""

from typing import Any

import numpy as np

from coupled_mcmc.estimators.bias import BiasBound
from coupled_mcmc.estimators.bounds import Convergence
from coupled_mcmc.estimators.estimates import Estimate
from coupled_mcmc.estimators.meetings import Meetings
from coupled_mcmc.plots.axes import new_axes


def plot_meetings(result: Meetings, axes: Any) -> Any:
    axes = axes or new_axes()
    axes.hist(result.meeting_times[np.isfinite(result.meeting_times)], bins="sqrt")
    axes.set(xlabel="Meeting time", ylabel="Pairs")
    if result.censored:
        axes.set_title(f"{result.censored} more did not meet", color="firebrick")
    return axes.figure


def plot_convergence(result: Convergence) -> Any:
    histogram, *panels = new_axes(3)
    frame = result.to_frame()
    for axes, name, label in zip(panels, ("tv", "w2"), ("TV bound", "Squared $W_2$ bound"), strict=True):
        bound, margin = frame[f"{name}_bound"], 2 * frame[f"{name}_standard_error"]
        axes.plot(frame["time"], bound)
        axes.fill_between(frame["time"], (bound - margin).clip(lower=0), bound + margin, alpha=0.25)
        axes.set(xlabel="Iteration", ylabel=label, title="Infinite" if result.censored else "")
    return plot_meetings(result, histogram)


def plot_estimate(result: Estimate) -> Any:
    histogram, axes = new_axes(2)
    frame = result.to_frame()
    places = np.arange(len(frame))
    axes.errorbar(places, frame["estimate"], frame["upper"] - frame["estimate"], fmt="o", markersize=3)
    axes.set(xlabel="Component", ylabel="Estimate")
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    if result.names:
        every = -(-len(places) // 20)
        axes.set_xticks(places[::every], result.names[::every], rotation=90)
    return plot_meetings(result, histogram)


def plot_bias_bound(result: BiasBound, axes: Any) -> Any:
    axes = axes or new_axes()
    times, mean, error = result.to_frame().to_numpy().T
    axes.plot(times, mean)
    axes.fill_between(times, mean - 2 * error, mean + 2 * error, alpha=0.25)
    axes.axhline(result.w2_bound, color="black", linestyle="--")
    axes.set(xlabel="Iteration", ylabel="Squared distance")
    return axes.figure
