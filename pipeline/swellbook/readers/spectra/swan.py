"""SWAN's text files of spectra: SPEC1D, with a direction and a spread for each band, and SPEC2D.

The layout is that of the appendix "Spectrum files, input and output" of SWAN's user manual. wavespectra is not used,
since it reads no SPEC1D, mixes up the sites of a grid, and gives a stationary run the present time.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.receipt import Origin, Receipt
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.notation.zones import local_to_utc, start_seconds
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.spectra.adapter import TRUE_NORTH, Spectra, modelled, r1_from_spread
from swellbook.readers.spectra.sites import chosen_site

_TIMES_IN_BLOCK = 1000
_STAMP = re.compile(r"\d{8}\.\d{6}")
# One of these words opens the spectrum of each site.
_OPENERS = ("FACTOR", "LOCATION", "ZERO", "NODATA")
# An energy density in J/m2 is the variance density times the density of sea water and gravity.
_RHO_G = 1025 * 9.81


@dataclass(frozen=True)
class _Header:
    keywords: set[str]
    # Each site has a row: x and y in metres, or longitude and latitude.
    sites: Floats
    freq: Floats
    # The directions of a SPEC2D file are turned to nautical. A SPEC1D file has none.
    directions: Floats | None
    # The quantities are the density, and in a SPEC1D file the direction and the spread. Each has an exception value.
    quantities: list[str]
    exceptions: Floats
    is_energy: bool


def _blocks(file: RawFile, settings: Reading) -> Iterator[Block]:
    header = _header(_lines(file))
    _check(header, settings, file.receipt)
    positions = header.sites.T[::-1] if "LONLAT" in header.keywords else None
    names, wet = [str(number + 1) for number in range(len(header.sites))], cache(lambda: _wet_sites(file))
    site = chosen_site(names, positions, lambda site: site in wet(), settings, file.receipt)
    place = {} if positions is None else {"latitude": positions[0, site], "longitude": positions[1, site]}
    _account(header, file.receipt)
    records = ((stamp, _values(sites[site], header)) for stamp, sites in _records(file))
    while some := list(itertools.islice(records, _TIMES_IN_BLOCK)):
        time = _times([stamp for stamp, _ in some], header, settings)
        values = np.array([_filled(np.nan, header) if each is None else each for _, each in some])
        block = _spectra(time, values, header, place).block(TRUE_NORTH, may_be_sector=True)
        yield replace(block, damaged_rows=sum(each is None for _, each in some))


def _lines(file: RawFile) -> Iterator[str]:
    """The lines after the title, without comments and empty lines."""
    lines = (line.strip() for piece in file.pieces() for line in piece.split("\n"))
    return itertools.islice((line for line in lines if line and line[0] not in "$!"), 1, None)


def _header(lines: Iterator[str]) -> _Header:
    """Each keyword is followed by a count, and by that many entries. QUANT is the last keyword."""
    entries: dict[str, list[list[str]]] = {}
    try:
        while "QUANT" not in entries:
            keyword, count = next(lines).split()[0], int(next(lines).split()[0])
            # The number under TIME or ITER counts nothing, and a quantity has a name, a unit and an exception value.
            length = {"TIME": 0, "ITER": 0, "QUANT": 3 * count}.get(keyword, count)
            entries[keyword] = [next(lines).split() for _ in range(length)]
        sites = np.array([words[:2] for words in entries.get("LONLAT") or entries["LOCATIONS"]], float)
        first_words = {keyword: [words[0] for words in rows] for keyword, rows in entries.items()}
        freq = np.array(first_words.get("AFREQ") or first_words["RFREQ"], float)
        directions = np.array(first_words["NDIR"], float) if "NDIR" in entries else None
        if "CDIR" in entries:
            directions = (270 - np.array(first_words["CDIR"], float)) % 360
        names, units, exceptions = np.char.upper(first_words["QUANT"]).reshape(-1, 3).T
        is_energy = units[0].startswith("J")
        return _Header(set(entries), sites, freq, directions, list(names), exceptions.astype(float), is_energy)
    except (StopIteration, ValueError, LookupError, TypeError):
        raise UnreadableFile("its header is cut short, or is not that of SWAN's spectra; copy it again") from None


def _check(header: _Header, settings: Reading, receipt: Receipt) -> None:
    if "ITER" in header.keywords:
        raise UnreadableFile("it holds the iterations of a SWAN test point; have SWAN write SPECOUT")
    if header.quantities[0] == "ACDENS":
        raise UnreadableFile("it is a hot-start file of SWAN, with action and not variance; have SWAN write SPECOUT")
    if "TIME" not in header.keywords and settings.start_time is None:
        raise NeedsSetting("it is from a stationary run of SWAN, and has no time; set `start_time`")
    if "RFREQ" in header.keywords:
        receipt.notice(
            "its frequencies are relative to the current, so periods differ from a moored buoy's where one runs; "
            "have SWAN write ABS, or list `RFREQ` in `ignore`",
            about="RFREQ",
        )


def _records(file: RawFile) -> Iterator[tuple[str, list[list[str]]]]:
    """Each stamp with the lines of each site. If a site is lost, the others cannot be told apart, and get no lines."""
    lines = _lines(file)
    header = _header(lines)
    stamp, sites = "", list[list[str]]()
    for line in itertools.chain(lines, [""]):
        if not line or _STAMP.match(line):
            if stamp or sites:
                yield stamp, sites if len(sites) == len(header.sites) else [[]] * len(header.sites)
            stamp, sites = line[:15], []
        elif line.startswith(_OPENERS):
            # A SPEC1D file may number a site before it says that the site has no data.
            if sites and len(sites[-1]) == 1 and sites[-1][0].startswith("LOCATION") and line[0] != "L":
                sites.pop()
            sites.append([line])
        elif sites:
            sites[-1].append(line)


def _filled(value: float, header: _Header) -> Floats:
    columns = len(header.quantities) if header.directions is None else header.directions.size
    return np.full((header.freq.size, columns), value, float)


def _values(lines: list[str], header: _Header) -> Floats | None:
    """One site's numbers, with a row for each band. They are NaN on land, and None if they are damaged."""
    nothing = _filled(np.nan, header)
    if not lines:
        return None
    if lines[0].startswith(("ZERO", "NODATA")):
        return _filled(0, header) if lines[0].startswith("ZERO") else nothing
    try:
        numbers = np.array(" ".join(lines[1:]).split(), float)
        if header.directions is None:
            values = numbers.reshape(nothing.shape)
            # SWAN writes the exception values for a band that has no energy, and so no direction.
            blank = np.where(np.arange(len(header.quantities)) == 0, 0, np.nan)
            return np.where(values == header.exceptions, blank, values)
        factor, values = numbers[0], numbers[1:].reshape(nothing.shape)
    except (ValueError, IndexError):
        return None
    # Other negative cells are the model's own undershoot, and belong in the sum over directions.
    is_exception = (values == header.exceptions[0]) & (values < 0)
    return nothing if is_exception.all() else None if is_exception.any() else factor * values


def _wet_sites(file: RawFile) -> set[int]:
    header, wet = _header(_lines(file)), set[int]()
    for _, sites in _records(file):
        unknown = {site: _values(lines, header) for site, lines in enumerate(sites) if site not in wet}
        wet |= {site for site, values in unknown.items() if values is not None and np.isfinite(values).any()}
        if len(wet) == len(sites):
            break
    return wet


def _spectra(time: Floats, values: Floats, header: _Header, place: dict[str, float]) -> Spectra:
    scale = _RHO_G if header.is_energy else 1
    if header.directions is not None:
        return Spectra(time, header.freq, values / scale, header.directions, beside=place)
    columns = dict(zip(header.quantities, np.moveaxis(values, -1, 0), strict=True))
    moments = {}
    for name, column in columns.items():
        if name in ("NDIR", "CDIR"):
            moments["alpha1"] = (column if name == "NDIR" else 270 - column) % 360
        elif name.startswith(("DSPRD", "DEGR")):
            moments["r1"] = r1_from_spread(column)
        elif name.startswith(("DSPRP", "POWER")):
            from scipy.special import poch

            # This is the mean cosine under a spreading function of cos^m.
            moments["r1"] = poch((column + 1) / 2, 0.5) ** 2 / ((column + 1) / 2)
    return Spectra(time, header.freq, values[..., 0] / scale, beside=place | moments)


def _times(stamps: list[str], header: _Header, settings: Reading) -> Floats:
    if "TIME" not in header.keywords and settings.start_time:
        return np.full(len(stamps), start_seconds(settings.start_time, settings.timezone))
    try:
        local = [datetime.strptime(stamp, "%Y%m%d.%H%M%S").replace(tzinfo=UTC).timestamp() for stamp in stamps]
    except ValueError:
        raise UnreadableFile("its times are damaged or not ISO; have SWAN write them as 20240131.120000") from None
    return local_to_utc(np.array(local), settings.timezone)


def _account(header: _Header, receipt: Receipt) -> None:
    unit = "energy in water of 1025 kg/m3" if header.is_energy else "variance"
    receipt.convention("density", f"{unit} per Hz{'' if header.directions is None else ' and degree'}", Origin.STATED)
    is_cartesian = "CDIR" in (*header.keywords, *header.quantities)
    sense = "Cartesian, with x taken to point east" if is_cartesian else "nautical"
    receipt.convention("sense of direction", sense, Origin.STATED)


READER = Reader(
    "swan",
    lambda file: bool(re.match(rb"SWAN +\d+\s", file.head)),
    lambda file, settings: modelled(_blocks(file, settings), file.receipt),
    keys=("timezone", "select"),
)
