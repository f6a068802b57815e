"""One station's page: which sections it has, and in what order."""

from collections.abc import Callable
from pathlib import Path

import xarray as xr

from swellbook.report import climate_sections, extremes, history_sections, provenance, resource_sections
from swellbook.report.history import History
from swellbook.report.page import Section, day, for_client, write_page
from swellbook.report.style import styled


def write_station_page(path: Path, history: History, climate: xr.Dataset | None) -> None:
    """`climate` is None if no sea state is usable."""

    def assessed(part: str, make: Callable[[xr.Dataset], Section]) -> Section:
        if climate is None:
            return Section(why_empty="There is no usable sea state in this period.")
        if why := climate.attrs.get(f"why_no_{part}"):
            return Section(why_empty=for_client(why))
        return make(climate)

    with styled():
        sections = {
            "Latest sea state": history_sections.latest(history),
            "Headline figures": assessed("hm0", climate_sections.headline),
            "Time series": history_sections.time_series(history),
            "Spectrogram": history_sections.spectrogram(history),
            "Coverage": history_sections.coverage(history),
            "Scatter table": assessed("scatter", lambda found: resource_sections.scatter(found, history)),
            "Wave roses": assessed("roses", resource_sections.roses),
            "Monthly power": assessed("power", resource_sections.monthly_power),
            "Statistics": assessed("hm0", climate_sections.statistics),
            "Mean spectrum": assessed("spectrum", climate_sections.mean_spectrum),
            "Exceedance": assessed("exceedance", climate_sections.exceedance),
            "Weather windows": assessed("windows", climate_sections.weather_windows),
            "Return levels": assessed("extremes", extremes.return_levels),
            "Converter yield": assessed("converter", resource_sections.converter_yield),
            "Quality": provenance.quality(history),
            "Settings and sources": provenance.settings_and_sources(history),
        }
    period = " to ".join(dict.fromkeys(day(moment) for moment in history.time[[0, -1]]))
    facts = [period, *provenance.place(history)]
    write_page(path, "station.html", name=history.version.station, facts=facts, sections=sections)
