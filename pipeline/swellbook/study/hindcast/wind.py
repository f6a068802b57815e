"""A wind record from files, at 10 m and in the order of time."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from swellbook.core.arrays import Rows
from swellbook.core.errors import ConfigError, NoWaves, UnreadableFile
from swellbook.core.rows import join, take
from swellbook.core.settings import Reading
from swellbook.ingest.discover import expand
from swellbook.readers.registry import read_wind
from swellbook.readers.table.parameters import WIND_CHANNELS

# m/s. No sustained wind has been measured above this.
STRONGEST_WIND = 100.0
# Metres: the roughness length of the open sea.
_ROUGHNESS = 2e-4


def factor_to_10m(height: float) -> float:
    """By the logarithmic profile of a neutral atmosphere."""
    if not 0.5 <= height <= 300:
        raise ConfigError("--wind-height must be from 0.5 to 300 m above the water")
    return float(np.log(10 / _ROUGHNESS) / np.log(height / _ROUGHNESS))


def load_wind(patterns: Sequence[str], settings: Reading, height: float) -> tuple[Rows, list[str]]:
    """`time` and every wind channel for each stamp with a speed, and remarks on what was left out."""
    factor, parts, remarks = factor_to_10m(height), [], []
    for path in _paths(patterns):
        try:
            blocks = list(read_wind(path, settings))
        except NoWaves as fault:
            remarks.append(f"{path} is left out: {fault}")
            continue
        except UnreadableFile as fault:
            raise type(fault)(f"{path}: {fault}") from None
        for block in blocks:
            absent = np.full(block.time.size, np.nan)
            parts.append({"time": block.time} | {name: block.channels.get(name, absent) for name in WIND_CHANNELS})
        if damaged := sum(block.damaged_rows for block in blocks):
            remarks.append(f"{path}: {damaged} unreadable rows are left out")
    if not parts:
        raise UnreadableFile("; ".join([*remarks, "give a file that holds wind"]))
    wind = join(parts)
    if wild := int((wind["wind_speed"] > STRONGEST_WIND).sum()):
        remarks.append(f"{wild} speeds over {STRONGEST_WIND:g} m/s are left out; check --units")
    wind = take(wind, wind["wind_speed"] <= STRONGEST_WIND)
    wind = take(wind, np.unique(wind["time"], return_index=True)[1])
    return wind | {"wind_speed": wind["wind_speed"] * factor}, remarks


def _paths(patterns: Sequence[str]) -> list[Path]:
    paths = set()
    for pattern in patterns:
        if not (found := list(expand(pattern, "."))):
            raise ConfigError(f"no file matches `{pattern}`; check the path")
        paths.update(found)
    return [Path(path) for path in sorted(paths)]
