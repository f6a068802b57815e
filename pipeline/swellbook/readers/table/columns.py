"""The columns of a table, each with all that the file says of it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from swellbook.core.errors import UnreadableFile
from swellbook.readers.table.headers import name_words
from swellbook.readers.table.lines import Row
from swellbook.readers.table.looks import holds_units, is_time
from swellbook.readers.table.numbers import NO_VALUE, decimal_mark
from swellbook.readers.table.source import Column
from swellbook.readers.table.statements import clauses


def columns_of(titles: Row, notes: list[Row], rows: list[Row], delimiter: str, lines: Sequence[str]) -> list[Column]:
    columns = _columns(titles, notes, rows, delimiter)
    said = clauses(lines, {title: " ".join(name_words(title)) for title in titles if title and not is_time(title)})
    # Among units, `m` and `mm` are no marks of a missing value.
    whole = [replace(column, examples=tuple(filter(None, _cells(rows, column.index)))) for column in columns]
    units = [column for column in whole if holds_units(column)]
    columns = [whole[column.index] if whole[column.index] in units else column for column in columns]
    return [replace(column, clauses=said, units_in=_units_of(column, units)) for column in columns]


def _units_of(column: Column, units: list[Column]) -> Column | None:
    """The column of units that names it, as `Hs_unit` does, or else follows it, or else is the only one."""
    own = name_words(column.title)
    named = [each for each in units if own and name_words(each.title)[:-1] == own]
    unnamed = [each for each in units if len(name_words(each.title)) < 2]
    following = [each for each in units if each.index == column.index + 1]
    return next(iter(named or following or (unnamed if len(units) == 1 else [])), None)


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
