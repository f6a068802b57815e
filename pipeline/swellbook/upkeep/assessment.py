"""From a version's archive to its wave climate. It takes no lock, so it never waits for a run."""

import time
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from swellbook.climate.assessment import Choices, assess_seas
from swellbook.climate.csv_tables import csv_tables
from swellbook.climate.matrix import read_matrix
from swellbook.climate.seas import COLUMNS, Seas
from swellbook.climate.spectrum import mean_spectrum
from swellbook.core import cf
from swellbook.core.clock import ALL_TIME, to_iso
from swellbook.core.errors import StoreError
from swellbook.core.station import Station
from swellbook.store import netcdf
from swellbook.store.archive import read_columns, read_years
from swellbook.store.climate import write_climate
from swellbook.store.layout import Version
from swellbook.store.recipe import load_recipe


class NothingToAssess(StoreError):
    """No usable sea state in the period."""


def assess(station: Station, version: Version, choices: Choices) -> xr.Dataset:
    """Raises `NothingToAssess`."""
    path = choices.power_matrix or station.power_matrix
    matrix = read_matrix(path, choices.matrix_hints) if path else None
    rows = read_columns(version, COLUMNS, choices.within)
    seas = Seas.of(rows, (load_recipe(version) or station).settings.density, choices.exclude_suspect)
    if np.isnan(seas["hm0"]).all():
        raise NothingToAssess(f"station `{station.name}` has {_lack(rows['time'].size, choices)}")
    with netcdf.open_stored(version.archive(int(seas.timeline.years[0]))) as file:
        freq = netcdf.read_grid(file).freq
    spectrum = mean_spectrum(seas, freq, read_years(version, ["efth"], choices.within))
    return assess_seas(seas, rows, spectrum, matrix, choices, _attributes(version, choices))


def publish_climate(version: Version, dataset: xr.Dataset) -> Path:
    """Write climate.nc, whose path is returned, and its tables. Raises OSError if the store cannot be written."""
    return write_climate(version, dataset, csv_tables(dataset))


def _lack(count: int, choices: Choices) -> str:
    if not count:
        whole = choices.within == ALL_TIME
        return "no sea states; use `swellbook run` first" if whole else "no sea states between --from and --to"
    left_out = "failed, suspect" if choices.exclude_suspect else "failed"
    return f"no usable sea state: all {count} are {left_out} or without a height; `swellbook status` says why"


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
