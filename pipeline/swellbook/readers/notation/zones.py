"""From local clocks to UTC."""

from datetime import datetime, timedelta

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting
from swellbook.core.settings import parse_zone

_EPOCH = datetime(1970, 1, 1)
# Clocks change on a quarter of an hour.
_QUARTER = 900
_CALENDAR_SECONDS = 1e10


def start_seconds(start: datetime, zone: str) -> float:
    if start.tzinfo is not None:
        return start.timestamp()
    return float(local_to_utc(np.array([(start - _EPOCH).total_seconds()]), zone)[0])


def local_to_utc(local: Floats, zone_name: str) -> Floats:
    """Seconds since 1970 from those of a local clock. The order of the rows settles an hour that occurs twice."""
    zone = parse_zone(zone_name)
    if (fixed := zone.utcoffset(None)) is not None:
        return local - fixed.total_seconds()
    rows = np.flatnonzero(np.abs(local) < _CALENDAR_SECONDS)
    stamps = local[rows]
    quarters, which = np.unique(stamps // _QUARTER, return_inverse=True)
    moments = [_moment(quarter * _QUARTER).replace(tzinfo=zone) for quarter in quarters]
    offset, later_offset = (
        np.array([(moment.replace(fold=fold).utcoffset() or timedelta()).total_seconds() for moment in moments])[which]
        for fold in (0, 1)
    )
    if (skipped := offset < later_offset).any():
        raise NeedsSetting(
            f"{_moment(stamps[skipped][0])} does not exist in {zone_name}, so the logger keeps no summer time; "
            "set `timezone` to its fixed offset, like +01:00"
        )
    edges = np.flatnonzero(np.diff(offset > later_offset, prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        change = _clock_change(stamps, first, end, offset[first] - later_offset[first])
        offset[change:end] = later_offset[change:end]
    utc = np.full(local.shape, np.nan)
    utc[rows] = stamps - offset
    return utc


def _clock_change(stamps: Floats, first: int, end: int, shift: float) -> int:
    """The first row after the clock went back, among the rows `first` to `end` of the repeated hour."""
    steps = np.diff(stamps[first:end])
    back = np.flatnonzero(steps < 0)
    if back.size == 1 and steps[back[0]] <= -shift / 2:
        return first + int(back[0]) + 1
    led_in = first > 0 and 0 < stamps[first] - stamps[first - 1] <= shift
    led_out = end < stamps.size and 0 < stamps[end] - stamps[end - 1] <= shift
    if led_in and led_out and steps.tolist() == [0]:
        return first + 1
    if not back.size and led_in != led_out:
        return end if led_in else first
    raise NeedsSetting(
        f"the local time {_moment(stamps[first])} occurs twice, and the order of the rows does not tell which is "
        "meant; set `timezone` to the fixed offset of this file, like +01:00"
    )


def _moment(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=int(seconds))
