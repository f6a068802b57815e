"""Dates and times of day written as text."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting

# How the names of the months begin in English, German, French, Spanish and Portuguese.
_MONTHS = (
    *("jan|ene", "feb|f[eé]v", "mar|mär|mrz", "apr|avr|abr", "ma[iy]", "jun|juin"),
    *("jul|juil", "aug|ao[uû]|ago", "sep|set", "o[ck]t|out", "nov", "d[eéi][cz]"),
)
_MONTH = r"[a-zäéû]{3,9}\.?"
DATE = (
    rf"(?:[a-z]{{3,9}},? )??(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d{{1,4}}[-/. ]*{_MONTH}[-/., ]*\d{{1,4}}"
    rf"|{_MONTH}[-/ ]\d\d?[-/, ]+\d{{2,4}}|(?:19|20|21)\d{{6}})"
)
HALF = r"[ap]\.?\s?m\.?"
CLOCK = rf"\d\d?:\d\d?(?::\d\d?(?:[.,:]\d+)?)?\s*(?:{HALF})?\s*(?:z|utc|gmt)?"
STAMP = (
    rf"(?P<date>{DATE})(?:[t\s_,:-]+(?P<hour>\d\d?)(?:[:.h-]?(?P<minute>\d\d?)"
    r"(?:[:.]?(?P<second>\d\d?)(?:[.,:](?P<fraction>\d+))?)?)?)?"
    rf"\s*(?P<half>{HALF})?\s*(?P<zone>(?:utc|gmt)?\s*[+-]\d\d?(?::?\d\d)?|[a-z]{{1,5}})?"
)
# Programs put these before AM and PM.
_OTHER_SPACES = "\xa0\u202f"
_EPOCH = date(1970, 1, 1).toordinal()


def parse_stamps(cells: pa.Array, order: str | None) -> tuple[Floats, pa.Array | None]:
    """Seconds since 1970 on the stamps' own clock, NaN where unreadable, and the zones that they name, if any."""
    for kind, zone in ((pa.timestamp("ns"), None), (pa.timestamp("ns", "UTC"), "Z")):
        try:
            # A failing cast goes through every cell, so try a few first.
            pc.cast(cells[:3], kind)
            seconds, nanoseconds = np.divmod(pc.cast(cells, kind).cast(pa.int64()).to_numpy(), 10**9)
        except pa.ArrowInvalid:
            continue
        return seconds + nanoseconds / 1e9, None if zone is None else pa.repeat(zone, len(cells))
    for space in _OTHER_SPACES:
        cells = pc.replace_substring(cells, space, " ")
    parts = pc.extract_regex(pc.utf8_trim_whitespace(cells), f"(?i)^{STAMP}$")
    field = {kind.name: pc.fill_null(values, "") for kind, values in zip(parts.type, parts.flatten(), strict=True)}
    dates = field["date"].dictionary_encode()
    days = np.array([_day_number(text, order) for text in dates.dictionary.to_pylist()])[dates.indices.to_numpy()]
    hour, minute, second = (_integers(pc.utf8_lpad(field[name], 1, "0")) for name in ("hour", "minute", "second"))
    nanoseconds = _integers(pc.utf8_slice_codeunits(pc.utf8_rpad(field["fraction"], 9, "0"), 0, 9))
    am, pm = (pc.starts_with(field["half"], half, ignore_case=True).to_numpy(zero_copy_only=False) for half in "ap")
    hour = np.where((am | pm) & (hour <= 12), hour % 12 + 12 * pm, hour)
    return clock_seconds(days, hour, minute, second) + nanoseconds / 1e9, field["zone"]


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


def possible_orders(examples: Iterable[str]) -> list[str]:
    """The orders of day, month and year that the spelling of these stamps allows; none if it needs no choice."""
    dates = [re.match(r"(?:[a-z]+,? )?(\d{1,4})[-/.]\d\d?[-/.](\d{1,4})", cell, re.IGNORECASE) for cell in examples]
    years = [len(found[2]) for found in dates if found and len(found[1]) <= 2]
    if 2 * len(years) <= len(dates):
        return []
    return ["dmy", "mdy"] if 2 * years.count(4) > len(years) else ["dmy", "mdy", "ymd"]


def header_order(header: str) -> str | None:
    """The order in a header such as `Date (dd/mm/yyyy)`."""
    found = re.search(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b", header.lower())
    return "".join(found.groups()) if found else None


def settle_order(pieces: Iterable[pa.Array], orders: list[str], example: str) -> str:
    """The only order under which the dates exist and time runs evenly. Reads no further than it must."""
    differ = False
    before = pa.array([], pa.string())
    for piece in pieces:
        cells, before = pa.concat_arrays([before, piece]), piece[-1:]
        times = {order: parse_stamps(cells, order)[0] for order in orders}
        counts = {order: int(np.isfinite(time).sum()) for order, time in times.items()}
        most = max(counts.values())
        # A damaged row or two rules nothing out.
        orders = [order for order in orders if most - counts[order] <= min(2, most // 10)]
        even = [order for order in orders if _runs_evenly(times[order])]
        if len(orders) == 1 or len(even) == 1:
            return (even or orders)[0]
        differ = differ or any((np.abs(times[order] - times[orders[0]]) > 0).any() for order in orders)
    if differ:
        raise NeedsSetting(
            f"day and month cannot be told apart in `{example}`; set `date_order` to {' or '.join(orders)}"
        )
    return orders[0]


def _runs_evenly(time: Floats) -> bool:
    """Whether the date changes, and does so like the steps within a day and not for a single row."""
    time = time[np.isfinite(time)]
    steps = np.abs(np.diff(time))
    new_day = np.diff(time // 86400) != 0
    return bool(new_day.any() and steps[new_day].max() <= (1.5 * steps[~new_day].max(initial=0) or 86400))


def _day_number(text: str, order: str | None) -> float:
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1:
        return days_since_1970(int(numbers[0][:4]), int(numbers[0][4:6]), int(numbers[0][6:]))
    if len(numbers) == 2:
        name = re.findall(r"[^\W\d]+", text.lower())[-1]
        month = next((at for at, names in enumerate(_MONTHS, 1) if re.match(names, name)), 0)
        year, day = numbers if len(numbers[0]) == 4 or (order == "ymd" and len(numbers[1]) < 4) else numbers[::-1]
        return days_since_1970(int(year), month, int(day))
    if len(numbers) == 3 and (order := "ymd" if len(numbers[0]) == 4 else order):
        return days_since_1970(*(int(numbers[order.index(part)]) for part in "ymd"))
    return np.nan


def _integers(digits: pa.Array) -> Floats:
    return pc.cast(digits, pa.float64()).to_numpy()
