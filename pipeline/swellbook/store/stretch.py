"""The sea states that a version holds for a stretch of time, which may reach into several yearly files."""

import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.core.arrays import Rows
from swellbook.core.clock import Interval, to_datetime, year_start
from swellbook.core.grid import Grid
from swellbook.core.rows import equal_rows, join, take
from swellbook.store.layout import Part, Version
from swellbook.store.transaction import Transaction
from swellbook.store.years import read_year, write_year


class StoredStretch:
    """The `archive` and the `history` from the start of a stretch up to its end.

    A writer gives its transaction's `whole_file` as `locate`, and so reads its own changes and no damaged file.
    """

    def __init__(
        self, version: Version, grid: Grid, stretch: Interval, locate: Callable[[Path], Path | None] = Path
    ) -> None:
        self._grid, self._stretch = grid, stretch
        years = range(to_datetime(stretch[0]).year, to_datetime(stretch[1]).year + 1)
        self._whole_years = {
            part: {year: read_year(locate(version.year_file(part, year)), grid) for year in years} for part in Part
        }
        self.archive, self.history = self._within_stretch(Part.ARCHIVE), self._within_stretch(Part.HISTORY)

    def _within_stretch(self, part: Part) -> Rows:
        return join([_between(rows, *self._stretch) for rows in self._whole_years[part].values()])

    def replace(self, transaction: Transaction, part: Part, rows: Rows, attributes: Mapping[str, Any]) -> None:
        """Put ordered rows in the place of those in the stretch. Only the years that change are written."""
        for year, stored in self._whole_years[part].items():
            start, stop = max(self._stretch[0], year_start(year)), min(self._stretch[1], year_start(year + 1))
            old, new = _between(stored, start, stop), _between(rows, start, stop)
            if old["time"].size != new["time"].size or not equal_rows(old, new).all():
                whole = join([_between(stored, -np.inf, start), new, _between(stored, stop, np.inf)])
                changed = start, math.nextafter(stop, -math.inf)
                write_year(transaction, part, year, whole, self._grid, attributes, changed)


def _between(rows: Rows, start: float, stop: float) -> Rows:
    return take(rows, slice(*rows["time"].searchsorted([start, stop])))
