"""Finds the delimiter, the header and the first row in the head of a text file."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.readers.containers.text.fixed_width import CharacterRange, find_spans, split_at
from swellbook.readers.containers.text.header_row import (
    aligned,
    find_header,
    first_row_after,
    is_note,
    small_table_above,
    without_settings,
)
from swellbook.readers.containers.text.lines import (
    BLANKS,
    Row,
    is_comment,
    is_data,
    is_header,
    is_setting,
    is_units_row,
    split_header,
    split_line,
    uncommented,
)
from swellbook.readers.fields import FIRST_ROWS, Field, Lexicon
from swellbook.readers.notation.dates import STAMP
from swellbook.readers.notation.numbers import NO_VALUE, decimal_mark

MAX_COLUMNS = 2000
# These are in order of trust, since a comma may be a decimal mark, and a blank may be padding.
_DELIMITERS = ("\t", ";", "|", ",", BLANKS)
UNKNOWN_TEXT = "it is text in a format that is not known, and its lines are not the rows of one table; export it as CSV"
_RAGGED = (
    "some rows have fewer fields than others and do not stand in straight columns, so they are taken to lack "
    "the last ones; if they lack others, save the file with commas"
)
_ROWS_ABOVE = "rows with a date stand above the header or do not fit the table, and are not read; give them a header"


@dataclass(frozen=True)
class Layout:
    delimiter: str
    # The lines before the first row.
    head: tuple[str, ...]
    # The usual number of fields in a row, and every number that a sound row may have.
    width: int
    widths: range
    fields: list[Field]
    # In a single column, an empty line is an empty cell.
    keeps_empty_lines: bool
    # The lines of the head that are neither titles nor units.
    lines: tuple[str, ...]
    # Where each column stands, if fields are parted by blanks and stand in straight columns.
    spans: tuple[CharacterRange, ...]
    doubts: tuple[str, ...]

    @property
    def skip(self) -> int:
        return len(self.head)

    def split(self, line: str) -> Row:
        row = split_line(line, self.delimiter)
        if self.spans and (len(row) != len(self.spans) or row[-1][:1].isalpha()):
            # A row that fits no column has too many fields, and so is damaged.
            return split_at(line, self.spans) or [*row, *["?"] * len(self.spans)]
        return row


def find_layout(lines: list[str], lexicon: Lexicon, inherited: Sequence[str] = ()) -> Layout:
    """The layout of the first table in these lines. `inherited` has what was said further up in the file."""
    long_lines = (line for line in lines if len(line) >= MAX_COLUMNS)
    if any(line.count(delimiter) >= MAX_COLUMNS for line in long_lines for delimiter in _DELIMITERS[:-1]):
        raise UnreadableFile(f"it has over {MAX_COLUMNS} columns; save it with a row per sample")
    whole, (small, described) = lines, small_table_above(lines, lexicon)
    lines = ["" if number in small else line for number, line in enumerate(lines)] if small else lines
    delimiter, data = _find_delimiter(without_settings(lines, lexicon), lexicon)
    data = _under_the_first_header(data, lines, delimiter, lexicon)
    counts = Counter(map(len, data.values()))
    width = counts.most_common(1)[0][0]
    if width > MAX_COLUMNS:
        raise UnreadableFile(f"it has over {MAX_COLUMNS} columns; save it with a row per sample")
    first = _first_steady_row(data, width)
    rows = [row for number, row in data.items() if number >= first and len(row) == width]
    # A rule of dashes or an empty row says nothing.
    words = {n: split_header(line, delimiter) for n, line in enumerate(lines[:first]) if re.search(r"[^\W_]|°", line)}
    above = {number: aligned(row, rows, delimiter, lexicon) for number, row in words.items()}
    header = find_header({n: row for n, row in above.items() if width > 1 or not is_setting(lines[n])}, width, lexicon)
    spans: tuple[CharacterRange, ...] = ()
    if delimiter == BLANKS and (straight := _straight_columns(lines, data, words, header, first, lexicon)):
        header, spans, rows = straight
        width, counts = len(spans), Counter()
        for number in words:
            if number == header or is_units_row(words[number]):
                above[number] = split_at(uncommented(lines[number]), spans) or []
    skip = first if header is None else first_row_after(header, first, lines)
    titles = [] if header is None else above[header]
    notes = {number: row for number, row in above.items() if titles and is_note(number, header, skip, row, titles)}
    loose = [lines[n] for n in words if n < skip and n != header and not is_units_row(notes.get(n, []))]
    widths = [len(titles) or width, *(size for size, count in counts.items() if 10 * count >= len(data)), width]
    empty_lines = sum(not line.strip() for line in lines[skip : max(data)])
    dated_above = sum(n < skip and bool(re.fullmatch(STAMP, row[0], re.IGNORECASE)) for n, row in data.items())
    doubts = {_RAGGED: delimiter == BLANKS and min(widths) < max(widths), _ROWS_ABOVE: dated_above > 1}
    return Layout(
        delimiter,
        tuple(whole[:skip]),
        width,
        range(min(widths), max(widths) + 1),
        _fields(titles, list(notes.values()), rows, delimiter),
        keeps_empty_lines=width == 1 and 2 * empty_lines < len(data),
        lines=(*inherited, *described, *loose),
        spans=spans,
        doubts=tuple(doubt for doubt, holds in doubts.items() if holds),
    )


def _fields(titles: Row, notes: list[Row], rows: list[Row], delimiter: str) -> list[Field]:
    # The whole table is asked only for a column that leaves its own mark open.
    file_mark = cache(lambda: decimal_mark(cell for row in rows for cell in row))
    fields = []
    for index in range(max(len(titles), len(rows[0]))):
        own_notes, cells = ([row[index] for row in each if index < len(row)] for each in (notes, rows))
        field = Field(index, "".join(titles[index : index + 1]), tuple(own_notes), tuple(filter(None, cells)))
        mark = decimal_mark(field.first_cells) or file_mark() or _likely_mark(field, delimiter)
        fields.append(replace(field, decimal_mark=mark))
    return fields


def _likely_mark(field: Field, delimiter: str) -> str:
    """The decimal mark of a column in a file whose numbers, like 1,013, all leave it open."""
    if not field.holds(r"[-+]?\d+,\d{3}"):
        return "."
    if delimiter == ",":
        raise UnreadableFile(
            f"the comma in `{field.examples[0]}` may mark decimals or thousands; save the file with plain numbers"
        )
    return ","


def _under_the_first_header(data: dict[int, Row], lines: list[str], delimiter: str, lexicon: Lexicon) -> dict[int, Row]:
    """The rows down to a second header, if the first is that of a series in time."""
    titles: Row = []
    start = 0
    for number in sorted(set(range(max(data))) - data.keys()):
        row = split_header(lines[number], delimiter)
        if not is_header(row, lexicon, titles):
            continue
        if titles and any(start < each < number for each in data):
            return {each: cells for each, cells in data.items() if each < number}
        if any(map(lexicon.is_time_title, row)):
            titles, start = row, number
    return data


def _straight_columns(
    lines: list[str], data: dict[int, Row], words: dict[int, Row], header: int | None, first: int, lexicon: Lexicon
) -> tuple[int | None, tuple[CharacterRange, ...], list[Row]] | None:
    """The header, the spans and the rows of a table of fixed width."""
    if header is None:
        header = max((number for number, row in words.items() if is_header(row, lexicon)), default=None)
    rows = [lines[number] for number in data if number >= (first if header is None else header)]
    spans = find_spans("" if header is None else uncommented(lines[header]), rows)
    return (header, spans, [split_at(row, spans) or [] for row in rows]) if spans else None


def _data_rows(lines: list[str], delimiter: str) -> dict[int, Row]:
    rows = {}
    for number, line in enumerate(lines):
        if (delimiter in line or delimiter == BLANKS) and not is_comment(line):
            row = split_line(line, delimiter)
            if is_data(row):
                rows[number] = row
            if len(rows) == FIRST_ROWS:
                break
    return rows


def _find_delimiter(lines: list[str], lexicon: Lexicon) -> tuple[str, dict[int, Row]]:
    """The delimiter, and the first rows of data by their line numbers."""
    data = {}
    for delimiter in _DELIMITERS:
        data[delimiter] = _data_rows(lines, delimiter)
        # A less trusted delimiter cannot do better, and a wrong one would be tried on every line.
        if len(data[delimiter]) == FIRST_ROWS:
            break
    most = max(map(len, data.values()))
    if not most:
        if sum(bool(re.match(r'[\s"]*-?\d', line)) for line in lines) > 5:
            raise UnreadableFile(UNKNOWN_TEXT)
        raise NoWaves("it holds text but no rows of samples")
    delimiter = next(delimiter for delimiter, rows in data.items() if 2 * len(rows) > most)
    if delimiter == "," and _is_one_column(lines, lexicon):
        return BLANKS, _data_rows(lines, BLANKS)
    return delimiter, data[delimiter]


def _is_one_column(lines: list[str], lexicon: Lexicon) -> bool:
    """Whether lines like `1,25` stand under a single title, and so have a decimal comma."""
    if not any("," not in line and lexicon.is_known_title(line) for line in lines if not line[:1].isdigit()):
        return False
    first = min(_data_rows(lines, BLANKS), default=0)
    titles = [line for line in lines[:first] if not re.match(NO_VALUE, line.strip())]
    return bool(titles) and "," not in titles[-1] and lexicon.is_known_title(titles[-1])


def _first_steady_row(data: dict[int, Row], width: int) -> int:
    """The first line of data, passing over a line of the preamble that merely holds some numbers."""
    fitting = [number for number, row in data.items() if len(row) == width]
    with_words = {
        number: sum(cell[:1].isalpha() and not re.match(NO_VALUE, cell) for cell in data[number]) for number in fitting
    }
    most_words = max(with_words[number] for number in fitting[len(fitting) // 2 :])
    return next(number for number in fitting if with_words[number] <= most_words)
