"""From a wind record to a table of sea states that a station can ingest."""

from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from swellbook.core.arguments import argument
from swellbook.core.arrays import Rows
from swellbook.core.clock import HOUR, from_datetime64, to_datetime64, to_iso
from swellbook.core.errors import ConfigError
from swellbook.core.rows import take
from swellbook.core.variables import Flag, Origin
from swellbook.store.files import replacing
from swellbook.study.hindcast.calibration import calibrate, sea_states, uncalibrated
from swellbook.study.hindcast.fetch import Fetch
from swellbook.study.hindcast.laws import law_named
from swellbook.study.hindcast.march import LONGEST_STEP, March
from swellbook.study.hindcast.measured import covered

# m/s under which a vane shows no direction, and the fetch hardly matters.
_CALM = 1.0
# Seconds. Faster wind readings all drive the march, but give no sea state of their own.
_SHORTEST_SEA_STATE = 600
_DECIMALS = {"hm0": 3, "tp": 2, "dm": 0}
_HEADER = ",".join(["time", *_DECIMALS, "qc", "origin"]) + "\n"


def hindcast_series(
    wind: Rows, fetch: Fetch, method: str, station: Rows | None = None, fit: bool = True, keep_overlap: bool = False
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The sea states, and a report on how they were made. `station` holds its measured sea states."""
    usable = _with_fetch(wind, fetch)
    march = March(usable, fetch, law_named(method))
    if not march.settled.any():
        raise ConfigError(
            f"the wind never runs for the {march.spin_up / HOUR:.1f} h of spin-up without a gap of over "
            f"{LONGEST_STEP // HOUR:.0f} h; give a longer or denser record"
        )
    if not fit:
        calibration = uncalibrated("calibration was turned off")
    elif station is None and np.isnan(wind["hm0"]).all():
        calibration = uncalibrated("the wind record has no wave heights, and no station is named")
    else:
        calibration = calibrate(march, station or wind)
    seas = take(sea_states(march, calibration.tuning, calibration.swell_tp), march.settled)
    seas = take(seas, np.unique(seas["time"] // _SHORTEST_SEA_STATE, return_index=True)[1])
    overlap = covered(seas["time"], station) if station and not keep_overlap else np.zeros(seas["time"].size, bool)
    seas = take(seas, ~overlap)
    left_out = {
        "no_direction": wind["time"].size - march.time.size,
        "spin_up": int((~march.settled).sum()),
        "measured": int(overlap.sum()),
    }
    return _table(seas), {
        "method": method,
        "count": seas["time"].size,
        "left_out": left_out,
        "calibration": calibration.report,
    }


def _with_fetch(wind: Rows, fetch: Fetch) -> Rows:
    """The readings whose fetch is known."""
    if not wind["time"].size:
        raise ConfigError(f"the wind record has no usable speed; check {argument('columns')} and {argument('units')}")
    if fetch.is_uniform:
        return wind
    known = np.isfinite(wind["wind_direction"])
    if not known.any():
        raise ConfigError(
            f"the wind record has no direction; give one {argument('fetch')} in km, or name the column of "
            f"wind_direction in {argument('columns')}"
        )
    return take(wind, known | (wind["wind_speed"] < _CALM))


def _table(seas: Rows) -> pd.DataFrame:
    """With `qc` and `origin` beside `hm0`, a table is known as Swellbook's own and needs no settings."""
    columns = {name: seas[name].round(decimals) for name, decimals in _DECIMALS.items()}
    marks = {"qc": Flag.NOT_EVALUATED.value, "origin": Origin.HINDCAST.value}
    return pd.DataFrame(columns | marks, pd.Index(to_datetime64(seas["time"]), name="time"))


def _stamped(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(pd.Index(map(to_iso, from_datetime64(table.index.to_numpy())), name="time"))


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return _stamped(table).reset_index().to_dict("records")


def write_csv(table: pd.DataFrame, stream: TextIO) -> None:
    _stamped(table).to_csv(stream, lineterminator="\n")


def check_target(path: Path) -> None:
    """Only an earlier hindcast or an empty file is written over. Anything else may be a raw file."""
    if path.is_file():
        with path.open(errors="replace") as file:
            if file.readline(len(_HEADER)) in (_HEADER, ""):
                return
    if path.exists():
        raise ConfigError(f"{argument('out')}: {path} exists and is not a hindcast; choose another name")


def save_csv(table: pd.DataFrame, path: Path) -> None:
    with replacing(path.absolute()) as staged, staged.open("w", encoding="ascii") as file:
        write_csv(table, file)
