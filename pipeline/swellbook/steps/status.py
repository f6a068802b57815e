"""The state of a station's store, read without waiting for its writer."""

import time
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.arrays import Rows
from swellbook.clock import to_iso
from swellbook.rows import fired_tests
from swellbook.station import Station
from swellbook.store.archive import read_columns
from swellbook.store.layout import StationStore, Version
from swellbook.store.ledger import Outcome, open_ledger
from swellbook.variables import TESTS, Flag

_HEADLINE = ("hm0", "tp", "qc")


def station_status(station: Station, store: Path) -> dict[str, Any]:
    """Plain values, ready for JSON."""
    home = StationStore(store, station.name)
    # A station that has never run has the status of an empty version.
    version = home.current() or home.version(0)
    rows = read_columns(version, ["end", *_HEADLINE, *TESTS])
    return {
        "version": version.path.name if home.current() else None,
        **_sea_states(rows),
        **_files(version),
    }


def _sea_states(rows: Rows) -> dict[str, Any]:
    count = rows["time"].size
    return {
        "sea_states": count,
        "first": to_iso(rows["time"][0]) if count else None,
        "latest": to_iso(rows["time"][-1]) if count else None,
        "age_hours": round(max(time.time() - rows["end"][-1], 0) / 3600, 2) if count else None,
        "latest_values": {name: _plain(rows[name][-1]) for name in _HEADLINE} if count else {},
        "coverage": _coverage(rows) if count else None,
        "flags": {flag.name.lower(): int((rows["qc"] == flag).sum()) for flag in Flag},
        "tests_fired": dict(fired_tests(rows).most_common()),
    }


def _coverage(rows: Rows) -> float:
    """The share of the time from first to latest that usable sea states stand for, at their usual spacing."""
    steps = np.diff(rows["time"])
    usual = np.median(steps) if steps.size else 1.0
    stands_for = np.append(np.where(steps > 1.5 * usual, usual, steps), usual)
    return round(float(stands_for[rows["qc"] <= Flag.SUSPECT].sum() / (steps.sum() + usual)), 4)


def _files(version: Version) -> dict[str, Any]:
    counts = {outcome.name.lower(): 0 for outcome in Outcome}
    rejected, partly_read, damaged = {}, {}, {}
    with open_ledger(version.ledger, write=False) as ledger:
        for entry in ledger.entries():
            counts[Outcome(entry.outcome).name.lower()] += 1
            if entry.outcome == Outcome.REJECTED:
                rejected[entry.file] = entry.reason
            elif entry.outcome == Outcome.READ and entry.reason:
                partly_read[entry.file] = entry.reason
            if entry.outcome == Outcome.READ and entry.damaged_rows:
                damaged[entry.file] = entry.damaged_rows
    return {"files": counts, "rejected": rejected, "partly_read": partly_read, "damaged_rows": damaged}


def _plain(value: np.generic) -> float | int | None:
    if isinstance(value, np.integer):
        return int(value)
    return None if np.isnan(value) else float(str(value))
