"""Datawell Waverider `.raw`: status, heave, north and west in cm, with the start time in the file's name."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import islice

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Reading
from swellbook.readers.containers.text.cut_lines import whole_lines
from swellbook.readers.notation.zones import start_seconds
from swellbook.readers.rawfile import HEAD_BYTES, RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.vendors.integer_rows import parse_integer_rows

_RATE = 1.28
_INSTRUMENT = Instrument(rate=_RATE, band=(0.025, 0.58))
_TO_METRES_AND_EAST = np.array([[100.0], [100.0], [-100.0]])
# Status 0 is good and 1 is repaired.
_LOST = 2
_START = re.compile(r"(\d{4})-(\d\d)-(\d\d)T(\d\d)[h:_](\d\d)Z", re.IGNORECASE)
_ROW = re.compile(r"[ \t]*\d(?:[ \t]*[,; \t][ \t]*[-+]?\d+){3}[ \t,]*")
_ROWS_LOOKED_AT = 8


def _recognises(file: RawFile) -> bool:
    # Four columns of integers could be any table, so the name must agree.
    if ".raw" not in file.path.name.lower() and not _START.search(file.path.name):
        return False
    lines = [line for line in file.first_lines(600) if line.strip()][:_ROWS_LOOKED_AT]
    if not lines or "heave" in lines[0].lower():
        return False
    half = (len(lines) + 1) // 2
    return len(list(islice(filter(_ROW.fullmatch, lines), half))) == half


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    start = start_from_name(file.path.name, settings)
    count = damaged_count = 0
    for columns, damaged, cut in _pieces(file):
        status, motion = columns[0], columns[1:]
        if (lost := status >= _LOST).any():
            motion[:, lost] = np.nan
        if settings.missing:
            motion[np.isin(motion, settings.missing)] = np.nan
        motion /= _TO_METRES_AND_EAST
        heave, north, east = motion
        time = start + np.arange(count, count + status.size, dtype=float) / _RATE
        count += status.size
        damaged_count += damaged
        yield Block(time, {"heave": heave, "north": north, "east": east}, _INSTRUMENT, damaged + cut)
    if count and damaged_count == count:
        raise UnreadableFile("no line holds the four integers of a Datawell .raw file; check `format`")


def _pieces(file: RawFile) -> Iterator[tuple[Floats, int, int]]:
    """Columns, with the numbers of damaged and of cut-off lines."""
    # Nearly every file is short and sound, and decoding it would cost as much as parsing it.
    if len(file.head) < HEAD_BYTES and file.head.endswith(b"\n"):
        columns, damaged = parse_integer_rows(np.frombuffer(file.head, np.uint8), 4)
        if not damaged:
            yield columns, 0, 0
            return
    for text, cut in whole_lines(file, lambda line: re.findall(r"[^\s,;]+", line)):
        columns, damaged = parse_integer_rows(np.frombuffer(text.encode(), np.uint8), 4)
        yield columns, damaged, cut


def start_from_name(name: str, settings: Reading) -> float:
    if stamp := _START.search(name):
        try:
            year, month, day, hour, minute = map(int, stamp.groups())
            return datetime(year, month, day, hour, minute, tzinfo=UTC).timestamp()
        except ValueError:
            pass
    if settings.start_time is None:
        raise NeedsSetting("its name holds no start time like 2024-01-31T12h30Z; restore the name or set `start_time`")
    return start_seconds(settings.start_time, settings.timezone)


READER = Reader("datawell", _recognises, _read, keys=())
