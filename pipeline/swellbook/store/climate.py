"""The climate folder of a version: one NetCDF file, and tables that repeat it."""

import csv
import errno
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from swellbook.store.files import FORMAT_VERSION, replacing
from swellbook.store.layout import Version

Table = Iterable[Sequence[Any]]


def climate_file(version: Version) -> Path:
    return version.path / "climate" / "climate.nc"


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
    stored = dataset.copy()
    stored.attrs["format_version"] = np.int32(FORMAT_VERSION)
    holders: list[xr.Dataset | xr.Variable] = [stored, *stored.variables.values()]
    for holder in holders:
        holder.attrs = {key: _storable(value) for key, value in holder.attrs.items()}
    encoding = {name: {"_FillValue": None} for name in stored.coords if stored[name].dtype.kind == "f"}
    with replacing(path) as staged:
        try:
            stored.to_netcdf(staged, engine="netcdf4", encoding=encoding)
        except RuntimeError as fault:
            raise OSError(errno.EIO, f"could not be written ({fault}); is the disk full?", str(path)) from None


def _storable(value: Any) -> Any:
    return value.encode("ascii", "backslashreplace").decode() if isinstance(value, str) else value
