"""Tables whose columns have types already: DataFrames, Parquet files, and what other containers parse whole."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swellbook.core.errors import UnreadableFile
from swellbook.readers.containers.json_descriptions import descriptions, lines_in, units_in
from swellbook.readers.fields import FIRST_ROWS, Field, Piece, Table
from swellbook.readers.notation.numbers import decimal_mark
from swellbook.readers.rawfile import RawFile

if TYPE_CHECKING:
    import pandas as pd

_PIECE_ROWS = 1 << 19
# Given the indexes of some columns, this gives their arrays, a batch of rows at a time.
Batches = Callable[[list[int]], Iterable[Sequence[pa.Array]]]


def table_of(titles: Sequence[str], columns: Sequence[Any], units: Mapping[str, str] | None = None) -> Table:
    """A table from columns in memory. Each may be a list, a NumPy array or a pandas series."""
    arrays = [_as_arrow(column) for column in columns]

    def batches(indexes: list[int]) -> Iterator[list[pa.Array]]:
        for start in range(0, max(1, len(arrays[0])), _PIECE_ROWS):
            yield [arrays[index][start : start + _PIECE_ROWS] for index in indexes]

    return _table(titles, batches, units or {})


def frame_table(frame: "pd.DataFrame") -> Table:
    """Its index counts as columns, unless it only numbers the rows."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    named = [(level.name or "time", level) for level in levels if level.name or level.dtype.kind == "M"]
    named = [*(pair for pair in named if pair[0] not in frame.columns), *frame.items()]
    if not named:
        raise UnreadableFile("it has no columns")
    titles = [str(title) for title, _ in named]
    units, lines = _described_by(frame.attrs, titles)
    return replace(table_of(titles, [column for _, column in named], units), lines=lines)


def _described_by(attributes: Mapping[Any, Any], titles: Sequence[str]) -> tuple[dict[str, str], tuple[str, ...]]:
    """The units and the lines that a DataFrame's `attrs` give."""
    try:
        plain = json.loads(json.dumps(attributes, default=str, skipkeys=True))
    except ValueError:
        plain = {}
    described = list(descriptions((((), plain),), []))
    return units_in(described, titles), tuple(lines_in(described, titles))


def is_parquet(file: RawFile) -> bool:
    return file.head.startswith(b"PAR1")


def parquet_tables(file: RawFile) -> Iterator[Table]:
    # It is slow to import, and only this format needs it.
    from pyarrow import parquet

    @contextmanager
    def opened() -> Iterator[Any]:
        with file.unpacked_path() as path, open(path, "rb") as stream:
            try:
                yield parquet.ParquetFile(stream)
            except (pa.ArrowException, OSError, ValueError):
                raise UnreadableFile("it is not a whole, sound Parquet file; copy it again") from None

    def batches(indexes: list[int]) -> Iterator[list[pa.Array]]:
        with opened() as source:
            for batch in source.iter_batches(_PIECE_ROWS, columns=[titles[index] for index in indexes]):
                yield [batch[titles[index]] for index in indexes]

    with opened() as source:
        schema, rows = source.schema_arrow, source.metadata.num_rows
    titles = list(dict.fromkeys(each.name for each in schema if not pa.types.is_nested(each.type)))
    metadata = _texts(schema.metadata)
    # Libraries keep their own bookkeeping there as JSON, and pandas keeps the `attrs` of a DataFrame.
    attributes = {key: text for key, text in metadata.items() if not re.match(r"[{\[]", text)}
    with suppress(ValueError, TypeError):
        attributes |= json.loads(metadata.get("PANDAS_ATTRS", "{}"))
    units, lines = _described_by(attributes, titles)
    units |= {
        each.name: unit for each in schema for key, unit in _texts(each.metadata).items() if key in ("unit", "units")
    }
    if rows and titles:
        yield replace(_table(titles, batches, units), lines=lines)


def _texts(metadata: Mapping[bytes, bytes] | None) -> dict[str, str]:
    return {key.decode(errors="replace"): text.decode(errors="replace") for key, text in (metadata or {}).items()}


def _table(titles: Sequence[str], batches: Batches, units: Mapping[str, str]) -> Table:
    def pieces(wanted: Sequence[Field]) -> Iterator[Piece]:
        indexes = sorted({each.index for each in wanted})
        for arrays in batches(indexes):
            yield Piece(dict(zip(indexes, map(_plain, arrays), strict=True)), np.zeros(len(arrays[0]), bool))

    fields = []
    for index, (title, values) in enumerate(zip(titles, next(iter(batches([*range(len(titles))]))), strict=True)):
        texts = _plain(values.drop_null()[:FIRST_ROWS]).cast(pa.string()).to_pylist()
        cells = tuple(filter(None, map(str.strip, texts)))
        unit = "s" if pa.types.is_duration(values.type) else units.get(title, "")
        fields.append(Field(index, title, (unit,) if unit else (), cells, decimal_mark(cells) or "."))
    return Table(fields, pieces)


def _as_arrow(column: Any) -> pa.Array:
    try:
        array = pa.array(column, from_pandas=True)
        if not pa.types.is_nested(array.type):
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        pass
    # A column that mixes numbers and words is parsed like one of text.
    return pa.array([None if cell is None else str(cell).encode(errors="replace") for cell in column], pa.string())


def _plain(values: pa.Array) -> pa.Array:
    """Numbers stay numbers. Everything else becomes the text that a CSV file would hold."""
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if pa.types.is_integer(values.type) or values.type in (pa.float32(), pa.float64()):
        return values
    if pa.types.is_duration(values.type):
        return pa.array(values.to_numpy(zero_copy_only=False) / np.timedelta64(1, "s"))
    if pa.types.is_timestamp(values.type) and values.type.tz:
        values = values.cast(pa.timestamp(values.type.unit, "UTC"))
    try:
        return pc.fill_null(values.cast(pa.string()), "")
    except pa.ArrowException:
        return pa.repeat("", len(values))
