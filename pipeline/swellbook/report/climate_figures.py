"""Figures of a climate dataset."""

import calendar
from collections.abc import Callable
from typing import cast

import matplotlib
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from swellbook.climate.seas import estimated_power
from swellbook.climate.weights import YEAR_HOURS
from swellbook.core.arrays import Floats
from swellbook.report.caveats import covers_year
from swellbook.report.page import cell_text, significant
from swellbook.report.panels import as_compass
from swellbook.report.style import AMOUNT, ENERGY, MEASURED, MUTED, THEORY, explain, legend_above, new_figure

_MOST_LABELLED_COLUMNS = 24
_LINE = "#4a5560"


def _edges(centres: xr.DataArray) -> Floats:
    """Of equal bins that start at 0."""
    return 2 * float(centres[0]) * np.arange(centres.size + 1)


def _draw_table(axes: Axes, table: xr.DataArray, label: str) -> None:
    heights, periods, values = _edges(table["hm0_bin"]), _edges(table["te_bin"]), table.values
    # Without the darkest colours, so that lines and numbers show on every cell.
    pale = ListedColormap(matplotlib.colormaps[ENERGY](np.linspace(0, 0.45, 128)))
    mesh = axes.pcolormesh(periods, heights, np.ma.masked_equal(values, 0), cmap=pale, vmin=0, edgecolor="w", lw=0.4)
    axes.figure.colorbar(mesh, label=label, pad=0.015)
    rows, columns = np.nonzero(values)
    first, last = (columns.min(), columns.max()) if columns.size else (0, 0)
    if last - first < _MOST_LABELLED_COLUMNS:
        size = min(8.0, 150 / heights.size)
        for row, column in zip(rows, columns, strict=True):
            place = periods[column : column + 2].mean(), heights[row : row + 2].mean()
            text = cell_text(values[row, column], decimals=1 if values[row, column] < 9.95 else 0)
            axes.text(*place, text, size=size, ha="center", va="center", in_layout=False)
    axes.set(xlim=(max(periods[first] - 1, 0), periods[last + 1] + 1.5), ylim=(0, heights[-1] + heights[1]))
    axes.set(xlabel="Energy period Te (s)", ylabel="Hm0 (m)")
    axes.xaxis.set_major_locator(MaxNLocator(20, integer=True))
    axes.yaxis.set_major_locator(MaxNLocator(min(heights.size, 10), steps=[1, 5, 10]))
    axes.grid(False)


def _draw_equal_power(axes: Axes, power_at_1m: Callable[[Floats], Floats]) -> None:
    (left, right), top = axes.get_xlim(), axes.get_ylim()[1]
    periods = np.linspace(max(left, 0.2), right, 80)
    levels = np.outer(10.0 ** np.arange(-2, 4), [1, 2, 5]).ravel()
    for level in levels:
        heights = np.sqrt(1e3 * level / power_at_1m(periods))
        if 0.15 * top < heights[-1] < 0.92 * top:
            axes.plot(periods, heights, color=_LINE, linewidth=0.6, alpha=0.7)
            axes.text(right, heights[-1], f"{level:g} ", size=8, color=_LINE, ha="right", va="bottom", style="italic")
    legend_above(axes, [Line2D([], [], color=_LINE, linewidth=0.6, label="equal wave power (kW/m)")])


def scatter(climate: xr.Dataset) -> Figure:
    def power_at_1m(te: Floats) -> Floats:
        depth = np.full(te.size, float(climate["median_depth"]))
        return estimated_power(np.ones(te.size), te, depth, float(climate["water_density"]))

    hours, energy = climate["scatter_hours"], climate["scatter_energy"]
    # Hours in a year would claim more than part of a year can show.
    time, label = (hours, "Hours a year") if covers_year(climate) else (hours * 100 / YEAR_HOURS, "Share of time (%)")
    figure = new_figure(2 * min(1.7 + 0.12 * time["hm0_bin"].size, 3.9))
    upper, lower = figure.subplots(2)
    _draw_table(upper, time, label)
    _draw_table(lower, 100 * energy / (float(energy.sum()) or 1), "Share of the wave energy (%)")
    lower.set_xlim(upper.get_xlim())
    for axes, title in ((upper, "By time"), (lower, "By energy")):
        axes.set_title(title)
        _draw_equal_power(axes, power_at_1m)
    return figure


def _draw_rose(axes: PolarAxes, rose: xr.DataArray, classes: Floats, colours: Floats, unit: str) -> None:
    amounts = np.add.reduceat(rose.values, rose["hm0_bin"].values.searchsorted(classes), axis=1)
    angles, inner = np.radians(rose["sector"].values), amounts.cumsum(axis=1) - amounts
    for amount, bottom, colour in zip(amounts.T, inner.T, colours, strict=True):
        shown = amount > 0
        axes.bar(angles[shown], amount[shown], 0.92 * angles[1], bottom[shown], color=colour)
    as_compass(axes)
    axes.grid(alpha=0.8)
    totals = amounts.sum(axis=1)
    axes.set_ylim(0, 1.05 * totals.max() or 1)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], prune="lower"))
    axes.yaxis.set_major_formatter(f"{{x:g}} {unit}")
    # Away from the petals, and near the vertical so that the labels do not run into each other.
    crowding = {angle: totals @ np.maximum(np.cos(angles - np.radians(angle)), 0) ** 4 for angle in (20, 160, 200, 340)}
    axes.set_rlabel_position(min(crowding, key=crowding.__getitem__))
    axes.tick_params(axis="y", labelsize=8, labelcolor=MUTED)


def roses(climate: xr.Dataset) -> Figure:
    figure, edges = new_figure(3.9), _edges(climate["hm0_bin"])
    step = int(np.ceil((edges.size - 1) / 8))
    classes = edges[:-1:step]
    colours = matplotlib.colormaps[AMOUNT](np.linspace(0.05, 1, max(classes.size, 2)))[: classes.size]
    left, right = (cast(PolarAxes, figure.add_subplot(1, 2, place, projection="polar")) for place in (1, 2))
    _draw_rose(left, 100 * climate["rose_time"], classes, colours, "%")
    left.set_title("Height: share of the time", loc="center")
    right.set_title("Power: contribution to the mean", loc="center")
    if "rose_power" in climate:
        _draw_rose(right, climate["rose_power"] / 1e3, classes, colours, "kW/m")
    else:
        explain(right, "The sea states with a direction have no period, and so no power.")
    labels = [f"{low:g} to {low + step * edges[1]:g}" for low in classes]
    handles = [Patch(color=colour, label=label) for colour, label in zip(colours, labels, strict=True)]
    figure.legend(handles=handles, title="Hm0 (m)", loc="outside right center")
    return figure


def monthly_bars(values: Floats, coverage: Floats, label: str) -> tuple[Figure, Axes]:
    figure = new_figure(2.9)
    axes = figure.add_subplot(ylabel=label, xlabel="Month, and its coverage", xlim=(-0.6, 11.6))
    axes.bar(np.arange(12), values, 0.7, color=MEASURED, label="mean")
    shares = ["no data" if not s else "<1 %" if s < 0.01 else f"{np.floor(100 * s + 1e-6):.0f} %" for s in coverage]
    axes.set_xticks(range(12), [f"{month}\n{s}" for month, s in zip(calendar.month_abbr[1:], shares, strict=True)])
    axes.grid(False, axis="x")
    return figure, axes


def monthly_power(climate: xr.Dataset) -> Figure:
    means, coverage = climate["power_mean_by_month"].values / 1e3, climate["power_coverage_by_month"].values
    figure, axes = monthly_bars(means, coverage, "Wave power (kW/m)")
    low, high = climate["power_percentile_by_month"].sel(percent=[10, 90]).values.T / 1e3
    axes.vlines(np.arange(12), low, high, color="#1c2630", linewidth=1.2, label="10th to 90th percentile")
    overall = float(climate["power_mean"]) / 1e3
    axes.axhline(overall, color=THEORY, linestyle="--", label=f"overall mean, {significant(overall)} kW/m")
    axes.set_ylim(0)
    legend_above(axes)
    return figure


def monthly_yield(climate: xr.Dataset) -> Figure:
    energy, coverage = climate["converter_energy_by_month"].values, climate["converter_coverage_by_month"].values
    return monthly_bars(energy / 1e3, coverage, "Mean yield (MWh a month)")[0]


def exceedance(climate: xr.Dataset) -> Figure:
    figure = new_figure(2.7)
    curves = {"hm0": (1, "Hm0 (m)"), "te": (1, "Energy period Te (s)"), "power": (1e3, "Wave power (kW/m)")}
    known = {name: curve for name, curve in curves.items() if f"{name}_exceeded" in climate}
    panels = figure.subplots(1, len(known), sharey=True, squeeze=False)[0]
    for axes, (name, (scale, label)) in zip(panels, known.items(), strict=True):
        axes.plot(climate[f"{name}_exceeded"] / scale, 100 * climate["exceedance"], color=MEASURED)
        axes.set(xlabel=label, xlim=(0, None), yscale="log")
    panels[0].set(ylabel="Time exceeded (%)", ylim=(min(100 * float(climate["exceedance"][0]), 1), 100))
    panels[0].yaxis.set_major_formatter("{x:g}")
    panels[0].yaxis.set_minor_formatter("")
    return figure


def mean_spectrum(climate: xr.Dataset) -> Figure:
    figure, freq, density = new_figure(2.3), climate["freq"].values, climate["efth_mean"].values
    axes = figure.add_subplot(xlabel="Frequency (Hz)", ylabel="Variance density (m²/Hz)")
    axes.plot(freq, density, color=MEASURED)
    axes.fill_between(freq, density, color=MEASURED, alpha=0.15, linewidth=0)
    top = min(1.2 * freq[density.cumsum().searchsorted(0.99 * density.sum())], freq[-1])
    axes.set(xlim=(0, top), ylim=(0, None))
    return figure
