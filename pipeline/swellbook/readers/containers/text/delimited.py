"""Delimited text as a table: pyarrow's parser for regular pieces, and line by line for the others."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.readers.containers.text.cut_lines import whole_lines
from swellbook.readers.containers.text.layout import Layout, find_layout
from swellbook.readers.containers.text.lines import BLANKS, COMMENT_MARKS, is_comment, is_row, is_setting
from swellbook.readers.fields import FIRST_ROWS, Field, Lexicon, Piece, Table
from swellbook.readers.rawfile import HEAD_BYTES, RawFile

_BINARY_MARKS = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05", b"PK\x03\x04", b"SQLite format", b"%PDF")


def is_text(file: RawFile) -> bool:
    start = file.head_text[:4000]
    controls = len(re.findall(r"[\x01-\x08\x0e-\x19]", start))
    return not file.head.startswith(_BINARY_MARKS) and 50 * controls <= len(start) and "\0" not in start[:8]


def open_delimited(file: RawFile, lexicon: Lexicon) -> Table:
    """The table of a format whose header cannot change."""
    layout = first_layout(file, lexicon)

    def pieces(wanted: Sequence[Field]) -> Iterator[Piece]:
        return (replace(parse_piece(text, layout, wanted), cut=cut) for text, cut in texts(file, layout))

    return Table(layout.fields, pieces)


def first_layout(file: RawFile, lexicon: Lexicon) -> Layout:
    if not is_text(file):
        raise UnreadableFile("it is not text; check `format`, or export it as delimited text")
    if len(file.head) < HEAD_BYTES:
        return find_layout(file.head_lines, lexicon)
    if len(file.head_lines) < 2:
        raise UnreadableFile("its first lines are too long for a table; save it with a row per sample")
    if any(is_row(line) and not is_setting(line) for line in file.head_lines[-FIRST_ROWS:][:10]):
        return find_layout(file.head_lines, lexicon)
    # The header is longer than the head of the file, or nearly so.
    try:
        return find_layout(next(file.pieces()).split("\n")[:-1], lexicon)
    except NoWaves:
        if sum(1 for _ in islice(file.pieces(), 2)) > 1:
            raise UnreadableFile("it has no rows in its first 8 MB; if they follow, remove the text above") from None
        raise


def texts(file: RawFile, layout: Layout) -> Iterator[tuple[str, int]]:
    return whole_lines(file, layout.split, layout.skip)


def parse_piece(text: str, layout: Layout, wanted: Sequence[Field]) -> Piece:
    indexes = sorted({each.index for each in wanted})
    return _parse_regular(text, layout, indexes) or _parse_lines(text, layout, indexes)


def _parse_regular(text: str, layout: Layout, indexes: list[int]) -> Piece | None:
    """The quick way, which gives None unless every line is a row of the usual width."""
    if any(mark[0] in text and (text.startswith(mark) or f"\n{mark}" in text) for mark in COMMENT_MARKS):
        return None
    if layout.delimiter == BLANKS:
        if '"' in text or ":" in text:
            return None
        text = "".join(" ".join(line.split()) + "\n" for line in text[:-1].split("\n"))
    # The search for one character is far quicker than that for two.
    if ('"' in text and ' "' in text) or f"\n{layout.delimiter * (layout.width - 1)}\n" in text:
        return None
    names = [str(index) for index in indexes]
    try:
        table = csv.read_csv(
            pa.BufferReader(text.encode()),
            csv.ReadOptions(use_threads=False, column_names=[str(index) for index in range(layout.width)]),
            csv.ParseOptions(delimiter=layout.delimiter),
            csv.ConvertOptions(include_columns=names, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowException:
        return None
    # A stray quote swallows the lines after it.
    if table.num_rows != text.count("\n"):
        return None
    return Piece({index: table[str(index)].combine_chunks() for index in indexes}, np.zeros(table.num_rows, bool))


def _parse_lines(text: str, layout: Layout, indexes: list[int]) -> Piece:
    cells: dict[int, list[str]] = {index: [] for index in indexes}
    broken, misfits = [], 0
    titles = [each.title for each in layout.fields]
    for line in text.split("\n")[:-1]:
        if is_comment(line) or not (line.strip() or layout.keeps_empty_lines):
            continue
        row = layout.split(line)
        # Files that were joined end to end repeat their header.
        if row == titles and any(titles):
            continue
        fits = not any(row) or (len(row) >= layout.widths[0] and not any(row[layout.widths[-1] :]))
        broken.append(not fits)
        misfits += not fits and is_row(line) and line.expandtabs().isprintable()
        for index, column in cells.items():
            column.append(row[index] if fits and index < len(row) else "")
    arrays = {index: pa.array(column, pa.string()) for index, column in cells.items()}
    return Piece(arrays, np.array(broken, bool), misfits=misfits)
