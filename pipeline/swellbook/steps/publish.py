"""The one writer: move summaries into place, then replace the year's archive file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from swellbook.arrays import Rows
from swellbook.clock import Interval
from swellbook.grid import Grid
from swellbook.rows import join, take
from swellbook.steps.merge import choose
from swellbook.steps.process import Processed
from swellbook.store.archive import read_year, write_year
from swellbook.store.files import move_into_place
from swellbook.store.layout import Version
from swellbook.store.ledger import Ledger


@dataclass(frozen=True)
class Publisher:
    version: Version
    grid: Grid
    attributes: Mapping[str, Any]
    ledger: Ledger

    def publish(self, year: int, made: Processed, touched: Sequence[Interval]) -> Rows:
        """Give the sea states that were written. Summaries go first: a run cut off between the two then
        finds the archive out of date, and does both again."""
        old, new = read_year(self.version, year, self.grid), made.rows
        choice = choose(old, new, touched, self.ledger)
        moves = []
        for index, staged in enumerate(made.summaries):
            if staged and (choice.take_new[index] or choice.repeated[index]):
                target = self.version.summary(new["time"][index])
                if choice.take_new[index] or not target.exists():
                    moves.append((staged, target))
        move_into_place(moves)
        replaced = {target for _, target in moves}
        for time in old["time"][~choice.keep_old]:
            if (summary := self.version.summary(time)) not in replaced:
                summary.unlink(missing_ok=True)
        written = take(new, choice.take_new)
        if choice.take_new.any() or not choice.keep_old.all():
            rows = join([take(old, choice.keep_old), written])
            write_year(self.version, year, take(rows, np.argsort(rows["time"])), self.grid, self.attributes)
        return written
