"""The text files of spectra at points that WAVEWATCH III writes, such as NOAA's `.spec`."""

import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from swellbook.core.errors import UnreadableFile
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.extras import calling, library
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.spectra.adapter import TRUE_NORTH, Spectra, modelled
from swellbook.readers.spectra.sites import chosen_site

_START = re.compile(r"'WAVEWATCH III SPECTRA' +(\d+) +(\d+) +(\d+)")
_STAMP = re.compile(r"(?m)^(?= ?\d{8} \d{6} *$)")
_SITE = re.compile(r"(?m)^ ?'(.*)'(.*)\n")
# Fixed widths let a minus sign touch the number before it.
_NUMBER = re.compile(r"-?\d*\.\d+")
# The library's time grows with the square of the lines that it is given.
_TIMES_IN_BLOCK = 100


def _blocks(file: RawFile, settings: Reading) -> Iterator[Block]:
    """The library can read only one site that never moves, so it is given the chosen site without its position."""
    module, texts = library("wavespectra.input.ww3_station"), _texts(file)
    header, first = next(texts), next(texts, "")
    start, sites = _START.match(header.lstrip()), _SITE.findall(first)
    if not start or len(sites) != int(start[3]) or any(len(_NUMBER.findall(line)) < 3 for _, line in sites):
        raise UnreadableFile("it is cut short, or is not a file of spectra from WAVEWATCH III; copy it again")
    positions = np.array([_NUMBER.findall(line)[:2] for _, line in sites], float).T
    site = chosen_site([name.strip() for name, _ in sites], positions, lambda site: True, settings, file.receipt)
    size, texts = int(start[1]) * int(start[2]), itertools.chain([first], texts)
    while some := list(itertools.islice(texts, _TIMES_IN_BLOCK)):
        # The library sorts the times, but not the spectra with them.
        records = dict(sorted(filter(None, (_record(text, site, len(sites), size) for text in some))))
        if not records:
            yield Block(np.empty(0), {}, damaged_rows=len(some))
            continue
        rows = "".join(f"{stamp}\n'site' 0 0 0 0 0 0 0\n{values}\n" for stamp, (_, values) in records.items())
        with calling("wavespectra"):
            spectra = Spectra.of(module.read_ww3_station(io.StringIO(header.lstrip() + rows)))
        places = np.array([place for place, _ in records.values()], float).T
        block = replace(spectra, beside=dict(zip(("latitude", "longitude", "depth"), places, strict=True)))
        yield replace(block.block(TRUE_NORTH), damaged_rows=len(some) - len(records))


def _texts(file: RawFile) -> Iterator[str]:
    """Yield the text of the header, and then the text of each time."""
    rest = ""
    for piece in file.pieces():
        *whole, rest = _STAMP.split(rest + piece)
        yield from whole
    yield rest


def _record(text: str, site: int, count: int, size: int) -> tuple[str, tuple[list[str], str]] | None:
    """Return the stamp with one site's position, depth and densities, or None if any of them is cut or damaged."""
    stamp, *parts = _SITE.split(text)
    if len(parts) != 3 * count:
        return None
    place, values = _NUMBER.findall(parts[3 * site + 1])[:3], parts[3 * site + 2].strip()
    is_whole = len(place) == 3 and len(re.findall(r"\dE[-+]\d\d\b", values)) == len(values.split()) == size
    return (stamp.strip(), (place, values)) if is_whole else None


READER = Reader(
    "wavewatch",
    lambda file: file.head[:30].lstrip().startswith(b"'WAVEWATCH III SPECTRA'"),
    lambda file, settings: modelled(_blocks(file, settings), file.receipt),
    keys=("select",),
)
