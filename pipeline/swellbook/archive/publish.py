"""The one writer: move summaries into place, then replace the year's archive file."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.archive import orphans, review
from swellbook.archive.merge import Choice, Contest, choose
from swellbook.archive.staged import Processed
from swellbook.core import cf
from swellbook.core.arrays import Rows
from swellbook.core.clock import Interval, year_start
from swellbook.core.errors import StoreError
from swellbook.core.grid import Grid
from swellbook.core.rows import equal_rows, interleave, take
from swellbook.core.station import Station
from swellbook.store.archive import read_columns, read_on_grid, write_year
from swellbook.store.files import move_into_place
from swellbook.store.layout import Version
from swellbook.store.ledger import Ledger
from swellbook.store.recipe import Recipe
from swellbook.store.summary import stage_amended


@dataclass(frozen=True)
class Publisher:
    """Years must be published in order, because the flags of one look back into the one before."""

    station: Station
    version: Version
    ledger: Ledger

    @cached_property
    def grid(self) -> Grid:
        return Grid.of(self.station.settings)

    @cached_property
    def attributes(self) -> dict[str, Any]:
        return {**cf.global_attributes(self.station.name), "recipe": Recipe.of(self.station).as_json()}

    def read(self, year: int) -> Rows:
        return read_on_grid(self.version.archive(year), self.grid)

    def publish(self, year: int, made: Processed, touched: Sequence[Interval]) -> Rows:
        """Put these in the place of the touched sea states, and give the flags of those that were written."""
        old = self.read(year)
        # Starting the year anew would hide the loss. With nothing to add, a run that was cut off had emptied it.
        if made.rows["time"].size and not old["time"].size and year in self.ledger.years():
            raise StoreError(f"{self.version.archive(year)} is missing; use `swellbook verify --repair`")
        contest, start = Contest(old, made.rows, self.station.periods), year_start(year)
        if made.rows["time"].min(initial=np.inf) < start + review.REACH:
            # The year before is settled, and an orphan that it kept may run on into this one.
            earlier = read_columns(self.version, orphans.NEEDED, (start - review.REACH, start))
            running_on = np.flatnonzero(earlier["end"] > start)
            contest.yield_to(earlier, orphans.orphans(earlier, running_on, self.ledger.entry))
        return self.write(year, old, made, choose(contest, touched, self.ledger.entry))

    def review_again(self, year: int) -> None:
        self.publish(year, Processed.nothing(self.grid), [])

    def write(self, year: int, old: Rows, made: Processed, choice: Choice) -> Rows:
        """Summaries go first: a run cut off between the two finds the archive out of date, and does both again."""
        new, start = made.rows, year_start(year)
        merged = interleave([(old, choice.keep_old), (new, choice.take_new)])
        earlier = read_columns(self.version, review.NEEDED, (start - review.REACH, start))
        rows = review.reviewed(merged, self.station.periods, self.station.exclusions, earlier)
        reflagged = ~equal_rows(_flags(merged), _flags(rows))

        offered = zip(new["time"].tolist(), made.summaries, choice.take_new, choice.repeated, strict=True)
        staged = {
            time: summary
            for time, summary, taken, repeated in offered
            if summary and (taken or (repeated and not self.version.summary(time).exists()))
        }
        for time in old["time"][~choice.keep_old].tolist():
            if time not in staged:
                self.version.summary(time).unlink(missing_ok=True)
        # A lost summary was staged with the worker's guess at the flags, which the archive may not share.
        amended = {*rows["time"][reflagged].tolist(), *(staged.keys() & new["time"][choice.repeated].tolist())}
        for time in amended:
            if (summary := Path(staged.get(time) or self.version.summary(time))).exists():
                staged[time] = stage_amended(
                    summary, self.version.work, take(_flags(rows), [rows["time"].searchsorted(time)])
                )
        move_into_place((summary, self.version.summary_name(time)) for time, summary in staged.items())
        if choice.take_new.any() or not choice.keep_old.all() or reflagged.any():
            write_year(self.version, year, rows, self.grid, self.attributes)
        self.ledger.note_year(year, rows["time"].size)
        written = np.isin(rows["time"], new["time"][choice.take_new])
        return {name: rows[name][written] for name in ("qc", *review.NEEDED)}


def _flags(rows: Rows) -> Rows:
    return {name: rows[name] for name in review.REVIEWED}
