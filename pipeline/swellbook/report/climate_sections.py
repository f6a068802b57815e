"""The sections on the climate: statistics, spectrum, exceedance and weather windows."""

import calendar
from collections.abc import Iterable

import numpy as np
import xarray as xr

from swellbook.report import climate_figures
from swellbook.report.caveats import caveats, estimated_share
from swellbook.report.page import NOTHING, Section, Table, covering, number, percent, significant
from swellbook.report.style import picture

PARAMETERS = {
    "hm0": ("Hm0", "m", number),
    "te": ("Te", "s", lambda value: number(value, 1)),
    "power": ("Power", "kW/m", lambda value: significant(value / 1e3)),
    "epsilon0": ("Spectral width", "", number),
    "power_direction": ("Power from", "°", lambda value: number(np.round(value) % 360, 0)),
    "directionality": ("Directionality", "", number),
}
_SEASONS = ("Dec to Feb", "Mar to May", "Jun to Aug", "Sep to Nov")


def _known(climate: xr.Dataset) -> dict[str, str]:
    """The headings of the parameters that the record has."""
    return {
        name: title + (f" ({unit})" if unit else "") + (" *" if estimated_share(climate, name) else "")
        for name, (title, unit, _) in PARAMETERS.items()
        if f"{name}_mean" in climate
    }


def _overall(climate: xr.Dataset) -> Table:
    rows = []
    for name, heading in _known(climate).items():
        mean, deviation, least, most = (climate[f"{name}_{s}"] for s in ("mean", "deviation", "minimum", "maximum"))
        values = mean, deviation, least, *climate[f"{name}_percentile"].values, most
        cells = [PARAMETERS[name][2](float(value)) for value in values]
        rows.append([heading, *cells, percent(climate[f"{name}_coverage"])])
    percentiles = [f"{share}\u00a0%" for share in climate["percent"].values]
    return Table(["", "Mean", "Std. dev.", "Min.", *percentiles, "Max.", "Coverage"], rows, "Whole period")


def _grouped(climate: xr.Dataset, by: str, labels: Iterable[object]) -> Table:
    known, coverage = _known(climate), climate[f"hm0_coverage_by_{by}"].values
    columns = [list(map(PARAMETERS[name][2], climate[f"{name}_mean_by_{by}"].values)) for name in known]
    columns += [list(map(number, climate[f"hm0_maximum_by_{by}"].values)), list(map(percent, coverage))]
    rows = [[str(label), *cells] for label, share, *cells in zip(labels, coverage, *columns, strict=True) if share]
    header = [by.capitalize(), *known.values(), "Highest Hm0 (m)", "Coverage"]
    return Table(header, rows if len(rows) > 1 else [], f"Means by {by}")


def statistics(climate: xr.Dataset) -> Section:
    caption = (
        "The parameters of the resource, overall and through the year. A column headed 10 % holds the value that the "
        "sea stays under for a tenth of the time."
    )
    notes = caveats(climate)
    if any(estimated_share(climate, name) for name in PARAMETERS):
        notes.append("* Estimated, wholly or in part, as stated under the headline figures.")
    if "power_direction_mean" in climate:
        notes.append("Directions are averaged as vectors, and ordered clockwise from the one opposite to their mean.")
    tables = [
        _overall(climate),
        _grouped(climate, "month", calendar.month_name[1:]),
        _grouped(climate, "season", _SEASONS),
        _grouped(climate, "year", climate["year"].values),
    ]
    return Section(caption, tables=tables, notes=notes)


def mean_spectrum(climate: xr.Dataset) -> Section:
    peak = float(climate["efth_mean"].idxmax())
    caption = f"The average of all spectra. It is highest at {peak:.3f} Hz, which is a period of {1 / peak:.1f} s."
    notes = [covering(climate["efth_coverage"].max()), *caveats(climate)]
    return Section(caption, picture(climate_figures.mean_spectrum(climate)), notes=notes)


def exceedance(climate: xr.Dataset) -> Section:
    tenth = number(climate["hm0_percentile"].sel(percent=90))
    caption = f"The share of the time for which each value is exceeded. Hm0 is over {tenth} m a tenth of the time."
    notes = [covering(climate["coverage"]), *caveats(climate, "hm0", "te", "power")]
    return Section(caption, picture(climate_figures.exceedance(climate)), notes=notes)


def weather_windows(climate: xr.Dataset) -> Section:
    caption = (
        "The chance that the sea stays below a height for long enough to finish a job begun at any moment. "
        "Only stretches without a gap are judged."
    )
    rows = [
        [f"{height:g} m", *map(percent, chances)]
        for height, chances in zip(climate["window_hm0"].values, climate["window_chance"].values, strict=True)
    ]
    coverage = climate["window_coverage"].values
    rows.append(["Coverage", *(percent(share) if share else NOTHING for share in coverage)])
    header = ["Hm0 below", *(f"for {hours:g} h" for hours in climate["window_duration"].values)]
    warnings = []
    if (climate["window_chance"].diff("window_duration") > 0.005).any():
        warnings.append(
            "A longer job seems likelier in places, only because gaps leave less of the record to judge it."
        )
    return Section(caption, tables=[Table(header, rows)], notes=caveats(climate, "hm0"), warnings=warnings)
