"""What a container hands to the interpreter: a table of named fields, and the loose text around them."""

import json
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swellbook.core.arrays import Floats, Ints, Mask
from swellbook.readers.notation.numbers import NO_VALUE, parse_numbers

# This many rows are looked at to learn what a field holds.
FIRST_ROWS = 200


@dataclass(frozen=True)
class Field:
    """A column of a table, or a variable among arrays. Its index and title identify it."""

    index: int
    # The title is empty in a table with no header.
    title: str
    # Its cells in the rows around the header, or its unit where the container keeps one.
    notes: tuple[str, ...] = field(default=(), compare=False)
    # Its first cells that are not empty. Variables have none, since reading one may be costly.
    first_cells: tuple[str, ...] = field(default=(), compare=False, repr=False)
    decimal_mark: str = field(default=".", compare=False)
    attributes: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    # The length of each dimension of a variable. It is None for a column.
    dimensions: Mapping[str, int] | None = field(default=None, compare=False)
    # The start of a variable's title that names its group, such as `XYZ/`.
    group: str = field(default="", compare=False)
    is_text_variable: bool = field(default=False, compare=False)

    @property
    def name(self) -> str:
        """The name by which the user's keys know it: its title, or else its number from 1."""
        return self.title or str(self.index + 1)

    @property
    def own_title(self) -> str:
        return self.title.removeprefix(self.group)

    @property
    def as_key(self) -> str:
        return json.dumps(self.title, ensure_ascii=False) if self.title else self.name

    @property
    def label(self) -> str:
        return f"`{self.title[:60]}`" if self.title else f"column {self.index + 1}"

    @property
    def noun(self) -> str:
        return "column" if self.dimensions is None else "variable"

    @property
    def header(self) -> str:
        return " ".join((self.title, *self.notes))

    @property
    def axes(self) -> list[str]:
        return varying_axes(self.dimensions or {})

    @property
    def size(self) -> float:
        """The number of values in a variable. That of a column is not known, and counts as infinite."""
        return math.inf if self.dimensions is None else math.prod(self.dimensions.values())

    @property
    def examples(self) -> list[str]:
        """Those of its first cells that hold a value."""
        return [cell for cell in self.first_cells if cell[-1].isdigit() or not re.match(NO_VALUE, cell)]

    def without_notes(self) -> Self:
        return replace(self, notes=())

    def example_numbers(self) -> Floats:
        return parse_numbers(pa.array(self.examples, pa.string()), self.decimal_mark)[0]

    def holds(self, pattern: str) -> bool:
        """Whether most of its examples match a regular expression."""
        examples, matches = self.examples, re.compile(pattern, re.IGNORECASE).fullmatch
        return 2 * sum(bool(matches(cell)) for cell in examples) > len(examples)

    def text(self, attribute: str) -> str:
        return str(self.attributes.get(attribute, "")).strip()


def varying_axes(dimensions: Mapping[str, int]) -> list[str]:
    """The dimensions that are longer than 1, or the first if none is."""
    return [name for name, length in dimensions.items() if length != 1] or list(dimensions)[:1]


@dataclass(frozen=True)
class Piece:
    """Consecutive rows of a table."""

    # The cells of each field, by its index. They are text or numbers.
    cells: dict[int, pa.Array]
    # A row that does not fit the table keeps its place, with empty cells.
    broken: Mask
    # The number of lines that were dropped because they were cut off.
    cut: int = 0
    # The number of broken rows that are legible, and so have another layout and are not mere damage.
    misfits: int = 0
    # The position of each row in its arrays, for samples that are timed by counting.
    positions: Ints | None = None

    def empty_rows(self) -> Mask:
        filled = [pc.binary_length(c).to_numpy() > 0 if _is_text(c) else c.is_valid() for c in self.cells.values()]
        return ~np.any([self.broken, *filled], axis=0)

    def numbers(self, of: Field) -> tuple[Floats, Mask]:
        """The values of a field, NaN where it has none, and which cells held something that is no number."""
        return parse_numbers(self.cells[of.index], of.decimal_mark)

    def texts(self, of: Field) -> pa.Array:
        cells = self.cells[of.index]
        return cells if _is_text(cells) else pc.fill_null(cells.cast(pa.string()), "")

    def codes(self, of: Field) -> tuple[list[str], Ints]:
        """The different values of a field, and which of them each row has."""
        encoded = self.cells[of.index].dictionary_encode(null_encoding="encode")
        numbered: dict[str, int] = {}
        same = [numbered.setdefault(plain_code(cell), len(numbered)) for cell in encoded.dictionary.to_pylist()]
        return list(numbered), np.array(same, int)[encoded.indices.to_numpy()]

    def take(self, rows: Mask) -> Self:
        cells = {index: each.filter(rows) for index, each in self.cells.items()}
        positions = None if self.positions is None else self.positions[rows]
        return replace(self, cells=cells, broken=self.broken[rows], positions=positions)


def _is_text(cells: pa.Array) -> bool:
    return bool(pa.types.is_string(cells.type))


def plain_code(cell: object) -> str:
    """A label or flag in one spelling: 7, `7.0` and ` 07` are the same, and so are `A` and `a`. Empty for none."""
    text = unicodedata.normalize("NFKC", str(cell)).strip().casefold()
    if re.fullmatch(r"[-+]?\d+(?:[.,]\d*)?", text):
        whole, _, fraction = text.replace(",", ".").partition(".")
        sign = "-" if whole.startswith("-") else ""
        return f"{sign}{whole.lstrip('+-0') or 0}.{fraction}".rstrip("0").removesuffix(".")
    return "" if text not in ("m", "mm", "*", "?") and re.match(NO_VALUE, text) else text


@dataclass(frozen=True)
class Table:
    fields: Sequence[Field]
    # Each call starts from the first row, and gives the cells of the fields that it is asked for.
    pieces: Callable[[Sequence[Field]], Iterator[Piece]]
    # The text around the table that is neither titles nor units.
    lines: tuple[str, ...] = ()
    # A file with several tables may name them, as in ("sheet", "March").
    name: tuple[str, str] | None = None
    # What the container had to assume about the layout, in words for the user.
    doubts: tuple[str, ...] = ()
    # Whether it stands below another table of the same text.
    is_later: bool = False

    def with_cut(self, cut: int) -> Self:
        """The same table, whose first piece tells of this many lines that were dropped."""

        def pieces(wanted: Sequence[Field]) -> Iterator[Piece]:
            return (replace(piece, cut=0 if number else cut) for number, piece in enumerate(self.pieces(wanted)))

        return replace(self, pieces=pieces)


@dataclass(frozen=True)
class Lexicon:
    """The questions that a container may ask about words, to find a header without knowing what it means."""

    is_known_title: Callable[[str], bool]
    is_time_title: Callable[[str], bool]
    # Whether a line gives a unit, a zone or the like, and so bears on the rows below it.
    bears_on_rows: Callable[[str], bool]
    # Whether a line gives the time from which the rows below it are counted.
    times_rows: Callable[[str], bool]
