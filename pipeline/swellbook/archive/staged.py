"""Sea states on their way into the archive."""

from typing import NamedTuple

from swellbook.core.arrays import Rows
from swellbook.core.grid import Grid
from swellbook.core.rows import blank_rows


class Processed(NamedTuple):
    rows: Rows
    # For each row, its staged summary or None.
    summaries: list[str | None]

    @classmethod
    def nothing(cls, grid: Grid) -> "Processed":
        return cls(blank_rows(0, grid.freq.size), [])
