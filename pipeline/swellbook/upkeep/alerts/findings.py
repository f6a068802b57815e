"""What is wrong with a station now."""

import time
from typing import Any

import numpy as np

from swellbook.core.arrays import Floats, Rows
from swellbook.core.clock import DAY, HOUR, instant, to_datetime
from swellbook.core.rows import fired_tests, take
from swellbook.core.station import Station
from swellbook.core.variables import TESTS, Flag
from swellbook.ingest.fetch.folder import is_earlier_copy
from swellbook.store.archive import read_columns
from swellbook.store.layout import StationStore
from swellbook.upkeep.alerts import position
from swellbook.upkeep.alerts.book import Book, Findings
from swellbook.upkeep.status import station_status

WEEK = 7 * DAY
# Older sea states say nothing of the present, unless `silent_after` expects them to be older.
_FRESH = 12 * HOUR
# These keep an alert from coming and going with each sea state near its limit.
_STORM_OVER_AFTER = 3 * HOUR
_FAILURES_TO_RAISE, _PASSES_TO_CLEAR = 4, 2
_BACK_WITHIN = 0.9

# None if it cannot be judged, and empty if all is well.
Finding = dict[str, str] | None


def findings_in_store(station: Station, home: StationStore, book: Book) -> Findings:
    """Also moves the book on to the latest sea state."""
    status, is_open = station_status(station, home.store), {alert.kind for alert in book.open_alerts()}
    rejected = {
        file: f"{file}: {why}" for file, why in status["rejected"].items() if not is_earlier_copy(station, file)
    }
    found: dict[str, Finding] = {"silent": _silent(station, status), "rejected": rejected}
    if status["latest"]:
        latest, fresh = instant(status["latest"], "latest"), time.time() - max(_FRESH, station.silent_after * HOUR)
        names = ["hm0", "qc", "latitude", "longitude", "source", *TESTS]
        rows = _in_use(station, read_columns(home.require_current(), names, (latest - WEEK, latest + 1)))
        found["storm"] = _storm(station, take(rows, rows["time"] >= fresh), book.seen)
        if rows["time"].size and rows["time"][-1] >= fresh:
            found["failing"] = _failing(rows, "failing" in is_open)
            found["adrift"] = _adrift(station, _fixes(station, rows, book), fresh, "adrift" in is_open)
        book.seen = latest
    if not station.network.watch_circle:
        found["adrift"], book.fixes = {}, []
    return {kind: texts for kind, texts in found.items() if texts is not None}


def when(seconds: float) -> str:
    return f"{to_datetime(seconds):%Y-%m-%d %H:%M} UTC"


def _in_use(station: Station, rows: Rows) -> Rows:
    """A buoy on deck, in an excluded period, fails and moves on purpose."""
    for start, end, _ in station.exclusions:
        rows = take(rows, (rows["time"] < start) | (rows["time"] >= end))
    return rows


def _silent(station: Station, status: dict[str, Any]) -> Finding:
    if not status["silent"]:
        return {}
    latest = f"the latest is from {when(instant(status['latest'], 'latest'))}" if status["latest"] else "it has none"
    return {"": f"no usable sea state for over {station.silent_after:g} h; {latest}"}


def _storm(station: Station, fresh: Rows, seen: float | None) -> Finding:
    """A peak that came and went between two runs still counts."""
    if (limit := station.network.alert_hm0) is None:
        return {}
    rows = take(fresh, (fresh["qc"] <= Flag.SUSPECT) & np.isfinite(fresh["hm0"]))
    if not rows["time"].size:
        return None
    start = min(-np.inf if seen is None else seen, rows["time"][-1] - _STORM_OVER_AFTER)
    peak = int(np.where(rows["time"] > start, rows["hm0"], -1).argmax())
    if rows["hm0"][peak] <= np.float32(limit):
        return {}
    doubt = " (flagged suspect)" * int(rows["qc"][peak] == Flag.SUSPECT)
    reached = f"Hm0 reached {rows['hm0'][peak]:.2f} m{doubt} at {when(rows['time'][peak])}"
    return {"": f"{reached}, over the limit of {limit:g} m; the latest is {rows['hm0'][-1]:.2f} m"}


def _failing(rows: Rows, is_open: bool) -> Finding:
    failed = rows["qc"] > Flag.SUSPECT
    if (count := failed.size - 1 - np.flatnonzero(~failed).max(initial=-1)) < _FAILURES_TO_RAISE:
        return None if is_open and failed[-_PASSES_TO_CLEAR:].any() else {}
    commonest = fired_tests(take(rows, slice(-count, None))).most_common(1)
    why = "".join(f", most often by {test}: {TESTS[test].reason}" for test, _ in commonest)
    return {"": f"the last {count} sea states have failed{why}"}


def _fixes(station: Station, rows: Rows, book: Book) -> Floats:
    latest = rows["time"][-1]
    if not station.network.watch_circle or position.settings_at(station, latest).latitude is None:
        book.fixes = []
        return position.archived_fixes(rows)
    new = position.last_fix_in_files(station, latest, rows["source"][-1]).tolist()
    book.fixes = [fix for fix in book.fixes if fix[0] > latest - WEEK and fix not in new] + new
    return np.reshape(book.fixes, (-1, 3))


def _adrift(station: Station, fixes: Floats, fresh: float, is_open: bool) -> Finding:
    circle = station.network.watch_circle
    if not (circle and fixes.size and fixes[-1, 0] >= fresh and (centre := position.centre(station, fixes[-1, 0]))):
        return None
    east, north = (float(values[-1]) for values in position.offsets(fixes, *centre))
    if (metres := np.hypot(east, north)) <= circle.radius * (_BACK_WITHIN if is_open else 1):
        return {}
    moment, latitude, longitude = fixes[-1]
    return {
        "": f"at {when(moment)} it was at {latitude:.5f}, {longitude:.5f}: {metres:,.0f} m towards "
        f"{np.degrees(np.arctan2(east, north)) % 360:.0f}° from the centre of its watch circle of {circle.radius:g} m"
    }
