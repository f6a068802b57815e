"""Finds the delimiter, the header and the first row in the head of a text file."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.readers.table.dates import CLOCK, DATE, STAMP
from swellbook.readers.table.headers import meaning
from swellbook.readers.table.numbers import NO_VALUE, NUMBER, decimal_mark
from swellbook.readers.table.parameter_names import parameter_meaning
from swellbook.readers.table.source import Column
from swellbook.readers.table.units import is_unit

MAX_COLUMNS = 2000
BLANKS = " "
COMMENT_MARKS = ("#", "%", "//", "!")
# In order of trust: a comma may be a decimal mark, and a blank may be padding.
_DELIMITERS = ("\t", ";", "|", ",", BLANKS)
_ROWS_LOOKED_AT = 200
_VALUE = re.compile(f"{NUMBER}|{STAMP}|{CLOCK}", re.IGNORECASE)
# Between blanks, these stay whole: quoted text, a date with its time, and a name with its unit in brackets.
_WORD = re.compile(
    r'"([^"]*)"|((?:\d+[-/.]\w+[-/.]\d+ +)?\d+:\S+(?: [AP]M\b)?(?: (?:UTC|GMT)\S*)?'
    r"|[^\W\d]\S* ?[(\[][^)\]]*[)\]](?!\S)|\S+)"
)

Row = list[str]


@dataclass(frozen=True)
class Layout:
    delimiter: str
    # Lines before the first row.
    skip: int
    # The usual number of fields in a row, and every number that a sound row may have.
    width: int
    widths: range
    columns: list[Column]
    # In a single column, an empty line is an empty cell.
    keeps_empty_lines: bool


def split_line(line: str, delimiter: str) -> Row:
    if delimiter == BLANKS:
        return [quoted or bare for quoted, bare in _WORD.findall(line)]
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)]
    try:
        return [field.strip() for field in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return [line]


def is_comment(line: str) -> bool:
    # Spreadsheets write their errors as #N/A, #DIV/0! and #####.
    return line.lstrip(' \t"').startswith(COMMENT_MARKS) and not re.match(r"#(?:N/A|[A-Z/0]+[!?]|#{3,}$)", line)


def is_known(title: str) -> bool:
    return bool(meaning(title)[0] or parameter_meaning(title))


def find_layout(lines: list[str]) -> Layout:
    if any(line.count(delimiter) >= MAX_COLUMNS for line in lines for delimiter in _DELIMITERS[:-1]):
        raise UnreadableFile(f"it has over {MAX_COLUMNS} columns; save it with a row per sample")
    delimiter, data = _find_delimiter(lines)
    counts = Counter(map(len, data.values()))
    width = counts.most_common(1)[0][0]
    if width > MAX_COLUMNS:
        raise UnreadableFile(f"it has over {MAX_COLUMNS} columns; save it with a row per sample")
    first = _first_steady_row(data, width)
    rows = [row for number, row in data.items() if number >= first and len(row) == width]
    above = {
        number: split_line(line.lstrip("#%! \ufeff").removeprefix("//"), delimiter)
        for number, line in enumerate(lines[:first])
        if line.strip(f" \t{delimiter}")
    }
    above = {number: _aligned(row, rows, delimiter) for number, row in above.items()}
    header = _find_header(above, width)
    skip = first if header is None else _first_row_after(header, first, lines)
    titles = [] if header is None else above[header]
    notes = [row for number, row in above.items() if titles and _is_note(number, header, skip, row, titles)]
    widths = [len(titles) or width, *(size for size, count in counts.items() if 10 * count >= len(data)), width]
    empty_lines = sum(not line.strip() for line in lines[skip : max(data)])
    return Layout(
        delimiter,
        skip,
        width,
        range(min(widths), max(widths) + 1),
        _columns(titles, notes, rows, delimiter),
        keeps_empty_lines=width == 1 and 2 * empty_lines < len(data),
    )


def _is_data(row: Row) -> bool:
    values = sum(bool(_VALUE.fullmatch(cell)) for cell in row)
    return values >= 2 or (values == 1 and sum(not re.match(NO_VALUE, cell) for cell in row) == 1)


def _data_rows(lines: list[str], delimiter: str) -> dict[int, Row]:
    rows = {}
    for number, line in enumerate(lines):
        if (delimiter in line or delimiter == BLANKS) and not is_comment(line):
            row = split_line(line, delimiter)
            if _is_data(row):
                rows[number] = row
            if len(rows) == _ROWS_LOOKED_AT:
                break
    return rows


def _find_delimiter(lines: list[str]) -> tuple[str, dict[int, Row]]:
    """The delimiter, and the first rows of data by their line numbers."""
    data = {delimiter: _data_rows(lines, delimiter) for delimiter in _DELIMITERS}
    most = max(map(len, data.values()))
    if not most:
        if sum(bool(re.match(r'[\s"]*-?\d', line)) for line in lines) > 5:
            raise UnreadableFile("its lines are not rows of numbers; export the samples as delimited text")
        raise NoWaves("it holds text but no rows of samples")
    delimiter = next(delimiter for delimiter, rows in data.items() if 2 * len(rows) > most)
    if delimiter == "," and _is_one_column(lines, data[BLANKS]):
        delimiter = BLANKS
    return delimiter, data[delimiter]


def _is_one_column(lines: list[str], rows: dict[int, Row]) -> bool:
    """Whether lines like `1,25` stand under a single title, and so have a decimal comma."""
    titles = [line for line in lines[: min(rows, default=0)] if not re.match(NO_VALUE, line.strip())]
    return bool(titles) and "," not in titles[-1] and meaning(titles[-1])[0] is not None


def _first_steady_row(data: dict[int, Row], width: int) -> int:
    """The first line of data, passing over a line of the preamble that merely holds some numbers."""
    fitting = [number for number, row in data.items() if len(row) == width]
    with_words = {
        number: sum(cell[:1].isalpha() and not re.match(NO_VALUE, cell) for cell in data[number]) for number in fitting
    }
    most_words = max(with_words[number] for number in fitting[len(fitting) // 2 :])
    return next(number for number in fitting if with_words[number] <= most_words)


def _aligned(titles: Row, rows: list[Row], delimiter: str) -> Row:
    """A line of the preamble, set over the columns. Empty if numbers would be left without a title."""
    if delimiter == BLANKS and len(titles) == len(rows[0]) + 1:
        # `Date Time` stands over one stamp.
        at = next((at for at, cell in enumerate(rows[0]) if re.match(rf"{DATE} ", cell)), None)
        if at is not None:
            return [*titles[:at], " ".join(titles[at : at + 2]), *titles[at + 2 :]]
    if not any(_VALUE.fullmatch(cell) for row in rows for cell in row[len(titles) :]):
        return titles
    # R numbers its rows in a column that has no title.
    numbered = all(row[0] == str(number) for number, row in enumerate(rows[:5], 1))
    return ["", *titles] if numbered and len(titles) == len(rows[0]) - 1 else []


def _find_header(above: dict[int, Row], width: int) -> int | None:
    """The line that names the most known columns; failing that, the last that fills them."""
    known = {number: sum(map(_title_score, row)) for number, row in list(above.items())[-_ROWS_LOOKED_AT:] if row}
    filled = {number: sum(map(bool, above[number][:width])) for number in known}
    lines = [number for number in known if 2 * filled[number] >= width]
    # Titles that fit the rows come before a sentence that happens to hold a known word.
    lines = [number for number in lines if len(above[number]) == width and known[number] > 0] or lines
    return max(lines, key=lambda number: (known[number], filled[number], number), default=None)


def _title_score(cell: str) -> int:
    """A row of units must not be taken for the header above it."""
    return -1 if is_unit(cell) else 2 * is_known(cell)


def _first_row_after(header: int, first: int, lines: list[str]) -> int:
    """Damaged rows, and rows of missing values, may stand between the header and the first sound row."""
    for number in range(header + 1, first):
        if not is_comment(lines[number]) and re.match(r'[\s"]*(?:[-+]?\d|nan\b|#?n/?a\b)', lines[number], re.I):
            return number
    return first


def _is_note(number: int, header: int | None, skip: int, row: Row, titles: Row) -> bool:
    if header is None or len(row) != len(titles):
        return False
    # A line above the header is more often a title, so it counts only if it describes the date.
    return header < number < skip or (number == header - 1 and any(re.search(r"[md]/[md]+/y", cell) for cell in row))


def _columns(titles: Row, notes: list[Row], rows: list[Row], delimiter: str) -> list[Column]:
    file_mark = decimal_mark(cell for row in rows for cell in row)
    columns = []
    for index in range(max(len(titles), len(rows[0]))):
        examples = tuple(cell for cell in _cells(rows, index) if not re.match(NO_VALUE, cell))
        mark = decimal_mark(examples) or _likely_mark(examples, file_mark, delimiter)
        columns.append(Column(index, "".join(titles[index : index + 1]), _cells(notes, index), examples, mark))
    return columns


def _cells(rows: list[Row], index: int) -> tuple[str, ...]:
    return tuple(row[index] for row in rows if index < len(row))


def _likely_mark(examples: tuple[str, ...], file_mark: str | None, delimiter: str) -> str:
    """The decimal mark of a column whose numbers, like 1,013, leave it open."""
    commas = [cell for cell in examples if re.fullmatch(r"[-+]?\d+,\d{3}", cell)]
    has_commas = 2 * len(commas) > len(examples)
    if file_mark is None and has_commas and delimiter == ",":
        raise UnreadableFile(
            f"the comma in `{commas[0]}` may mark decimals or thousands; save the file with plain numbers"
        )
    return file_mark or ("," if has_commas else ".")
