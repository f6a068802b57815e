"""The section on return levels."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from swellbook.core.clock import from_datetime64
from swellbook.report.caveats import caveats
from swellbook.report.page import NOTHING, Section, Table, counted, minute, new_figure, number, picture
from swellbook.report.style import MEASURED, MUTED, THEORY

_HIGHEST_STORMS = 5


def _draw_band(axes: Axes, x: xr.DataArray, climate: xr.Dataset, name: str, label: str) -> None:
    limits = climate[f"{name}_lower"], climate[f"{name}_upper"]
    axes.plot(x, climate[name], color=MEASURED, label=label)
    axes.fill_between(x, *limits, color=MEASURED, alpha=0.17, linewidth=0, label="its 95 % interval")


def _figure(climate: xr.Dataset) -> Figure:
    figure = new_figure(3.3)
    levels, trials = figure.subplots(1, 2, width_ratios=(1.7, 1))
    periods = climate["curve_period"]
    _draw_band(levels, periods, climate, "curve_hm0", "fit to storm peaks")
    levels.plot(
        climate["storm_period"], climate["storm_hm0"], ".", color="black", markersize=4, label="storms on record"
    )
    if "annual_curve_hm0" in climate:
        annual = climate["annual_curve_hm0"].where(periods >= 1)
        levels.plot(periods, annual, "--", color=THEORY, label="fit to annual maxima")
    levels.set(title="Return levels", xlabel="Return period (years)", ylabel="Hm0 (m)", xscale="log")
    levels.set_xlim(max(float(climate["storm_period"].min()) / 1.1, float(periods[0])), float(periods[-1]))
    levels.xaxis.set_major_formatter("{x:g}")
    levels.xaxis.set_minor_formatter("")
    levels.legend(loc="upper left")

    _draw_band(trials, climate["trial_threshold"], climate, "trial_hm0", "")
    used = trials.axvline(float(climate["threshold"]), color=MUTED, linestyle=":", label="threshold used")
    trials.set(title="Effect of the threshold", xlabel="Threshold (m)", ylabel="100-year Hm0 (m)")
    # Few storms can put a limit at hundreds of metres, which would flatten the line.
    trials.set_ylim(top=min(trials.get_ylim()[1], 2.5 * float(climate["curve_hm0"].max())), bottom=0)
    trials.legend(handles=[used], loc="upper left", frameon=True, edgecolor="white", framealpha=1)
    return figure


def interval(values: xr.Dataset, name: str) -> str:
    lower, upper = values[f"{name}_lower"].item(), values[f"{name}_upper"].item()
    return f"{number(lower, 1)} to {number(upper, 1)}" if np.isfinite(lower) else NOTHING


def _return_table(climate: xr.Dataset) -> Table:
    header = ["Return period (years)", "Hm0 (m)", "95 % interval (m)", "Design wave height (m)"]
    annual = "annual_return_hm0" in climate
    rows = []
    for period in climate["return_period"].values:
        at = climate.sel(return_period=period)
        rows.append([f"{period:g}", number(at["return_hm0"], 1), interval(at, "return_hm0")])
        rows[-1].append(number(at["design_height"], 1))
        if annual:
            rows[-1] += [number(at["annual_return_hm0"], 1), interval(at, "annual_return_hm0")]
    return Table(header + ["Hm0 from annual maxima (m)", "95 % interval (m)"] * annual, rows)


def _storm_table(climate: xr.Dataset) -> Table:
    heights, times = climate["storm_hm0"].values, from_datetime64(climate["storm_time"].values)
    rows = [[minute(times[i]), number(heights[i])] for i in np.argsort(-heights)[:_HIGHEST_STORMS]]
    return Table(["Highest storms of the record", "Peak Hm0 (m)"], rows)


def return_levels(climate: xr.Dataset) -> Section:
    caption = (
        "The Hm0 that storms exceed on average once in each return period, extrapolated from the storms on record. "
        "A sound estimate changes little with the threshold above which a sea counts as a storm."
    )
    notes = [
        f"Coverage: {float(climate['observed_years']):.1f} observed years, with "
        f"{counted(int(climate['storm_count']), 'storm')} over {float(climate['threshold']):.2f} m "
        f"(threshold {climate['threshold'].comment}), fitted by a generalised Pareto distribution of shape "
        f"{float(climate['pareto_shape']):.2f} and scale {float(climate['pareto_scale']):.2f} m.",
        f"Design wave: {climate['design_height'].comment}",
        climate.attrs.get("why_no_annual_maxima", ""),
    ]
    warnings = [text] if (text := climate.attrs.get("extremes_warning")) else []
    notes += caveats(climate, "hm0")
    tables = [_return_table(climate), _storm_table(climate)]
    return Section(caption, picture(_figure(climate)), tables=tables, notes=notes, warnings=warnings)
