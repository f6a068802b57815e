"""Whether it matters to a version's files that `timezone = "UTC"` is written or left out.

The written key overrules the zone that a file states, and the default does not. Most files state none, and for their
stations the two are the same settings. Recipes of earlier releases do not even say which of the two the user had.
"""

from datetime import datetime

from swellbook.core.clock import Interval
from swellbook.core.receipt import Origin
from swellbook.core.settings import Barometer, Reading, Settings, parse_zone
from swellbook.store.layout import Version
from swellbook.store.ledger import open_ledger

# A receipt says this of stamps that carry their own zone, which no key overrules.
_ZONE_IN_STAMPS = "that of each stamp"
_WINTER_AND_SUMMER = datetime(2020, 1, 1), datetime(2020, 7, 1)


def without_idle_utc(version: Version, stretch: Interval, old: Settings, new: Settings) -> tuple[Settings, Settings]:
    """Both settings, with the old zone in each if the new one moves no file of this stretch. So too for a barometer."""
    if _is_idle(version, stretch, old, new):
        new = new.model_copy(update={"timezone": old.timezone})
    was, now = old.atmosphere, new.atmosphere
    if isinstance(was, Barometer) and isinstance(now, Barometer) and _is_idle(version, stretch, was, now):
        new = new.model_copy(update={"atmosphere": now.model_copy(update={"timezone": was.timezone})})
    return old, new


def _is_idle(version: Version, stretch: Interval, old: Reading, new: Reading) -> bool:
    if {old.given_timezone, new.given_timezone} != {"", "UTC"}:
        return False
    zones = _zones_of_files(version, stretch, barometers=isinstance(old, Barometer))
    if old.given_timezone:
        # A receipt does not say which zone the key overruled, so any file that was read under it may move.
        return all(origin != Origin.SET for _, origin in zones)
    return all(zone == _ZONE_IN_STAMPS or _is_utc(zone) for zone, _ in zones)


def _zones_of_files(version: Version, stretch: Interval, *, barometers: bool) -> set[tuple[str, str]]:
    """The zones in which the files of a stretch, present or gone, were read, each with its origin."""
    with open_ledger(version.ledger, write=False) as ledger:
        receipts = ledger.receipts()
        numbers = {
            entry.receipt
            for entry in ledger.entries()
            if entry.is_barometer == barometers and entry.ever_first < stretch[1] and entry.ever_last >= stretch[0]
        }
    accounts = (receipts[number].conventions.get("time zone") for number in numbers & receipts.keys())
    return {(zone, origin) for zone, _, origin in (account.rpartition(", ") for account in accounts if account)}


def _is_utc(name: str) -> bool:
    try:
        zone = parse_zone(name)
    except ValueError:
        return False
    return not any(zone.utcoffset(day) for day in _WINTER_AND_SUMMER)
