"""Turns the stamps of a table, piece after piece, into one UTC time per row."""

import numpy as np

from swellbook.core.arrays import Floats, Ints
from swellbook.core.errors import NeedsSetting
from swellbook.core.receipt import Receipt
from swellbook.core.settings import Reading
from swellbook.readers.table import subsecond
from swellbook.readers.table.headers import describe
from swellbook.readers.table.source import Piece, Table
from swellbook.readers.table.times import half_day_column, time_columns, time_parser
from swellbook.readers.table.zone import Zone, stated_offsets, zone_column
from swellbook.readers.zones import local_to_utc, start_seconds

# Rows of one piece that help to place those of the next: over an hour at 16 Hz.
_CONTEXT_ROWS = 1 << 16
_SHORTEST_SEA_STATE = 10.0


class Clock:
    def __init__(self, table: Table, settings: Reading, receipt: Receipt, sea_states: bool = False) -> None:
        stamps = time_columns(table, settings)
        self._zone = Zone(stamps, table.lines, settings, receipt, table.provider)
        self._settings = settings = self._zone.settings
        self._timeline = Timeline(settings, sea_states)
        self._rows = 0
        if not stamps:
            if table.is_later:
                raise NeedsSetting("no column is known as its time, so it has no place; save it as a file of its own")
            if settings.start_time is None or settings.sample_rate is None:
                raise NeedsSetting(
                    f"no column is known as the time; {describe(table.columns)}; "
                    "name it with `columns`, or set `start_time` and `sample_rate`"
                )
            self._start, self._rate = start_seconds(settings.start_time, settings.timezone), settings.sample_rate
        others = [column for column in table.columns if stamps and column not in stamps]
        self._halves, self._zones = half_day_column(others), zone_column(others)
        self._parse = time_parser(table, stamps, settings) if stamps else None
        self.columns = [*stamps, *filter(None, (self._halves, self._zones))]

    def times(self, piece: Piece, values: list[Floats]) -> Floats:
        """NaN for a row whose stamp is unreadable or wild."""
        count = piece.broken.size
        self._rows += count
        if self._parse is None:
            return self._start + np.arange(self._rows - count, self._rows) / self._rate
        if not count:
            return np.empty(0)
        seconds, offset = self._parse(piece)
        if self._halves:
            seconds = _in_half_days(seconds, *piece.codes(self._halves))
        if self._zones and np.isnan(offset).any():
            seconds, by_column = stated_offsets(seconds, piece.cells[self._zones.index], self._settings)
            offset = np.where(np.isnan(offset), by_column, offset)
        self._zone.account(seconds, offset)
        return self._timeline.place(seconds, offset, values)


def _in_half_days(seconds: Floats, codes: list[str], which: Ints) -> Floats:
    """With the hours from 1 to 12 put before or after noon. A row that says neither AM nor PM has no time."""
    afternoon = np.array([{"a": 0, "p": 1}.get(code[:1], np.nan) for code in codes])[which]
    hour = seconds % 86400 // 3600
    return np.where(hour > 12, seconds, seconds + 43200 * (afternoon - (hour == 12)))


class Timeline:
    """Settles zones, wild stamps and stamps that several samples share, for consecutive pieces of a file."""

    def __init__(self, settings: Reading, sea_states: bool = False) -> None:
        self._settings, self._sea_states = settings, sea_states
        self._tick: int | None = None
        self._context: Floats = np.empty((2, 0))

    def place(self, seconds: Floats, offset: Floats | float, values: list[Floats]) -> Floats:
        """UTC from seconds on a clock that is `offset` ahead of it, or in `timezone` where that is NaN."""
        count = seconds.size
        stamps = np.hstack([self._context, np.broadcast_arrays(seconds, offset)])
        self._context = stamps[:, -_CONTEXT_ROWS:].copy()
        steps = np.diff(stamps[0])
        forward = slice(None, None, -1 if np.count_nonzero(steps < 0) > 4 * np.count_nonzero(steps > 0) else 1)
        time = self._utc(*stamps[:, forward])
        if self._sea_states:
            _check_sea_states(time[forward][-count:], values[0])
        elif self._tick is None and (tick := subsecond.find_tick(time[forward][-count:], values)):
            self._tick, self._rate = tick, self._settings.sample_rate or subsecond.find_rate(time, tick)
        if self._tick is not None:
            time = subsecond.spread(time, self._tick, self._rate)
        return time[forward][-count:]

    def _utc(self, seconds: Floats, offset: Floats) -> Floats:
        local = np.isnan(offset)
        time = without_wild_stamps(np.where(local, seconds, seconds - offset), self._sea_states)
        time[local] = local_to_utc(time[local], self._settings.timezone)
        return time


def _check_sea_states(time: Floats, height: Floats) -> None:
    known = np.flatnonzero(np.isfinite(time + height))
    order = known[np.argsort(time[known])]
    steps = np.diff(time[order])
    if np.count_nonzero((steps == 0) & (np.diff(height[order]) != 0)) > max(2, steps.size / 4):
        raise NeedsSetting(
            "different sea states share a stamp; choose one place with `select`, or list all of the time in `columns`"
        )
    if np.count_nonzero((steps > 0) & (steps < _SHORTEST_SEA_STATE)) > max(10, steps.size / 2):
        raise NeedsSetting(
            "its rows are seconds apart, too close for sea states; name the heave or pressure with `columns`"
        )


def without_wild_stamps(time: Floats, sea_states: bool = False) -> Floats:
    """NaN in the place of a stamp that is far from every other, or from the two rows that it interrupts."""
    rows = np.flatnonzero(np.isfinite(time))
    stamps = time[rows]
    unique, which, counts = np.unique(stamps, return_inverse=True, return_counts=True)
    if unique.size < (3 if sea_states else 4):
        return time
    step = max(1.0, float(np.quantile(np.diff(unique), 0.5, method="lower")))
    gaps = np.diff(unique, prepend=-np.inf, append=np.inf)
    nearest = np.minimum(gaps[:-1], gaps[1:])
    if sea_states:
        # One sea state may well be all that is left of a season.
        wild = (nearest > max(360 * 86400, 20 * step))[which]
    else:
        # A file may well start or end with the lone sample of a burst, so this takes more than a day.
        wild = ((nearest > max(86400, 100 * step)) & (counts == 1))[which]
    steps = np.diff(stamps)
    if np.mean(np.abs(steps) <= 3 * step) > 0.75:
        jumps = np.abs(steps) > 10 * step
        wild[1:-1] |= jumps[:-1] & jumps[1:] & (np.abs(stamps[2:] - stamps[:-2]) <= 3 * step)
    time = time.copy()
    time[rows[wild]] = np.nan
    return time
