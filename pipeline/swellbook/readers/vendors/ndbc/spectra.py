"""NDBC spectra, historical and real-time. A file holds one of the five parts of a directional spectrum."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import UnreadableFile
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Reading
from swellbook.readers.rawfile import RawFile
from swellbook.readers.vendors.ndbc.bands import bands, usual_bands
from swellbook.readers.vendors.ndbc.sections import Section, numbers, sections

_LETTERS = {"w": "efth", "d": "alpha1", "i": "alpha2", "j": "r1", "k": "r2"}
# NDBC's monthly files have no letter, and differ only in their folders.
_FOLDERS = {"swden": "efth", "swdir": "alpha1", "swdir2": "alpha2", "swr1": "r1", "swr2": "r2"}
_TITLES = {"spec_1": "efth", "alpha1_1": "alpha1", "alpha2_1": "alpha2", "r1_1": "r1", "r2_1": "r2"}
_STATION_AND_LETTER = re.compile(r"(?<![a-z\d])(?:\d\d[a-z\d]{3}|[a-z]{3}[a-z\d]\d)([wdijk])b?(?![a-z])")
_GREATEST = {"efth": 5000, "alpha1": 360, "alpha2": 360, "r1": 1, "r2": 1}
_MISSING = (999, 9999)
_RENAME = "name it like 41010w2019.txt, with w for density, d for alpha1, i for alpha2, j for r1 or k for r2"


def is_historical(titles: Sequence[str]) -> bool:
    return _header_bands(titles) is not None


def real_time_channel(titles: Sequence[str]) -> str | None:
    return next((_TITLES[title] for title in titles[:3] if title in _TITLES), None)


def read_historical(file: RawFile, settings: Reading) -> Iterator[Block]:
    channel, instrument = _named_channel(file.path), None
    for section in sections(file):
        # Under a damaged header, rows of the earlier width keep the earlier bands.
        if (instrument := _header_bands(section.header.titles) or instrument) is None:
            raise UnreadableFile("its header does not list rising frequencies; download it again, or check `format`")
        values = numbers(section.rows, len(instrument.freq))
        channel = _checked_channel(channel, values)
        if channel in ("r1", "r2"):
            # Whole numbers are hundredths.
            values[~_has_fractions(values).any(axis=1)] /= 100
            values[np.isin(values, np.divide(_MISSING, 100))] = np.nan
        yield _block(section.time, channel or "efth", values, instrument, section.damaged, settings)


def read_real_time(file: RawFile, settings: Reading) -> Iterator[Block]:
    channel = None
    for section in sections(file):
        if (channel := real_time_channel(section.header.titles) or channel) is None:
            raise UnreadableFile("its header names no part of an NDBC spectrum; download it again, or check `format`")
        # A separation frequency comes before the densities.
        skip = int(section.header.titles[0].lower() == "sep_freq")
        left = section.damaged + section.time.size
        for instrument, chosen in _rows_by_bands(section, skip):
            values = numbers([section.rows[index][skip::2] for index in chosen], len(instrument.freq))
            left -= len(chosen)
            yield _block(section.time[chosen], channel, values, instrument, 0, settings)
        if left:
            yield Block(np.empty(0), {}, Instrument(gives="spectra"), left)


def _rows_by_bands(section: Section, skip: int) -> Iterator[tuple[Instrument, list[int]]]:
    """Each row lists its own frequencies. Unusual ones are damage if they occur once, or stop short of others."""
    groups = defaultdict(list)
    for index, fields in enumerate(section.rows):
        groups[tuple(fields[skip + 1 :: 2])].append(index)
    commonest = max(groups, key=lambda labels: len(groups[labels]), default=())
    for labels, chosen in groups.items():
        printed = numbers([[label[1:-1] if label[0] + label[-1] == "()" else "" for label in labels]], len(labels))[0]
        trusted = len(chosen) > 1 and (labels == commonest or labels != commonest[: len(labels)])
        if instrument := (bands if trusted else usual_bands)(printed):
            yield replace(instrument, provisional=True), chosen


def _header_bands(titles: Sequence[str]) -> Instrument | None:
    return bands(numbers([titles], len(titles))[0])


def _named_channel(path: Path) -> str | None:
    if found := _STATION_AND_LETTER.search(path.name.lower()):
        return _LETTERS[found[1]]
    words = [*re.split(r"[^a-z\d]", path.name.lower()), *(folder.name for folder in path.absolute().parents[:2])]
    return next((_FOLDERS[word] for word in words if word in _FOLDERS), None)


def _checked_channel(named: str | None, values: Floats) -> str | None:
    """Only densities can be told by content: the other parts are whole numbers, or never exceed 1."""
    known = values[(values > 0) & (values < min(_MISSING))]
    if known.size < 10:
        if named is None and known.size:
            raise UnreadableFile(f"it holds too little to tell which part of an NDBC spectrum it is; {_RENAME}")
        return named
    fractions = _has_fractions(known)
    is_density = fractions.mean() > 0.5 and (known[fractions] > 1).sum() > 1
    if named is None and not is_density:
        raise UnreadableFile(f"its name does not tell which part of an NDBC spectrum it holds; {_RENAME}")
    if (named == "efth" and fractions.mean() < 0.1) or (named not in (None, "efth") and is_density):
        raise UnreadableFile(f"its values are not the part of an NDBC spectrum that its name says; {_RENAME}")
    return named or "efth"


def _has_fractions(values: Floats) -> np.ndarray:
    return values > np.floor(values)


def _block(
    time: Floats, channel: str, values: Floats, instrument: Instrument, damaged: int, settings: Reading
) -> Block:
    values[np.isin(values, [*_MISSING, *settings.missing])] = np.nan
    if channel == "efth":
        # One density of 99 can be real, but not a whole row of them.
        values[(values == 99).all(axis=1)] = np.nan
    sound = ~((values < 0) | (values > _GREATEST[channel])).any(axis=1)
    return Block(time[sound], {channel: values[sound]}, instrument, damaged + int((~sound).sum()))
