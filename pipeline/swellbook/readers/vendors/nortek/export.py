"""The files of a Nortek text export: their names, the header that describes them, and their rows of numbers."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swellbook.core.arrays import Floats
from swellbook.core.errors import UnreadableFile
from swellbook.readers.containers.text.cut_lines import whole_lines
from swellbook.readers.containers.text.layout import MAX_COLUMNS
from swellbook.readers.notation.dates import clock_seconds, days_since_1970
from swellbook.readers.notation.numbers import parse_numbers
from swellbook.readers.rawfile import RawFile

DATE_TITLES = ["month", "day", "year", "hour", "minute", "second"]


def _unpacked(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def suffix(path: Path) -> str:
    return _unpacked(path).suffix.lower()


def _spellings(path: Path, ending: str) -> list[Path]:
    return [_unpacked(path).with_suffix(each) for each in (ending, ending.upper(), f"{ending}.gz")]


def companions(path: Path) -> list[Path]:
    if suffix(path) in (".hdr", ".whd", ".sen"):
        return []
    return [each for ending in (".hdr", ".whd", ".sen") for each in _spellings(path, ending)]


def beside(path: Path, ending: str) -> RawFile | None:
    return next((RawFile(each) for each in _spellings(path, ending) if each.is_file()), None)


def is_header(file: RawFile) -> bool:
    return b"Number of checksum errors" in file.head[:1000] and b"User setup" in file.head[:2000]


@dataclass(frozen=True)
class Header:
    """The text of the `.hdr` file, which is empty if there is none."""

    text: str

    def value(self, name: str) -> str:
        found = re.search(rf"(?m)^{name} {{2,}}(.*)$", self.text)
        return found[1].strip().upper() if found else ""

    def titles(self, ending: str) -> list[str]:
        """Of the columns of the file with this ending, in lower case and without their padding."""
        found = re.search(rf"(?im)^\[.*{re.escape(ending)}\] *\n((?: *\d+ .*\n?)+)", self.text)
        return [" ".join(line.lower().split()[1:]) for line in found[1].rstrip().split("\n")] if found else []

    @property
    def rate(self) -> float | None:
        found = re.fullmatch(r"([1-9]\d?(?:\.\d+)?) HZ", self.value("Wave - Sampling rate"))
        return float(found[1]) if found else None

    @property
    def beam_to_xyz(self) -> Floats | None:
        found = re.search(r"(?m)^Transformation matrix((?:(?: +-?\d{1,5}(?:\.\d+)?){3} *\n){3})", self.text)
        if not found:
            return None
        matrix = np.array(found[1].split(), float).reshape(3, 3)
        # Old software writes the instrument's own integers.
        matrix /= 4096 if np.abs(matrix).max() > 100 else 1
        return matrix if abs(np.linalg.det(matrix)) > 0.1 else None


def place(titles: list[str], pattern: str) -> int | None:
    return next((at for at, title in enumerate(titles) if re.match(pattern, title)), None)


def usual_width(file: RawFile) -> int:
    widths = Counter(len(line.split()) for line in file.head_lines[:200] if line.strip())
    # Of equally common widths the first wins, since it is the last line that gets cut.
    width = widths.most_common(1)[0][0] if widths else 0
    if width > MAX_COLUMNS:
        raise UnreadableFile(f"{file.path.name} has over {MAX_COLUMNS} columns; export it again")
    return width


def rows(file: RawFile, width: int) -> Iterator[tuple[Floats, int]]:
    """Pieces as (column, row), each with the number of damaged rows that were left out of it."""
    for text, cut in whole_lines(file, str.split):
        lines = pc.ascii_trim_whitespace(pa.array(text.split("\n"), pa.string()))
        fields = pc.ascii_split_whitespace(lines.filter(pc.not_equal(lines, "")))
        values, garbled = parse_numbers(fields.filter(pc.equal(pc.list_value_length(fields), width)).flatten())
        sound = values.reshape(-1, width)[~garbled.reshape(-1, width).any(axis=1)]
        yield sound.T, len(fields) - len(sound) + cut


def local_seconds(columns: Floats) -> Floats:
    """Since 1970 on the instrument's clock, from the date in the first six columns."""
    month, day, year = np.clip(np.nan_to_num(columns[:3]), 0, 9999).astype(np.int64)
    dates, which = np.unique(year * 10**8 + month * 10**4 + day, return_inverse=True)
    days = np.array([days_since_1970(date // 10**8, date // 10**4 % 10**4, date % 10**4) for date in dates.tolist()])
    return clock_seconds(np.where(year >= 1900, days[which], np.nan), columns[3], columns[4], columns[5])
