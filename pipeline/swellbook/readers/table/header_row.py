"""Which of the lines above the rows hold the titles and the units."""

import re

from swellbook.readers.table.dates import DATE
from swellbook.readers.table.lines import BLANKS, VALUE, Row, is_comment, is_known, is_units_row
from swellbook.readers.table.looks import is_time
from swellbook.readers.table.units import is_unit

ROWS_LOOKED_AT = 200


def aligned(titles: Row, rows: list[Row], delimiter: str) -> Row:
    """A line of the preamble, set over the columns. Empty if numbers would be left without a title."""
    if delimiter == BLANKS:
        titles = _with_one_title_for_a_stamp(titles, rows[0])
    elif len(titles) > 1 and is_units_row(titles):
        return [*titles, *[""] * (len(rows[0]) - len(titles))]
    if not any(VALUE.fullmatch(cell) for row in rows for cell in row[len(titles) :]):
        return titles
    # R numbers its rows in a column that has no title.
    numbered = all(row[0] == str(number) for number, row in enumerate(rows[:5], 1))
    return ["", *titles] if numbered and len(titles) == len(rows[0]) - 1 else []


def _with_one_title_for_a_stamp(titles: Row, row: Row) -> Row:
    """`Date Time` stands over a date with its time, which is one field."""
    at = next((at for at, cell in enumerate(row) if re.match(rf"{DATE} ", cell)), None)
    if at is None:
        return titles
    end = at + 1
    while end < at + len(row[at].split()) and len(titles) - (end - at) >= len(row):
        if is_known(titles[end]) and not is_time(titles[end]):
            break
        end += 1
    return [*titles[:at], " ".join(titles[at:end]), *titles[end:]] if end > at + 1 else titles


def find_header(above: dict[int, Row], width: int) -> int | None:
    """The line that names the most known columns; failing that, the last that fills them."""
    known = {number: sum(map(_title_score, row)) for number, row in list(above.items())[-ROWS_LOOKED_AT:] if row}
    filled = {number: sum(map(bool, above[number][:width])) for number in known}
    lines = [number for number in known if 2 * filled[number] >= width]
    # Titles that fit the rows come before a sentence that happens to hold a known word.
    lines = [number for number in lines if len(above[number]) == width and known[number] > 0] or lines
    return max(lines, key=lambda number: (known[number], filled[number], number), default=None)


def _title_score(cell: str) -> int:
    """A row of units must not be taken for the header above it."""
    return -1 if is_unit(cell) else 2 * is_known(cell)


def first_row_after(header: int, first: int, lines: list[str]) -> int:
    """Damaged rows, and rows of missing values, may stand between the header and the first sound row."""
    for number in range(header + 1, first):
        if not is_comment(lines[number]) and re.match(r'[\s"]*(?:[-+]?\d|nan\b|#?n/?a\b)', lines[number], re.I):
            return number
    return first


def is_note(number: int, header: int | None, skip: int, row: Row, titles: Row) -> bool:
    if header is None or len(row) != len(titles):
        return False
    # A line above the header is more often a title, so it counts only if it has units or describes the date.
    describes = is_units_row(row) or any(re.search(r"[md]/[md]+/y", cell) for cell in row)
    return header < number < skip or (number == header - 1 and describes)
