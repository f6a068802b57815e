"""A caller's dataset or DataFrame along time, as rows."""

import json
import math
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from swellbook.archive.neighbour_flags import with_neighbour_flags
from swellbook.climate.seas import Seas, estimated_power
from swellbook.climate.series import COLUMNS, SeaStateSeries
from swellbook.core.arrays import Rows
from swellbook.core.clock import ALL_TIME, Interval, from_datetime64
from swellbook.core.errors import ConfigError, NeedsSetting, UnreadableFile
from swellbook.core.grid import Grid
from swellbook.core.receipt import Receipt
from swellbook.core.rows import blank_rows, same_rows, take
from swellbook.core.samples import PARAMETER_CHANNELS, Block, joined
from swellbook.core.settings import Reading, Settings
from swellbook.core.station import Period
from swellbook.core.variables import Origin
from swellbook.ingest.config import settings_from
from swellbook.readers.interpret.planning import Wanted
from swellbook.readers.objects import read_object, with_own_names
from swellbook.seastate.ready_parameters import from_parameters

Table: TypeAlias = xr.Dataset | pd.DataFrame

_NO_BANDS = Grid(np.empty(0), np.zeros(1))
_KEYS_ELSEWHERE = ". This function takes no such key, so mend the table, or save it as a file and read that"
_SPECTRA_AT_ONCE = 20_000
# No spectrum makes the power this many times larger or smaller than its Hm0 and Te suggest.
_POWER_MISFIT = 10


def record_of(
    table: Table, within: Interval, depth: float | None = None, density: float | None = None, modelled: bool = False
) -> SeaStateSeries:
    """Sea states of our own keep their flags. Any others go through the tests that those from a file would."""
    dataset = along_time(table, "sea_states")
    recipe = json.loads(dataset.attrs.get("recipe", "{}")).get("settings", {}) if "qc_range" in dataset else {}
    keys = {"depth": depth, "density": recipe.get("density") if density is None else density, "modelled": modelled}
    settings = settings_from({key: value for key, value in keys.items() if value is not None})
    is_tested = "qc_range" in dataset or not dataset.sizes["time"]
    rows = (
        _as_archived(dataset) if is_tested else _tested(table if isinstance(table, pd.DataFrame) else dataset, settings)
    )
    if not rows["time"].size:
        raise ConfigError("`sea_states` has no row with a height")
    if depth:
        rows["depth"][:] = depth
    if modelled:
        rows["origin"][:] = Origin.HINDCAST
    rows = take(rows, slice(*rows["time"].searchsorted(within)))
    name = str(dataset.attrs.get("station", "sea_states"))
    if not {"efth", "freq_bounds"} <= dataset.variables.keys():
        return SeaStateSeries(name, rows, settings.density, _NO_BANDS, lambda period: ())
    bounds = dataset["freq_bounds"].values
    grid = Grid(dataset["freq"].values, np.append(bounds[:, 0], bounds[-1, 1]))
    return SeaStateSeries(name, rows, settings.density, grid, partial(_spectra, dataset["efth"]))


def along_time(table: Table, name: str) -> xr.Dataset:
    """In order, in UTC and with each time once. `name` is that of the argument."""
    if isinstance(table, pd.DataFrame):
        frame = table.set_index("time") if "time" in table.columns else table
        if isinstance(frame.index, pd.DatetimeIndex) and frame.index.tz:
            frame = frame.tz_convert(None)
        columns = {str(title): ("time", column.to_numpy(na_value=np.nan)) for title, column in frame.items()}
        table = xr.Dataset(columns, {"time": frame.index.to_numpy()})
    if not isinstance(table, xr.Dataset):
        raise ConfigError(f"`{name}` must be an xarray Dataset or a pandas DataFrame, not {type(table).__name__}")
    if "time" not in table.variables or table["time"].ndim != 1 or table["time"].dtype.kind != "M":
        raise ConfigError(
            f"`{name}` needs dates as its index or under the name `time`; `pandas.to_datetime` makes them"
        )
    dataset = table.swap_dims({table["time"].dims[0]: "time"})
    time = dataset["time"].values
    if (np.diff(time) > np.timedelta64(0)).all() and not np.isnat(time).any():
        return dataset
    dataset = dataset.isel(time=~np.isnat(time)).sortby("time")
    again = np.flatnonzero(dataset.get_index("time").duplicated())
    for title, variable in dataset.data_vars.items():
        if (
            variable.dims == ("time",)
            and not (same := same_rows(variable.values[again - 1], variable.values[again])).all()
        ):
            when = dataset.get_index("time")[again[~same][0]]
            raise ConfigError(f"`{name}` has two values of `{title}` at {when}; give one place, with each time once")
    return dataset.drop_duplicates("time")


def block_of(
    table: Table, name: str, wanted: Wanted, own_names: Iterable[str], usual_units: Mapping[str, str]
) -> Block:
    """The rows of a table as its file would give them, in order and with each time once.

    A column with one of our `own_names` is that channel, and is in its `usual_units` unless it states another.
    """
    if isinstance(table, xr.Dataset):
        single = [each for each in own_names if each in table.variables and table[each].size == 1 < table.sizes["time"]]
        values = {each: table[each].variable.squeeze().set_dims({"time": table.sizes["time"]}) for each in single}
        table = table.drop_vars(single).assign(values)
    units = {each: unit for each, unit in usual_units.items() if each in table and "units" not in table[each].attrs}
    receipt = Receipt()
    try:
        block = joined(read_object(table, with_own_names(table, Reading(units=units), own_names), receipt, wanted))
    except UnreadableFile as fault:
        raise ConfigError(f"`{name}`: {fault}{_KEYS_ELSEWHERE if isinstance(fault, NeedsSetting) else ''}") from None
    for notice in receipt.notices:
        warnings.warn(f"`{name}`: {notice}", stacklevel=5)
    time, first = np.unique(block.time, return_index=True)
    return Block(time, take(block.channels, first), block.instrument)


def _as_archived(dataset: xr.Dataset) -> Rows:
    blank, time = blank_rows(dataset.sizes["time"], 0), from_datetime64(dataset["time"].values)
    rows = {name: blank[name] for name in COLUMNS}
    for name in rows.keys() & dataset.variables.keys():
        # `where` leaves NaN in flags too.
        known = dataset[name].notnull().values
        rows[name][known] = dataset[name].values[known]
    # From their lengths, so that times which the caller has shifted keep them.
    lengths = np.diff(from_datetime64(dataset["time_bounds"].values))[:, 0] if "time_bounds" in dataset.coords else 0
    return rows | {"time": time, "end": time + lengths}


def _tested(table: Table, settings: Settings) -> Rows:
    # What a file calls Tz is taken for Tm02, and so it is here.
    block = block_of(table, "sea_states", Wanted.WAVES, PARAMETER_CHANNELS.keys() - {"tz"}, {"power": "W/m"})
    if not (heights := [block.channels[name] for name in ("hm0", "h13") if name in block.channels]):
        raise ConfigError("`sea_states` has no `hm0`; rename its height, or give samples and spectra to `analyze`")
    known = np.isfinite(heights).any(axis=0)
    block = Block(block.time[known], channels := take(block.channels, known), block.instrument)
    rows = with_neighbour_flags(from_parameters(block, settings, _NO_BANDS), [Period(*ALL_TIME, settings)])
    if "power" in channels:
        _check_power(Seas.of(rows, settings.density), settings.density)
    return rows


def _check_power(seas: Seas, density: float) -> None:
    expected = estimated_power(seas["hm0"], seas["te"], seas["depth"], density)
    both = (expected > 0) & (seas.given["power"] > 0)
    if both.any() and abs(math.log(factor := np.median(seas["power"][both] / expected[both]), _POWER_MISFIT)) > 1:
        raise ConfigError(f"`power` is {factor:.2g} times what its heights and periods carry; give it in W/m")


def _spectra(efth: xr.DataArray, within: Interval) -> Iterator[Rows]:
    time = from_datetime64(efth["time"].values)
    first, stop = time.searchsorted(within)
    for start in range(first, stop, _SPECTRA_AT_ONCE):
        part = slice(start, min(start + _SPECTRA_AT_ONCE, stop))
        yield {"time": time[part], "efth": efth.isel(time=part).transpose("time", "freq").values}
