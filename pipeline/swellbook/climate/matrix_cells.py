"""Find a matrix of numbers, with an axis along each side, among the cells of a CSV file or a workbook."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swellbook.climate.converter import Axis
from swellbook.core.arrays import Floats
from swellbook.core.errors import ConfigError

Cells = list[list[str]]

_MOST_BYTES = 1 << 24
_MOST_ROWS = _MOST_COLUMNS = 500
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_UNIT = r"\s*(?:m|s|sec)?\s*"
_TICK = re.compile(
    rf"(?:[ht]\w{{0,3}}\s*[=:]\s*|[ht](?:m0|m02|[sepz])[\s_]*)?[\[(]?\s*({_NUMBER}){_UNIT}"
    rf"(?:(?:[-–—;]|to|,\s)\s*({_NUMBER}){_UNIT})?[\])]?{_UNIT}",
    re.IGNORECASE,
)
_EMPTY = re.compile(r"[-–—x*.]*|nan|#?n/?a", re.IGNORECASE)
_OPEN_BIN_OR_DATE = re.compile(r"[<>≤≥]=?\s*[\d.]+\s*[ms]?|[\d.]+\s*\+|\d{4}-\d\d-\d\d.*")
_GROUPED = r"-?[1-9]\d{{0,2}}(?:{0}\d{{3}})+(?:{1}\d*)?"


class Side(NamedTuple):
    axis: Axis
    # The axis's own cells, and those beside them.
    ticks: str
    label: str


class Found(NamedTuple):
    rows: Side
    columns: Side
    values: Floats
    corner: str
    # Whatever else the sheet says.
    titles: str


def find_matrix(path: Path) -> Found:
    """The first in the file, with both axes ascending."""
    with path.open("rb") as stream:
        content = stream.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES or content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ConfigError("it is too large, or in the old xls format; save the matrix alone as xlsx or CSV")
    for title, cells in _sheets(content) if content.startswith(b"PK\x03\x04") else _splittings(content):
        # Some tables have their axis at the foot.
        for way_up in (cells, cells[::-1]):
            for top in range(len(way_up)):
                if found := _matrix_under(way_up, top, title):
                    return found
    raise ConfigError(
        "no matrix found; it needs a row of at least two periods (or heights) in order, and under it rows that "
        "each start with a height (or period), also in order"
    )


def _sheets(content: bytes) -> list[tuple[str, Cells]]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = [
                (sheet.title, list(sheet.iter_rows(1, _MOST_ROWS, 1, _MOST_COLUMNS, values_only=True)))
                for sheet in book.worksheets
            ]
    # Damage comes out of the zip and XML libraries as faults of many kinds.
    except Exception:
        raise ConfigError("it is not a sound xlsx workbook; save it again as xlsx or CSV") from None
    return [
        (title, _filled(["" if cell is None else str(cell) for cell in row] for row in rows)) for title, rows in sheets
    ]


def _filled(rows: Iterable[list[str]]) -> Cells:
    """Without the empty rows, which would cut a matrix in two."""
    return [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]


def _splittings(content: bytes) -> Iterator[tuple[str, Cells]]:
    """The text as each delimiter would part it."""
    try:
        text = content.decode("utf-16" if content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    lines = [line[:20_000] for line in text.splitlines() if line.strip()][:_MOST_ROWS]
    for delimiter in ";\t|,":
        rows = (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines)
        yield "", _with_points(_filled(rows), delimiter)
    # Spaces cannot show which cell of a row is empty, so a row that is short gives no matrix.
    words = [_corner_joined(line.split()) for line in lines]
    widths = [len(row) for row in words if sum(cell[0].isdigit() for cell in row) > 1]
    if len(set(widths[1:])) == 1 and widths[1] - widths[0] in (0, 1):
        yield "", _with_points(words, " ")


def _corner_joined(words: list[str]) -> list[str]:
    label = list(takewhile(lambda word: not _TICK.fullmatch(word.replace(",", ".")), words))
    return [" ".join(label), *words[len(label) :]] if label else words


def _with_points(cells: Cells, delimiter: str) -> Cells:
    """With decimal points, and nothing between the thousands."""
    cells = [[re.sub(r"(?<=\d)[ '\xa0\u202f](?=\d{3}\b)", "", cell) for cell in row] for row in cells]
    parted = (cell for row in cells if len(row) > 1 for cell in row)
    numbers = [cell for cell in parted if re.fullmatch(r"[\[(]?[-–\d.,\s]+[ms\])]?", cell)]
    with_comma = [cell for cell in numbers if re.search(r"\d,\d", cell)]
    decimal_comma = any(not re.fullmatch(_GROUPED.format(",", r"\."), cell) for cell in with_comma)
    if with_comma and not decimal_comma and delimiter != "," and not any("." in cell for cell in numbers):
        raise ConfigError(f"`{with_comma[0]}` may hold a decimal comma or thousands; write it without the comma")
    thousands, decimal = (".", ",") if decimal_comma else (",", ".")
    grouped = re.compile(_GROUPED.format(re.escape(thousands), re.escape(decimal)))

    def plain(cell: str) -> str:
        cell = cell.replace(thousands, "") if grouped.fullmatch(cell) else cell
        return re.sub(r"(?<=\d),(?=\d)", ".", cell) if decimal_comma else cell

    return [[plain(cell) for cell in row] for row in cells]


def _axis(ticks: list[str]) -> tuple[Axis, slice] | None:
    """From centres or ranges, and the slice that makes them ascend."""
    matches = [match for tick in ticks if (match := _TICK.fullmatch(tick))]
    if len(matches) < 2:
        return None
    ends = np.sort([[float(match[1]), float(match[2] or match[1])] for match in matches])
    order = slice(None, None, -1 if ends[0, 0] > ends[-1, 0] else 1)
    low, high = ends[order].T
    centres = (low + high) / 2
    if not (np.isfinite(centres).all() and (np.diff(centres) > 0).all()):
        return None
    inner = (high[:-1] + low[1:]) / 2
    outer = (low[0], high[-1]) if (high > low).all() else (2 * centres[0] - inner[0], 2 * centres[-1] - inner[-1])
    edges = np.array([outer[0], *inner, outer[1]])
    return (Axis(centres, edges), order) if (np.diff(edges) > 0).all() else None


def _matrix_under(cells: Cells, top: int, title: str) -> Found | None:
    head = cells[top]
    first = next((at for at, cell in enumerate(head) if cell and _TICK.fullmatch(cell)), None)
    if first is None or top + 1 == len(cells):
        return None
    # A corner may be left out, or be written as 0.
    if first == 0 and len(cells[top + 1]) == len(head) + 1:
        head = ["", *head]
    elif first == 0 and head[0].strip("0.") != "":
        return None
    first = max(first, 1)
    across = list(takewhile(_TICK.fullmatch, head[first:]))
    stop = first + len(across)
    below = [row + [""] * (stop - len(row)) for row in cells[top + 1 :]]
    # The label of the rows may have a line to itself.
    lead = [row for row in below[:1] if not any(map(_TICK.fullmatch, row[:stop]))]
    body = list(takewhile(lambda row: _TICK.fullmatch(row[first - 1]), below[len(lead) :]))
    down = [row[first - 1] for row in body]
    rows, columns = _axis(down), _axis(across)
    if not (rows and columns):
        return None
    _check_ends(head[first - 1], head[stop:])
    _check_ends("".join(row[first - 1] for row in lead), [row[first - 1] for row in below[len(lead) + len(body) :]])
    _check_blanks([*(cells[:top][-1:] or [[]]), head, *below[len(lead) :][: len(body) + 1]], len(body), first, stop)
    values = np.array([[_value(cell, row[first - 1]) for cell in row[first:stop]] for row in body])
    others = [*cells[:top], head[stop:], *(row[stop:] for row in body), *below[len(lead) + len(body) :][:5]]
    return Found(
        Side(rows[0], " ".join(down), _joined([*(row[: first - 1] for row in body), *(row[:first] for row in lead)])),
        Side(columns[0], " ".join(across), _joined([row[first:stop] for row in cells[:top][-1:]])),
        values[rows[1], columns[1]],
        _joined([head[:first]]),
        _joined([[title], *others]),
    )


def _check_ends(before: str, after: list[str]) -> None:
    """A bin that was not understood would cut the matrix short."""
    following, next_but_one = [*after, "", ""][:2]
    for tick in (before, following):
        if _OPEN_BIN_OR_DATE.fullmatch(tick):
            raise ConfigError(f"`{tick}` is not a bin; write a centre, or a range such as 4.5-5.0")
    if (following and _TICK.fullmatch(next_but_one)) or re.fullmatch(r"\d\S*", following):
        raise ConfigError(f"`{following[:40]}` is not a height or a period; correct it, or move it off the axis")


def _check_blanks(rows: Cells, count: int, first: int, stop: int) -> None:
    """Numbers that touch the matrix beside a blank in an axis would be left out, or be taken for the other axis.

    `rows` are the one above the matrix, its axis, its `count` rows and the one below.
    """
    above, head, *body, under = (row + [""] * (stop + 2 - len(row)) for row in [*rows, []][: count + 3])
    # A second matrix may follow the first.
    is_next_axis = under[first:stop] == head[first:stop]
    beside = [
        (head[first - 1], [row[first - 2] for row in body if first > 1] + above[first:stop]),
        (head[stop], [row[stop] for row in body] + head[stop + 1 : stop + 2]),
        (under[first - 1], [] if is_next_axis else under[first:stop]),
    ]
    for tick, cells in beside:
        if not tick and (stray := next(filter(_TICK.fullmatch, cells), None)):
            raise ConfigError(
                f"an axis has a blank, near `{stray[:40]}`; give each row and column its height or period, "
                "or part other numbers from the matrix"
            )


def _joined(cells: Cells) -> str:
    return "\n".join(" ".join(filter(None, row)) for row in cells)


def _value(cell: str, tick: str) -> float:
    if re.fullmatch(rf"[-+]?{_NUMBER}", cell, re.IGNORECASE) and np.isfinite(float(cell)):
        return float(cell)
    if _EMPTY.fullmatch(cell):
        return np.nan
    raise ConfigError(f"`{cell[:40]}` in the row of `{tick}` is not a number; correct it or leave the cell empty")
