"""Tells the kinds of line in a table apart: rows, headers, units and comments."""

import csv
import re
from collections.abc import Sequence

from swellbook.readers.containers.text.fixed_width import WORD
from swellbook.readers.fields import Lexicon
from swellbook.readers.notation.dates import CLOCK, STAMP
from swellbook.readers.notation.numbers import NO_VALUE, NUMBER
from swellbook.readers.notation.units import is_unit

BLANKS = " "
COMMENT_MARKS = ("#", "%", "//", "!")
VALUE = re.compile(f"{NUMBER}|{STAMP}|{CLOCK}", re.IGNORECASE)

Row = list[str]


def split_line(line: str, delimiter: str) -> Row:
    if delimiter == BLANKS:
        return [quoted or bare for quoted, bare in WORD.findall(line)]
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)]
    try:
        return [field.strip() for field in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return [line]


def uncommented(line: str) -> str:
    """The line with blanks in the place of its comment marks, so that every word keeps its position."""
    bare = line.lstrip("#%! \ufeff").removeprefix("//")
    return bare.rjust(len(line.lstrip("\ufeff")))


def split_header(line: str, delimiter: str) -> Row:
    return split_line(uncommented(line).lstrip(" "), delimiter)


def is_comment(line: str) -> bool:
    # Spreadsheets write their errors as #N/A, #DIV/0! and #####.
    return line.lstrip(' \t"').startswith(COMMENT_MARKS) and not re.match(r"#(?:N/A|[A-Z/0]+[!?]|#{3,}$)", line)


def is_data(row: Row) -> bool:
    values = sum(bool(VALUE.fullmatch(cell)) for cell in row)
    return values >= 2 or (values == 1 and sum(not re.match(NO_VALUE, cell) for cell in row) == 1)


def is_setting(line: str) -> bool:
    """Whether a line is a name with a number for its value, like `Sample rate: 2 Hz`."""
    return bool(re.match(r"\W*[^\W\d][\w ./()\[\]-]*?(?::\s|=|[,;\t])\s*[-+]?\d", line))


def is_row(line: str) -> bool:
    """Whether a line holds data, whatever its delimiter."""
    return not is_comment(line) and any(is_data(split_line(line, each)) for each in "\t;|, ")


def is_header(row: Row, lexicon: Lexicon, titles: Sequence[str] = ()) -> bool:
    """Whether a line is plainly titles: known ones, or those of an earlier header."""
    cells = [cell for cell in row if cell]
    if not cells or any(VALUE.fullmatch(cell) for cell in cells):
        return False
    repeated = sum(cell in titles for cell in cells)
    known = sum(cell in titles or (lexicon.is_known_title(cell) and not is_unit(cell)) for cell in cells)
    fills_the_columns = len(cells) == len(titles) and (cells[0] == titles[0] or lexicon.is_known_title(cells[0]))
    return fills_the_columns or (known >= 2 and (repeated > 0 or 3 * known > len(cells)))


def is_words(row: Row) -> bool:
    return all(re.search(r"[^\W\d]{2}", cell) and not re.match(NO_VALUE, cell) for cell in row) and not is_data(row)


def is_units_row(row: Row) -> bool:
    cells = [cell.strip("()[]") for cell in row if cell.strip("()[]-")]
    return 2 * sum(map(is_unit, cells)) >= len(cells) > 0 and not any(VALUE.fullmatch(cell) for cell in cells)
