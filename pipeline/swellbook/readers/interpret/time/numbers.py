"""Times that are written as one number: Unix time, day numbers, counts from a date, and digits like 2024031512."""

import re
from dataclasses import dataclass
from datetime import datetime

import cftime
import numpy as np
import pyarrow as pa

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting
from swellbook.core.settings import Reading
from swellbook.readers.fields import Field, Piece
from swellbook.readers.interpret.titles import meaning, stated_units
from swellbook.readers.notation import dates
from swellbook.readers.notation.units import unit_factor
from swellbook.readers.notation.zone_names import zone_offset
from swellbook.readers.notation.zones import start_seconds

# These are the numbers that each program gives to the first days of 1970 and of 2100.
_DAY_NUMBERS = {"excel": (25_569, 73_051), "matlab": (719_529, 767_011)}
# Smaller numbers would lie before 1973, and are taken for seconds since a start.
_LEAST_UNIX = 1e8
_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_CF_ORIGIN = re.compile(
    r"(?i)(?!0+-)(?P<date>\d{1,4}-\d\d?-\d\d?)(?!\d)"
    r"(?:[T ]+(?P<hour>\d\d?)(?::(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:\.\d*)?))?)?)? *(?P<zone>.*)"
)


@dataclass(frozen=True)
class NumberStamps:
    column: Field
    # One unit is this many seconds, counted from `origin`, which is in seconds since 1970.
    factor: float = 1.0
    origin: float = 0.0
    # The seconds by which the clock is ahead of UTC. It is NaN where nothing tells.
    offset: float = np.nan
    # If the digits spell a date, this multiplier pads them to the second. Otherwise it is 0.
    padding: float = 0.0

    def seconds(self, piece: Piece) -> Floats:
        return self.convert(piece.numbers(self.column)[0].astype(float, copy=False))

    def convert(self, numbers: Floats) -> Floats:
        if self.padding:
            day, clock = np.divmod(np.clip(np.nan_to_num(numbers * self.padding), 0, 1e14), 1e6)
            return dates.clock_seconds(
                days_of(day.astype(np.int64), 100), clock // 1e4, clock // 100 % 100, clock % 100
            )
        if self.factor <= 1:
            return self.origin + numbers / round(1 / self.factor)
        # Fractions of a day carry rounding noise, which would put a sample on the wrong side of a whole second.
        return np.round(self.origin + numbers * self.factor, 3)


def days_of(packed: np.ndarray, base: int) -> Floats:
    """Days since 1970, from year, month and day packed as three digits of this base."""
    unique, which = np.unique(packed, return_inverse=True)
    return np.array([dates.days_since_1970(n // base**2, n // base % base, n % base) for n in unique.tolist()])[which]


def number_stamps(column: Field, settings: Reading) -> NumberStamps:
    """How the numbers of a column count time, by its unit or else by their size."""
    given = settings.units.get("time", "").lower()
    labels, calendar = [given] if given else stated_units(column), column.text("calendar").lower() or "standard"
    if calendar not in _CALENDARS and not given:
        raise NeedsSetting(
            f"{column.label} is in the calendar `{calendar}`; if its days are real ones, "
            'say so with `units`, like { time = "s since 2000-01-01" }'
        )
    for label in labels:
        if since := re.fullmatch(r"(?i)(\w+) +since +(.+)", label):
            return _counted_since(column, since[1], since[2], "standard" if given else calendar)
    unit = next((factor for label in labels if (factor := unit_factor(label, "s"))), None)
    stated = given or column.text("units")
    if (
        stated
        and unit is None
        and stated not in _DAY_NUMBERS
        and (given or not re.search("(?i)unix|posix|epoch", stated))
    ):
        raise _not_understood(column, stated)
    return _by_size(column, unit, given or column.header.lower(), settings)


def _by_size(column: Field, unit: float | None, label: str, settings: Reading) -> NumberStamps:
    examples = column.example_numbers()
    examples = np.unique(examples[np.isfinite(examples)])
    typical = float(np.median(examples)) if examples.size else 0.0
    step = float(np.median(np.diff(examples))) if examples.size > 1 else np.inf
    programs = [program for program, (first, last) in _DAY_NUMBERS.items() if first <= typical <= last]
    # Elapsed seconds can be as large as day numbers, but do not take such small steps.
    in_days = unit == 86400 or (unit is None and (step < 1e-3 or (settings.start_time is None and step < 0.045)))
    for program, (first, _) in _DAY_NUMBERS.items():
        if program in label or (in_days and program in programs):
            return NumberStamps(column, 86400, -first * 86400)
    if unit is None and column.holds(r"(?:19|20|21)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d(?:[0-5]\d)?(?:[.,]\d+)?"):
        return NumberStamps(column, padding=100 if typical < 1e13 else 1)
    # As Unix seconds, numbers like 2024013112 would lie in the 2030s, and would not all spell an hour.
    hours = NumberStamps(column, padding=1e4)
    if (
        unit is None
        and 19e8 < typical < 21e8
        and np.mean(np.isfinite(hours.convert(examples)) & (examples % 1 == 0)) > 0.98
    ):
        return hours
    for factor in [unit] if unit else [1, 1e-3, 1e-6, 1e-9]:
        if _LEAST_UNIX <= typical * factor < 100 * _LEAST_UNIX:
            return NumberStamps(column, factor, offset=0.0)
    if settings.start_time is None:
        days = "".join(f', or `units = {{ time = "{program}" }}` if these are its day numbers' for program in programs)
        raise NeedsSetting(f"{column.label} counts time from an unknown start; set `start_time`{days}")
    factor = unit or (1e-3 if meaning(column.title)[0] == "millisecond" else 1)
    return NumberStamps(column, factor, start_seconds(settings.start_time, settings.timezone), 0.0)


def _counted_since(column: Field, unit: str, origin: str, calendar: str) -> NumberStamps:
    if found := _CF_ORIGIN.fullmatch(origin):
        hour, minute, second = (float(found[part] or 0) for part in ("hour", "minute", "second"))
        try:
            # The library knows that the standard calendar is Julian before 1582.
            days = cftime.date2num(datetime(1970, 1, 1), f"days since {found['date']}", calendar)
        except ValueError:
            days = np.nan
        start, zone = 3600 * hour + 60 * minute + second - 86400 * float(days), found["zone"]
    else:
        seconds, zones = dates.parse_stamps(pa.array([f"{origin}-01-01" if len(origin) == 4 else origin]), None)
        start, zone = np.nan if re.match("0+-|00", origin) else seconds[0], zones[0].as_py() if zones else ""
    # An offset east of Greenwich may come without its sign.
    factor, offset = unit_factor(unit, "s"), zone_offset(re.sub(r"^(?=\d)", "+", zone)) if zone else np.nan
    if factor is None or offset is None or np.isnan(start):
        raise _not_understood(column, f"{unit} since {origin}")
    return NumberStamps(column, factor, start, offset)


def _not_understood(column: Field, unit: str) -> NeedsSetting:
    return NeedsSetting(
        f"the unit `{unit[:60]}` of {column.label} is not understood; set `units`, like "
        '{ time = "s" }, { time = "s since 2000-01-01 00:00 +01:00" }, { time = "excel" } or { time = "matlab" }'
    )
