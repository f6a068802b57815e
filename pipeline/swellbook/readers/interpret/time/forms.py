"""Finds the columns that tell the time, and the form in which they tell it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting
from swellbook.core.settings import Reading
from swellbook.readers.fields import Field, Piece, Table
from swellbook.readers.interpret.time.numbers import NumberStamps, days_of, number_stamps
from swellbook.readers.interpret.titles import describe, meaning, named_field, only_field
from swellbook.readers.notation import date_order, dates
from swellbook.readers.notation.numbers import NUMBER
from swellbook.readers.notation.zone_names import UNCLEAR, named_zone

_PARTS = ("year", "month", "day", "hour", "minute", "second", "millisecond")
_COMPACT_DATE = r"(?:19|20|21)\d\d[01]\d[0-3]\d"


@dataclass(frozen=True)
class TextStamps:
    """Stamps like `15.03.2024 12:00`, in one column or in several."""

    columns: tuple[Field, ...]
    milliseconds: Field | None
    order: str | None
    # Whether the user, the header or the provider gave the order.
    is_order_stated: bool


@dataclass(frozen=True)
class SplitStamps:
    """A column each for the three parts of the date in this `order`, and then for the hour, the minute and so on."""

    columns: tuple[Field, ...]
    order: str

    def seconds(self, piece: Piece) -> Floats:
        parts = [piece.numbers(column)[0].astype(float) for column in self.columns]
        hour, minute, second, millisecond = [*parts[3:], *[np.zeros_like(parts[0])] * 3][:4]
        year, month, day = (np.clip(np.nan_to_num(parts[self.order.index(x)], nan=9999), 0, 9999) for x in "ymd")
        days = days_of((year * 10**8 + month * 10**4 + day).astype(np.int64), 10**4)
        return dates.clock_seconds(days, hour, minute, second) + millisecond / 1000


@dataclass(frozen=True)
class CountedRows:
    """Rows that follow each other at a rate in Hz, from a start on a clock that is `offset` seconds ahead of UTC."""

    start: float
    rate: float
    offset: float = 0.0


@dataclass(frozen=True)
class BurstStamps:
    """A stamp for each burst of `length` samples, which are timed by a coordinate of their own or by their rate."""

    starts: NumberStamps
    length: int
    rate: float
    within: Field | None = None
    # The seconds in one unit of `within`.
    within_unit: float = 1.0

    def seconds(self, piece: Piece) -> Floats:
        assert piece.positions is not None
        if self.within:
            return self.starts.seconds(piece) + piece.numbers(self.within)[0] * self.within_unit
        return self.starts.seconds(piece) + piece.positions % self.length / self.rate


Form = TextStamps | SplitStamps | NumberStamps | CountedRows | BurstStamps


def time_columns(columns: Sequence[Field], settings: Reading) -> list[Field]:
    """The list is empty for a table that does not tell the time."""
    if (choice := settings.columns.get("time")) is None:
        return _time_columns(columns)
    return [named_field(columns, each, "time") for each in (choice if isinstance(choice, tuple) else (choice,))]


def half_day_column(columns: Sequence[Field]) -> Field | None:
    # A lone A or P may as well mean approved or provisional.
    titled = [column for column in columns if re.search(r"(?i)\bam.?pm\b|meridi", column.title)]
    return next((each for each in columns if each.holds("[ap].*" if each in titled else dates.HALF)), None)


def stamp_form(table: Table, columns: list[Field], settings: Reading, usual_order: str | None) -> Form:
    """`usual_order` is the provider's order of day and month, which is used only where the dates leave it open."""
    if _is_split_date_and_clock(columns):
        return TextStamps(
            tuple(columns),
            None,
            (settings.date_order if "time" in settings.columns else None) or "ymd",
            is_order_stated=True,
        )
    if not all(each.holds(NUMBER) for each in columns[:3]) or (len(columns) == 2 and columns[0].holds(_COMPACT_DATE)):
        return _text_form(table, columns, settings.date_order, usual_order)
    if len(columns) == 1:
        return number_stamps(columns[0], settings)
    if not 4 <= len(columns) <= len(_PARTS):
        raise NeedsSetting(f"`columns`: list the time as a date and a time of day, or as {', '.join(_PARTS)}")
    titled = "".join((meaning(column.title)[0] or "?")[0] for column in columns[:3])
    given = settings.date_order if "time" in settings.columns else None
    order = titled if sorted(titled) == ["d", "m", "y"] else given or "ymd"
    if order == "ymd" and columns[2].holds(r"\d{4}"):
        raise NeedsSetting("the third of its time columns is the year; set `date_order` to dmy or mdy")
    return SplitStamps(tuple(columns), order)


def joined_cells(columns: Sequence[Field], piece: Piece) -> pa.Array:
    """The cells of a date and of the parts of its time, as one stamp for each row."""
    cells = [piece.texts(column) for column in columns]
    if _is_split_date_and_clock(columns):
        cells = [pc.binary_join_element_wise(*map(pc.utf8_trim_whitespace, cells[:3]), "-"), cells[3]]
    elif len(cells) > 2 and all(column.holds(NUMBER) for column in columns[1:]):
        cells = [cells[0], pc.binary_join_element_wise(*map(pc.utf8_trim_whitespace, cells[1:]), ":")]
    return cells[0] if len(cells) == 1 else pc.binary_join_element_wise(*cells, " ")


def _is_split_date_and_clock(columns: Sequence[Field]) -> bool:
    """Whether they are like `2024,3,15,12:00`."""
    return len(columns) == 4 and columns[3].holds(dates.CLOCK) and all(each.holds(NUMBER) for each in columns[:3])


def _time_columns(columns: Sequence[Field]) -> list[Field]:
    meanings = [meaning(column.title)[0] for column in columns]
    named: dict[str | None, list[Field]] = {}
    for at, column in enumerate(columns):
        # MM is the month before the day, and the minute after it.
        guess = ("minute" if "day" in meanings[:at] else "month") if column.title.lower() == "mm" else None
        # A lone M or D is a part of the date only close behind the year.
        guess = guess or (
            {"m": "month", "d": "day"}.get(column.title.lower()) if "year" in meanings[:at][-2:] else None
        )
        named.setdefault(meanings[at] or guess, []).append(column)
    if unix := [column for column in named.get("unix", []) if column.holds(NUMBER)]:
        return [only_field(unix, "time")]
    dated = [column for column in columns if column.holds(dates.STAMP) and not column.holds(NUMBER)]
    if stamps := [column for column in dated if not column.holds(dates.DATE)]:
        return [_best(stamps), *named.get("millisecond", [])[:1]]
    dated += [column for column in named.get("time", []) if column.holds(_COMPACT_DATE)]
    if dated and (clocks := [column for column in columns if column.holds(dates.CLOCK)]):
        return [_best(dated), _best(clocks), *named.get("millisecond", [])[:1]]
    if dated and "hour" in named and "day" not in named:
        parts = takewhile(named.__contains__, ("hour", "minute", "second"))
        return [_best(dated), *(only_field(named[part], "time") for part in parts)]
    count = next((at for at, part in enumerate(_PARTS) if part not in named), len(_PARTS))
    if count >= 4:
        return [only_field(named[part], "time") for part in _PARTS[:count]]
    if count == 3 and (clocks := [column for column in columns if column.holds(dates.CLOCK)]):
        return [*(only_field(named[part], "time") for part in _PARTS[:3]), _best(clocks)]
    candidates = named.get("time") or dated or named.get("second") or named.get("millisecond")
    return [only_field(candidates, "time")] if candidates else []


def _best(candidates: list[Field]) -> Field:
    """Of several clocks, the one that states its zone."""
    zoned = [column for column in candidates if named_zone(column.header, True) not in ("", UNCLEAR)]
    named = [column for column in candidates if meaning(column.title)[0] == "time"]
    return only_field(zoned or named or candidates, "time")


def _text_form(table: Table, columns: list[Field], given: str | None, usual_order: str | None) -> TextStamps:
    milliseconds = next((column for column in columns[1:] if meaning(column.title)[0] == "millisecond"), None)
    texts, first = tuple(column for column in columns if column != milliseconds), columns[0]
    if not first.holds(dates.STAMP):
        raise NeedsSetting(
            f"{first.label} holds `{''.join(first.examples[:1])[:40]}`, which is not a date and time; "
            f"{describe(table.fields)}; name those of the date and the time with `columns`"
        )
    if given or not (orders := date_order.possible_orders(first.examples)):
        return TextStamps(texts, milliseconds, given, is_order_stated=bool(given))
    if (stated := date_order.header_order(first.header)) in orders:
        return TextStamps(texts, milliseconds, stated, is_order_stated=True)
    try:
        cells = (joined_cells(texts, piece) for piece in table.pieces(texts))
        return TextStamps(texts, milliseconds, date_order.settle_order(cells, orders, first.examples[0]), False)
    except NeedsSetting:
        # The provider's order comes last, since a spreadsheet may have saved its dates in another.
        if usual_order is None:
            raise
        return TextStamps(texts, milliseconds, usual_order, is_order_stated=True)
