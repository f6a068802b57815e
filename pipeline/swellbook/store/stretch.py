"""The sea states that a version holds for a stretch of time, which may reach into several yearly files."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.core.arrays import Rows
from swellbook.core.clock import Interval, to_datetime, year_start
from swellbook.core.grid import Grid
from swellbook.core.rows import equal_rows, join, take
from swellbook.core.steps import Step, directly
from swellbook.store.layout import Part, Version
from swellbook.store.transaction import Transaction
from swellbook.store.years import list_sea_states, no_sea_states, read_part_of_year, read_year, stage_year


class StoredStretch:
    """The `archive` and the `history` from the start of a stretch up to its end.

    A writer gives its transaction's `whole_file` as `locate`, and so reads its own changes and no damaged file. Each
    file is read and written through `call`, so that a worker can do it. The rest of a year never leaves that worker.
    """

    def __init__(
        self,
        version: Version,
        grid: Grid,
        stretch: Interval,
        locate: Callable[[Path], Path | None] = Path,
        call: Step = directly,
    ) -> None:
        self._grid, self._stretch, self._call = grid, stretch, call
        self._years = range(to_datetime(stretch[0]).year, to_datetime(stretch[1]).year + 1)
        self._rows = dict.fromkeys(product(Part, self._years), no_sea_states(grid))
        # The files that have sea states outside the stretch too.
        self._longer: dict[tuple[Part, int], Path] = {}
        for key in self._rows:
            if (path := locate(version.year_file(*key))) and path.exists():
                self._rows[key], has_more = call("read-year", partial(read_part_of_year, path, grid, stretch))
                if has_more:
                    self._longer[key] = path
        self.archive, self.history = (
            join([self._rows[part, year] for year in self._years]) for part in (Part.ARCHIVE, Part.HISTORY)
        )

    def replace(self, transaction: Transaction, part: Part, rows: Rows, attributes: Mapping[str, Any]) -> None:
        """Put ordered rows in the place of those in the stretch. Only the years that change are written."""
        for year in self._years:
            start, stop = max(self._stretch[0], year_start(year)), min(self._stretch[1], year_start(year + 1))
            old, longer = self._rows[part, year], self._longer.get((part, year))
            new = _between({name: rows[name] for name in old}, start, stop)
            if old["time"].size == new["time"].size and equal_rows(old, new).all():
                continue
            list_sea_states(transaction.ledger, part, new, (start, math.nextafter(stop, -math.inf)))
            target, work = transaction.version.year_file(part, year), transaction.version.work
            if longer or new["time"].size:
                write = partial(_stage_spliced, work, part, longer, self._stretch, new, self._grid, attributes)
                # The sync is left to the writer's thread, so that no worker stands idle while the disk catches up.
                transaction.sync_and_put(self._call("write-year", write), target)
            else:
                transaction.remove(target)


def _stage_spliced(
    work: Path, part: Part, file: Path | None, stretch: Interval, new: Rows, grid: Grid, attributes: Mapping[str, Any]
) -> str:
    """Stage a yearly file that has the `new` rows within the stretch, and those of `file` before and after it."""
    if file:
        stored = read_year(file, grid)
        new = join([_between(stored, -np.inf, stretch[0]), new, _between(stored, stretch[1], np.inf)])
        del stored
    return stage_year(work, part, new, grid, attributes)


def _between(rows: Rows, start: float, stop: float) -> Rows:
    return take(rows, slice(*rows["time"].searchsorted([start, stop])))
