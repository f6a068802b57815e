"""Which of the lines above the rows hold the titles and the units."""

import re

from swellbook.readers.containers.text.lines import (
    BLANKS,
    VALUE,
    Row,
    is_comment,
    is_data,
    is_header,
    is_setting,
    is_units_row,
    is_words,
    split_header,
)
from swellbook.readers.fields import FIRST_ROWS, Lexicon
from swellbook.readers.notation.dates import DATE
from swellbook.readers.notation.units import is_unit


def aligned(titles: Row, rows: list[Row], delimiter: str, lexicon: Lexicon) -> Row:
    """The cells of a line above the rows, set over the columns. It is empty if numbers would be left with no title."""
    if delimiter == BLANKS:
        titles = _with_one_title_for_a_stamp(titles, rows[0], lexicon)
    elif len(titles) > 1 and is_units_row(titles):
        if (listed := re.fullmatch(r"(?i)units?\s*[:=]\s*(.+)", titles[0])) and len(titles) < len(rows[0]):
            # A list like `Units: m, s` leaves out the time. If it leaves out more, it is only a sentence.
            return ["", listed[1], *titles[1:]] if len(titles) == len(rows[0]) - 1 else []
        return [*titles, *[""] * (len(rows[0]) - len(titles))]
    if not any(VALUE.fullmatch(cell) for row in rows for cell in row[len(titles) :]):
        return titles
    # R numbers its rows in a column that has no title.
    numbered = all(row[0] == str(number) for number, row in enumerate(rows[:5], 1))
    return ["", *titles] if numbered and len(titles) == len(rows[0]) - 1 else []


def _with_one_title_for_a_stamp(titles: Row, row: Row, lexicon: Lexicon) -> Row:
    """`Date Time` stands over a date with its time, which is one field."""
    at = next((at for at, cell in enumerate(row) if re.match(rf"{DATE} ", cell)), None)
    if at is None:
        return titles
    end = at + 1
    while end < at + len(row[at].split()) and len(titles) - (end - at) >= len(row):
        if lexicon.is_known_title(titles[end]) and not lexicon.is_time_title(titles[end]):
            break
        end += 1
    return [*titles[:at], " ".join(titles[at:end]), *titles[end:]] if end > at + 1 else titles


def find_header(above: dict[int, Row], width: int, lexicon: Lexicon) -> int | None:
    """The line that names the most known columns; failing that, the last that fills them."""

    def score(cell: str) -> int:
        """A row of units must not be taken for the header above it."""
        return -1 if is_unit(cell) else 2 * lexicon.is_known_title(cell)

    known = {number: sum(map(score, row)) for number, row in list(above.items())[-FIRST_ROWS:] if row}
    filled = {number: sum(map(bool, above[number][:width])) for number in known}
    lines = [number for number in known if 2 * filled[number] >= width]
    # Titles that fit the rows come before a sentence that happens to hold a known word.
    lines = [number for number in lines if len(above[number]) == width and known[number] > 0] or lines
    return max(lines, key=lambda number: (known[number], filled[number], number), default=None)


def small_table_above(lines: list[str], lexicon: Lexicon) -> tuple[range, list[str]]:
    """The lines of a table with one row that describes the table below it, and its cells as lines `title: value`."""
    filled = [number for number, line in enumerate(lines[:FIRST_ROWS]) if line.strip(",;| \t")]
    for first, second, third in zip(filled, filled[1:], filled[2:], strict=False):
        if re.match(r'[ "]*-?\d', lines[first]):
            break
        for delimiter in (each for each in "\t;|," if each in lines[first] and second == first + 1):
            titles, cells, below = (split_header(lines[number], delimiter) for number in (first, second, third))
            is_pair = len(titles) == len(cells) and is_words([*filter(None, titles)]) and is_data(cells)
            if is_pair and not any(map(lexicon.is_time_title, titles)) and is_header(below, lexicon):
                pairs = zip(titles, cells, strict=True)
                return range(first, second + 1), [f"{title}: {cell}" for title, cell in pairs if title and cell]
    return range(0), []


def without_settings(lines: list[str], lexicon: Lexicon) -> list[str]:
    """The lines, with those like `gain: 1.5 2.5` blank above a plain header, so that they do not pass for rows."""
    for number, line in enumerate(lines):
        if re.match(r'[ "]*-?\d', line):
            break
        if not is_setting(line) and any(
            is_header(split_header(line, each), lexicon) for each in "\t;|," if each in line
        ):
            return ["" if is_setting(each) and re.search("[:=]", each) else each for each in lines[:number]] + lines[
                number:
            ]
    return lines


def first_row_after(header: int, first: int, lines: list[str]) -> int:
    """Damaged rows, and rows of missing values, may stand between the header and the first sound row."""
    for number in range(header + 1, first):
        if not is_comment(lines[number]) and re.match(r'[\s"]*(?:[-+]?\d|nan\b|#?n/?a\b)', lines[number], re.I):
            return number
    return first


def is_note(number: int, header: int | None, skip: int, row: Row, titles: Row) -> bool:
    """Whether a line beside the header has a cell for each column, as a row of units has."""
    if header is None or len(row) != len(titles):
        return False
    # A line above the header is more often a title, so it counts only if it has units or describes the date.
    describes = is_units_row(row) or any(re.search(r"[md]/[md]+/y", cell) for cell in row)
    return header < number < skip or (number == header - 1 and describes)
