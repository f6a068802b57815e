"""A stretch of a version's archive and history, taken out to be decided on and then put back."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Any

import numpy as np

from swellbook.core.arrays import Rows
from swellbook.core.clock import Interval, to_datetime, year_start
from swellbook.core.grid import Grid
from swellbook.core.rows import equal_rows, join, take
from swellbook.store.archive import read_on_grid, write_year
from swellbook.store.history import read_history, write_history
from swellbook.store.layout import Version


class Shelf:
    """Holds the sea states from the start of `stretch` up to its end. Only years that change are written."""

    def __init__(self, version: Version, grid: Grid, stretch: Interval) -> None:
        self._version, self._grid, self._stretch = version, grid, stretch
        self.years = range(to_datetime(stretch[0]).year, to_datetime(stretch[1]).year + 1)
        self._archive_of = cache(lambda year: read_on_grid(version.archive(year), grid))
        self._history_of = cache(partial(read_history, version, grid=grid))
        self.archive, self.history = (
            join([_between(read(year), *stretch) for year in self.years])
            for read in (self._archive_of, self._history_of)
        )

    def count(self, year: int) -> int:
        """Of the sea states in a year's archive file, as it was."""
        return int(self._archive_of(year)["time"].size)

    def put_history(self, rows: Rows, attributes: Mapping[str, Any]) -> None:
        for year, whole in self._changed_years(rows, self._history_of):
            write_history(self._version, year, whole, self._grid, attributes)

    def put_archive(self, rows: Rows, attributes: Mapping[str, Any]) -> dict[int, int]:
        """Gives the number of sea states that each of its years now has."""
        counts = {year: self.count(year) for year in self.years}
        for year, whole in self._changed_years(rows, self._archive_of):
            write_year(self._version, year, whole, self._grid, attributes)
            counts[year] = whole["time"].size
        return counts

    def _changed_years(self, rows: Rows, stored_in: Callable[[int], Rows]) -> Iterator[tuple[int, Rows]]:
        for year in self.years:
            stored, new = stored_in(year), _between(rows, year_start(year), year_start(year + 1))
            old = _between(stored, *self._stretch)
            if old["time"].size != new["time"].size or not equal_rows(old, new).all():
                before, after = _between(stored, -np.inf, self._stretch[0]), _between(stored, self._stretch[1], np.inf)
                yield year, join([before, new, after])


def _between(rows: Rows, start: float, stop: float) -> Rows:
    return take(rows, slice(*rows["time"].searchsorted([start, stop])))
