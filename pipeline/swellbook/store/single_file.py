"""The years of an archive copied into one file of the same layout."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import netCDF4

from swellbook.core import cf
from swellbook.core.arrays import Rows
from swellbook.core.clock import Interval
from swellbook.core.rows import join
from swellbook.store import netcdf
from swellbook.store.archive import COLUMNS, years_within
from swellbook.store.files import replacing
from swellbook.store.layout import Version

# The library's default is large enough for each variable to keep decades in memory.
_CACHE_BYTES = 2**18


def write_single_file(version: Version, within: Interval, path: Path) -> None:
    """Write the sea states of a period, which must hold at least one. Only one year is in memory at a time."""
    with ExitStack() as stack:
        parts = []
        # All the years are opened first, so that a run cannot replace a year between its counting and its copying.
        for year in years_within(version, within):
            holder = stack.enter_context(ExitStack())
            file = holder.enter_context(netcdf.open_stored(version.archive(year)))
            first, stop = netcdf.read_open(file, ["time"])["time"].searchsorted(within)
            if stop > first:
                parts.append((file, slice(first, stop), holder))
        with replacing(path) as staged, netcdf.writing(staged, "w", format="NETCDF4") as joined:
            _define(joined, [(file, index) for file, index, _ in parts])
            start = 0
            for file, index, holder in parts:
                with holder:
                    _fill(joined, netcdf.read_open(file, COLUMNS, index), start)
                start += index.stop - index.start


def _define(joined: netCDF4.Dataset, parts: Sequence[tuple[netcdf.StoredFile, slice]]) -> None:
    rows = join([netcdf.read_open(file, ["time", "end", "latitude", "longitude"], index) for file, index in parts])
    width, latest = max(file.shape("source")[1] for file, _ in parts), parts[-1][0]
    attributes = cf.shared_attributes(latest.attributes) | netcdf.span_attributes(rows)
    grid = netcdf.read_grid(latest)
    joined.setncatts(netcdf.stored_attributes(attributes))
    netcdf.define_dimensions(joined, rows["time"].size, grid.freq.size, width)
    netcdf.define_variables(joined)
    joined.set_auto_maskandscale(False)
    joined["freq"][:], joined["freq_bounds"][:] = grid.freq, grid.bounds
    for variable in joined.variables.values():
        variable.set_var_chunk_cache(_CACHE_BYTES)


def _fill(joined: netCDF4.Dataset, rows: Rows, start: int) -> None:
    columns = netcdf.stored_columns(rows, len(joined.dimensions["source_length"]))
    for name, values in netcdf.known_values(columns).items():
        joined[name][slice(start, start + len(values)), *map(slice, values.shape[1:])] = values
