"""Figures of a model's correction, of the yield and of waiting times."""

import calendar
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from swellbook.core.arrays import Floats
from swellbook.core.phrases import counted
from swellbook.report.page import significant
from swellbook.report.style import ALERT, MEASURED, THEORY, legend_above, new_figure

# The label, and the factor to its unit.
_COMPARED = {"hm0": ("Hm0 (m)", 1), "te": ("Te (s)", 1), "power": ("power (kW/m)", 1e-3)}


def _draw_against(axes: Axes, table: Floats, label: str, **style: Any) -> None:
    """`table` has the measured, the modelled and the corrected values side by side."""
    for column, colour, name in ((1, THEORY, "model"), (2, MEASURED, "corrected")):
        axes.plot(
            table[:, 0], table[:, column], ".", color=colour, label=name, mew=0, rasterized=len(table) > 300, **style
        )
    ends = 0.0, 1.05 * float(np.nanmax(table))
    axes.plot(ends, ends, color="black", linewidth=0.7)
    axes.set(xlim=ends, ylim=ends, xlabel=f"Measured {label}", aspect="equal")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def correction(fit: xr.Dataset) -> Figure:
    names = [name for name in _COMPARED if f"{name}_pairs" in fit]
    figure = new_figure(5.6)
    pairs, quantiles = figure.subplots(2, len(names), squeeze=False)
    for upper, lower, name in zip(pairs, quantiles, names, strict=True):
        label, factor = _COMPARED[name]
        _draw_against(upper, factor * fit[f"{name}_pairs"].values, label, markersize=4, alpha=0.45)
        _draw_against(lower, factor * fit[f"{name}_quantiles"].values, label, markersize=6)
    pairs[0].set(title="Pairs", ylabel="Modelled")
    quantiles[0].set(title="Quantiles", ylabel="Modelled")
    quantiles[0].legend(loc="lower right", handletextpad=0, markerscale=1.5)
    return figure


def yearly_yield(climate: xr.Dataset) -> Figure:
    figure = new_figure(2.6)
    axes = figure.add_subplot(xlabel="Year", ylabel="Net yield (MWh)")
    axes.bar(climate["year"], climate["net_energy_by_year"] / 1e3, 0.7, color=MEASURED, alpha=0.75)
    p50 = float(climate["p50_energy"]) / 1e3
    axes.axhline(p50, color="black", linewidth=1.1, label=f"P50, {significant(p50)} MWh")
    if "p90_energy" in climate:
        p90, years = float(climate["p90_energy"]) / 1e3, counted(int(climate["project_years"]), "year")
        axes.axhline(p90, color=ALERT, linestyle="--", label=f"P90 over {years}, {significant(p90)} MWh")
    axes.set_xlim(climate["year"].values[0] - 0.7, climate["year"].values[-1] + 0.7)
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.grid(False, axis="x")
    legend_above(axes)
    return figure


def waiting(climate: xr.Dataset) -> Figure:
    figure, months = new_figure(2.6), np.arange(12)
    axes = figure.add_subplot(xlabel="Month in which the wait begins", ylabel="Wait (h)")
    axes.bar(months, climate["wait_mean_by_month"], 0.7, color=MEASURED, label="mean")
    axes.plot(months, climate["wait_p50_by_month"], "o", color=THEORY, markersize=5, label="P50", clip_on=False)
    axes.plot(months, climate["wait_p90_by_month"], "v", color=ALERT, markersize=6, label="P90", clip_on=False)
    axes.set_xticks(months, calendar.month_abbr[1:])
    axes.set(xlim=(-0.6, 11.6), ylim=(0, max(axes.get_ylim()[1], 1)))
    axes.grid(False, axis="x")
    legend_above(axes)
    return figure
