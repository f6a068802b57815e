"""The sentences of a TRIAXYS buoy as a logger keeps them, one to a line."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Reading
from swellbook.readers.interpret import places
from swellbook.readers.notation.zones import local_to_utc
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.spectra.adapter import Spectra

_MARK = re.compile(rb"\$TSP[A-Z]{2},\d{8},\d{6},")
_SENTENCE = re.compile(r"(TSP(\w\w),(\d{8},\d{6}),([^,]*),[^,]*,[^,]*,[^,]*,([^*]*))\*([0-9A-Fa-f]{2})")
# The directions by band, in `MA` and `FB`, are not read: a real buoy's were shifted in frequency, and partly garbage.
_SAMPLES, _SPECTRUM, _PARAMETERS = "HA", "NA", "WA"
# The others are the count of waves, their mean height, and two periods that we have no name for.
_PARAMETER_FIELDS = {"tz": 2, "hmax": 3, "h13": 4, "t13": 5, "h10": 6, "t10": 7, "tp": 9, "hm0": 11, "dm": 12}
_PARAMETER_COUNT = 14
_USUAL_RATE = 1.28


@dataclass
class _Record:
    """What the buoy said of one stretch of time."""

    time: float
    values: dict[str, Floats]


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    records, damaged = _records(file, settings)
    kinds = {kind for record in records for kind in record.values}
    kind = next((kind for kind in (_SAMPLES, _SPECTRUM, _PARAMETERS) if kind in kinds), None)
    if kind is None:
        if damaged:
            raise UnreadableFile("none of its TRIAXYS sentences is whole, with a sound checksum; copy it again")
        raise NoWaves("it is a TRIAXYS log with no samples, spectra or parameters")
    used = (kind, _PARAMETERS) if kind == _SPECTRUM else (kind,)
    for each in sorted(kinds):
        file.receipt.account(f"sentence `$TSP{each}`", "used" if each in used else "not read")
    read = [record for record in records if kind in record.values]
    # The last record may still be coming.
    if any(kind not in record.values for record in records[:-1]):
        file.receipt.notice(
            f"records without a whole `$TSP{kind}` are left out, so that no time is counted twice; "
            "to use their other sentences, put them in a file of their own, or list `sentences` in `ignore`",
            about="sentences",
        )
    blocks = [{_SAMPLES: _samples, _SPECTRUM: _spectrum, _PARAMETERS: _parameters}[kind](record) for record in read]
    yield replace(blocks[0], damaged_rows=damaged)
    yield from blocks[1:]


def _records(file: RawFile, settings: Reading) -> tuple[list[_Record], int]:
    """Those of one buoy, and the number of damaged sentences."""
    by_serial: dict[str, dict[float, dict[str, Floats]]] = defaultdict(lambda: defaultdict(dict))
    damaged = 0
    for piece in file.pieces():
        for text in re.split(r"\$(?=TSP)", piece)[1:]:
            try:
                serial, time, kind, values = _sentence(text)
                by_serial[serial][time][kind] = values
            except ValueError:
                damaged += 1
    serials = list(by_serial)
    if "serial" in settings.select:
        serials = [serial for serial in serials if places.is_wanted(serial, settings.select["serial"])]
        if by_serial and not serials:
            raise places.no_such_place("serial", settings.select["serial"], list(by_serial))
    elif len(serials) > 1:
        raise places.several_places("its sentences come from", "serial", serials)
    found = [pair for serial in serials for pair in by_serial[serial].items()]
    times = local_to_utc(np.array([time for time, _ in found], float), settings.timezone)
    return [_Record(time, values) for time, (_, values) in zip(times, found, strict=True)], damaged


def _sentence(text: str) -> tuple[str, float, str, Floats]:
    """The serial number, the time on the buoy's clock, the kind and the numbers."""
    found = _SENTENCE.match(text)
    if not found or np.bitwise_xor.reduce(np.frombuffer(found[1].encode(), np.uint8)) != int(found[6], 16):
        raise ValueError("it is cut short, or fails its checksum")
    kind, time = found[2], datetime.strptime(found[3], "%Y%m%d,%H%M%S").replace(tzinfo=UTC).timestamp()
    if kind not in (_SAMPLES, _SPECTRUM, _PARAMETERS):
        return found[4], time, kind, np.empty(0)
    values = np.array([field or "nan" for field in found[5].split(",")], float)
    count = values[0]
    size = {_SAMPLES: 4 + 3 * count, _SPECTRUM: 3 + count}.get(kind, _PARAMETER_COUNT)
    has_axis = kind == _PARAMETERS or (count >= 3 and values.size > 3 and values[1] >= 0 and values[2] > 0)
    if values.size != size or np.isinf(values).any() or not has_axis:
        raise ValueError("its numbers do not fit its kind")
    return found[4], time, kind, values


def _samples(record: _Record) -> Block:
    values = record.values[_SAMPLES]
    delay, step = values[1:3]
    # The step is printed rounded.
    rate = _USUAL_RATE if abs(step - 1 / _USUAL_RATE) < 0.002 else float(1 / step)
    heave, north, east = values[4:].reshape(-1, 3).T
    time = record.time + delay + np.arange(heave.size) / rate
    return Block(time, {"heave": heave, "north": north, "east": east}, Instrument(rate=rate, bursts=True))


def _parameters(record: _Record) -> Block:
    values = record.values.get(_PARAMETERS, np.full(_PARAMETER_COUNT, np.nan))
    channels = {name: values[[at]] for name, at in _PARAMETER_FIELDS.items()}
    return Block(np.array([record.time]), channels, Instrument(gives="parameters"))


def _spectrum(record: _Record) -> Block:
    values = record.values[_SPECTRUM]
    (first, step), density = values[1:3], values[3:]
    freq = first + step * np.arange(density.size)
    return Spectra(np.array([record.time]), freq, density[None], beside=_parameters(record).channels).block(
        Instrument()
    )


READER = Reader(
    "triaxys-log", lambda file: bool(_MARK.search(file.head, 0, 20_000)), _read, keys=("timezone", "select")
)
