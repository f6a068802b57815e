"""Sea states made from others: a corrected model, a station carried to the coast, and a hindcast from wind."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from swellbook.api.files import StrPath
from swellbook.api.tables import Table, along_time, columns_in
from swellbook.core.arguments import argument
from swellbook.core.arrays import Rows
from swellbook.core.clock import When, from_datetime64, interval_between
from swellbook.core.errors import ConfigError
from swellbook.ingest.config import load_config, settings_from
from swellbook.ingest.run import Run
from swellbook.ingest.tally import Tally
from swellbook.ingest.workers import Workers
from swellbook.store.layout import StationStore
from swellbook.study.correlate import derive as correlating
from swellbook.study.hindcast import series, wind
from swellbook.study.hindcast.fetch import parse_fetch
from swellbook.study.hindcast.measured import measured_seas
from swellbook.study.transform import derive as transforming
from swellbook.study.transform.nearshore import USUAL_SLOPE, Shore

Paths = StrPath | Iterable[StrPath]


class Hindcast(NamedTuple):
    sea_states: pd.DataFrame
    # How they were made and how well they follow the measurements, as `--output json` gives it.
    report: dict[str, Any]


def correlate(
    config: StrPath,
    station: str,
    *,
    reference: str,
    name: str | None = None,
    start: When = None,
    end: When = None,
    lag: float | None = None,
    sectors: int = 8,
    store: StrPath | None = None,
    workers: int | None = 1,
) -> xr.Dataset:
    """Make the station `name` from the model `reference`, corrected to what `station` measured from `start` to `end`.

    Returns the fit, with its skill on pairs that it has not seen. `lag` is in hours, and is found if not given.
    """
    loaded, within = load_config(config, store), interval_between(start, end)
    tally = Tally(f"{station}-long" if name is None else name)
    with Workers(workers) as pool:
        fit = correlating.derive(loaded, station, reference, Run(loaded.store, pool, tally), within, lag, sectors)
    return fit.assign_attrs(_outcome(tally))


def transform(
    config: StrPath,
    station: str,
    *,
    depth: float,
    shore_normal: float,
    slope: float = USUAL_SLOPE,
    name: str | None = None,
    start: When = None,
    end: When = None,
    store: StrPath | None = None,
    workers: int | None = 1,
) -> dict[str, Any]:
    """Make the station `name` by carrying `station` to another depth and coast.

    Returns its name as `station`, and counts of the sea states that were made, left out, assumed and found.
    """
    shore, loaded, within = Shore(depth, shore_normal, slope), load_config(config, store), interval_between(start, end)
    tally = Tally(f"{station}-{depth:g}m" if name is None else name)
    with Workers(workers) as pool:
        counts = transforming.derive(loaded, station, tally.station, shore, Run(loaded.store, pool, tally), within)
    return _outcome(tally) | counts


def _outcome(tally: Tally) -> dict[str, Any]:
    return {"station": tally.station, "sea_states": tally.written, "suspect": tally.suspect, "failed": tally.failed}


def hindcast(
    winds: Paths | Table,
    fetch: float | Mapping[float, float] | Paths,
    *,
    method: str = "jonswap",
    wind_height: float = 10.0,
    calibrate: bool = True,
    config: StrPath | None = None,
    station: str | None = None,
    store: StrPath | None = None,
    keep_overlap: bool = False,
    out: StrPath | None = None,
    **keys: Any,
) -> Hindcast:
    """The seas that a wind record raises, from files or from a table with `wind_speed` and `wind_direction`.

    `fetch` is in km: one length, lengths by the direction of the wind, or a file of those. `keys` are for files.
    """
    if out:
        series.check_target(Path(out))
    fetches, measured = parse_fetch(_fetch_texts(fetch)), _measured(config, station, store)
    record, remarks = _wind(winds, keys)
    record, more = wind.at_10m(record, wind_height)
    for remark in (*remarks, *more):
        warnings.warn(remark, stacklevel=2)
    made = Hindcast(*series.hindcast_series(record, fetches, method, measured, calibrate, keep_overlap))
    if out:
        series.save_csv(made.sea_states, Path(out))
    return made


def _texts(values: Any) -> list[str]:
    is_one = isinstance(values, str | os.PathLike) or not isinstance(values, Iterable)
    return [str(value) for value in ([values] if is_one else values)]


def _fetch_texts(fetch: float | Mapping[float, float] | Paths) -> list[str]:
    return [f"{degrees}={km}" for degrees, km in fetch.items()] if isinstance(fetch, Mapping) else _texts(fetch)


def _wind(winds: Paths | Table, keys: Mapping[str, Any]) -> tuple[Rows, list[str]]:
    if not isinstance(winds, xr.Dataset | pd.DataFrame):
        return wind.load_wind(_texts(winds), settings_from(keys))
    if keys:
        raise ConfigError(f"`{next(iter(keys))}` is for files; give a table in SI units, with Swellbook's names")
    dataset = along_time(winds, "winds")
    if "wind_speed" not in dataset:
        raise ConfigError("`winds` has no `wind_speed`; rename its column")
    time = from_datetime64(dataset["time"].values)
    absent = {name: np.full(time.size, np.nan) for name in wind.UNITS}
    return {"time": time, **absent, **columns_in(dataset, wind.UNITS)}, []


def _measured(config: StrPath | None, station: str | None, store: StrPath | None) -> Rows | None:
    if config and station:
        loaded = load_config(config, store)
        return measured_seas(StationStore(loaded.store, loaded.station(station).name).require_current())
    if config or station or store:
        raise ConfigError(f"to calibrate against a station, give both {argument('config')} and {argument('station')}")
    return None
