"""The sections of the design basis: return levels, overall and by month and sector, and contours."""

import calendar
from collections.abc import Sequence

import numpy as np
import xarray as xr

from swellbook.climate.contours import LOAD_CASES, STEEPEST
from swellbook.climate.extremes_subsets import LEAST_STORMS
from swellbook.climate.extremes_warnings import METHODS
from swellbook.core.clock import from_datetime64
from swellbook.core.phrases import counted
from swellbook.report import design_figures
from swellbook.report.caveats import caveats, warnings_of
from swellbook.report.design_figures import SHOWN_PERIODS
from swellbook.report.page import NOTHING, Section, Table, covering, minute, number, sentence
from swellbook.report.panels import COMPASS
from swellbook.report.style import picture

_HIGHEST_STORMS = 5
_WAVES = {
    "return_wave_height": "Highest wave of whole storms (m)",
    "return_crest": "Highest crest (m)",
    "design_height": "Design wave of 3 hours (m)",
}
_LIMITS = dict.fromkeys(_WAVES, "depth_limit_height") | {"return_crest": "depth_limit_crest"}


def height(at: xr.Dataset, name: str) -> str:
    """With a mark where it reaches what the depth allows."""
    limit = at.get(_LIMITS.get(name, "depth_limit_hm0"), np.inf)
    return number(at[name], 1) + ("†" if at[name] >= limit else "")


def interval(at: xr.Dataset, name: str) -> str:
    return f"{height(at, f'{name}_lower')} to {height(at, f'{name}_upper')}" if np.isfinite(at[name]) else NOTHING


def _depth_note(climate: xr.Dataset) -> str:
    if "design_depth" not in climate:
        return "No depth is known, so no figure is held against it."
    depth, hm0, wave = (float(climate[name]) for name in ("design_depth", "depth_limit_hm0", "depth_limit_height"))
    if "†" not in climate.attrs["extremes_warning"]:
        return f"The depth of {depth:.3g} m bears an Hm0 of about {hm0:.1f} m and a wave of {wave:.1f} m."
    return f"† marks what reaches the limits in {depth:.3g} m of water: {hm0:.1f} m for Hm0, {wave:.1f} m for a wave."


def _return_tables(climate: xr.Dataset) -> list[Table]:
    periods = {f"{period:g}": climate.sel(return_period=period) for period in climate["return_period"].values}
    header, heights = ["Return period (years)"], [[years] for years in periods]
    for name in (name for name in METHODS if name in climate):
        has_limits = f"{name}_lower" in climate
        header += [sentence(METHODS[name]).removesuffix("."), *(["95 % interval"] if has_limits else [])]
        for row, at in zip(heights, periods.values(), strict=True):
            row += [height(at, name), *([interval(at, name)] if has_limits else [])]
    waves = [
        [years, *(height(at, name) for name in _WAVES), number(at["design_tz"], 1)] for years, at in periods.items()
    ]
    return [
        Table(header, heights, "Hm0 (m) by each method. The Pareto tail gives the headline"),
        Table([header[0], *_WAVES.values(), "Tz of the storm (s)"], waves, "Single waves, from the Pareto tail"),
    ]


def _storm_table(climate: xr.Dataset) -> Table:
    heights, times = climate["storm_hm0"].values, from_datetime64(climate["storm_time"].values)
    rows = [[minute(times[i]), number(heights[i])] for i in np.argsort(-heights)[:_HIGHEST_STORMS]]
    return Table(["Highest storms of the record", "Peak Hm0 (m)"], rows)


def return_levels(climate: xr.Dataset) -> Section:
    caption = (
        "The Hm0 that storms exceed on average once in each return period, extrapolated from the storms on record. "
        "A sound estimate changes little with the method, or with the threshold above which a sea counts as a storm."
    )
    notes = [
        f"Coverage: {float(climate['observed_years']):.1f} observed years, with "
        f"{counted(int(climate['storm_count']), 'storm')} over {float(climate['threshold']):.2f} m "
        f"(threshold {climate['threshold'].comment}), fitted by a generalised Pareto distribution of shape "
        f"{float(climate['pareto_shape']):.2f} and scale {float(climate['pareto_scale']):.2f} m.",
        "The highest wave and crest add up Forristall's distributions over whole storms, with crests measured from "
        "the still water.",
        f"Design wave: {climate['design_height'].comment}",
        _depth_note(climate),
        climate.attrs.get("why_no_annual_maxima", ""),
        *caveats(climate, "hm0"),
    ]
    drawn, tables = picture(design_figures.return_levels(climate)), [*_return_tables(climate), _storm_table(climate)]
    return Section(caption, drawn, tables=tables, notes=notes, warnings=warnings_of(climate, "extremes"))


def by_month(climate: xr.Dataset) -> Section:
    caption = "The Hm0 that is exceeded within a calendar month on average once in each return period."
    return _by_subset(climate, "month", calendar.month_name[1:], caption)


def by_sector(climate: xr.Dataset) -> Section:
    caption = (
        "The Hm0 that is exceeded by waves from within each sector of 45° on average once in each return period. "
        "A design that just meets every sector's value is exceeded more often than that."
    )
    labels = [f"{point}, {45 * at}°" for at, point in enumerate(COMPASS)]
    return _by_subset(climate, "sector", labels, caption)


def _by_subset(climate: xr.Dataset, kind: str, labels: Sequence[str], caption: str) -> Section:
    name = f"{kind}_return_hm0"
    rows = []
    for at, label in enumerate(labels):
        own = climate.isel({climate[name].dims[0]: at})
        levels = [height(own.sel(return_period=period), name) for period in SHOWN_PERIODS]
        rows.append([label, *levels, number(own[f"{kind}_highest_hm0"], 1), str(int(own[f"{kind}_storm_count"]))])
    header = [kind.capitalize(), *(f"{period}-year (m)" for period in SHOWN_PERIODS), "Highest on record (m)", "Storms"]
    notes = [
        covering(climate["coverage" if kind == "month" else "rose_coverage"]),
        f"Each {kind} has its own threshold, rate and scale, and the Pareto shape of the whole record. It needs "
        f"{LEAST_STORMS} storms. These values are less sure than those of the whole record, and share their warnings.",
    ]
    if (climate[name] > climate["return_hm0"]).any():
        notes.append(f"Where a {kind} lies above the whole record, that shows the error of the fits; use the higher.")
    drawn = picture(design_figures.return_levels_by(climate, kind))
    notes, warnings = notes + caveats(climate, "hm0"), warnings_of(climate, f"extremes_by_{kind}")
    return Section(caption, drawn, tables=[Table(header, rows)], notes=notes, warnings=warnings)


def _load_cases(climate: xr.Dataset, period: str) -> Table:
    rows = []
    for case, angle in enumerate(LOAD_CASES, 1):
        rows.append([f"{case} (top)" if angle == 0 else f"{case}"])
        for years in SHOWN_PERIODS:
            at = climate.sel(return_period=years, contour_angle=angle)
            too_steep = "‡" if at["contour_steepness"] > STEEPEST else ""
            rows[-1] += [height(at, "contour_hm0"), number(at["contour_period"], 1) + too_steep]
    header = ["Case", *(title for years in SHOWN_PERIODS for title in (f"{years}-year Hm0 (m)", f"{period} (s)"))]
    return Table(header, rows, "Load cases along the contours, from short periods to long")


def contours(climate: xr.Dataset) -> Section:
    name = climate.attrs["contour_period_name"]
    caption = (
        "The pairs of height and period to design for at each return period, by the inverse first-order reliability "
        "method. The worst load may come at any point of a contour, so try all the cases along it."
    )
    shown = climate.sel(return_period=list(SHOWN_PERIODS))
    counts = {
        "On record": "outside",
        "Of those, above the median height": "outside_rough",
        "Expected by the fit": "expected",
    }
    outside = Table(
        ["Sea states outside the contour of", *(counted(years, "year") for years in SHOWN_PERIODS)],
        [[title, *(number(count, 0) for count in shown[f"contour_{key}"].values)] for title, key in counts.items()],
    )
    notes = [covering(climate["te_coverage"]), climate.attrs["contour_model"], _depth_note(climate)]
    if (shown["contour_steepness"].sel(contour_angle=LOAD_CASES) > STEEPEST).any():
        notes.append("‡ marks a case that is steeper than any sea can be; lengthen its period to the dotted line.")
    return Section(
        caption,
        picture(design_figures.contours(climate)),
        tables=[_load_cases(climate, name.capitalize()), outside],
        notes=notes + caveats(climate, "hm0"),
        warnings=warnings_of(climate, "contours"),
    )
