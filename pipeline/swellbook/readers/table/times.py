"""Finds the columns that tell the time, and the form in which they tell it."""

import re
from collections.abc import Callable, Sequence
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting
from swellbook.core.settings import Reading
from swellbook.readers.table import dates
from swellbook.readers.table.headers import describe, meaning, named_column, only_column, stated_units
from swellbook.readers.table.numbers import NUMBER
from swellbook.readers.table.source import Column, Piece, Table
from swellbook.readers.table.units import unit_factor
from swellbook.readers.table.zone import stated_offsets
from swellbook.readers.zone_names import UNCLEAR, named_zone, zone_offset
from swellbook.readers.zones import start_seconds

_PARTS = ("year", "month", "day", "hour", "minute", "second", "millisecond")
# The days from 1970 to 2100, as each program numbers them, and its number for 1970-01-01.
_DAY_NUMBERS = {"excel": (25_569, 73_051), "matlab": (719_529, 767_011)}
# Smaller numbers, before 1973, are seconds since a start.
_LEAST_UNIX = 1e8


# Seconds since 1970 on the stamps' own clock, and the seconds that it is ahead of UTC: NaN where they do not say.
Parse = Callable[[Piece], tuple[Floats, Floats | float]]


def time_columns(table: Table, settings: Reading) -> list[Column]:
    """Empty for a table that does not tell the time."""
    if (choice := settings.columns.get("time")) is None:
        return _time_columns(table.columns)
    return [named_column(table.columns, each, "time") for each in (choice if isinstance(choice, tuple) else (choice,))]


def half_day_column(columns: Sequence[Column]) -> Column | None:
    # A lone A or P may as well mean approved or provisional.
    titled = [column for column in columns if re.search(r"(?i)\bam.?pm\b|meridi", column.title)]
    return next((each for each in columns if _holds(each, "[ap].*" if each in titled else dates.HALF)), None)


def time_parser(table: Table, columns: list[Column], settings: Reading) -> Parse:
    if not all(_holds(column, NUMBER) for column in columns[:3]) or (len(columns) == 2 and _is_compact(columns[0])):
        return _text_form(table, columns, settings)
    if len(columns) == 1:
        convert, offset = number_scale(columns[0], settings)
        return lambda piece: (convert(piece.numbers(columns[0])[0]), offset)
    if not 4 <= len(columns) <= len(_PARTS):
        raise NeedsSetting(f"`columns`: list the time as a date and a time of day, or as {', '.join(_PARTS)}")
    return _split_form(columns, settings.date_order if "time" in settings.columns else None)


def _holds(column: Column, pattern: str) -> bool:
    return 2 * sum(bool(re.fullmatch(pattern, cell, re.IGNORECASE)) for cell in column.examples) > len(column.examples)


def _is_compact(column: Column) -> bool:
    return _holds(column, r"(?:19|20|21)\d\d[01]\d[0-3]\d")


def _time_columns(columns: Sequence[Column]) -> list[Column]:
    meanings = [meaning(column.title)[0] for column in columns]
    named: dict[str | None, list[Column]] = {}
    for at, column in enumerate(columns):
        # MM is the month before the day, and the minute after it.
        guess = ("minute" if "day" in meanings[:at] else "month") if column.title.lower() == "mm" else None
        named.setdefault(meanings[at] or guess, []).append(column)
    if unix := [column for column in named.get("unix", []) if _holds(column, NUMBER)]:
        return [only_column(unix, "time")]
    dated = [column for column in columns if _holds(column, dates.STAMP) and not _holds(column, NUMBER)]
    if stamps := [column for column in dated if not _holds(column, dates.DATE)]:
        return [_best(stamps), *named.get("millisecond", [])[:1]]
    dated += [column for column in named.get("time", []) if _is_compact(column)]
    if dated and (clocks := [column for column in columns if _holds(column, dates.CLOCK)]):
        return [_best(dated), _best(clocks), *named.get("millisecond", [])[:1]]
    if dated and "hour" in named and "day" not in named:
        parts = takewhile(named.__contains__, ("hour", "minute", "second"))
        return [_best(dated), *(only_column(named[part], "time") for part in parts)]
    count = next((at for at, part in enumerate(_PARTS) if part not in named), len(_PARTS))
    if count >= 4:
        return [only_column(named[part], "time") for part in _PARTS[:count]]
    candidates = named.get("time") or dated or named.get("second") or named.get("millisecond")
    return [only_column(candidates, "time")] if candidates else []


def _best(candidates: list[Column]) -> Column:
    """Of several clocks, the one that states its zone."""
    zoned = [column for column in candidates if named_zone(column.header, True) not in ("", UNCLEAR)]
    named = [column for column in candidates if meaning(column.title)[0] == "time"]
    return only_column(zoned or named or candidates, "time")


def _text_form(table: Table, columns: list[Column], settings: Reading) -> Parse:
    fractions = [column for column in columns[1:] if meaning(column.title)[0] == "millisecond"]
    texts = [column for column in columns if column not in fractions]
    first = texts[0]
    if not _holds(first, dates.STAMP):
        raise NeedsSetting(
            f"{first.label} holds `{''.join(first.examples[:1])[:40]}`, which is not a date and time; "
            f"{describe(table.columns)}; name those of the date and the time with `columns`"
        )

    def stamps(piece: Piece) -> pa.Array:
        cells = [piece.cells[column.index] for column in texts]
        if len(cells) > 2 and all(_holds(column, NUMBER) for column in texts[1:]):
            cells = [cells[0], pc.binary_join_element_wise(*map(pc.utf8_trim_whitespace, cells[1:]), ":")]
        return cells[0] if len(cells) == 1 else pc.binary_join_element_wise(*cells, " ")

    order: str | None = settings.date_order
    if order is None and (orders := dates.possible_orders(first.examples)):
        order = dates.header_order(first.header)
        if order not in orders:
            try:
                order = dates.settle_order(map(stamps, table.pieces(texts)), orders, first.examples[0])
            except NeedsSetting:
                # Only now, since a spreadsheet may have saved the provider's dates in another order.
                if not (table.provider and table.provider.date_order):
                    raise
                order = table.provider.date_order

    def parse(piece: Piece) -> tuple[Floats, Floats | float]:
        seconds, zones = dates.parse_stamps(stamps(piece), order)
        for column in fractions:
            seconds = np.floor(seconds) + piece.numbers(column)[0] / 1000
        return (seconds, np.nan) if zones is None else stated_offsets(seconds, zones, settings)

    return parse


def _split_form(columns: list[Column], order: str | None) -> Parse:
    titled = "".join((meaning(column.title)[0] or "?")[0] for column in columns[:3])
    order = titled if sorted(titled) == ["d", "m", "y"] else order or "ymd"
    if order == "ymd" and _holds(columns[2], r"\d{4}"):
        raise NeedsSetting("the third of its time columns is the year; set `date_order` to dmy or mdy")

    def parse(piece: Piece) -> tuple[Floats, float]:
        parts = [piece.numbers(column)[0] for column in columns]
        hour, minute, second, millisecond = [*parts[3:], *[np.zeros_like(parts[0])] * 3][:4]
        year, month, day = (np.clip(np.nan_to_num(parts[order.index(part)], nan=9999), 0, 9999) for part in "ymd")
        days = _days((year * 10**8 + month * 10**4 + day).astype(np.int64), 10**4)
        return dates.clock_seconds(days, hour, minute, second) + millisecond / 1000, np.nan

    return parse


def _days(packed: np.ndarray, base: int) -> Floats:
    """Days since 1970 from year, month and day packed as three digits of this base."""
    unique, which = np.unique(packed, return_inverse=True)
    return np.array([dates.days_since_1970(n // base**2, n // base % base, n % base) for n in unique.tolist()])[which]


def number_scale(column: Column, settings: Reading) -> tuple[Callable[[Floats], Floats], float]:
    """How the numbers of a column become seconds since 1970, and the offset of their clock."""
    examples = column.example_numbers()
    examples = np.unique(examples[np.isfinite(examples)])
    typical = float(np.median(examples)) if examples.size else 0.0
    step = float(np.median(np.diff(examples))) if examples.size > 1 else np.inf
    given = settings.units.get("time", "").lower()
    labels = [given] if given else stated_units(column)
    for label in labels:
        if since := re.fullmatch(r"(\w+) since (.+)", label, re.IGNORECASE):
            return _counted_since(since[1], since[2], column)
    unit = next((factor for label in labels if (factor := unit_factor(label, "s"))), None)
    if given and unit is None and given not in _DAY_NUMBERS:
        raise NeedsSetting(f"`units`: `{given}` is no unit of time; use s, ms, excel, matlab or `s since 2000-01-01`")
    for program, (origin, last) in _DAY_NUMBERS.items():
        # Elapsed seconds can be as large as day numbers, but do not take such small steps.
        in_days = unit == 86400 or (unit is None and (step < 1e-3 or (settings.start_time is None and step < 0.045)))
        if program in (given or column.header.lower()) or (in_days and origin <= typical <= last):
            return scaled(86400, -origin * 86400), np.nan
    if unit is None and _holds(column, r"(?:19|20|21)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d(?:[0-5]\d(?:[.,]\d+)?)?"):
        return lambda numbers: _compact(numbers * (100 if typical < 1e13 else 1)), np.nan
    # As Unix seconds these would lie in the 2030s, and would not all spell an hour.
    if unit is None and examples.size and 19e8 < typical < 21e8 and _spell_hours(examples):
        return lambda numbers: _compact(numbers * 1e4), np.nan
    for factor in [unit] if unit else [1, 1e-3, 1e-6, 1e-9]:
        if _LEAST_UNIX <= typical * factor < 100 * _LEAST_UNIX:
            return scaled(factor, 0), 0.0
    if settings.start_time is None:
        programs = [program for program, (origin, last) in _DAY_NUMBERS.items() if origin <= typical <= last]
        days = "".join(f', or `units = {{ time = "{program}" }}` if these are its day numbers' for program in programs)
        raise NeedsSetting(f"{column.label} counts time from an unknown start; set `start_time`{days}")
    default = 1e-3 if meaning(column.title)[0] == "millisecond" else 1
    return scaled(unit or default, start_seconds(settings.start_time, settings.timezone)), 0.0


def _spell_hours(numbers: Floats) -> bool:
    """Whether they are like 2024013112."""
    return bool(np.mean(np.isfinite(_compact(numbers * 1e4)) & (numbers % 1 == 0)) > 0.98)


def _counted_since(unit: str, origin: str, column: Column) -> tuple[Callable[[Floats], Floats], float]:
    factor = unit_factor(unit, "s")
    start, zones = dates.parse_stamps(pa.array([f"{origin}-01-01" if len(origin) == 4 else origin]), None)
    # A year like 0001 would be read as 2001.
    if factor is None or np.isnan(start[0]) or origin.startswith("00"):
        raise NeedsSetting(f"the unit of {column.label} is not understood; set `units`, like `s since 2000-01-01`")
    offset = None if zones is None else zone_offset(zones[0].as_py())
    return scaled(factor, start[0]), np.nan if offset is None else offset


def scaled(factor: float, origin: float) -> Callable[[Floats], Floats]:
    if factor <= 1:
        return lambda numbers: origin + numbers / round(1 / factor)
    # Fractions of a day carry rounding noise, which would put a sample on the wrong side of a whole second.
    return lambda numbers: np.round(origin + numbers * factor, 3)


def _compact(numbers: Floats) -> Floats:
    """From numbers like 20240131123000."""
    day, clock = np.divmod(np.clip(np.nan_to_num(numbers), 0, 1e14), 1e6)
    return dates.clock_seconds(_days(day.astype(np.int64), 100), clock // 1e4, clock // 100 % 100, clock % 100)
