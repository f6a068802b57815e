"""Dates and times of day written as text."""

import re
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swellbook.core.arrays import Floats, Ints

# How the names of the months begin in English, German, Dutch, French, Spanish and Portuguese.
_MONTHS = (
    *("jan|ene", "feb|f[eé]v", "mar|mär|mr[zt]|maa", "apr|avr|abr", "ma[iy]|mei", "jun|juin"),
    *("jul|juil", "aug|ao[uû]|ago", "sep|set", "o[ck]t|out", "nov", "d[eéi][cz]"),
)
_MONTH = r"[a-zäéû]{3,9}\.?"
DATE = (
    rf"(?:[a-z]{{3,9}},? )??(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d{{1,4}}[-/. ]*{_MONTH}[-/., ]*\d{{1,4}}"
    rf"|{_MONTH}[-/ ]\d\d?[-/, ]+\d{{2,4}}|(?:19|20|21)\d\d(?:\d{{4}}| +\d\d? +\d\d?))"
)
HALF = r"[ap]\.?\s?m\.?"
CLOCK = rf"\d\d?:\d\d?(?::\d\d?(?:[.,:]\d+)?)?\s*(?:{HALF})?\s*(?:z|utc|gmt)?"
_STAMP_IN_PARTS = (
    rf"(?P<date>{DATE})(?:[t\s_,:-]+(?P<hour>\d\d?)(?:[:.h-]?(?P<minute>\d\d?)"
    r"(?:[:.]?(?P<second>\d\d?)(?:[.,:](?P<fraction>\d+))?)?)?)?"
    rf"\s*(?P<half>{HALF})?\s*(?P<zone>(?:utc|gmt)?\s*[+-]\d\d?(?::?\d\d)?|[a-z]{{1,5}})?"
)
_ONLY_BLANKS = r"(?:19|20|21)\d\d(?: +\d\d?){4,5}"
STAMP = f"(?:{_STAMP_IN_PARTS}|{_ONLY_BLANKS})"
# Programs put these before AM and PM.
_OTHER_SPACES = "\xa0\u202f"
_EPOCH = date(1970, 1, 1).toordinal()


class Stamps(NamedTuple):
    """Stamps that are taken apart, but for their dates, which may be read in more than one order."""

    # The different dates as they are written, and which of them each row has.
    dates: list[str]
    which: Ints
    # The whole seconds since midnight, and the fraction of a second.
    time_of_day: Floats
    fraction: Floats
    zones: pa.Array

    def days(self, order: str | None) -> Floats:
        """The days since 1970 of each of the `dates`, NaN where it does not exist."""
        return np.array([_day_number(text, order) for text in self.dates])

    def seconds(self, days: Floats) -> Floats:
        """The seconds since 1970 on the stamps' own clock, given the day of each row."""
        return 86400 * days + self.time_of_day + self.fraction


def parse_stamps(cells: pa.Array, order: str | None) -> tuple[Floats, pa.Array | None]:
    """Seconds since 1970 on the stamps' own clock, NaN where unreadable, and the zones that they name, if any."""
    if plain := parse_iso(cells):
        return plain
    stamps = split_stamps(cells)
    return stamps.seconds(stamps.days(order)[stamps.which]), stamps.zones


def parse_iso(cells: pa.Array) -> tuple[Floats, pa.Array | None] | None:
    """The quick way, which gives None unless every stamp is in ISO 8601."""
    for kind, zone in ((pa.timestamp("ns"), None), (pa.timestamp("ns", "UTC"), "Z")):
        try:
            # A failing cast goes through every cell, so try a few first.
            pc.cast(cells[:3], kind)
            seconds, nanoseconds = np.divmod(pc.cast(cells, kind).cast(pa.int64()).to_numpy(), 10**9)
        except pa.ArrowInvalid:
            continue
        return seconds + nanoseconds / 1e9, None if zone is None else pa.repeat(zone, len(cells))
    return None


def split_stamps(cells: pa.Array) -> Stamps:
    for space in _OTHER_SPACES:
        cells = pc.replace_substring(cells, space, " ")
    cells = pc.utf8_trim_whitespace(cells)
    if any(re.fullmatch(_ONLY_BLANKS, cell or "") for cell in cells[:20].to_pylist()):
        cells = pc.replace_substring_regex(cells, r"^(\d{4} +\d+ +\d+ +\d+) +(\d+)", r"\1:\2")
        cells = pc.replace_substring_regex(cells, r"(:\d+) +(\d+)$", r"\1:\2")
    parts = pc.extract_regex(cells, f"(?i)^{_STAMP_IN_PARTS}$")
    field = {kind.name: pc.fill_null(values, "") for kind, values in zip(parts.type, parts.flatten(), strict=True)}
    hour, minute, second = (_integers(pc.utf8_lpad(field[name], 1, "0")) for name in ("hour", "minute", "second"))
    nanoseconds = _integers(pc.utf8_slice_codeunits(pc.utf8_rpad(field["fraction"], 9, "0"), 0, 9))
    am, pm = (pc.starts_with(field["half"], half, ignore_case=True).to_numpy(zero_copy_only=False) for half in "ap")
    hour = np.where((am | pm) & (hour <= 12), hour % 12 + 12 * pm, hour)
    dates, time_of_day = field["date"].dictionary_encode(), clock_seconds(np.zeros(1), hour, minute, second)
    return Stamps(dates.dictionary.to_pylist(), dates.indices.to_numpy(), time_of_day, nanoseconds / 1e9, field["zone"])


def clock_seconds(days: Floats, hour: Floats, minute: Floats, second: Floats) -> Floats:
    # Campbell loggers end a day at 24:00, and a second that was rounded up reads 60.
    sound = (hour >= 0) & (hour <= 24) & (minute >= 0) & (minute < 60) & (second >= 0) & (second < 61)
    return np.where(sound, 86400 * days + 3600 * hour + 60 * minute + second, np.nan)


def days_since_1970(year: int, month: int, day: int) -> float:
    if year < 100:
        # Measurements do not lie in the future. Somewhere, it may be tomorrow already.
        year += 2000 if 2000 + year <= (date.today() + timedelta(days=2)).year else 1900
    try:
        return date(year, month, day).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return np.nan


def _day_number(text: str, order: str | None) -> float:
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1:
        return days_since_1970(int(numbers[0][:4]), int(numbers[0][4:6]), int(numbers[0][6:]))
    if len(numbers) == 2:
        name = re.findall(r"[^\W\d]+", text.lower())[-1]
        month = next((at for at, names in enumerate(_MONTHS, 1) if re.match(names, name)), 0)
        year, day = numbers if len(numbers[0]) == 4 or (order == "ymd" and len(numbers[1]) < 4) else numbers[::-1]
        return days_since_1970(int(year), month, int(day))
    if len(numbers) == 3 and len(numbers[0]) == 4 and order != "ydm":
        order = "ymd"
    if len(numbers) == 3 and order:
        return days_since_1970(*(int(numbers[order.index(part)]) for part in "ymd"))
    return np.nan


def _integers(digits: pa.Array) -> Floats:
    return pc.cast(digits, pa.float64()).to_numpy()
