"""Work out which sea states a change touches, and which records to cut for them."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from swellbook.core.clock import DAY, HOUR, Interval, to_datetime, year_span
from swellbook.core.intervals import merged
from swellbook.core.samples import BAROMETER_REACH
from swellbook.core.station import Period
from swellbook.ingest.spans import BREAK, Kind
from swellbook.store.ledger import Span

# A stamp this many seconds early for a record is taken as its first sample, and not the last of the one before.
JITTER = 0.02
# A longer run of samples is no burst, and is cut on the clock.
LONGEST_BURST = 4 * HOUR
_YEAR = 366 * DAY


class Window(NamedTuple):
    """A record to cut, with the stamps from `first` up to `stop`. Or ready sea states to take, both ends included."""

    start: float
    first: float
    stop: float
    period: int
    kind: Kind


def whole_seconds(intervals: Iterable[Interval]) -> list[Interval]:
    """Widened and merged, since sea states that start within one second compete."""
    # A microsecond short, which a date can still tell from the next second.
    return merged((math.floor(start), max(math.floor(end) + 1 - 1e-6, end)) for start, end in intervals)


def reach(periods: Sequence[Period]) -> float:
    """How far from the start of a record a sample can bear on it."""
    return LONGEST_BURST + BREAK + max(period.settings.record_length for period in periods)


def touched(changes: Iterable[Span], periods: Sequence[Period]) -> list[Interval]:
    """Closed intervals that hold the stamp of every sea state that these spans feed, or fed."""
    length, far = max(period.settings.record_length for period in periods), reach(periods)
    margins: dict[str, Interval] = {
        Kind.CLOCK: (length - JITTER, JITTER),
        # New samples can join bursts, move their starts or make them too long to be bursts.
        Kind.BURSTS: (far, far),
        Kind.READY: (0, 0),
        Kind.AIR: (BAROMETER_REACH + far, BAROMETER_REACH),
    }
    return merged((span.start - margins[span.kind][0], span.end + margins[span.kind][1]) for span in changes)


def around(records: Iterable[Interval], periods: Sequence[Period]) -> list[Interval]:
    """Closed intervals that hold the stamp of every sea state that could overlap these records."""
    length = max(period.settings.record_length for period in periods)
    return merged((start - (length - JITTER if end > start else 0), max(end - JITTER, start)) for start, end in records)


def stretches(intervals: Iterable[Interval]) -> list[Interval]:
    """What is published at a time: all that lies close together, so that the rule sees it whole, up to a year."""
    found = []
    for start, end in merged(intervals, slack=_YEAR / 2):
        years = range(to_datetime(start).year, to_datetime(end).year + 1)
        cuts = [(max(start, year_span(year)[0]), min(end, year_span(year)[1])) for year in years]
        found += cuts if end - start > _YEAR else [(start, end)]
    return found


def windows(spans: Sequence[Span], periods: Sequence[Period], wanted: Interval) -> list[Window]:
    """The records that start in an interval and have samples. `spans` must extend by `reach` to both sides."""
    found: set[Window] = set()
    for index, period in enumerate(periods):
        own = [span for span in spans if period.start <= span.start < period.end]
        continuous = [(span.start, span.end) for span in own if span.kind == Kind.CLOCK]
        for start, end in merged(((span.start, span.end) for span in own if span.kind == Kind.BURSTS), BREAK):
            if end - start > LONGEST_BURST:
                continuous.append((start, end))
            else:
                found.add(Window(round(start, 3), start, math.nextafter(end, math.inf), index, Kind.BURSTS))
        for run in merged(continuous, BREAK):
            found.update(_clock_windows(run, period, index))
        for start, end in merged((span.start, span.end) for span in own if span.kind == Kind.READY):
            if (first := max(start, wanted[0])) <= end:
                found.add(Window(first, first, min(end, wanted[1]), index, Kind.READY))
    return sorted(window for window in found if wanted[0] <= window.start <= wanted[1])


def _clock_windows(run: Interval, period: Period, index: int) -> Iterable[Window]:
    settings = period.settings
    first = math.floor((run[0] + JITTER - settings.record_length - settings.record_offset) / settings.interval) + 1
    last = math.floor((run[1] + JITTER - settings.record_offset) / settings.interval)
    for number in range(first, last + 1):
        start = settings.record_offset + number * settings.interval
        if period.start <= start < period.end:
            yield Window(start, start - JITTER, start + settings.record_length - JITTER, index, Kind.CLOCK)
