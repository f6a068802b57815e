"""The NMEA sentences in which a Nortek AWAC sends its wave parameters, spectra and directional moments.

wavespectra is not used, since it stretches their frequencies and cuts the spectrum where the moments end.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NoWaves
from swellbook.core.receipt import Origin
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Reading
from swellbook.core.variables import Flag
from swellbook.readers.notation.zones import local_to_utc
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.spectra.adapter import Spectra

# W has the parameters, E the density, and each F one moment. The field after the stamp says what was measured.
_SENTENCE = re.compile(r"(PNOR(W|E|F,[AB][12]),(\d{6},\d{6})[^,]*,\d,([^*]*))\*([0-9A-Fa-f]{2})")
# These are the fields of W after the first, which names the method. Its last field is a code of errors.
_PARAMETERS = ("hm0", "h13", "h10", "hmax", "tm02", "tp", "tz", "dp", "spread_peak", "dm")
_DATES = {"mdy": "%m%d%y", "dmy": "%d%m%y", "ymd": "%y%m%d"}
_MISSING = (-9, -999)


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    order = settings.date_order or "mdy"
    file.receipt.convention("date order", order, Origin.SET if settings.date_order else Origin.FORMAT)
    records: dict[float, dict[str, Floats]] = defaultdict(dict)
    damaged = 0
    for text in (text for piece in file.pieces() for text in re.split(r"\$(?=PNOR[WEF])", piece)[1:]):
        try:
            time, kind, values = _sentence(text, _DATES[order])
            records[time][kind] = values
        except ValueError:
            damaged += 1
    times = local_to_utc(np.array(list(records), float), settings.timezone)
    blocks = [_block(time, each) for time, each in zip(times, records.values(), strict=True) if each.keys() & {*"WE"}]
    if not blocks and not damaged:
        raise NoWaves("it is a Nortek log with no sentence of waves, `$PNORW` or `$PNORE`")
    yield replace(blocks[0], damaged_rows=damaged) if blocks else Block(np.empty(0), {}, damaged_rows=damaged)
    yield from blocks[1:]


def _sentence(text: str, date_format: str) -> tuple[float, str, Floats]:
    found = _SENTENCE.match(text)
    if not found or np.bitwise_xor.reduce(np.frombuffer(found[1].encode(), np.uint8)) != int(found[5], 16):
        raise ValueError("it is cut short, or fails its checksum")
    kind, fields = found[2], found[4].split(",")
    values = np.array([*fields[1 : len(_PARAMETERS) + 1], int(fields[-1], 16)] if kind == "W" else fields, float)
    # A spectrum starts with its first frequency, its step in frequency and its count of bands.
    if values.size < 6 or values.size != (len(_PARAMETERS) + 1 if kind == "W" else 3 + values[2]):
        raise ValueError("its numbers do not fit its kind")
    time = datetime.strptime(found[3], f"{date_format},%H%M%S").replace(tzinfo=UTC).timestamp()
    return time, kind, np.where(np.isin(values, _MISSING), np.nan, values)


def _block(time: float, record: dict[str, Floats]) -> Block:
    *given, errors = record.get("W", np.full(len(_PARAMETERS) + 1, np.nan))
    channels = {name: np.array([value]) for name, value in zip(_PARAMETERS, given, strict=True)}
    channels["qc"] = np.array([Flag.SUSPECT if errors > 0 else np.nan], float)
    if "E" not in record:
        return Block(np.array([time]), channels, Instrument(gives="parameters"))
    (first, step), density = record["E"][:2], record["E"][3:]
    # Descriptions give the density in cm2/Hz, while the real log has m2/Hz, so the instrument's Hm0 must confirm it.
    if abs(4 * np.sqrt(abs(np.nansum(density) * step)) - given[0]) > 0.05 + 0.1 * given[0]:
        channels["qc"][:] = Flag.FAILED
    for name in ("a1", "b1", "a2", "b2"):
        channels[name] = np.full((1, density.size), np.nan)
        if (moment := record.get(f"F,{name.upper()}")) is not None and (moment[:2] == (first, step)).all():
            channels[name][0, : moment.size - 3] = moment[3:][: density.size]
    freq = first + step * np.arange(density.size)
    return Spectra(np.array([time]), freq, density[None], beside=channels).block(Instrument())


READER = Reader(
    "awac-nmea",
    lambda file: bool(re.search(rb"\$PNOR[WEFCS],\w+,\d{6}", file.head[:20_000])),
    _read,
    keys=("timezone",),
)
