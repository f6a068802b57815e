"""From a wind record to a table of sea states that a station can ingest."""

from typing import Any, TextIO

import numpy as np

from swellbook.core.arrays import Rows
from swellbook.core.clock import HOUR, to_iso
from swellbook.core.errors import ConfigError
from swellbook.core.rows import take
from swellbook.core.variables import Flag, Origin
from swellbook.study.hindcast.calibration import calibrate, sea_states, uncalibrated
from swellbook.study.hindcast.fetch import Fetch
from swellbook.study.hindcast.laws import LAWS
from swellbook.study.hindcast.march import LONGEST_STEP, March
from swellbook.study.hindcast.measured import covered

# m/s under which a vane shows no direction, and the fetch hardly matters.
_CALM = 1.0
# Seconds. Faster wind readings all drive the march, but give no sea state of their own.
_SHORTEST_SEA_STATE = 600
_DECIMALS = {"hm0": 3, "tp": 2, "dm": 0}
HEADER = ",".join(["time", *_DECIMALS, "qc", "origin"]) + "\n"


def hindcast_series(
    wind: Rows, fetch: Fetch, method: str, station: Rows | None = None, fit: bool = True, keep_overlap: bool = False
) -> tuple[Rows, dict[str, Any]]:
    """The sea states, and a report on how they were made. `station` holds its measured sea states."""
    usable = _with_fetch(wind, fetch)
    march = March(usable, fetch, LAWS[method])
    if not march.settled.any():
        raise ConfigError(
            f"the wind never runs for the {march.spin_up / HOUR:.1f} h of spin-up without a gap of over "
            f"{LONGEST_STEP // HOUR:.0f} h; give a longer or denser record, or one case with --wind"
        )
    measured = station or {"time": wind["time"], "hm0": wind["hm0"], "tp": np.full(wind["time"].size, np.nan)}
    if not fit:
        calibration = uncalibrated("--no-calibrate was given")
    elif station is None and np.isnan(wind["hm0"]).all():
        calibration = uncalibrated("the wind record has no wave heights, and no --station is named")
    else:
        calibration = calibrate(march, measured)
    seas = take(sea_states(march, calibration.tuning, calibration.swell_tp), march.settled)
    seas = take(seas, np.unique(seas["time"] // _SHORTEST_SEA_STATE, return_index=True)[1])
    overlap = covered(seas["time"], station) if station and not keep_overlap else np.zeros(seas["time"].size, bool)
    seas = take(seas, ~overlap)
    left_out = {
        "no_direction": wind["time"].size - march.time.size,
        "spin_up": int((~march.settled).sum()),
        "measured": int(overlap.sum()),
    }
    return seas, {
        "method": method,
        "count": seas["time"].size,
        "left_out": left_out,
        "calibration": calibration.report,
    }


def _with_fetch(wind: Rows, fetch: Fetch) -> Rows:
    """The readings whose fetch is known."""
    if not wind["time"].size:
        raise ConfigError("the wind record has no usable speed; check --columns and --units")
    if fetch.is_uniform:
        return wind
    known = np.isfinite(wind["wind_direction"])
    if not known.any():
        raise ConfigError(
            "the wind record has no direction; give one --fetch in km, or name the column with "
            "--columns wind_direction=NAME"
        )
    return take(wind, known | (wind["wind_speed"] < _CALM))


def records(seas: Rows) -> list[dict[str, Any]]:
    """With `qc` and `origin` beside `hm0`, a table is known as Swellbook's own and needs no settings."""
    columns = {name: seas[name].round(decimals).tolist() for name, decimals in _DECIMALS.items()}
    marks = {"qc": Flag.NOT_EVALUATED.value, "origin": Origin.HINDCAST.value}
    return [
        {"time": to_iso(time), **dict(zip(columns, values, strict=True)), **marks}
        for time, *values in zip(seas["time"].tolist(), *columns.values(), strict=True)
    ]


def write_csv(seas: Rows, stream: TextIO) -> None:
    stream.write(HEADER)
    for record in records(seas):
        stream.write(",".join(str(value) if value == value else "" for value in record.values()) + "\n")
