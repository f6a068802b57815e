"""Put values into a NetCDF-4 file that the library has laid out, and take them out, through h5py.

A NetCDF-4 file is an HDF5 file with a dataset for each variable. The NetCDF library takes some 25 ms to open a year and
40 ms to declare its variables, however few values are wanted. h5py touches only the variables that it is asked for.
Its low-level calls are used here, since they take half as long as the others and convert nothing.

The caller holds `netcdf_lock`, because both libraries may share one copy of HDF5.
"""

import io
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from h5py import h5a, h5d, h5s, h5t
from numpy.typing import NDArray

Shape = tuple[int, ...]

# The NetCDF library keeps these for itself, and does not show them.
_HIDDEN_ATTRIBUTES = {"_NCProperties", "_nc3_strict"}


class Reader:
    """An open file. A variable in a group is named by its path, such as `provenance/content`."""

    def __init__(self, path: Path) -> None:
        self._file = h5py.File(path, "r")

    def __contains__(self, name: str) -> bool:
        # Unlike h5py's own `in`, this raises if the list of names is damaged.
        return bool(self._file.id.links.exists(name.encode()))

    def attribute_names(self) -> list[str]:
        return [name for name in self._file.attrs if name not in _HIDDEN_ATTRIBUTES]

    def attribute(self, name: str) -> bytes | NDArray[Any]:
        value = self._file.attrs[name]
        if isinstance(value, h5py.Empty):
            return b""
        return bytes(value) if isinstance(value, bytes) else np.atleast_1d(value)

    def shape(self, name: str) -> Shape:
        return h5d.open(self._file.id, name.encode()).shape

    def read(self, name: str, index: slice) -> NDArray[Any]:
        variable = h5d.open(self._file.id, name.encode())
        kind, space = variable.get_type(), variable.get_space()
        count, *others = space.shape
        first, stop, _ = index.indices(count)
        values = np.empty((max(stop - first, 0), *others), _dtype_of(kind.encode()))
        if len(values) == count:
            variable.read(h5s.ALL, h5s.ALL, values, kind)
        elif values.size:
            space.select_hyperslab((first, *[0] * len(others)), values.shape)
            variable.read(h5s.create_simple(values.shape), space, values, kind)
        return values

    def close(self) -> None:
        self._file.close()


@cache
def _dtype_of(encoded_type: bytes) -> np.dtype[Any]:
    """h5py takes half as long to work this out as to read a short variable."""
    if (dtype := h5t.decode(encoded_type).dtype).kind not in "fiuS":
        raise ValueError("a variable holds neither numbers nor characters")
    return dtype


def filled(
    template: bytes, shapes: Mapping[str, Shape], values: Mapping[str, NDArray[Any]], attributes: Mapping[str, Any]
) -> memoryview:
    """A copy of an empty file, with its variables cut to these `shapes` and with these global attributes.

    The `values` go to the start of each axis. The file is made in memory, since HDF5 does not recover from a full disk.
    """
    content = io.BytesIO(template)
    # With no cache, a chunk goes straight to the file and is not copied first.
    with h5py.File(content, "r+", rdcc_nbytes=0) as file:
        for name, value in attributes.items():
            _add_attribute(file, name, value)
        for name, shape in shapes.items():
            variable = h5d.open(file.id, name.encode())
            variable.set_extent(shape)
            if name in values:
                _write(variable, shape, np.ascontiguousarray(values[name]))
    return content.getbuffer()


def _write(variable: h5d.DatasetID, shape: Shape, values: NDArray[Any]) -> None:
    if values.shape == shape:
        variable.write(h5s.ALL, h5s.ALL, values, _type_of(values.dtype))
    else:
        space = variable.get_space()
        space.select_hyperslab((0,) * values.ndim, values.shape)
        variable.write(h5s.create_simple(values.shape), space, values, _type_of(values.dtype))


@cache
def _type_of(dtype: np.dtype[Any]) -> h5t.TypeID:
    """Text gets NetCDF's own type. In converting from h5py's, HDF5 would put a null over the last character."""
    if dtype.kind != "S":
        return h5t.py_create(dtype)
    text = h5t.C_S1.copy()
    text.set_size(dtype.itemsize)
    return text


def _add_attribute(file: h5py.File, name: str, value: Any) -> None:
    """Store text as one string of fixed length and numbers as a list, as the NetCDF library does."""
    array = np.array(value) if isinstance(value, bytes) else np.atleast_1d(value)
    kind, space = _type_of(array.dtype), h5s.create_simple(array.shape) if array.ndim else h5s.create(h5s.SCALAR)
    h5a.create(file.id, name.encode(), kind, space).write(array, kind)
