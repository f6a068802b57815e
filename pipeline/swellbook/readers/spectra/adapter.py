"""From spectra in the conventions of wavespectra to blocks with a density and four directional moments."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

import numpy as np

from swellbook.analysis.masked import ratio
from swellbook.core.arrays import Floats, Ints
from swellbook.core.errors import UnreadableFile
from swellbook.core.receipt import Origin, Receipt
from swellbook.core.samples import Block, Instrument
from swellbook.readers.rawfile import RawFile
from swellbook.readers.vendors.ndbc.bands import usual_bands

TRUE_NORTH = Instrument(true_north=True)
# No wave, even in a flume, has a frequency above this, in Hz.
_HIGHEST = 100.0
# A negative band within this share of the peak is numerical noise about zero. One beyond it is a missing value.
_NOISE = 0.01


@dataclass(frozen=True)
class Spectra:
    """The spectra of one place, in the conventions of wavespectra."""

    # The times are in seconds since 1970, and the frequencies in Hz.
    time: Floats
    freq: Floats
    # The density is in m2/Hz along (time, freq), or in m2/Hz/degree along (time, freq, direction).
    efth: Floats
    # The directions are those that the waves come from, in degrees clockwise from north.
    directions: Floats | None = None
    # The edges of the bands, in Hz, are given only if the file states them.
    edges: Floats | None = None
    # Each further channel is one number, or has one for each time, or one for each time and band.
    beside: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, dataset: Any, time: Floats | None = None) -> Self:
        """Take the spectra of a dataset that wavespectra has read."""
        efth = dataset["efth"].transpose("time", "freq", ...)
        efth = efth.squeeze([name for name in efth.dims if name not in ("time", "freq", "dir")])
        directions = efth["dir"].values.astype(float) if "dir" in efth.dims else None
        time = seconds(efth["time"].values) if time is None else time
        return cls(time, efth["freq"].values.astype(float), efth.values.astype(float), directions)

    def block(self, instrument: Instrument, may_be_sector: bool = False) -> Block:
        """Sum over directions. If `may_be_sector`, no waves come from the directions that are left out."""
        channels = {
            name: np.full(self.time.size, values, float) if np.ndim(values) == 0 else np.asarray(values, float)
            for name, values in self.beside.items()
        }
        if "longitude" in channels:
            channels["longitude"] = np.where(channels["longitude"] > 180, -360, 0) + channels["longitude"]
        # A lone direction is how wavespectra writes a spectrum that has none.
        if self.directions is None or self.directions.size == 1:
            channels["efth"] = self.efth.reshape(self.time.size, self.freq.size)
        else:
            channels |= _moments(self.efth, self.directions, may_be_sector)
        efth = channels["efth"]
        peak = np.nanmax(efth, axis=1, keepdims=True, initial=0)
        channels["efth"] = np.where((efth < 0) & (efth >= -_NOISE * peak), 0, efth)
        order, freq, edges = _bands(self.freq, self.edges)
        channels = {name: values[:, order] if values.ndim > 1 else values for name, values in channels.items()}
        return Block(self.time, channels, replace(instrument, gives="spectra", freq=freq, edges=edges))


def seconds(stamps: Any) -> Floats:
    return np.asarray((np.array(stamps, "M8[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "s"))


def r1_from_spread(degrees: Floats) -> Floats:
    """The length of the first harmonic, from the circular spread of Kuik et al. (1988), which is at most 81°."""
    r1 = 1 - np.radians(degrees) ** 2 / 2
    return np.where((degrees >= 0) & (r1 >= 0), r1, np.nan)


def _moments(efth: Floats, directions: Floats, may_be_sector: bool) -> dict[str, Floats]:
    # Some files give both 0 and 360.
    distinct, first = np.unique((directions % 360).round(3) % 360, return_index=True)
    variance = efth[..., first] * _widths(distinct, may_be_sector)
    density, angle = variance.sum(axis=-1), np.radians(distinct)
    weights = {"a1": np.cos(angle), "b1": np.sin(angle), "a2": np.cos(2 * angle), "b2": np.sin(2 * angle)}
    return {"efth": density} | {name: ratio((variance * each).sum(axis=-1), density) for name, each in weights.items()}


def _widths(directions: Floats, may_be_sector: bool) -> Floats:
    """The width in degrees of the sector about each direction. The directions must be sorted."""
    if directions.size < 3 or not np.isfinite(directions).all():
        raise UnreadableFile("its directions are missing, or fewer than three; download it with all of them")
    gaps = np.diff(directions, append=directions[0] + 360)
    step = float(np.median(gaps))
    if gaps.max() > 1.9 * np.sort(gaps)[-2] or gaps.max() > 120:
        if not may_be_sector:
            raise UnreadableFile(
                f"its directions cover only {360 - gaps.max() + step:.0f}° of the compass, so its heights would be "
                "too low; download it with all of them"
            )
        gaps[gaps.argmax()] = step
    # Text files round their directions.
    return np.full(gaps.size, gaps.mean()) if np.ptp(gaps) < step / 4 else (gaps + np.roll(gaps, 1)) / 2


def _bands(freq: Floats, edges: Floats | None) -> tuple[Ints, tuple[float, ...], tuple[float, ...]]:
    """The indices, centres and edges of the bands above 0 Hz. Bands meet halfway unless `edges` fit them."""
    order = np.argsort(freq)
    freq = freq[order].round(7)
    if freq.size < 3 or not (freq[0] >= 0 and freq[-1] <= _HIGHEST and (np.diff(freq) > 0).all()):
        raise UnreadableFile(f"its frequencies are not three or more different ones up to {_HIGHEST:g} Hz")
    if edges is None or edges.size != freq.size + 1 or not ((edges[:-1] <= freq) & (freq <= edges[1:])).all():
        if usual := usual_bands(freq):
            return order, usual.freq, usual.edges
        padded = np.pad(freq, 1, "reflect", reflect_type="odd")
        edges = (padded[:-1] + padded[1:]) / 2
    first = int(freq[0] == 0)
    return order[first:], tuple(freq[first:].tolist()), tuple(edges[first:].clip(0).round(7).tolist())


def modelled(blocks: Iterable[Block], receipt: Receipt) -> Iterator[Block]:
    """Mark the blocks as a model's output, and refuse a place for which the model has no spectrum."""
    receipt.convention("origin", "a model", Origin.FORMAT)
    known, damaged = [], 0
    for block in blocks:
        if "efth" in block.channels and block.time.size:
            known.append(np.isfinite(block.channels["efth"]).any())
        damaged += block.damaged_rows
        yield replace(block, instrument=replace(block.instrument, modelled=True))
    if known and not any(known):
        if damaged:
            raise UnreadableFile("it is cut short or damaged, and has no whole spectrum at this place; copy it again")
        raise UnreadableFile("the model has no waves at this place, which is land or under ice; take one at sea")


@contextmanager
def plain_copy(file: RawFile, pieces: Iterable[str] | None = None) -> Iterator[Path]:
    """Write the file's text, or else `pieces`, to a temporary file in ASCII, which any library can open."""
    with TemporaryDirectory(prefix="swellbook-") as folder:
        with open(path := Path(folder, "text"), "w", encoding="ascii", errors="replace") as copy:
            copy.writelines(file.pieces() if pieces is None else pieces)
        yield path
