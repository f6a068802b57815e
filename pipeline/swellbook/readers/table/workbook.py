"""The sheets of an xlsx workbook as tables. Their rows pass through the parser of text."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import Any

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.readers.rawfile import RawFile
from swellbook.readers.table.layout import Layout, find_layout
from swellbook.readers.table.lines import is_data
from swellbook.readers.table.sections import Sections, states_something
from swellbook.readers.table.source import Table

MAX_UNPACKED_BYTES = 1 << 30
# Unlike the sheets, the texts and styles are held in memory.
MAX_HELD_BYTES = 1 << 27
_MAX_ROWS = 1 << 20
_HEAD_ROWS = 500
_PIECE_CELLS = 1 << 19

Cells = tuple[Any, ...]


def is_workbook(file: RawFile) -> bool:
    return file.head.startswith(b"PK\x03\x04") and (b"xl/" in file.head or file.path.suffix.lower() == ".xlsx")


def open_workbook(file: RawFile) -> Iterator[Table]:
    with _sheets(file) as sheets:
        heads = [(sheet.title, list(islice(_rows(sheet), _HEAD_ROWS))) for sheet in sheets]
    found: list[tuple[int, str, list[str], int, set[int]]] = []
    notes: list[str] = []
    for number, (name, head) in enumerate(heads):
        width, days = max(map(len, head), default=0), _day_columns(head)
        lines = [_line(row, width, days) for row in head]
        if any(is_data(line.split("\t")) for line in lines):
            found.append((number, name, lines, width, days))
        else:
            # A sheet of notes speaks for all the others.
            notes += filter(states_something, lines)
            file.receipt.account(f"sheet `{name}`", "no rows of numbers; read like lines above a header")
    if not found:
        raise NoWaves("none of its sheets holds rows of numbers")
    for number, name, lines, width, days in found:
        try:
            layout = find_layout(lines, notes)
        except NoWaves:
            continue
        yield from Sections(partial(_texts, file, number, layout, width, days), layout, file.receipt, name)


def _texts(file: RawFile, number: int, layout: Layout, width: int, days: set[int]) -> Iterator[tuple[str, int]]:
    with _sheets(file) as sheets:
        lines = (_line(row, width, days) + "\n" for row in islice(_rows(sheets[number]), layout.skip, None))
        while text := "".join(islice(lines, _PIECE_CELLS // width)):
            yield text, 0


@contextmanager
def _sheets(file: RawFile) -> Iterator[list[Any]]:
    # It is slow to import, and only this format needs it.
    import openpyxl

    with file.unpacked_path() as path, open(path, "rb") as stream:
        with _damage_reported(), warnings.catch_warnings(action="ignore"):
            _check_size(zipfile.ZipFile(stream).infolist())
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            yield book.worksheets


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (UnreadableFile, MemoryError):
        raise
    # Damage comes out of the zip, zlib and XML libraries as faults of a dozen kinds.
    except Exception:
        raise UnreadableFile("it is not a whole, sound xlsx workbook; copy it again, or save it as CSV") from None


def _check_size(members: list[zipfile.ZipInfo]) -> None:
    held = sum(each.file_size for each in members if not re.match("xl/(?:worksheets|media)/", each.filename))
    if held > MAX_HELD_BYTES or sum(each.file_size for each in members) > MAX_UNPACKED_BYTES:
        raise UnreadableFile("the workbook unpacks to over 1 GiB, or to over 128 MiB of text; save the sheet as CSV")


def _rows(sheet: Any) -> Iterator[Cells]:
    """Without the empty cells and rows that formatting leaves at the right and at the foot."""
    # Some programs state the extent of a sheet wrongly.
    sheet.reset_dimensions()
    empty = 0
    with _damage_reported():
        for row in islice(sheet.iter_rows(values_only=True), _MAX_ROWS):
            end = max((at + 1 for at, cell in enumerate(row) if cell is not None), default=0)
            if end:
                yield from [()] * empty
                yield row[:end]
            empty = 0 if end else empty + 1


def _day_columns(rows: list[Cells]) -> set[int]:
    """Columns whose dates are all at midnight. Another column may hold the time of day."""
    dates = [(at, cell) for row in rows for at, cell in enumerate(row) if isinstance(cell, datetime)]
    return {at for at, _ in dates} - {at for at, cell in dates if cell.time() != time()}


def _line(row: Cells, width: int, days: set[int]) -> str:
    return "\t".join(_text(cell, at in days) for at, cell in enumerate(row[:width])) + "\t" * (width - len(row))


def _text(cell: Any, is_day: bool) -> str:
    if isinstance(cell, timedelta):
        cell = cell.total_seconds()
    if isinstance(cell, float):
        # With a fourth decimal, 1.013 cannot be taken for a thousand.
        text = repr(cell)
        return f"{text}0" if text[-4:-3] == "." else text
    if isinstance(cell, datetime):
        return cell.date().isoformat() if is_day and cell.time() == time() else cell.isoformat()
    return "" if cell is None else re.sub(r'[\t\r\n"]', " ", str(cell))
