"""One NetCDF file per sea state, with its spectrum and each of its waves."""

import os
import shutil
import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.core.arrays import Floats, Rows
from swellbook.core.grid import Grid
from swellbook.core.rows import same_rows, take
from swellbook.core.variables import VARIABLES
from swellbook.store import netcdf
from swellbook.store.files import make_folder, sync


def stage_summaries(
    rows: Rows, waves: Sequence[Mapping[str, Floats]], staging: Path, grid: Grid, attributes: Mapping[str, Any]
) -> list[str]:
    """A synced file for each row and its waves.

    Declaring or even opening a file costs more than filling it. So one file is filled over and over, with what
    differs from the sea state before, and copied. It can gain waves but not lose them, which sets the order.
    """
    paths, scratch = [_staged_name(staging) for _ in waves], _staged_name(staging)
    counts = np.array([len(each.get("wave_height", ())) for each in waves], int)
    order = np.argsort(counts, kind="stable")
    columns = netcdf.stored_columns(take(rows, order), netcdf.source_width(rows))
    changes = {name: np.append(True, ~same_rows(column[1:], column[:-1])) for name, column in columns.items()}
    with netcdf.writing(scratch, "w", format="NETCDF3_64BIT_OFFSET") as file:
        file.createDimension("wave", None)
        netcdf.define(file, 1, grid, columns["source"].shape[1], {**attributes, **netcdf.coverage_attributes(0, 0)})
        for variable in VARIABLES.values():
            if variable.shape == "wave":
                netcdf.define_variable(file, variable)
        file.set_auto_maskandscale(False)
        variables = file.variables
        for place, index in enumerate(order):
            file.setncatts(netcdf.coverage_attributes(rows["time"][index], rows["end"][index]))
            for name, column in columns.items():
                if changes[name][place]:
                    variables[name][0] = column[place]
            for name, values in waves[index].items():
                variables[name][: values.size] = values
            file.sync()
            shutil.copyfile(scratch, paths[index])
    os.unlink(scratch)
    for path in paths:
        sync(path)
    return paths


def stage_amended(original: Path, staging: Path, values: Rows) -> str:
    """A copy of a summary with some scalars changed."""
    netcdf.check_stored(original)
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


def _staged_name(staging: Path) -> str:
    # Unique, because a cluster may run a task twice; not `.nc`, so that no glob takes it for a result.
    return os.path.join(staging, f"{uuid.uuid4().hex}.part")


def read_waves(path: Path) -> dict[str, Floats]:
    return netcdf.read_rows(path, (name for name, variable in VARIABLES.items() if variable.shape == "wave"))
