"""The climate folder of a version: one NetCDF file, and tables that repeat it."""

import csv
import errno
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from swellbook.core import cf
from swellbook.core.netcdf_lock import through_xarray
from swellbook.store.files import FORMAT_VERSION, replacing
from swellbook.store.layout import Version

Table = Iterable[Sequence[Any]]


def climate_file(version: Version) -> Path:
    return version.path / "climate" / "climate.nc"


def _correction_file(station_folder: Path) -> Path:
    return station_folder / "correction.nc"


def read_correction(version: Version) -> xr.Dataset:
    """The correction of the model that the station was made from, or an empty dataset if there is none."""
    path = _correction_file(version.path.parents[1])
    if not path.exists():
        return xr.Dataset()
    with through_xarray():
        return xr.load_dataset(path, engine="netcdf4", decode_timedelta=False)


def write_correction(station_folder: Path, correction: xr.Dataset) -> None:
    """Store the correction beside the station's versions. An empty one removes the file."""
    if correction.variables:
        _write_netcdf(_correction_file(station_folder), correction)
    else:
        _correction_file(station_folder).unlink(missing_ok=True)


def write_climate(version: Version, dataset: xr.Dataset, tables: Mapping[str, Table | None]) -> Path:
    """A table that is None is removed, so that none is left from an earlier assessment."""
    path = climate_file(version)
    _write_netcdf(path, dataset)
    for name, rows in tables.items():
        target = path.with_name(f"{name}.csv")
        if rows is None:
            target.unlink(missing_ok=True)
            continue
        with replacing(target) as staged, staged.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream, lineterminator="\n").writerows(rows)
    return path


def _write_netcdf(path: Path, dataset: xr.Dataset) -> None:
    stored = dataset.assign_attrs(format_version=np.int32(FORMAT_VERSION))
    holders: list[xr.Dataset | xr.Variable] = [stored, *stored.variables.values()]
    for holder in holders:
        holder.attrs = cf.storable(holder.attrs)
    encoding = {name: {"_FillValue": None} for name in stored.coords if stored[name].dtype.kind == "f"}
    with replacing(path) as staged, through_xarray():
        try:
            stored.to_netcdf(staged, engine="netcdf4", encoding=encoding)
        except RuntimeError as fault:
            raise OSError(errno.EIO, f"could not be written ({fault}); is the disk full?", str(path)) from None
