"""A wind record, at 10 m and in the order of time, with any waves that were recorded beside it."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from swellbook.core.arguments import argument
from swellbook.core.arrays import Rows
from swellbook.core.errors import ConfigError, NoWaves, UnreadableFile
from swellbook.core.rows import join, take
from swellbook.core.samples import Block, joined
from swellbook.core.settings import Reading
from swellbook.core.variables import VARIABLES
from swellbook.ingest.discover import expand
from swellbook.readers import RawFile
from swellbook.readers.interpret.channel import WIND_CHANNELS
from swellbook.readers.registry import read_blocks, read_wind
from swellbook.study.hindcast.measured import WAVES

UNITS = {"wind_speed": "m s-1", "wind_direction": "degree"} | {name: VARIABLES[name].units for name in WAVES}
# m/s. No sustained wind has been measured above this.
STRONGEST_WIND = 100.0
# Metres: the roughness length of the open sea.
_ROUGHNESS = 2e-4


def factor_to_10m(height: float) -> float:
    """By the logarithmic profile of a neutral atmosphere."""
    if not 0.5 <= height <= 300:
        raise ConfigError(f"{argument('wind_height')} must be from 0.5 to 300 m above the water")
    return float(np.log(10 / _ROUGHNESS) / np.log(height / _ROUGHNESS))


def load_wind(patterns: Sequence[str], settings: Reading) -> tuple[Rows, list[str]]:
    """`time` and every channel of `UNITS`, and remarks on what was left out."""
    parts, remarks = [], []
    for path in _paths(patterns):
        try:
            blocks = list(read_wind(file := RawFile(path), settings))
        except NoWaves as fault:
            remarks.append(f"{path} is left out: {fault}")
            continue
        except UnreadableFile as fault:
            raise type(fault)(f"{path}: {fault}") from None
        if blocks:
            parts.append(with_waves(blocks, partial(read_blocks, path, settings)))
        remarks += [f"{path}: {notice}" for notice in file.receipt.notices]
        if damaged := sum(block.damaged_rows for block in blocks):
            remarks.append(f"{path}: {damaged} unreadable rows are left out")
    if not parts:
        raise UnreadableFile("; ".join([*remarks, "give a file that holds wind"]))
    return join(parts), remarks


def with_waves(blocks: Sequence[Block], read_waves: Callable[[], Iterable[Block]]) -> Rows:
    """The wind, with the periods and directions of any waves beside it. These judge a hindcast, and do not fit it."""
    wind = _rows(blocks)
    if np.isnan(wind["hm0"]).all():
        return wind
    try:
        waves = _rows(list(read_waves()))
    except UnreadableFile:
        return wind
    _, here, there = np.intersect1d(wind["time"], waves["time"], return_indices=True)
    for name in UNITS.keys() - WIND_CHANNELS:
        wind[name][here] = waves[name][there]
    return wind


def _rows(blocks: Sequence[Block]) -> Rows:
    block = joined(blocks)
    return {"time": block.time} | {name: block.channels.get(name, np.full(block.time.size, np.nan)) for name in UNITS}


def at_10m(wind: Rows, height: float) -> tuple[Rows, list[str]]:
    """Each stamp with a speed once, and remarks on what was left out."""
    factor, remarks = factor_to_10m(height), []
    if wild := int((wind["wind_speed"] > STRONGEST_WIND).sum()):
        remarks.append(f"{wild} speeds over {STRONGEST_WIND:g} m/s are left out; check {argument('units')}")
    wind = take(wind, (wind["wind_speed"] >= 0) & (wind["wind_speed"] <= STRONGEST_WIND))
    wind = take(wind, np.unique(wind["time"], return_index=True)[1])
    return wind | {"wind_speed": wind["wind_speed"] * factor}, remarks


def _paths(patterns: Sequence[str]) -> list[Path]:
    paths = set()
    for pattern in patterns:
        if not (found := list(expand(pattern, "."))):
            raise ConfigError(f"no file matches `{pattern}`; check the path")
        paths.update(found)
    return [Path(path) for path in sorted(paths)]
