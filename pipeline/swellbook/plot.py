"""The figures of the report, as matplotlib figures.

Three take sea states, as `assess` does. The others take what `assess` or `assess_station` returns.
"""

from collections.abc import Callable

import xarray as xr
from matplotlib.figure import Figure

from swellbook.api.tables import Table, record_of
from swellbook.climate.table import why_no
from swellbook.core.choices import Choices
from swellbook.core.clock import ALL_TIME
from swellbook.core.errors import ConfigError
from swellbook.report import climate_figures, design_figures, history_figures, study_figures
from swellbook.report.history import History
from swellbook.report.style import styled

__all__ = [
    *("contours", "correction", "coverage", "exceedance", "mean_spectrum", "monthly_power", "monthly_yield"),
    *("return_levels", "return_levels_by_month", "return_levels_by_sector", "roses", "scatter", "spectrogram"),
    *("time_series", "waiting", "yearly_yield"),
]


def time_series(sea_states: Table) -> Figure:
    """Height, period and direction, with suspect and failed sea states marked."""
    return _drawn(lambda: history_figures.time_series(_history(sea_states)))


def coverage(sea_states: Table) -> Figure:
    """A calendar of the share of each day that usable sea states stand for."""
    return _drawn(lambda: history_figures.coverage_calendar(*_history(sea_states).daily_coverage()))


def spectrogram(sea_states: Table) -> Figure:
    """The spectra along time."""
    if (binned := _history(sea_states).spectrogram()) is None:
        raise ConfigError("there is nothing to draw: `sea_states` has no usable spectrum")
    return _drawn(lambda: history_figures.spectrogram(binned))


def scatter(climate: xr.Dataset) -> Figure:
    """Hours and energy by Hm0 and Te."""
    return _of_section(climate, "scatter", climate_figures.scatter)


def roses(climate: xr.Dataset) -> Figure:
    """Height and power by direction."""
    return _of_section(climate, "roses", climate_figures.roses)


def monthly_power(climate: xr.Dataset) -> Figure:
    """The mean wave power of each calendar month, and its spread."""
    return _of_section(climate, "power", climate_figures.monthly_power)


def mean_spectrum(climate: xr.Dataset) -> Figure:
    """The average of all spectra."""
    return _of_section(climate, "spectrum", climate_figures.mean_spectrum)


def exceedance(climate: xr.Dataset) -> Figure:
    """The share of the time for which each height, period and power is exceeded."""
    return _of_section(climate, "exceedance", climate_figures.exceedance)


def monthly_yield(climate: xr.Dataset) -> Figure:
    """A converter's yield in each calendar month, before losses."""
    return _of_section(climate, "converter", climate_figures.monthly_yield)


def yearly_yield(climate: xr.Dataset) -> Figure:
    """A converter's yield in each year of the record, after losses, with P50 and P90."""
    return _of_section(climate, "yield", study_figures.yearly_yield)


def return_levels(climate: xr.Dataset) -> Figure:
    """Hm0 against the return period by every method, and the effect of the threshold."""
    return _of_section(climate, "extremes", design_figures.return_levels)


def return_levels_by_month(climate: xr.Dataset) -> Figure:
    """Return values of Hm0 within each calendar month."""
    return _of_section(climate, "extremes_by_month", lambda found: design_figures.return_levels_by(found, "month"))


def return_levels_by_sector(climate: xr.Dataset) -> Figure:
    """Return values of Hm0 within each sector."""
    return _of_section(climate, "extremes_by_sector", lambda found: design_figures.return_levels_by(found, "sector"))


def contours(climate: xr.Dataset) -> Figure:
    """Environmental contours and their load cases, over the sea states."""
    return _of_section(climate, "contours", design_figures.contours)


def waiting(climate: xr.Dataset) -> Figure:
    """The wait for a job's weather in each calendar month."""
    return _of_section(climate, "waiting", study_figures.waiting)


def correction(fit: xr.Dataset) -> Figure:
    """Pairs and quantiles of a model against measurements, from `correlate` or the climate of its station."""
    if "hm0_pairs" not in fit:
        raise ConfigError("there is nothing to draw: give `fit` what `correlate` returns")
    return _drawn(lambda: study_figures.correction(fit))


def _history(sea_states: Table) -> History:
    return History.of(record_of(sea_states, ALL_TIME), Choices())


def _of_section(climate: xr.Dataset, section: str, draw: Callable[[xr.Dataset], Figure]) -> Figure:
    if not isinstance(climate, xr.Dataset) or "hm0_mean" not in climate:
        raise ConfigError("give `climate` what `assess` returns")
    if reason := why_no(climate, section):
        raise ConfigError(f"there is nothing to draw: {reason}")
    return _drawn(lambda: draw(climate))


def _drawn(draw: Callable[[], Figure]) -> Figure:
    with styled():
        figure = draw()
        # Ticks are made as they are first drawn, and take the style of that moment.
        figure.draw_without_rendering()
    return figure
