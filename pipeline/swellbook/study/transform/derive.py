"""Make a station in the store from the transformed archive of another."""

import math
import os
import shutil
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
import xarray as xr

from swellbook.core import cf
from swellbook.core.arrays import Rows
from swellbook.core.clock import ALL_TIME, Interval, to_iso, year_start
from swellbook.core.errors import ConfigError, StoreError
from swellbook.core.grid import Grid
from swellbook.core.rows import take
from swellbook.core.settings import Settings
from swellbook.core.station import Period, Station
from swellbook.core.variables import VARIABLES
from swellbook.ingest.config import Config
from swellbook.ingest.run import Run, update
from swellbook.readers import transformed
from swellbook.store import lineage
from swellbook.store.archive import read_on_grid
from swellbook.store.files import FORMAT_VERSION, make_folder, replacing, sync
from swellbook.store.layout import StationStore, Version
from swellbook.store.recipe import own_station
from swellbook.study.transform.nearshore import Shore, arrive, transportable

_FOLDER, _DESCRIPTION = "transformed", "station.toml"
_INHERITED = {"density", "band", "segment_length", "smoothing", "swell_split"}
# The source has been through the tests against neighbours. Here they would fail the equal heights that the depth
# limit gives, and suspect every turn of the waves toward the shore.
_NO_NEIGHBOUR_TESTS = {"flat_line": [10**6, 10**6], "departure": 1e6, "jump": 1e6}


def derive(config: Config, source: str, name: str, shore: Shore, run: Run, within: Interval = ALL_TIME) -> Counter[str]:
    """Build station `name` anew, and count what was left out, assumed and found. Readers see the old or the new."""
    parent = config.station(source)
    version, home = StationStore(config.store, source).require_current(), StationStore(config.store, name)
    _check_name(config, source, home)
    keys = own_station(version, parent).settings.model_dump(mode="json", include=_INHERITED)
    keys |= {"format": transformed.READER.name, "depth": shore.depth, "quality": _NO_NEIGHBOUR_TESTS}
    settings = Settings.model_validate(keys)
    station = Station(name, home.path, settings, (Period(-math.inf, math.inf, settings, (_FOLDER,)),))
    period = {end: to_iso(time) for end, time in zip(("from", "to"), within, strict=True) if math.isfinite(time)}
    arguments = {"source": source, "source_version": version.number, **asdict(shore), **period}
    with home.revising(), home.writing():
        counts = _write_spectra(version, home.path / _FOLDER, settings, shore, within)
        # A version of its own, since sea states in an existing one would outlive the files of an earlier call.
        fresh = home.version(max(home.numbers(), default=0) + 1)
        make_folder(fresh.path)
        update(station, fresh, run)
        if run.tally.rejected:
            raise StoreError(f"{home.path / _FOLDER} could not be read back: {min(run.tally.rejected.values())}")
        _describe(home, arguments, keys)
        home.switch_to(fresh)
        for number in home.numbers()[:-1]:
            lineage.delete(home.version(number))
    run.tally.results = home.link
    return counts


def _check_name(config: Config, source: str, home: StationStore) -> None:
    name = home.station
    if not name.strip() or len(os.fsencode(home.path.name)) > 200:
        raise ConfigError("--name: it becomes a folder, so it must be neither empty nor over 200 bytes long")
    if name.casefold() in {taken.casefold() for taken in (*config.stations, source)}:
        raise ConfigError(f"--name: there is a station `{name}` already; choose another name")
    held = {path.name for path in home.path.glob("[!.]*")}
    if held and not held & {_FOLDER, _DESCRIPTION}:
        raise ConfigError(f"--name: {home.path} holds something that `transform` did not make; choose another name")


def _write_spectra(version: Version, folder: Path, settings: Settings, shore: Shore, within: Interval) -> Counter[str]:
    """A file a year. The folder is replaced whole, and only once every year is done."""
    staged, grid, counts = folder.with_name(f".{folder.name}.part"), Grid.of(settings), Counter[str]()
    shutil.rmtree(staged, ignore_errors=True)
    for year in version.years():
        if year_start(year) < within[1] and year_start(year + 1) > within[0]:
            rows = read_on_grid(version.archive(year), grid)
            rows = take(rows, slice(*rows["time"].searchsorted(within)))
            if rows["time"].size and (rows := transportable(rows, settings.density, counts))["time"].size:
                _write_year(staged / f"{year:04d}.nc", arrive(rows, grid, shore, counts), grid, shore)
    if not counts["carried"]:
        where = "" if within == ALL_TIME else " between --from and --to"
        raise StoreError(
            f"station `{version.station}` has no usable sea state with a height and a period{where}; "
            "`swellbook status` shows what it holds"
        )
    shutil.rmtree(folder, ignore_errors=True)
    os.replace(staged, folder)
    sync(folder.parent)
    return counts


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


def _describe(home: StationStore, arguments: dict[str, Any], keys: dict[str, Any]) -> None:
    station = {"files": _FOLDER, "silent_after": 0, **keys}
    with replacing(home.path / _DESCRIPTION) as staged:
        table = {"format_version": FORMAT_VERSION, "transform": arguments, "station": station}
        staged.write_text(tomli_w.dumps(table), encoding="utf-8")
