"""From the numbers of a time variable to seconds since 1970."""

import re
from collections.abc import Callable
from datetime import datetime

import netCDF4
import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting
from swellbook.core.settings import Reading
from swellbook.readers.netcdf.source import Variable
from swellbook.readers.table.source import Column
from swellbook.readers.table.times import number_scale, scaled
from swellbook.readers.table.units import unit_factor
from swellbook.readers.zone_names import zone_offset

_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_SINCE = re.compile(
    r"(?P<unit>\w+) +since +(?P<date>\d{1,4}-\d\d?-\d\d?)"
    r"(?:[T ]+(?P<hour>\d\d?)(?::(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:\.\d*)?))?)?)? *(?P<zone>.*)",
    re.IGNORECASE,
)
_EXAMPLES = 200

# The conversion, and the seconds that the clock is ahead of UTC: NaN where not stated.
Scale = tuple[Callable[[Floats], Floats], float]


def time_scale(time: Variable, settings: Reading) -> Scale:
    given = settings.units.get("time")
    units = given or time.text("units")
    calendar = "standard" if given else time.text("calendar").lower() or "standard"
    if calendar not in _CALENDARS:
        raise NeedsSetting(
            f"`{time.path}` is in the calendar `{calendar}`; if its days are real ones, "
            'say so with `units`, like { time = "s since 2000-01-01" }'
        )
    if since := _SINCE.fullmatch(units):
        return _counted_since(since, calendar, time)
    if units and not given and not unit_factor(units, "s") and not re.search("(?i)since|unix|posix|epoch", units):
        raise _not_understood(units, time)
    first = time.read(time.axes or [""], slice(_EXAMPLES if len(time.axes) < 2 else 1)).ravel()[:_EXAMPLES]
    examples = tuple(f"{number:.6f}" for number in first[np.isfinite(first)])
    return number_scale(Column(-1, time.name, (units,), examples, "."), settings)


def _counted_since(since: re.Match[str], calendar: str, time: Variable) -> Scale:
    factor = unit_factor(since["unit"], "s")
    # An offset east of Greenwich may come without its sign.
    offset = zone_offset(re.sub(r"^(?=\d)", "+", since["zone"])) if since["zone"] else np.nan
    if factor is None or offset is None or int(since["date"].split("-")[0]) == 0:
        raise _not_understood(since[0], time)
    try:
        # The library knows that the standard calendar is Julian before 1582.
        days = float(netCDF4.date2num(datetime(1970, 1, 1), f"days since {since['date']}", calendar))
    except ValueError:
        raise _not_understood(since[0], time) from None
    hour, minute, second = (float(since[part] or 0) for part in ("hour", "minute", "second"))
    return scaled(factor, 3600 * hour + 60 * minute + second - 86400 * days), offset


def _not_understood(units: str, time: Variable) -> NeedsSetting:
    return NeedsSetting(
        f"the unit `{units[:60]}` of `{time.path}` is not understood; "
        'set `units`, like { time = "s since 2000-01-01 00:00 +01:00" } or { time = "matlab" }'
    )
