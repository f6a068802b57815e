"""One NetCDF file per sea state, with its spectrum and each of its waves."""

import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from swellbook.arrays import Floats, Rows
from swellbook.grid import Grid
from swellbook.store import netcdf
from swellbook.store.files import make_folder, sync
from swellbook.variables import VARIABLES


class SummaryWriter:
    """Stages summaries by filling copies of an empty one, several times faster than declaring each anew."""

    def __init__(self, staging: Path, grid: Grid, attributes: Mapping[str, Any]) -> None:
        self._staging, self._grid, self._attributes = staging, grid, attributes
        self._templates: dict[int, bytes] = {}

    def stage(self, row: Rows, waves: Mapping[str, Floats]) -> Path:
        path = _staged_name(self._staging)
        path.write_bytes(self._template(64 * (len(row["source"][0]) // 64 + 1)))
        with netcdf.writing(path, "r+") as file:
            netcdf.fill(file, row)
            for name, values in waves.items():
                file[name][: values.size] = values
        sync(path)
        return path

    def _template(self, source_width: int) -> bytes:
        if source_width not in self._templates:
            path = _staged_name(self._staging)
            attributes = {**self._attributes, **netcdf.coverage_attributes(0, 0)}
            with netcdf.writing(path, "w", format="NETCDF3_64BIT_OFFSET") as file:
                file.createDimension("wave", None)
                netcdf.define(file, 1, self._grid, source_width, attributes)
                for variable in VARIABLES.values():
                    if variable.shape == "wave":
                        netcdf.define_variable(file, variable)
            self._templates[source_width] = path.read_bytes()
            path.unlink()
        return self._templates[source_width]


def stage_amended(original: Path, staging: Path, values: Rows) -> Path:
    """A copy of a summary with some scalars changed."""
    netcdf.open_stored(original).close()
    make_folder(staging)
    path = _staged_name(staging)
    shutil.copyfile(original, path)
    with netcdf.writing(path, "r+") as file:
        for name, value in values.items():
            if name not in file.variables:
                netcdf.define_variable(file, VARIABLES[name])
            file[name][:] = value
    sync(path)
    return path


def _staged_name(staging: Path) -> Path:
    # Unique, because a cluster may run a task twice; not `.nc`, so that no glob takes it for a result.
    return staging / f"{uuid.uuid4().hex}.part"


def read_waves(path: Path) -> dict[str, Floats]:
    return netcdf.read_rows(path, (name for name, variable in VARIABLES.items() if variable.shape == "wave"))
