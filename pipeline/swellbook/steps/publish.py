"""The one writer: move summaries into place, then replace the year's archive file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.arrays import Floats, Rows
from swellbook.clock import Interval, year_start
from swellbook.grid import Grid
from swellbook.rows import equal_rows, interleave, take
from swellbook.station import Station
from swellbook.steps import review
from swellbook.steps.merge import choose
from swellbook.steps.process import Processed
from swellbook.store.archive import read_columns, read_year, write_year
from swellbook.store.files import move_into_place
from swellbook.store.layout import Version
from swellbook.store.ledger import Ledger
from swellbook.store.summary import stage_amended


@dataclass(frozen=True)
class Publisher:
    station: Station
    version: Version
    attributes: Mapping[str, Any]
    ledger: Ledger

    def publish(self, year: int, made: Processed, touched: Sequence[Interval]) -> Rows:
        """Give the flags of the sea states that were written. Years must be published in order.

        Summaries go first: a run cut off between the two finds the archive out of date, and does both again.
        """
        grid, start = Grid.of(self.station.settings), year_start(year)
        old, new = read_year(self.version, year, grid), made.rows
        choice = choose(old, new, touched, self.ledger)
        merged = interleave([(old, choice.keep_old), (new, choice.take_new)])
        earlier = read_columns(self.version, review.NEEDED, (start - review.REACH, start))
        rows = review.reviewed(merged, self.station.periods, earlier)
        reflagged = ~equal_rows(_flags(merged), _flags(rows))

        staged = {}
        for index, summary in enumerate(made.summaries):
            time = new["time"][index]
            lost = summary and choice.repeated[index] and not self.version.summary(time).exists()
            if summary and (choice.take_new[index] or lost):
                staged[time] = (summary, take(_flags(new), [index]))
        for time in old["time"][~choice.keep_old]:
            if time not in staged:
                self.version.summary(time).unlink(missing_ok=True)
        move_into_place(self._summary_moves(rows, staged, rows["time"][reflagged]))
        if choice.take_new.any() or not choice.keep_old.all() or reflagged.any():
            write_year(self.version, year, rows, grid, self.attributes)
        written = np.isin(rows["time"], new["time"][choice.take_new])
        return {name: rows[name][written] for name in ("qc", *review.NEEDED)}

    def _summary_moves(
        self, rows: Rows, staged: Mapping[float, tuple[Path, Rows]], reflagged: Floats
    ) -> list[tuple[Path, Path]]:
        """Staged summaries and published ones, each amended if the review has changed its flags."""
        moves, final = [], _flags(rows)
        for time in sorted({*staged, *reflagged}):
            target, flags = self.version.summary(time), take(final, [rows["time"].searchsorted(time)])
            summary, guessed = staged.get(time, (target, None))
            if guessed is not None and all(guessed[name] == flags[name] for name in flags):
                moves.append((summary, target))
            elif summary.exists():
                moves.append((stage_amended(summary, self.version.work, flags), target))
        return moves


def _flags(rows: Rows) -> Rows:
    return {name: rows[name] for name in review.REVIEWED}
