"""Formats that are first converted to a dataset in the conventions of wavespectra, and then read like any `efth`.

To add one, write a function that loads it, and give it a row in `_FORMATS`.
"""

import re
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np

from swellbook.core.errors import NeedsSetting, UnreadableFile
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.containers.dataset import dataset_arrays
from swellbook.readers.extras import calling, library
from swellbook.readers.notation.zones import start_seconds
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader
from swellbook.readers.spectra.adapter import modelled, plain_copy, seconds
from swellbook.readers.spectra.layouts import ANY
from swellbook.readers.spectra.netcdf import spectra_of_arrays

_UTC_SECONDS = "seconds since 1970-01-01T00:00:00Z"
_XWAVES = {"td", "fd", "thetad", "spec2d"}

Load = Callable[[RawFile, Reading], Any]


def _obscape(file: RawFile, settings: Reading) -> Any:
    """The library takes the density to be per radian without looking, and leaves the position in attributes."""
    if "[m2/Hz/rad]" not in file.head_text:
        raise UnreadableFile("it is an Obscape spectrum, but not in m2/Hz/rad; download it again from the portal")
    with plain_copy(file) as path:
        dataset = library("wavespectra").read_obscape([path])
    dataset["dir"].attrs["comment"] = dataset.attrs.get("Directions", "")
    for name in ("Latitude", "Longitude"):
        if re.fullmatch(r"[-+]?\d+\.?\d*", degrees := dataset.attrs.get(f"{name} [deg]", "")):
            dataset[name.lower()] = float(degrees)
    dataset.attrs = {}
    return _in_utc(dataset)


def _octopus(file: RawFile, settings: Reading) -> Any:
    """The library stops at a second header without a word, and drops the depth."""
    if sum(piece.count("\nnfreqs,") for piece in file.pieces()) > 1:
        raise UnreadableFile("it holds several Octopus files end to end; split it at the line above each `nfreqs`")
    with plain_copy(file) as path:
        dataset = library("wavespectra").read_octopus(path)
    dataset["dir"].attrs["comment"] = "true north"
    dataset["dpt"] = float(file.head_lines[6].split(",")[1])
    # wavespectra writes 0 N 0 E for a position that it does not know.
    return dataset if dataset["lat"].item() or dataset["lon"].item() else dataset.drop_vars(["lat", "lon"])


def _funwave(file: RawFile, settings: Reading) -> Any:
    """A wavemaker's amplitudes, by band and direction or as a list. The library misjudges some steps in direction."""
    import xarray as xr

    if settings.start_time is None:
        raise NeedsSetting("it is the spectrum of a FUNWAVE wavemaker, and has no time; set `start_time`")
    first, *lines = (re.sub(r"-? *\b[A-Za-z]{2}.*", "", piece) for piece in "".join(file.pieces()).split("\n"))
    (count, *directions), numbers = map(int, first.split()), np.array(" ".join(lines).split()[1:], float)
    # The frequencies are followed by the directions, and those by a row of amplitudes for each direction.
    start, rows = (count + directions[0], directions[0]) if directions else (2 * count, 1)
    # Phases may follow the amplitudes, in the same shape.
    amplitudes = numbers[start:].reshape(-1, rows, count)[0]
    freq, band = np.unique(numbers[:count], return_inverse=True)
    density = np.bincount(band, (amplitudes**2 / 2).sum(axis=0)) / np.gradient(freq)
    file.receipt.account("directions", "not read, since they are counted from the x axis of the model's grid")
    time = [start_seconds(settings.start_time, settings.timezone)]
    axes = {"time": ("time", time, {"units": _UTC_SECONDS}), "freq": ("freq", freq, {"units": "Hz"})}
    return xr.Dataset({"efth": (("time", "freq"), density[None], {"units": "m2 s"})}, axes)


def _xwaves(file: RawFile, settings: Reading) -> Any:
    """The library fails on times that are saved as doubles. The file states no unit and no sense of direction."""
    import xarray as xr
    from scipy.io import loadmat

    with file.unpacked_path() as path:
        arrays = loadmat(path, variable_names=list(_XWAVES))
    time = [datetime(*row) for row in arrays["td"].astype(int).tolist()]
    axes = {"time": time, "freq": arrays["fd"].ravel(), "dir": arrays["thetad"].ravel()}
    return xr.Dataset({"efth": (list(axes), arrays["spec2d"], {"units": "m2 s rad-1"})}, axes)


def _json(file: RawFile, settings: Reading) -> Any:
    with file.unpacked_path() as path:
        return _in_utc(library("wavespectra").read_json(path))


def _in_utc(dataset: Any) -> Any:
    """Label the times as UTC, so that `timezone` does not shift them."""
    return dataset.assign_coords(time=("time", seconds(dataset["time"].values), {"units": _UTC_SECONDS}))


def _is_xwaves(file: RawFile) -> bool:
    if not file.head.startswith(b"MATLAB 5.0"):
        return False
    from scipy.io import whosmat

    # The general MATLAB reader tells what is wrong with a damaged file.
    try:
        with file.unpacked_path() as path, calling("SciPy"):
            return {name for name, *_ in whosmat(path)} >= _XWAVES
    except UnreadableFile:
        return False


def _is_json(file: RawFile) -> bool:
    """xarray writes the coordinates first, and the times alone may fill the head of the file."""
    if not re.match(rb'\s*\{\s*"coords"\s*:\s*\{\s*"\w+"\s*:\s*\{\s*"dims"', file.head):
        return False
    with file.unpacked_path() as path:
        content = path.read_bytes()
    return b'"efth"' in content and b'"freq"' in content


def _starts(pattern: bytes) -> Callable[[RawFile], bool]:
    return lambda file: bool(re.match(pattern, file.head[:4000]))


# Each row has the value of `format`, the test that recognises a file, its loader, and whether it is a model's.
_FORMATS: tuple[tuple[str, Callable[[RawFile], bool], Load, bool], ...] = (
    ("obscape", _starts(rb"(?:\xef\xbb\xbf)?(?:#.*\n)+# *Columns \[deg\] *=.*\n# *Rows \[Hz\]"), _obscape, False),
    ("octopus", _starts(rb".*\nnfreqs,.*\nndir,.*\nnrecs,"), _octopus, True),
    ("funwave", _starts(rb"[ \t]*\d[ \t\d]*(?:- *)?NumFreq.*\n.*PeakPeriod"), _funwave, True),
    ("xwaves", _is_xwaves, _xwaves, False),
    ("wavespectra-json", _is_json, _json, False),
)


def _read(name: str, load: Load, is_model: bool, file: RawFile, settings: Reading) -> Iterator[Block]:
    with calling(f"the reader of {name}"):
        arrays = dataset_arrays(load(file, settings).load())
    blocks = spectra_of_arrays(ANY, arrays, settings, file.receipt)
    return modelled(blocks, file.receipt) if is_model else blocks


READERS = tuple(
    Reader(name, recognises, partial(_read, name, load, is_model), keys=("timezone", "select", "units"))
    for name, recognises, load, is_model in _FORMATS
)
