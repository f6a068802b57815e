"""The simulated stations of `swellbook demo`, and the small files that the example configurations read."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.clock import DAY, HOUR, year_start
from swellbook.simulation.formats import NOTICE, csv_rows, whole_seconds
from swellbook.simulation.history import parameter_table, simulate_history
from swellbook.simulation.output import Output
from swellbook.simulation.raw_files import write_records
from swellbook.simulation.sea import System
from swellbook.simulation.sensors import Recorder

_START, _HISTORY_START = year_start(2025), year_start(2013)
_STORM_PEAK = _START + 20 * HOUR
# The first day and the length in days of each outage in the history.
_OUTAGES = ((1110, 45), (3080, 25))
# By the number of the buoy's record: faults for the quality tests to find, and two hours off the air.
_FAULTS: dict[int, dict[str, Any]] = {9: {"spikes": 20}, 27: {"gaps": 12}, 58: {"spikes": 3}, 81: {"gaps": 36}}
_SILENT = range(68, 72)


def _air_pressure(time: Floats) -> Floats:
    return 1016 - 28 * np.exp(-(((time - _STORM_PEAK + 3 * HOUR) / (10 * HOUR)) ** 2))


def _sea_temperature(time: Floats) -> Floats:
    """The storm mixes colder water up."""
    return 9.6 - 0.4 * np.tanh((time - _STORM_PEAK + 4 * HOUR) / (5 * HOUR))


def _battery(time: Floats) -> Floats:
    return 3.62 - 0.02 * (time - _START) / DAY


_BUOY = Recorder("buoy", depth=60.0, gaussian=True)
_GAUGE = Recorder(
    "pressure",
    depth=8.0,
    noise=0.0005,
    gaussian=True,
    tide=1.2,
    infragravity=0.12,
    auxiliary={"sea_temperature": _sea_temperature, "battery": _battery},
    air_pressure=_air_pressure,
)
_CONFIG = f"""\
# Two simulated stations, written by `swellbook demo`.
store = "store"

[defaults]
silent_after = 0
report.opening = "The sea in this report is simulated. Nothing in it was measured."

[stations.buoy]
files = ["raw/history.csv", "raw/buoy/*.raw"]
depth = {_BUOY.depth:g}
power_matrix = "power_matrix.csv"

[stations.pressure]
files = "raw/pressure/*.csv"
sensor_height = {_GAUGE.sensor_height}
sensor_level = {_GAUGE.sensor_height - _GAUGE.depth}
atmosphere = "raw/barometer.csv"
"""


def write_demo(folder: Path) -> Path:
    """Write twelve years of parameters and the raw files of a passing storm. Gives the path of their configuration."""
    output = Output(folder, ("stations.toml", "power_matrix.csv", "raw"))
    history = simulate_history(np.arange(_HISTORY_START, _START, 3 * HOUR), seed=1, depth=_BUOY.depth)
    day = (history.time - _HISTORY_START) / DAY
    working = np.all([(day < first) | (day >= first + length) for first, length in _OUTAGES], axis=0)
    output.write("raw/history.csv", parameter_table(history.part(working), _BUOY.depth))
    _write_storm(output, buoy_records=96, pressure_records=48)
    output.write("power_matrix.csv", (f"{line}\n".encode() for line in _power_matrix()))
    return output.write("stations.toml", [_CONFIG.encode()])


def write_examples(folder: Path) -> None:
    """Write the first hour of the demo's raw files."""
    _write_storm(Output(folder, ("raw",)), buoy_records=2, pressure_records=2)


def _write_storm(output: Output, buoy_records: int, pressure_records: int) -> None:
    for number in range(buoy_records):
        if number not in _SILENT:
            time, buoy = _START + number * _BUOY.record_length, replace(_BUOY, **_FAULTS.get(number, {}))
            write_records(output, "raw/buoy", buoy, "datawell", [_storm(time)], time, seed=number)
    times = _START + np.arange(pressure_records) * _GAUGE.record_length
    sheltered = ([replace(system, hm0=0.4 * system.hm0) for system in _storm(time)] for time in times.tolist())
    write_records(output, "raw/pressure", _GAUGE, "table", sheltered, _START, seed=buoy_records)
    hours = np.arange(_START, times[-1] + 2 * HOUR, HOUR)
    header = f"# {NOTICE}\ntime (UTC),air pressure (hPa)\n".encode()
    output.write("raw/barometer.csv", [header, csv_rows(whole_seconds(hours), _air_pressure(hours).round(1))])


def _storm(time: float) -> list[System]:
    """A wind sea that rises, veers and dies, and then the swell from further off, longest waves first."""
    hours = (time - _STORM_PEAK) / HOUR
    sea, swell = 0.9 + 3.6 * math.exp(-((hours / 9) ** 2)), 1.6 + 1.3 * math.exp(-(((hours - 14) / 14) ** 2))
    return [
        System(swell, round(14 - hours / 20, 1), direction=300, spread=16),
        System(sea, round(4.4 * math.sqrt(sea), 1), direction=235 + 35 * math.tanh(hours / 8), spread=30),
    ]


def _power_matrix() -> Iterator[str]:
    """A converter of 750 kW that is tuned to 9 s and stops above 7 m."""
    te = np.arange(4.5, 17)
    yield "# Invented: the power in kW of a converter that does not exist"
    yield "Hm0 (m) / Te (s)," + ",".join(f"{period:g}" for period in te)
    for hm0 in np.arange(0.75, 7, 0.5):
        power = np.minimum(4.4 * hm0**2 * te * np.exp(-(((te - 8.5) / 4.5) ** 2)), 750)
        yield f"{hm0:g}," + ",".join(f"{value:.0f}" for value in power)
