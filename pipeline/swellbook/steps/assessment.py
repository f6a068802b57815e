"""From a version's archive to its wave climate. It takes no lock, so it never waits for a run."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from swellbook import cf
from swellbook.climate import occurrence, statistics
from swellbook.climate.basis import basis
from swellbook.climate.converter import converter
from swellbook.climate.csv_tables import csv_tables
from swellbook.climate.extremes import extremes
from swellbook.climate.matrix import MatrixHints, read_matrix
from swellbook.climate.seas import COLUMNS, Seas
from swellbook.climate.spectrum import mean_spectrum
from swellbook.climate.table import absent
from swellbook.climate.windows import windows
from swellbook.clock import ALL_TIME, Interval, to_iso
from swellbook.errors import ConfigError, StoreError
from swellbook.station import Station
from swellbook.store import netcdf
from swellbook.store.archive import read_columns, read_years
from swellbook.store.climate import write_climate
from swellbook.store.layout import Version
from swellbook.store.recipe import load_recipe


class NothingToAssess(StoreError):
    """No usable sea state in the period."""


@dataclass(frozen=True)
class Choices:
    within: Interval = ALL_TIME
    exclude_suspect: bool = False
    # Of the storm peaks, in m. Chosen from the record if None.
    threshold: float | None = None
    # The station's own if None.
    power_matrix: Path | None = None
    matrix_hints: MatrixHints = field(default_factory=MatrixHints)
    # In W. From the matrix if None.
    rated_power: float | None = None

    def __post_init__(self) -> None:
        for flag, value in (("--threshold", self.threshold), ("--rated-power", self.rated_power)):
            if value is not None and not 0 < value < np.inf:
                raise ConfigError(f"{flag} must be a number above 0")


def assess(station: Station, version: Version, choices: Choices) -> xr.Dataset:
    """The variables of `swellbook.climate.table`, and the extremes. Raises `NothingToAssess`."""
    path = choices.power_matrix or station.power_matrix
    matrix = read_matrix(path, choices.matrix_hints) if path else None
    rows = read_columns(version, COLUMNS, choices.within)
    seas = Seas.of(rows, (load_recipe(version) or station).settings.density, choices.exclude_suspect)
    if np.isnan(seas["hm0"]).all():
        raise NothingToAssess(f"station `{station.name}` has {_lack(rows['time'].size, choices)}")
    with netcdf.open_stored(version.archive(int(seas.timeline.years[0]))) as file:
        freq = netcdf.read_grid(file).freq
    used = seas.observed > 0
    parameters = _joined(statistics.statistics(seas))
    sections = [
        xr.Dataset(attrs=_attributes(version, choices)),
        basis(seas, rows),
        parameters,
        *statistics.variability(seas, parameters),
        statistics.exceedance(seas),
        occurrence.scatter(seas),
        occurrence.period_fit(seas),
        occurrence.roses(seas),
        windows(seas),
        mean_spectrum(seas, freq, read_years(version, ["efth"], choices.within)),
        converter(seas, matrix, choices.rated_power)
        if matrix
        else absent("converter", "no power matrix was given; set --power-matrix or `power_matrix`"),
        extremes(rows["time"][used], seas["hm0"][used], seas["tm02"][used], seas.observed[used], choices.threshold),
    ]
    return _joined(sections)


def publish_climate(version: Version, dataset: xr.Dataset) -> Path:
    """Write climate.nc, whose path is returned, and its tables. Raises OSError if the store cannot be written."""
    return write_climate(version, dataset, csv_tables(dataset))


def _lack(count: int, choices: Choices) -> str:
    if not count:
        whole = choices.within == ALL_TIME
        return "no sea states; use `swellbook run` first" if whole else "no sea states between --from and --to"
    left_out = "failed, suspect" if choices.exclude_suspect else "failed"
    return f"no usable sea state: all {count} are {left_out} or without a height; `swellbook status` says why"


def _joined(sections: Iterable[xr.Dataset]) -> xr.Dataset:
    variables: dict[Any, Any] = {}
    axes: dict[Any, Any] = {}
    attributes: dict[str, Any] = {}
    for part in sections:
        variables |= part.data_vars.variables
        axes |= part.coords.variables
        for key, value in part.attrs.items():
            is_list = key in ("warnings", "notes")
            attributes[key] = f"{attributes.get(key, '')}\n{value}".strip() if is_list else value
    return xr.Dataset(variables, axes, attributes)


def _attributes(version: Version, choices: Choices) -> dict[str, Any]:
    common = cf.global_attributes(version.station)
    start, end = (to_iso(moment) if np.isfinite(moment) else "not set" for moment in choices.within)
    return common | {
        "title": f"Wave climate at {common['station']}",
        "summary": "Long-term statistics, energy resource and extremes of the archived sea states.",
        "keywords": "ocean waves, wave climate, wave energy resource, return values",
        "date_created": to_iso(np.floor(time.time())),
        "archive_version": np.int32(version.number),
        "chosen_start": start,
        "chosen_end": end,
        "chosen_threshold": "automatic" if choices.threshold is None else f"{choices.threshold:g} m",
        "suspect_sea_states": "left out" if choices.exclude_suspect else "kept",
    }
