"""A table as columns of text, whatever kind of file holds it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swellbook.core.arrays import Floats, Mask
from swellbook.readers.table.numbers import parse_numbers


@dataclass(frozen=True)
class Column:
    # -1 for a NetCDF variable, which has only a name.
    index: int
    # Empty in a table with no header.
    title: str
    # Its cells in the rows around the header, where units are kept.
    notes: tuple[str, ...]
    # Its first cells that are not empty.
    examples: tuple[str, ...]
    decimal_mark: str

    @property
    def label(self) -> str:
        return f"`{self.title[:60]}`" if self.title else f"column {self.index + 1}"

    @property
    def header(self) -> str:
        return " ".join((self.title, *self.notes))

    def example_numbers(self) -> Floats:
        return parse_numbers(pa.array(self.examples, pa.string()), self.decimal_mark)[0]


@dataclass(frozen=True)
class Piece:
    """Consecutive rows. A broken row keeps its place, with empty cells."""

    # Strings by column index.
    cells: dict[int, pa.Array]
    broken: Mask
    # Cut-off lines that were dropped.
    cut: int = 0

    def empty_rows(self) -> Mask:
        filled = [pc.binary_length(cells).to_numpy() > 0 for cells in self.cells.values()]
        return ~np.any([self.broken, *filled], axis=0)

    def numbers(self, column: Column) -> tuple[Floats, Mask]:
        return parse_numbers(self.cells[column.index], column.decimal_mark)


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    # Each call starts from the first row, and gives the chosen columns.
    pieces: Callable[[Sequence[Column]], Iterator[Piece]]
