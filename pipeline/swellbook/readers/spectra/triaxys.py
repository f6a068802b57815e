"""The reports of a TRIAXYS buoy that hold one spectrum: `.DIRSPEC` and `.NONDIRSPEC`."""

import re
from collections.abc import Iterator
from dataclasses import replace

from swellbook.core.errors import UnreadableFile
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Reading
from swellbook.readers.extras import calling, library
from swellbook.readers.interpret.time.zone import find_zone
from swellbook.readers.notation.zones import local_to_utc
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.spectra.adapter import Spectra, plain_copy

_START = re.compile(rb"\s*TRIAXYS BUOY (?:DATA )?REPORT.{0,300}?DIRECTIONAL SPECTRUM", re.DOTALL)
_POSITION = re.compile(r"(\d\d)(\d\d\.\d+)([NS]) ?(\d{3})(\d\d\.\d+)([EW])")


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    module = library("wavespectra.input.triaxys")
    with plain_copy(file) as path:
        if path.read_text().count("TRIAXYS BUOY") > 1:
            raise UnreadableFile("it holds several TRIAXYS reports end to end; keep each as a file of its own")
        with calling("wavespectra"):
            spectra = Spectra.of(module.read_triaxys([str(path)]))
    # The library passes over the zone that follows the date.
    labels = re.findall(r"(?m)^DATE.*\((.+)\)", file.head_text)
    zone = find_zone([], [f"time zone: {label}" for label in labels], settings)
    zone.account(spectra.time, float("nan"), file.receipt)
    spectra = replace(spectra, time=local_to_utc(spectra.time, zone.name), beside=_position(file))
    yield spectra.block(Instrument())


def _position(file: RawFile) -> dict[str, float]:
    if not (found := _POSITION.search(file.head_text[:200])):
        return {}
    parts = {"latitude": found.groups()[:3], "longitude": found.groups()[3:]}
    return {
        name: (int(degrees) + float(minutes) / 60) * (-1 if side in "SW" else 1)
        for name, (degrees, minutes, side) in parts.items()
    }


READER = Reader("triaxys-spectra", lambda file: bool(_START.match(file.head)), _read, keys=("timezone",))
