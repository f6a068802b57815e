"""The sections on the climate: headline figures, statistics, spectrum, exceedance and weather windows."""

import calendar
from collections.abc import Iterable, Iterator

import numpy as np
import xarray as xr

from swellbook.report import climate_figures
from swellbook.report.caveats import caveats, covers_year, estimated_share, modelled_shares
from swellbook.report.extremes import interval
from swellbook.report.page import (
    NOTHING,
    Section,
    Table,
    Tile,
    counted,
    covering,
    for_client,
    number,
    percent,
    picture,
    significant,
)

_PARAMETERS = {
    "hm0": ("Hm0", "m", number),
    "te": ("Te", "s", lambda value: number(value, 1)),
    "power": ("Power", "kW/m", lambda value: significant(value / 1e3)),
    "epsilon0": ("Spectral width", "", number),
    "power_direction": ("Power from", "°", lambda value: number(np.round(value) % 360, 0)),
    "directionality": ("Directionality", "", number),
}
_SEASONS = ("Dec to Feb", "Mar to May", "Jun to Aug", "Sep to Nov")


def _marks(climate: xr.Dataset, name: str) -> str:
    """How much of a parameter is not measured, in a word or two."""
    shares = {"estimated": estimated_share(climate, name), **modelled_shares(climate)}
    return ", ".join(word if share > 0.999 else f"partly {word}" for word, share in shares.items() if share)


def _tiles(climate: xr.Dataset) -> Iterator[Tile]:
    for name, label in (("hm0", "Mean Hm0"), ("te", "Mean period, Te"), ("power", "Mean power")):
        if f"{name}_mean" in climate:
            _, unit, shown = _PARAMETERS[name]
            yield Tile(label, shown(float(climate[f"{name}_mean"])), unit, _marks(climate, name))
    if "return_hm0" in climate:
        at = climate.sel(return_period=50)
        yield Tile("50-year Hm0", number(at["return_hm0"], 1), "m", f"95 %: {interval(at, 'return_hm0')}")
    else:
        yield Tile("Highest Hm0", number(climate["hm0_maximum"]), "m", _marks(climate, "hm0"))
    if "annual_energy" in climate and covers_year(climate):
        yield Tile("Converter yield", significant(climate["annual_energy"] / 1e3), "MWh/yr", _marks(climate, "power"))
    yield Tile("Coverage", percent(climate["coverage"]), "", counted(int(climate["sea_states"]), "sea state"))


def headline(climate: xr.Dataset) -> Section:
    caption = (
        "Hm0 is the significant wave height, Te the energy period, and power the energy that passes each metre of "
        "wave crest in a second. Means are weighted so that gaps and changes of sampling favour no month."
    )
    notes, warnings = ([*map(for_client, climate.attrs.get(key, "").splitlines())] for key in ("notes", "warnings"))
    return Section(caption, tiles=list(_tiles(climate)), notes=notes, warnings=warnings)


def _known(climate: xr.Dataset) -> dict[str, str]:
    """The headings of the parameters that the record has."""
    return {
        name: title + (f" ({unit})" if unit else "") + " *" * bool(estimated_share(climate, name))
        for name, (title, unit, _) in _PARAMETERS.items()
        if f"{name}_mean" in climate
    }


def _overall(climate: xr.Dataset) -> Table:
    rows = []
    for name, heading in _known(climate).items():
        mean, deviation, least, most = (climate[f"{name}_{s}"] for s in ("mean", "deviation", "minimum", "maximum"))
        values = mean, deviation, least, *climate[f"{name}_percentile"].values, most
        cells = [_PARAMETERS[name][2](float(value)) for value in values]
        rows.append([heading, *cells, percent(climate[f"{name}_coverage"])])
    percentiles = [f"{share}\u00a0%" for share in climate["percent"].values]
    return Table(["", "Mean", "Std. dev.", "Min.", *percentiles, "Max.", "Coverage"], rows, "Whole period")


def _grouped(climate: xr.Dataset, by: str, labels: Iterable[object]) -> Table:
    known, coverage = _known(climate), climate[f"hm0_coverage_by_{by}"].values
    columns = [list(map(_PARAMETERS[name][2], climate[f"{name}_mean_by_{by}"].values)) for name in known]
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
    if any(estimated_share(climate, name) for name in _PARAMETERS):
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
