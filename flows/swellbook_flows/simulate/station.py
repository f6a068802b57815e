"""A simulated station: its files, and a configuration that reads them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from swellbook.core.arrays import Floats
from swellbook.core.clock import HOUR, YEAR, to_seconds, year_start
from swellbook.core.errors import ConfigError
from swellbook.core.settings import Settings
from swellbook.simulation.formats import FORMATS, NOTICE, STANDARD_AIR
from swellbook.simulation.history import parameter_table, simulate_history
from swellbook.simulation.output import Output
from swellbook.simulation.raw_files import write_records
from swellbook.simulation.sea import Sea
from swellbook.simulation.sensors import SUBMERGED, Recorder
from swellbook_flows.simulate.flags import Flags, recorder_from, systems_from

STORE = "store"
_CONFIG, _TABLE, _RAW = "stations.toml", "parameters.csv", "raw"
_DEFAULTS = Settings()
_TABLE_STEP = 3 * HOUR
# The greatest Hm0 over the depth, and over the length of a deep-water wave of period Tp.
_SHALLOWEST, _STEEPEST = 0.8, 1 / 7


def simulate(folder: Path, flags: Flags) -> list[Path]:
    """The files written, with the configuration last. Nothing is touched if a flag is wrong."""
    recorder = recorder_from(flags)
    table_times, record_times = _times(flags, recorder)
    if flags.years:
        history = simulate_history(np.append(table_times, record_times), flags.seed, recorder.depth)
        recorded = history.part(slice(table_times.size, None))
        seas: Iterable[Sea] = recorded.seas()
        heights, periods = np.hypot(*recorded.hm0.T), recorded.tp.ravel()
    else:
        distinct = _seas(flags, recorder, record_times.size)
        seas = islice(cycle(distinct), record_times.size)
        heights = np.array([math.hypot(*(system.hm0 for system in sea)) for sea in distinct])
        periods = np.array([system.tp for sea in distinct for system in sea])
    station: dict[str, Any] = {"files": [_TABLE] if flags.years else [], "silent_after": 0}
    if recorder.depth < math.inf and recorder.sensor not in SUBMERGED:
        station["depth"] = recorder.depth
    if record_times.size:
        recorder = _fitted(recorder, flags, float(heights.max()), periods)
        station["files"].append(f"{_RAW}/{FORMATS[flags.format].glob}")
        station |= _record_keys(recorder, float(record_times[0]), float(periods.max()))

    output = Output(folder, (_CONFIG, _TABLE, _RAW))
    if flags.years:
        output.write(_TABLE, parameter_table(history.part(slice(table_times.size)), recorder.depth))
    if record_times.size:
        write_records(output, _RAW, recorder, flags.format, seas, float(record_times[0]), flags.seed)
    config = tomli_w.dumps({"store": STORE, "stations": {"simulated": station}})
    output.write(_CONFIG, [f"# {NOTICE}.\n{config}".encode()])
    return output.written


def _times(flags: Flags, recorder: Recorder) -> tuple[Floats, Floats]:
    """The stamps of the table's rows, and the starts of the records that follow them."""
    try:
        start = year_start(2025) if flags.start is None else to_seconds(datetime.fromisoformat(flags.start))
    except ValueError:
        raise ConfigError(f"--start: `{flags.start}` is not a time; write 2024-03-01 or 2024-03-01T12:00Z") from None
    if start % (60 if flags.format == "datawell" else 1):
        raise ConfigError("--start must be a whole second, and in --format datawell a whole minute")
    rows, records = round((flags.years or 0) * YEAR / _TABLE_STEP), flags.count or int(not flags.years)
    middle = start + rows * _TABLE_STEP
    if start < year_start(1901) or middle + records * recorder.record_length > year_start(2199):
        raise ConfigError("the run must lie between 1901 and 2199; change --start, --years or --count")
    return start + np.arange(rows) * _TABLE_STEP, middle + np.arange(records) * recorder.record_length


def _seas(flags: Flags, recorder: Recorder, count: int) -> Sequence[Sea]:
    systems = systems_from(flags, recorder.depth)
    if flags.measured is not None:
        # The readers and xarray take long to import.
        from swellbook.simulation.measured import measured_seas

        return measured_seas(flags.measured, count, systems[0])
    for system in systems:
        if system.hm0 > _STEEPEST * 1.56 * system.tp**2:
            names = "--system: hm0 or tp" if flags.system else "--hm0 or --tp"
            raise ConfigError(f"{system.hm0:g} m at {system.tp:g} s is steeper than waves can be; change {names}")
    return [systems]


def _fitted(recorder: Recorder, flags: Flags, hm0: float, periods: Floats) -> Recorder:
    """The recorder with room for the highest and the shortest waves, or a refusal if it cannot have it."""
    shortest, longest = float(periods.min()), float(periods.max())
    fixed = FORMATS[flags.format].fixed
    top = fixed.get("highest_frequency", min(max(recorder.highest_frequency, round(4 / shortest, 1)), 50))
    # Over 92 % of a model spectrum lies below twice its peak frequency.
    if min(top, recorder.sample_rate / 2) * shortest < 2:
        cause = f"--format {flags.format}" if "sample_rate" in fixed else f"--sample-rate {recorder.sample_rate:g}"
        raise ConfigError(
            f"{cause} cannot carry a peak period of {shortest:.3g} s; "
            f"use a table with --sample-rate {math.ceil(4 / shortest)} or more"
        )
    if recorder.record_length < 5 * longest:
        raise ConfigError(f"--record-length must hold five waves of {longest:.3g} s")
    if hm0 > _SHALLOWEST * recorder.depth:
        raise ConfigError(f"an Hm0 of {hm0:.3g} m would break in {recorder.depth:g} m of water; raise --depth")
    highest_crest = 1.25 * hm0 + recorder.tide
    if recorder.sensor == "range" and recorder.air_gap < highest_crest:
        if flags.sensor_height is not None:
            needed = math.ceil(10 * (recorder.depth + highest_crest)) / 10
            raise ConfigError(f"crests would reach the sensor; raise --sensor-height to {needed:g} m")
        recorder = replace(recorder, air_gap=2 * hm0 + recorder.tide)
    return replace(recorder, highest_frequency=top)


def _record_keys(recorder: Recorder, start: float, longest_period: float) -> dict[str, Any]:
    """The station's keys, where the defaults would not give back one whole sea state for each record."""
    length = recorder.record_length
    keys: dict[str, Any] = {
        "record_length": length,
        "record_offset": start % length,
        "segment_length": min(_DEFAULTS.segment_length, length / 2),
        "band": (min(_DEFAULTS.band[0], round(0.7 / longest_period, 3)), max(1.0, recorder.highest_frequency)),
    }
    if recorder.sensor in SUBMERGED:
        keys |= {
            "sensor_height": recorder.sensor_height,
            "atmosphere": STANDARD_AIR if recorder.air_pressure else "gauge",
        }
    if recorder.tide:
        # The datum is the mean level.
        is_submerged = recorder.sensor in SUBMERGED
        keys["sensor_level"] = recorder.sensor_height - recorder.depth if is_submerged else recorder.air_gap
    return {key: value for key, value in keys.items() if value != getattr(_DEFAULTS, key)}
