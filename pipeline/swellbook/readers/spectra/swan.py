"""SWAN's files of two-dimensional spectra, as `SPECOUT ... SPEC2D` writes them."""

import itertools
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.receipt import Origin
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.extras import calling, library
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.spectra.adapter import TRUE_NORTH, Spectra, modelled, plain_copy, seconds
from swellbook.readers.spectra.sites import chosen_site
from swellbook.readers.zones import local_to_utc, start_seconds

_TIMES_IN_BLOCK = 1000


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    return modelled(_blocks(file, settings), file.receipt)


def _blocks(file: RawFile, settings: Reading) -> Iterator[Block]:
    with plain_copy(file) as path:
        keywords = _keywords(path)
        _check(keywords, file, settings)
        with _opened(path) as swan:
            on_the_globe = "LONLAT" in keywords
            names = [str(number + 1) for number in range(swan.x.size)]
            wet = cache(lambda: _wet_sites(path))
            positions = np.array([swan.y, swan.x]) if on_the_globe else None
            site = chosen_site(names, positions, lambda site: bool(wet()[site]), settings, file.receipt)
            place = {"latitude": swan.y[site], "longitude": swan.x[site]} if on_the_globe else {}
            _account(swan, file)
            records = ((stamp, spectra[site].copy()) for stamp, spectra in _records(swan))
            while some := list(itertools.islice(records, _TIMES_IN_BLOCK)):
                efth = np.array([spectrum for _, spectrum in some])
                lost = ~(efth >= 0).all(axis=(1, 2))
                damaged = lost & np.isfinite(efth).any(axis=(1, 2))
                efth[lost] = np.nan
                spectra = Spectra(_times([stamp for stamp, _ in some], settings), swan.freqs, efth, swan.dirs)
                block = replace(spectra, beside=place).block(TRUE_NORTH, may_be_sector=True)
                yield replace(block, damaged_rows=int(damaged.sum()))


def _keywords(path: Path) -> set[str]:
    """Those of the header."""
    with open(path) as text:
        words = (line.split()[0] for line in text if line[:1].isupper())
        return set(itertools.takewhile(lambda word: word != "QUANT", words))


def _check(keywords: set[str], file: RawFile, settings: Reading) -> None:
    if not keywords & {"NDIR", "CDIR"}:
        raise UnreadableFile(
            "it holds SWAN's one-dimensional spectra, which wavespectra does not read, or is cut short; "
            "have SWAN write SPEC2D"
        )
    if "ITER" in keywords:
        raise UnreadableFile("it holds the iterations of a SWAN test point; have SWAN write SPECOUT")
    if "TIME" not in keywords and settings.start_time is None:
        raise NeedsSetting("it is from a stationary run of SWAN, and has no time; set `start_time`")
    if "RFREQ" in keywords:
        file.receipt.notice(
            "its frequencies are relative to the current, so periods differ from a moored buoy's where one runs; "
            "have SWAN write ABS, or list `RFREQ` in `ignore`",
            about="RFREQ",
        )


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """Not `read_swan`, which mixes up the sites of a grid, and gives a stationary run the present time."""
    module = library("wavespectra.core.swan")
    with calling("wavespectra"):
        swan = module.SwanSpecFile(path)
    with closing(swan):
        yield swan


def _records(swan: Any) -> Iterator[tuple[Any, Floats]]:
    """The time, if it has any, and each site's spectrum. One in which the file ends is all exception values."""
    for count in itertools.count():
        with calling("wavespectra"):
            try:
                spectra, is_cut = swan.read(), len(swan.times or ()) > count
            except ValueError:
                spectra, is_cut = None, True
        stamp = swan.times[-1] if swan.times else None
        if spectra:
            yield stamp, np.array(spectra)
            continue
        if swan.fid.read(1000).strip():
            raise UnreadableFile(f"it is damaged after {count} spectra, or its times are not ISO; copy it again")
        if is_cut and stamp:
            yield stamp, np.full((swan.x.size, swan.freqs.size, swan.dirs.size), -1.0)
        return


def _wet_sites(path: Path) -> Any:
    with _opened(path) as swan:
        wet = np.zeros(swan.x.size, bool)
        for _, spectra in _records(swan):
            if (wet := wet | (spectra >= 0).any(axis=(1, 2))).all():
                break
    return wet


def _times(stamps: list[Any], settings: Reading) -> Floats:
    if stamps[0] is None and settings.start_time:
        return np.full(len(stamps), start_seconds(settings.start_time, settings.timezone))
    return local_to_utc(seconds(stamps), settings.timezone)


def _account(swan: Any, file: RawFile) -> None:
    unit = "variance" if swan.units_factor == 1 else "energy in water of 1025 kg/m3"
    file.receipt.convention("density", f"{unit} per Hz and degree", Origin.STATED)
    sense = "nautical" if swan.ndir else "Cartesian, with x taken to point east"
    file.receipt.convention("sense of direction", sense, Origin.STATED)


READER = Reader("swan", lambda file: bool(re.match(rb"SWAN +\d+\s", file.head)), _read, keys=("timezone", "select"))
