"""From a batch of changed files to the sea states that they touch, a stretch at a time."""

import bisect
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import cache, partial
from pathlib import Path
from typing import Any

from swellbook.archive.candidates import FoundIn, Summary, as_candidates
from swellbook.core.arrays import Rows
from swellbook.core.clock import ALL_TIME, Interval, to_datetime
from swellbook.core.grid import Grid
from swellbook.core.intervals import clipped, merged
from swellbook.core.rows import blank_rows, for_each_value, join, source_names
from swellbook.core.samples import BAROMETER_REACH
from swellbook.core.station import Station
from swellbook.ingest import plan
from swellbook.ingest.copies import best_copies, repeats
from swellbook.ingest.discover import Source, batches, size_of
from swellbook.ingest.doubts import after_returns
from swellbook.ingest.intake import Intake
from swellbook.ingest.process import Task, process
from swellbook.ingest.scan import Scanned, scan_files
from swellbook.ingest.spans import BREAK, Kind
from swellbook.ingest.spool import SpooledSpan
from swellbook.ingest.workers import Workers
from swellbook.store.contents import joined_ids
from swellbook.store.ledger import LONGEST_SPAN, Ledger, Span

_FILES_IN_TASK = 256
_BYTES_IN_TASK = 16_000_000
_RECORDS_IN_TASK = 256
_READY_DAYS_IN_TASK = 32
_ROWS_IN_TASK = 2_000_000
# Above these the work takes longer than worker processes need to start.
LARGE_BYTES = 100_000_000
_LARGE_RECORDS = 3000
_LARGE_SUMMARIES = 600


class Batch:
    """Records what it reads in the ledger, and leaves it to the caller to commit once all is published."""

    def __init__(
        self,
        station: Station,
        sources: Mapping[str, Source],
        ledger: Ledger,
        workers: Workers,
        work: Path,
        settled: Set[str] = frozenset(),
    ) -> None:
        self._station, self._sources, self._ledger, self._workers, self._work = station, sources, ledger, workers, work
        # The id of each file's content, by its name. A barometer's is empty.
        self._seen: dict[str, str] = {}
        self._spooled: list[SpooledSpan] = []
        self._starts: list[float] = []
        self.grid = Grid.of(station.settings)
        self.intake = Intake(station, sources, ledger, settled)
        patterns = self.intake.patterns
        self._preference = cache(lambda name: patterns.of_file(name).preference)
        self._edited: dict[str, list[float]] = {}
        # The intervals in which every sea state is to be made again, and the records there.
        self.touched: list[Interval] = []
        self.windows: list[plan.Window] = []

    @property
    def news(self) -> list[Scanned]:
        return self.intake.news

    def read(
        self,
        changed: Sequence[Source],
        doubted: Sequence[Interval] = (),
        within: Interval = ALL_TIME,
    ) -> None:
        """Read these files, and then those that share records with them, which may prove changed as well.

        The `doubted` times are touched too, and those at which the store keeps sea states of contents that are back.
        """
        periods, intake, doubted = self._station.periods, self.intake, list(doubted)
        while True:
            self._scan(changed)
            doubted += after_returns(self._ledger, intake.returned, periods)
            intake.returned.clear()
            changes = intake.changes - repeats(intake.changes, self._ledger, self._preference)
            wanted = clipped(plan.touched(intake.settled_changes, periods), within)
            self.touched = plan.whole_seconds([*plan.touched(changes, periods), *wanted, *doubted])
            reach = plan.reach(periods)
            self.windows = [
                window
                for start, end in self.touched
                for window in plan.windows(self._ledger.spans(start - reach, end + reach), periods, (start, end))
            ]
            if not (changed := [self._sources[name] for name in sorted(self._needed() - self._seen.keys())]):
                break
        self._spooled.sort(key=lambda each: each.span.start)
        self._starts = [each.span.start for each in self._spooled]
        self._edited = intake.times_given_before_edits(self.touched)

    def process(self, stretch: Interval, attributes: Mapping[str, Any] | None = None) -> Rows:
        """The touched sea states of a stretch as candidates. Given their attributes, summaries are staged too."""
        tasks = list(self._tasks(_inside(self.windows, stretch), attributes))
        effort = sum(len(task.windows) / (_LARGE_SUMMARIES if task.staging else _LARGE_RECORDS) for task in tasks)
        label = f"Analysing {self._station.name} {to_datetime(stretch[1]).year}"
        done = self._workers.run([partial(process, task) for task in tasks], label, large=effort > 1)
        rows = join([blank_rows(0, self.grid.freq.size), *(part.rows for part in done)])
        rows["content"] = for_each_value(rows["source"], self._content_of, "S")
        summaries = [Summary(path) if path else None for part in done for path in part.summaries]
        return as_candidates(rows, FoundIn.JUST_MADE, summaries)

    def _content_of(self, source: bytes) -> bytes:
        return joined_ids(filter(None, (self._seen[name] for name in source_names(source))))

    def _scan(self, sources: Sequence[Source]) -> None:
        tasks = [
            partial(scan_files, group, self._station.periods, self._work)
            for group in batches(sources, _FILES_IN_TASK, _BYTES_IN_TASK)
        ]
        large = len(tasks) > 1 and sum(map(size_of, sources)) > LARGE_BYTES
        self._workers.feed(tasks, self._enter, f"Reading {self._station.name}", large=large)

    def _enter(self, files: Iterable[Scanned]) -> None:
        for scanned in map(self.intake.record, files):
            has_waves = any(each.span.kind != Kind.AIR for each in scanned.spooled)
            self._seen[scanned.entry.name] = scanned.entry.content if has_waves else ""
            self._spooled += scanned.spooled

    def _needed(self) -> set[str]:
        names = set()
        for windows in _alike(self.windows):
            for start, end in merged(((window.first, window.stop) for window in windows), BREAK):
                near = self._ledger.spans(start - BAROMETER_REACH, end + BAROMETER_REACH)
                feeding = (span for span in near if _feeds(span, windows[0].kind, start, end))
                names |= {span.name for span in best_copies(feeding, self._preference)}
        return names

    def _tasks(self, windows: Iterable[plan.Window], attributes: Mapping[str, Any] | None) -> Iterator[Task]:
        for group in _alike(windows):
            period = self._station.periods[group[0].period]
            summaries = group[0].kind != Kind.READY if period.summaries is None else period.summaries
            staging = self._work if attributes and summaries else None
            for chunk, spooled in self._chunks(group):
                preferences = {each.span.name: self._preference(each.span.name) for each in spooled}
                edited = {name: self._edited[name] for name in preferences.keys() & self._edited.keys()}
                yield Task(chunk, spooled, period.settings, self.grid, preferences, edited, staging, attributes or {})

    def _chunks(self, windows: list[plan.Window]) -> Iterator[tuple[list[plan.Window], list[SpooledSpan]]]:
        """Halve until a task is small in records and in memory."""
        most = _READY_DAYS_IN_TASK if windows[0].kind == Kind.READY else _RECORDS_IN_TASK
        spooled = self._spooled_for(windows) if len(windows) <= most else None
        if spooled is not None and (len(windows) == 1 or sum(each.rows for each in spooled) <= _ROWS_IN_TASK):
            yield windows, spooled
        else:
            yield from self._chunks(windows[: len(windows) // 2])
            yield from self._chunks(windows[len(windows) // 2 :])

    def _spooled_for(self, windows: Sequence[plan.Window]) -> list[SpooledSpan]:
        found, kind = set(), windows[0].kind
        for start, end in merged(((window.first, window.stop) for window in windows), BREAK):
            first = bisect.bisect_left(self._starts, start - BAROMETER_REACH - LONGEST_SPAN)
            stop = bisect.bisect_right(self._starts, end + BAROMETER_REACH)
            found |= {index for index in range(first, stop) if _feeds(self._spooled[index].span, kind, start, end)}
        near = [self._spooled[index] for index in sorted(found) if self._spooled[index].period == windows[0].period]
        best = best_copies((each.span for each in near), self._preference)
        return [each for each in near if each.span in best or each.span.name in self._edited]


def _inside(windows: Iterable[plan.Window], stretch: Interval) -> list[plan.Window]:
    """A window of ready sea states lies within a day, and so within a stretch."""
    return [window for window in windows if stretch[0] <= window.start <= stretch[1]]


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
