"""Make a station in the store from the transformed archive of another."""

from collections import Counter
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from swellbook.core import cf
from swellbook.core.arguments import argument
from swellbook.core.arrays import Rows
from swellbook.core.clock import ALL_TIME, Interval
from swellbook.core.errors import StoreError
from swellbook.core.grid import Grid
from swellbook.core.rows import take
from swellbook.core.settings import Settings
from swellbook.core.variables import VARIABLES
from swellbook.ingest.config import Config
from swellbook.ingest.run import Run
from swellbook.readers import transformed
from swellbook.store.archive import COLUMNS, years_within
from swellbook.store.climate import read_correction
from swellbook.store.files import FORMAT_VERSION, replacing
from swellbook.store.layout import StationStore, Version
from swellbook.store.recipe import own_station
from swellbook.store.years import read_whole_year
from swellbook.study.derived import Derivation, build, free_home, period_keys
from swellbook.study.transform.nearshore import Shore, arrive, transportable

_INHERITED = {"density", "band", "segment_length", "smoothing", "swell_split"}


def derive(config: Config, source: str, name: str, shore: Shore, run: Run, within: Interval = ALL_TIME) -> Counter[str]:
    """Build station `name` anew, and count what was left out, assumed and found."""
    parent, version = config.station(source), StationStore(config.store, source).require_current()
    home, counts = free_home(config, name, source), Counter[str]()
    keys = own_station(version, parent).settings.model_dump(mode="json", include=_INHERITED)
    keys |= {"format": transformed.READER.name, "depth": shore.depth}
    arguments = {"source": source, "source_version": version.number, **asdict(shore), **period_keys(within)}
    origin = Derivation("transform", arguments, keys, read_correction(version))
    build(home, origin, partial(_write_spectra, version, Settings.model_validate(keys), shore, within, counts), run)
    return counts


def _write_spectra(
    version: Version, settings: Settings, shore: Shore, within: Interval, counts: Counter[str], folder: Path
) -> None:
    """Write one file of transformed spectra for each year."""
    grid = Grid.of(settings)
    for year in years_within(version, within):
        rows = read_whole_year(version, year).rows_on(grid)
        rows = take({name: rows[name] for name in COLUMNS}, slice(*rows["time"].searchsorted(within)))
        if rows["time"].size and (rows := transportable(rows, settings.density, counts))["time"].size:
            _write_year(folder / f"{year:04d}.nc", arrive(rows, grid, shore, counts), grid, shore)
    if not counts["carried"]:
        where = "" if within == ALL_TIME else f" between {argument('start')} and {argument('end')}"
        raise StoreError(
            f"station `{version.station}` has no usable sea state with a height and a period{where}; "
            "`swellbook status` shows what it holds"
        )


def _write_year(path: Path, rows: Rows, grid: Grid, shore: Shore) -> None:
    variables: dict[str, Any] = {
        "time": ("time", rows["time"], {**cf.TIME, **cf.TIME_ENCODING}),
        "time_bounds": (("time", "bounds"), np.column_stack([rows["time"], rows["end"]])),
        "freq": ("freq", grid.freq, cf.FREQ),
        "freq_bounds": (("freq", "bounds"), grid.bounds),
    }
    for name in transformed.CHANNELS:
        variable = VARIABLES[name]
        variables[name] = (cf.DIMENSIONS[variable.shape], rows[name], cf.variable_attributes(variable))
    attributes = {"title": transformed.TITLE, "format_version": FORMAT_VERSION, **asdict(shore)}
    with replacing(path) as staged:
        xr.Dataset(variables, attrs=attributes).to_netcdf(staged, engine="scipy")
