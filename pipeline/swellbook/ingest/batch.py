"""From a batch of changed files to the sea states that they touch, a year at a time."""

import bisect
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from swellbook.archive.precedence import best_of_each_time
from swellbook.archive.staged import Processed
from swellbook.core.clock import ALL_TIME, Interval, to_datetime, year_start
from swellbook.core.grid import Grid
from swellbook.core.intervals import merged
from swellbook.core.rows import blank_rows, join, take
from swellbook.core.samples import BAROMETER_REACH
from swellbook.core.station import Station
from swellbook.ingest import plan
from swellbook.ingest.discover import Source, batches, size_of
from swellbook.ingest.process import Job, process
from swellbook.ingest.scan import Scanned, scan_files
from swellbook.ingest.spans import BREAK, Kind
from swellbook.ingest.spool import Piece
from swellbook.ingest.workers import Workers
from swellbook.store.ledger import LONGEST_SPAN, Ledger, Outcome, Span

_FILES_IN_TASK = 256
_BYTES_IN_TASK = 16_000_000
_RECORDS_IN_TASK = 256
_READY_DAYS_IN_TASK = 32
_ROWS_IN_TASK = 2_000_000
# Above these the work takes longer than worker processes need to start.
_LARGE_BYTES = 100_000_000
_LARGE_RECORDS = 3000
_LARGE_SUMMARIES = 600


class Batch:
    """Records what it reads in the ledger, and leaves it to the caller to commit once all is published."""

    def __init__(
        self, station: Station, sources: Mapping[str, Source], ledger: Ledger, workers: Workers, work: Path
    ) -> None:
        self._station, self._sources, self._ledger, self._workers, self._work = station, sources, ledger, workers, work
        self._seen: set[str] = set()
        self._pieces: list[Piece] = []
        self._starts: list[float] = []
        self.grid = Grid.of(station.settings)
        # The files whose content is new, and the intervals in which every sea state is to be made again.
        self.news: list[Scanned] = []
        self.touched: list[Interval] = []
        self.windows: list[plan.Window] = []

    def read(self, changed: Sequence[Source], within: Interval = ALL_TIME) -> None:
        """Read these files, and then those that share records with them, which may prove changed as well.

        A file that the ledger knows with its present content touches only the sea states `within` a period.
        """
        periods, of_new, of_known = self._station.periods, set[Span](), set[Span]()
        while changed:
            for scanned in self._scan(changed):
                changes, known = self._record(scanned)
                (of_known if known else of_new).update(changes)
            wanted = _clipped(plan.touched(of_known, periods), within)
            self.touched = plan.whole_seconds([*plan.touched(of_new, periods), *wanted])
            reach = plan.reach(periods)
            self.windows = [
                window
                for start, end in self.touched
                for window in plan.windows(self._ledger.spans(start - reach, end + reach), periods, (start, end))
            ]
            changed = [self._sources[name] for name in sorted(self._needed() - self._seen)]
        self._pieces.sort(key=lambda piece: piece.span.start)
        self._starts = [piece.span.start for piece in self._pieces]

    def years(self, after: float = 0) -> list[int]:
        """Those that hold a touched time, or one up to `after` seconds later."""
        spans = (range(to_datetime(start).year, to_datetime(end + after).year + 1) for start, end in self.touched)
        return sorted(set(itertools.chain(*spans)))

    def process(self, year: int, attributes: Mapping[str, Any] | None = None) -> Processed:
        """The year's touched sea states in order. Given their attributes, summaries are staged too."""
        start, end = year_start(year), year_start(year + 1)
        jobs = list(self._jobs([window for window in self.windows if start <= window.start < end], attributes))
        effort = sum(len(job.windows) / (_LARGE_SUMMARIES if job.staging else _LARGE_RECORDS) for job in jobs)
        label = f"Analysing {self._station.name} {year}"
        done = self._workers.run([partial(process, job) for job in jobs], label, large=effort > 1)
        rows = join([blank_rows(0, self.grid.freq.size), *(part.rows for part in done)])
        summaries = [summary for part in done for summary in part.summaries]
        order = best_of_each_time(rows)
        return Processed(take(rows, order), [summaries[index] for index in order])

    def _scan(self, sources: Sequence[Source]) -> Iterator[Scanned]:
        tasks = [
            partial(scan_files, group, self._station.periods, self._work)
            for group in batches(sources, _FILES_IN_TASK, _BYTES_IN_TASK)
        ]
        large = len(tasks) > 1 and sum(map(size_of, sources)) > _LARGE_BYTES
        return itertools.chain(*self._workers.run(tasks, f"Reading {self._station.name}", large=large))

    def _record(self, scanned: Scanned) -> tuple[set[Span], bool]:
        """The spans that came or went, and whether the content is what the ledger knew."""
        entry = scanned.entry
        known = self._ledger.entry(entry.name)
        changes = self._ledger.record(entry, (piece.span for piece in scanned.pieces))
        same = known and (known.sha256, known.outcome) == (entry.sha256, entry.outcome)
        if changes or not same or (entry.outcome == Outcome.REJECTED and known and known.reason != entry.reason):
            self.news.append(scanned)
        self._seen.add(entry.name)
        self._pieces += scanned.pieces
        return changes, known is not None and known.sha256 == entry.sha256

    def _needed(self) -> set[str]:
        names = set()
        for windows in _alike(self.windows):
            for start, end in merged(((window.first, window.stop) for window in windows), BREAK):
                near = self._ledger.spans(start - BAROMETER_REACH, end + BAROMETER_REACH)
                names |= {span.name for span in near if _feeds(span, windows[0].kind, start, end)}
        return names

    def _jobs(self, windows: Iterable[plan.Window], attributes: Mapping[str, Any] | None) -> Iterator[Job]:
        for group in _alike(windows):
            period = self._station.periods[group[0].period]
            summaries = group[0].kind != Kind.READY if period.summaries is None else period.summaries
            staging = self._work if attributes and summaries else None
            for chunk, pieces in self._chunks(group):
                yield Job(chunk, pieces, period.settings, self.grid, staging, attributes or {})

    def _chunks(self, windows: list[plan.Window]) -> Iterator[tuple[list[plan.Window], list[Piece]]]:
        """Halve until a task is small in records and in memory."""
        most = _READY_DAYS_IN_TASK if windows[0].kind == Kind.READY else _RECORDS_IN_TASK
        pieces = self._pieces_for(windows) if len(windows) <= most else None
        if pieces is not None and (len(windows) == 1 or sum(piece.rows for piece in pieces) <= _ROWS_IN_TASK):
            yield windows, pieces
        else:
            yield from self._chunks(windows[: len(windows) // 2])
            yield from self._chunks(windows[len(windows) // 2 :])

    def _pieces_for(self, windows: Sequence[plan.Window]) -> list[Piece]:
        found, kind = set(), windows[0].kind
        for start, end in merged(((window.first, window.stop) for window in windows), BREAK):
            first = bisect.bisect_left(self._starts, start - BAROMETER_REACH - LONGEST_SPAN)
            stop = bisect.bisect_right(self._starts, end + BAROMETER_REACH)
            found |= {index for index in range(first, stop) if _feeds(self._pieces[index].span, kind, start, end)}
        return [self._pieces[index] for index in sorted(found) if self._pieces[index].period == windows[0].period]


def _alike(windows: Iterable[plan.Window]) -> Iterator[list[plan.Window]]:
    """The windows that can share a task: those of one period that are all ready, or all to be cut."""

    def key(window: plan.Window) -> tuple[int, bool]:
        return window.period, window.kind == Kind.READY

    return (list(group) for _, group in itertools.groupby(sorted(windows, key=key), key))


def _feeds(span: Span, kind: Kind, start: float, end: float) -> bool:
    if (span.kind == Kind.READY) != (kind == Kind.READY):
        return False
    reach = BAROMETER_REACH if span.kind == Kind.AIR else 0
    return span.start <= end + reach and span.end >= start - reach


def _clipped(intervals: Iterable[Interval], within: Interval) -> list[Interval]:
    """The parts of closed intervals that lie from the start of `within` up to its end."""
    parts = ((max(start, within[0]), min(end, math.nextafter(within[1], -math.inf))) for start, end in intervals)
    return [(start, end) for start, end in parts if start <= end]
