"""What all NDBC text files share: a header that may come again, and rows that start with a UTC date."""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import UnreadableFile
from swellbook.readers.containers.text.cut_lines import whole_lines
from swellbook.readers.rawfile import RawFile

_HEADER = re.compile(r"\s*#?\s*YY(?:YY)?\s+MM\s+DD\s+hh(\s+mm)?\s+(\S.*)")
_FIRST_YEAR = 1970


class Header(NamedTuple):
    # Four, or five with minutes.
    date_fields: int
    titles: tuple[str, ...]


class Section(NamedTuple):
    """Rows under one header, without their dates."""

    header: Header
    time: Floats
    rows: list[list[str]]
    damaged: int


def parse_header(line: str) -> Header | None:
    found = _HEADER.match(line)
    return Header(5 if found[1] else 4, tuple(found[2].split())) if found else None


def first_titles(file: RawFile) -> tuple[str, ...]:
    """The titles after the date, or none if this is no NDBC file."""
    header = parse_header(next((line for line in file.first_lines(2000) if line.strip()), ""))
    return header.titles if header else ()


def sections(file: RawFile) -> Iterator[Section]:
    header = parse_header(next((line for line in file.head_text.split("\n", 20) if line.strip()), ""))
    if header is None:
        raise UnreadableFile("it does not start with an NDBC header like `#YY MM DD hh mm`; check `format`")
    for text, damaged in whole_lines(file, str.split):
        times: list[float] = []
        rows: list[list[str]] = []
        for line in text.split("\n"):
            fields = line.split()
            if (found := parse_header(line)) and found != header:
                yield Section(header, np.array(times), rows, damaged)
                header, times, rows, damaged = found, [], [], 0
            elif found or not fields or fields[0].startswith("#"):
                continue
            elif (time := _seconds(fields[: header.date_fields])) is None:
                damaged += 1
            else:
                times.append(time)
                rows.append(fields[header.date_fields :])
        yield Section(header, np.array(times), rows, damaged)


def numbers(rows: Sequence[Sequence[str]], width: int) -> Floats:
    """A table with NaN for `MM`, and infinity throughout a row that is damaged or of another width."""
    table = np.full((len(rows), width), np.inf)
    for index, fields in enumerate(rows):
        if len(fields) == width:
            try:
                table[index] = [math.nan if field == "MM" else float(field) for field in fields]
            except ValueError:
                continue
    return table


def _seconds(fields: list[str]) -> float | None:
    try:
        year, month, day, hour, minute = [*map(int, fields), 0][:5]
        # NDBC has written four digits since 1999.
        year += 1900 if year < 100 else 0
        return datetime(year, month, day, hour, minute, tzinfo=UTC).timestamp() if year >= _FIRST_YEAR else None
    except (ValueError, OverflowError):
        return None
