"""The yearly files of spectra that `swellbook transform` writes."""

from collections.abc import Iterator

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import UnreadableFile
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Reading
from swellbook.core.variables.provenance import TRANSFORMATION
from swellbook.readers.arrays import Variable
from swellbook.readers.containers.netcdf import open_netcdf
from swellbook.readers.interpret.arrays.series import SLICE_SAMPLES
from swellbook.readers.rawfile import RawFile
from swellbook.readers.reader import Reader

TITLE = "Spectra carried to another depth by swellbook transform"
CHANNELS = ("efth", "a1", "b1", "a2", "b2", "depth", "qc", "origin", *(variable.name for variable in TRANSFORMATION))
_ALL = slice(None)


def _values(variable: Variable, part: slice = _ALL) -> Floats:
    return variable.read(list(variable.dimensions), part).astype(float)


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    with open_netcdf(file) as source:
        stored = {variable.path: variable for variable in source.variables}
        if source.attributes.get("title") != TITLE or not stored.keys() >= {*CHANNELS, "freq_bounds", "time_bounds"}:
            raise UnreadableFile("it is not as `swellbook transform` writes it; transform again, or check `format`")
        bands, (start, end) = _values(stored["freq_bounds"]), _values(stored["time_bounds"]).T
        freq, edges = tuple(bands.mean(axis=1).round(12).tolist()), (*bands[:, 0].tolist(), float(bands[-1, 1]))
        size = max(SLICE_SAMPLES // len(freq), 1)
        for part in (slice(first, first + size) for first in range(0, start.size, size)):
            channels = {name: _values(stored[name], part) for name in CHANNELS}
            durations = (end[part] - start[part]).round(3)
            for duration in np.unique(durations).tolist():
                alike = durations == duration
                instrument = Instrument(gives="spectra", freq=freq, edges=edges, duration=duration, true_north=True)
                yield Block(start[part][alike], {name: values[alike] for name, values in channels.items()}, instrument)


READER = Reader(
    "transformed", lambda file: file.head.startswith(b"CDF") and TITLE.encode() in file.head, _read, keys=()
)
