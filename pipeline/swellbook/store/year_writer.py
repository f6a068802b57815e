"""Write sea states as one NetCDF-4 file, in the layout of a year.

Declaring the variables takes three times as long as filling a small file. So netCDF4 lays out an empty file once for
each shape, with some room to spare along time, and each year is a copy that is cut to length and filled.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from swellbook.core import cf
from swellbook.core.arrays import Rows
from swellbook.core.grid import Grid
from swellbook.core.netcdf_lock import netcdf_lock
from swellbook.store import hdf5, netcdf
from swellbook.store.history import Fate

HISTORY_VARIABLES: dict[str, tuple[str, dict[str, Any]]] = {
    "fate": (
        "i1",
        {
            "long_name": "Why the sea state is not in the archive",
            "flag_values": np.array(list(Fate)[1:], np.int8),
            "flag_meanings": " ".join(fate.name.lower() for fate in list(Fate)[1:]),
        },
    ),
    "since": ("f8", {"long_name": "When it came to the history", **cf.TIME_ENCODING}),
}
_CONTENT = {
    "long_name": "Contents of the files that this sea state came from",
    "comment": "The first 16 digits of the SHA-256 of each, unpacked, joined by semicolons. Empty if not known.",
    "coverage_content_type": "auxiliaryInformation",
}
_CHECKSUM = {"long_name": "Checksum of the sea state's values", "coverage_content_type": "auxiliaryInformation"}
# The spare room in a file of so few sea states costs little, so such files share few shapes.
_SMALL = 64
# Each takes some 150 kB.
_MOST_TEMPLATES = 100


class _Shape(NamedTuple):
    """All that an empty file depends on."""

    room: int
    bands: int
    # The bands in a chunk of spectra, or 0 for all of them.
    chunk_bands: int
    source_width: int
    # This is 0 for a file without the provenance group.
    content_width: int
    is_history: bool


_templates: dict[_Shape, bytes] = {}


def write_year_file(path: Path, rows: Rows, grid: Grid, attributes: Mapping[str, Any]) -> None:
    """Write a file that is not yet published.

    It has the provenance group if the rows have `content` and `checksum`, and `fate` and `since` if they have those.
    """
    count = rows["time"].size
    shape = _Shape(
        room=_room_for(count),
        bands=grid.freq.size,
        chunk_bands=netcdf.known_bands(rows["efth"]) if count > _SMALL else 0,
        source_width=netcdf.text_width(rows["source"]),
        content_width=netcdf.text_width(rows["content"]) if "content" in rows else 0,
        is_history="fate" in rows,
    )
    columns = netcdf.stored_columns(rows, shape.source_width) | {"freq": grid.freq, "freq_bounds": grid.bounds}
    if shape.content_width:
        columns[netcdf.CONTENT] = netcdf.characters(columns.pop("content"), shape.content_width)
        columns[netcdf.CHECKSUM] = columns.pop("checksum")
    shapes, values = {name: column.shape for name, column in columns.items()}, netcdf.known_values(columns)
    described = netcdf.stored_attributes({**attributes, **netcdf.span_attributes(rows)})
    with netcdf_lock():
        content = hdf5.filled(_template(shape, path), shapes, values, described)
    try:
        path.write_bytes(content)
    except OSError as fault:
        # A fault in mid-write names no file.
        raise OSError(fault.errno, fault.strerror, str(path)) from None


def _room_for(count: int) -> int:
    """A small file gets the next power of two. A larger one gets at most 32 sea states or 3 % more than it needs."""
    bits = max((count - 1).bit_length(), 1)
    step = 2**bits if count <= _SMALL else 2 ** max(bits - 6, 5)
    return -(-count // step) * step


def _template(shape: _Shape, scratch: Path) -> bytes:
    """The bytes of an empty file. One that the library made in memory would forget the order of its variables."""
    if shape not in _templates:
        _lay_out(scratch, shape)
        if len(_templates) == _MOST_TEMPLATES:
            del _templates[next(iter(_templates))]
        _templates[shape] = scratch.read_bytes()
    return _templates[shape]


def _lay_out(path: Path, shape: _Shape) -> None:
    with netcdf.writing(path, "w", format="NETCDF4") as file:
        netcdf.define_dimensions(file, shape.room, shape.bands, shape.source_width)
        netcdf.define_variables(file, shape.chunk_bands)
        if shape.content_width:
            group = file.createGroup(netcdf.GROUP)
            group.createDimension("content_length", shape.content_width)
            netcdf.create(group, "content", "S1", ("time", "content_length"), _CONTENT, compression="zlib", complevel=1)
            netcdf.create(group, "checksum", "i8", ("time",), _CHECKSUM, fill_value=False)
        if shape.is_history:
            for name, (kind, described) in HISTORY_VARIABLES.items():
                netcdf.create(file, name, kind, ("time",), described)
