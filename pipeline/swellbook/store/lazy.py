"""All the years of an archive as one dataset that reads values only when they are asked for."""

import uuid
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from swellbook.core import cf
from swellbook.core.dataset import sea_state_dataset
from swellbook.core.errors import StoreError
from swellbook.core.netcdf_lock import close_later, netcdf_lock
from swellbook.core.rows import blank_rows
from swellbook.store import netcdf
from swellbook.store.layout import Version


def open_version(version: Version) -> xr.Dataset:
    if not version.years():
        raise StoreError(f"station `{version.station}` has no sea states yet; see `swellbook status`")
    dataset = xr.open_dataset(version.path, engine=_Backend, station=version.station, cache=False)
    for variable in dataset.data_vars.variables.values():
        variable.data = _Cached(variable._data)
    return dataset


class _Cached(indexing.MemoryCachedArray):
    """dask names an array by a hash of its pickle, which would read every value, unless it is given a name."""

    __slots__ = ()

    def __dask_tokenize__(self) -> str:
        return uuid.uuid4().hex


class _Files(list[netcdf.StoredFile]):
    """The open files of a version's years. If nobody closes them, they are still closed under the lock."""

    def __init__(self, version: Version) -> None:
        for year in version.years():
            self.append(file := netcdf.StoredFile(version.archive(year)))
            weakref.finalize(self, close_later, file)


class _Column(BackendArray):
    def __init__(
        self, files: Sequence[netcdf.StoredFile], starts: NDArray[np.int64], name: str, like: NDArray[Any]
    ) -> None:
        self._files, self._starts, self._name = files, starts, name
        self.shape, self.dtype = (int(starts[-1]), *like.shape[1:]), like.dtype

    def __getitem__(self, key: Any) -> NDArray[Any]:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER, self._read)

    def __deepcopy__(self, memo: Any) -> "_Column":
        return self

    def __reduce__(self) -> Any:
        # Open files cannot travel to another process, so their values do.
        return indexing.NumpyIndexingAdapter, (self._read((slice(None),)),)

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        wanted = np.arange(self.shape[0])[key[0]]
        flat = np.atleast_1d(wanted)
        values = np.empty((flat.size, *self.shape[1:]), self.dtype)
        years = self._starts.searchsorted(flat, "right") - 1
        for year in np.unique(years):
            here = years == year
            local = flat[here] - self._starts[year]
            with netcdf_lock():
                stretch = netcdf.read_column(self._files[year], self._name, slice(local.min(), local.max() + 1))
            values[here] = stretch[local - local.min()]
        values = values[(slice(None), *key[1:])]
        return values if np.ndim(wanted) else values[0, ...]


class _Closer:
    def __init__(self, files: Sequence[netcdf.StoredFile]) -> None:
        self._files = files

    def __call__(self) -> None:
        with netcdf_lock():
            for file in self._files:
                file.close()

    def __reduce__(self) -> Any:
        # A pickled dataset holds values, and so has nothing to close.
        return _Closer, ((),)


class _Backend(BackendEntrypoint):
    """Keeps the files open, so the dataset stays whole while a run renames newer ones over them."""

    def open_dataset(self, filename_or_obj: Any, *, drop_variables: Any = None, station: str = "") -> xr.Dataset:
        version = Version(Path(filename_or_obj), station)
        with netcdf_lock():
            files = _Files(version)
            starts, grid = np.cumsum([0, *(file.shape("time")[0] for file in files)]), netcdf.read_grid(files[-1])
            # Years differ in the width of their text.
            width = max(file.shape("source")[1] for file in files)
            columns: dict[str, Any] = {
                name: np.concatenate([netcdf.read_column(file, name) for file in files])
                if name in ("time", "end")
                else indexing.LazilyIndexedArray(_Column(files, starts, name, like))
                for name, like in (blank_rows(0, grid.freq.size) | {"source": np.zeros(0, f"S{width}")}).items()
            }
            start = files[0].attributes["time_coverage_start"]
            attributes = cf.shared_attributes(files[-1].attributes) | {"time_coverage_start": start}
            dataset = sea_state_dataset(columns, grid, attributes)
        dataset.set_close(_Closer(files))
        return dataset
