"""Turns the stamps of a table, piece after piece, into one UTC time per row."""

import numpy as np
import pyarrow as pa

from swellbook.core.arrays import Floats, Ints, Mask
from swellbook.core.clock import to_iso
from swellbook.core.errors import NeedsSetting
from swellbook.core.receipt import Receipt
from swellbook.readers.fields import Piece
from swellbook.readers.interpret.time import subsecond
from swellbook.readers.interpret.time.forms import BurstStamps, CountedRows, SplitStamps, TextStamps, joined_cells
from swellbook.readers.interpret.time.timing import Timing
from swellbook.readers.interpret.time.zone import stated_offsets
from swellbook.readers.notation.date_order import DateReader
from swellbook.readers.notation.zones import local_to_utc

# This many rows of one piece help to place those of the next. They last over an hour at 16 Hz.
_CONTEXT_ROWS = 1 << 16
_SHORTEST_SEA_STATE = 10.0
_DECADE = 3650 * 86400


class Clock:
    """Gives the rows of a table their times, piece after piece."""

    def __init__(self, timing: Timing, sample_rate: float | None, receipt: Receipt, sea_states: bool = False) -> None:
        self._timing, self._receipt, self._rows = timing, receipt, 0
        self._timeline = Timeline(timing.zone.name, sample_rate, sea_states)
        if isinstance(timing.form, TextStamps):
            self._dates = DateReader(timing.form.order, timing.form.is_order_stated)

    def times(self, piece: Piece, values: list[Floats]) -> Floats:
        """Seconds since 1970 in UTC, and NaN for a row whose stamp is unreadable or wild."""
        timing = self._timing
        if not piece.broken.size:
            return np.empty(0)
        seconds, offset = self._on_their_own_clock(piece)
        if timing.halves:
            seconds = _in_half_days(seconds, *piece.codes(timing.halves))
        if timing.zones and np.isnan(offset).any():
            seconds, by_column = stated_offsets(seconds, piece.texts(timing.zones), timing.zone)
            offset = np.where(np.isnan(offset), by_column, offset)
        if timing.stamps or timing.zone.holds_the_start:
            timing.zone.account(seconds, offset, self._receipt)
        return self._timeline.place(seconds, offset, values) if timing.stamps else seconds

    def _on_their_own_clock(self, piece: Piece) -> tuple[Floats, Floats | float]:
        """The stamps, and the seconds that they are ahead of UTC, which is NaN where they do not say."""
        match form := self._timing.form:
            case TextStamps():
                return self._from_text(form, joined_cells(form.columns, piece), piece)
            case CountedRows():
                self._rows += piece.broken.size
                counted = np.arange(self._rows - piece.broken.size, self._rows)
                return form.start + (counted if piece.positions is None else piece.positions) / form.rate, form.offset
            case SplitStamps():
                return form.seconds(piece), np.nan
            case BurstStamps():
                return form.seconds(piece), form.starts.offset
            case _:
                return form.seconds(piece), form.offset

    def _from_text(self, form: TextStamps, cells: pa.Array, piece: Piece) -> tuple[Floats, Floats | float]:
        seconds, zones = self._dates.read(cells)
        if self._dates.has_changed:
            self._receipt.notice(
                "its dates change between day first and month first, and each is read so that the rows stay in "
                "sequence; check their times, and then list `dates` in `ignore`",
                about="dates",
            )
        if form.milliseconds:
            seconds = np.floor(seconds) + piece.numbers(form.milliseconds)[0] / 1000
        return (seconds, np.nan) if zones is None else stated_offsets(seconds, zones, self._timing.zone)


def _in_half_days(seconds: Floats, codes: list[str], which: Ints) -> Floats:
    """Puts the hours from 1 to 12 before or after noon. A row that says neither AM nor PM has no time."""
    afternoon = np.array([{"a": 0, "p": 1}.get(code[:1], np.nan) for code in codes])[which]
    hour = seconds % 86400 // 3600
    return np.where(hour > 12, seconds, seconds + 43200 * (afternoon - (hour == 12)))


class Timeline:
    """Settles zones, wild stamps and stamps that several samples share, for consecutive pieces of a file."""

    def __init__(self, zone: str, sample_rate: float | None, sea_states: bool = False) -> None:
        self._zone, self._given_rate, self._sea_states = zone, sample_rate, sea_states
        self._tick: int | None = None
        self._context: Floats = np.empty((2, 0))

    def place(self, seconds: Floats, offset: Floats | float, values: list[Floats]) -> Floats:
        """UTC from seconds on a clock that is `offset` ahead of it, or in the zone where that is NaN."""
        count = seconds.size
        stamps = np.hstack([self._context, np.broadcast_arrays(seconds, offset)])
        self._context = stamps[:, -_CONTEXT_ROWS:].copy()
        steps = np.diff(stamps[0])
        forward = slice(None, None, -1 if np.count_nonzero(steps < 0) > 4 * np.count_nonzero(steps > 0) else 1)
        time = self._utc(*stamps[:, forward])
        if self._sea_states:
            _check_sea_states(time[forward][-count:], values[0])
        elif self._tick is None and (tick := subsecond.find_tick(time[forward][-count:], values)):
            self._tick, self._rate = tick, self._given_rate or subsecond.find_rate(time, tick)
        if self._tick is not None:
            time = subsecond.spread(time, self._tick, self._rate)
        return time[forward][-count:]

    def _utc(self, seconds: Floats, offset: Floats) -> Floats:
        local = np.isnan(offset)
        time = without_wild_stamps(np.where(local, seconds, seconds - offset), self._sea_states)
        time[local] = local_to_utc(time[local], self._zone)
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
            "its rows are seconds apart, too close for the sea states of one place, as along a satellite's track; "
            "if they are samples, name the heave or pressure with `columns`"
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


def strays_by_decades(time: Floats, receipt: Receipt) -> Mask:
    """The rows to leave out because a few, which lie decades from the rest, interrupt rows that follow each other.

    A logger's clock that was reset does that, and so does a wrong century. Such rows at either end of a file may be an
    earlier survey, so they are kept. The user is told of both.
    """
    strays = np.zeros(time.size, bool)
    if not time.size or np.ptp(time) < _DECADE:
        return strays
    ordered = np.sort(time)
    era = np.searchsorted(ordered[1:][np.diff(ordered) > _DECADE], time, side="right")
    counts = np.bincount(era)
    for rows in (np.flatnonzero(era == each) for each in np.flatnonzero(4 * counts < counts.max())):
        usual = np.flatnonzero(era == counts.argmax())
        strays[rows] = (rows > usual[0]) & (rows < usual[-1])
        fate = "are left out; mend their stamps" if strays[rows].all() else "are kept; if wrong, `exclude` their times"
        receipt.notice(
            f"a few rows are stamped {to_iso(time[rows].min())[:4]}, decades from the others, and {fate}, "
            "or list `dates` in `ignore`",
            about="dates",
        )
    return strays
