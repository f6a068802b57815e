"""One NetCDF file per sea state, with its spectrum and each of its waves."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from swellbook.core.arrays import Floats, Rows
from swellbook.core.grid import Grid
from swellbook.core.netcdf_lock import netcdf_lock
from swellbook.core.rows import same_rows
from swellbook.core.variables import VARIABLES
from swellbook.store import classic, netcdf
from swellbook.store.archive import COLUMNS
from swellbook.store.files import FORMAT_VERSION, make_folder, staged_name, sync

_WAVE_VARIABLES = [variable for variable in VARIABLES.values() if variable.shape == "wave"]
# The room for `source` grows in such steps, so that one template serves many stations.
_WIDTH_STEP = 128


def stage_summaries(
    rows: Rows, waves: Sequence[Mapping[str, Floats]], staging: Path, grid: Grid, attributes: Mapping[str, Any]
) -> list[str]:
    """Write a summary into `staging` for each row and its waves, and sync it to the disk."""
    width = -(-netcdf.text_width(rows["source"]) // _WIDTH_STEP) * _WIDTH_STEP
    texts = list(map(netcdf.coverage_attributes, rows["time"].tolist(), rows["end"].tolist()))
    heading = _laid_out(grid.freq.size, width, {**attributes, **texts[0]}, variables=False)
    template = _template(grid.freq.size, width).with_attributes_of(heading)
    columns = netcdf.stored_columns({name: rows[name] for name in COLUMNS}, width)
    for name, values in {"freq": grid.freq, "freq_bounds": grid.bounds}.items():
        columns[name] = np.broadcast_to(values, (len(waves), *values.shape))
    return _stage(template.filled(columns, texts, waves), staging)


@lru_cache(maxsize=16)
def _template(bands: int, width: int) -> classic.Template:
    return _laid_out(bands, width, {}, variables=True)


def _laid_out(bands: int, width: int, attributes: Mapping[str, Any], *, variables: bool) -> classic.Template:
    with netcdf_lock():
        file = netCDF4.Dataset("summary", "w", format=classic.FORMAT, memory=1)
        file.createDimension("wave", None)
        file.setncatts(netcdf.stored_attributes(attributes))
        netcdf.define_dimensions(file, 1, bands, width)
        if variables:
            netcdf.define_variables(file)
            for variable in _WAVE_VARIABLES:
                netcdf.define_variable(file, variable)
        return classic.Template(bytes(file.close()))


def _stage(contents: Iterable[bytes], staging: Path) -> list[str]:
    paths = []
    for content in contents:
        paths.append(staged_name(staging))
        with open(paths[-1], "wb") as file:
            file.write(content)
    # Once all are written, the first sync does most of the work of the others.
    for path in paths:
        sync(path)
    return paths


def stage_amended(original: Path, staging: Path, values: Rows) -> str:
    """Write a copy of a summary into `staging`, with some scalars changed."""
    make_folder(staging)
    content = original.read_bytes()
    try:
        template = classic.Template(content)
        if netcdf.format_version_of(template) <= FORMAT_VERSION:
            return _stage(template.filled(values), staging)[0]
    except classic.CutShort:
        # The library would pad it with zeros, and so hide the damage from `verify`.
        return _stage([content], staging)[0]
    except (ValueError, KeyError):
        pass
    # The summary lacks one of the variables, or is not as we write them. The library adds it, or names the fault.
    netcdf.check_stored(original)
    path = staged_name(staging)
    Path(path).write_bytes(content)
    with netcdf.writing(path, "r+") as file:
        for name, value in values.items():
            if name not in file.variables:
                netcdf.define_variable(file, VARIABLES[name])
            file[name][:] = value
    sync(path)
    return path


def holds(summary: Path, row: Rows) -> bool:
    """Whether a summary has the values of one sea state, in the variables that `row` has."""
    stored = netcdf.read_rows(summary, row)
    return all(found.shape == row[name].shape and same_rows(found, row[name]).all() for name, found in stored.items())


def read_waves(path: Path) -> dict[str, Floats]:
    return netcdf.read_rows(path, (variable.name for variable in _WAVE_VARIABLES))


def waves_from_bytes(content: bytes) -> dict[str, Floats]:
    """The single waves from the last bytes of a summary, where the values of each wave lie together."""
    table = np.frombuffer(content, ">f4").reshape(-1, len(_WAVE_VARIABLES))
    return {variable.name: column for variable, column in zip(_WAVE_VARIABLES, table.T, strict=True)}
