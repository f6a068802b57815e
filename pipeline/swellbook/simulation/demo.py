"""The simulated stations of `swellbook demo`."""

import math
from pathlib import Path

import numpy as np

from swellbook.arrays import Floats
from swellbook.clock import to_datetime, to_iso, year_start
from swellbook.errors import ConfigError
from swellbook.theory import jonswap, pressure_response

_RECORD = 1800
_DEPTH, _SENSOR_HEIGHT = 8.0, 0.5
_CONFIG = f"""\
# Two simulated stations, written by `swellbook demo`.
store = "store"

[defaults]
silent_after = 0

[stations.buoy]
files = "raw/buoy/*.raw"
depth = 60

[stations.pressure]
files = "raw/pressure/*.csv"
sensor_height = {_SENSOR_HEIGHT}
atmosphere = "raw/barometer.csv"
"""


def write_demo(folder: Path, records: int = 24) -> Path:
    """Write raw files of a passing storm, and give the path of their configuration."""
    config = folder / "stations.toml"
    if config.exists() and config.read_bytes().splitlines()[:1] != _CONFIG.encode().splitlines()[:1]:
        raise ConfigError(f"{config} is not the demo's own; give the demo another folder")
    random, start = np.random.default_rng(1), year_start(2025)
    for name in ("buoy", "pressure"):
        (folder / "raw" / name).mkdir(parents=True, exist_ok=True)
    config.write_text(_CONFIG)
    air = "".join(f"{to_iso(start + 3600 * hour)},1008.0\n" for hour in range(records // 2 + 2))
    (folder / "raw/barometer.csv").write_text(f"time,air pressure (hPa)\n{air}")
    for number in range(records):
        storm = math.sin(math.pi * (number + 0.5) / 24) ** 2
        time, hm0, tp = start + number * _RECORD, 1 + 2 * storm, 8 + 3 * storm
        _write_buoy(folder / "raw/buoy", time, *_sea(random, hm0, tp, 1.28))
        _write_pressure(folder / "raw/pressure", time, *_sea(random, hm0 / 2, tp, 2.0))
    return config


def _sea(random: np.random.Generator, hm0: float, tp: float, rate: float) -> tuple[Floats, np.ndarray]:
    """Frequencies, and the Fourier transform of a record with random phases."""
    count = round(_RECORD * rate)
    frequency = np.fft.rfftfreq(count, 1 / rate)
    amplitude = np.sqrt(2 * jonswap(frequency, hm0, tp) / _RECORD)
    return frequency, amplitude * np.exp(2j * np.pi * random.random(frequency.size)) * count / 2


def _write_buoy(folder: Path, time: float, frequency: Floats, transform: np.ndarray) -> None:
    heave, forward = np.fft.irfft(transform), np.fft.irfft(-1j * transform)
    centimetres = np.column_stack([0 * heave, heave, 0.5 * forward, -0.866 * forward]) * 100
    np.savetxt(folder / f"buoy}}{to_datetime(time):%Y-%m-%dT%Hh%M}Z.raw", centimetres.round(), "%2d,%5d,%5d,%5d")


def _write_pressure(folder: Path, time: float, frequency: Floats, transform: np.ndarray) -> None:
    head = np.fft.irfft(transform * pressure_response(frequency, _DEPTH, _SENSOR_HEIGHT - _DEPTH))
    decibars = (100_800 + 1025 * 9.81 * (head + _DEPTH - _SENSOR_HEIGHT)) / 1e4
    lines = (f"{to_iso(time + index * _RECORD / head.size)},{value:.4f}\n" for index, value in enumerate(decibars))
    path = folder / f"{to_datetime(time):%Y%m%dT%H%M}.csv"
    path.write_text("time,absolute pressure (dbar)\n" + "".join(lines))
