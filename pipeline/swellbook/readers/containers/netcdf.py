"""The variables of a NetCDF file, from every group."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from swellbook.core.errors import UnreadableFile
from swellbook.core.netcdf_lock import Locked, netcdf_lock
from swellbook.readers.arrays import Arrays, Variable
from swellbook.readers.containers.netcdf_length import is_cut_short
from swellbook.readers.rawfile import RawFile

_DEFAULT_FILLS: dict[str, Any] = netCDF4.default_fillvals
_DAMAGED = "it is not a whole, sound NetCDF file; copy it again, or check `format`"


def is_netcdf(file: RawFile) -> bool:
    return file.head.startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05"))


@contextmanager
def open_netcdf(file: RawFile) -> Iterator[Arrays]:
    with file.unpacked_path() as path:
        if is_cut_short(path):
            raise UnreadableFile(_DAMAGED)
        try:
            with _opened(path) as dataset:
                with netcdf_lock():
                    dataset.set_auto_maskandscale(False)
                    dataset.set_auto_chartostring(False)
                    arrays = Arrays.of(list(_variables(dataset)), _attributes(dataset))
                yield arrays
        # The library reports an attribute that it cannot read as an AttributeError.
        except (OSError, RuntimeError, UnicodeError, AttributeError) as fault:
            raise UnreadableFile(f"{_DAMAGED} ({getattr(fault, 'strerror', None) or fault})") from None


@contextmanager
def _opened(path: Path) -> Iterator[netCDF4.Dataset]:
    """The lock is not held throughout, since a reader yields while its file is open and may never be resumed."""
    with netcdf_lock():
        dataset = netCDF4.Dataset(path.absolute())
    try:
        yield dataset
    finally:
        with netcdf_lock():
            dataset.close()


class _Characters:
    """A variable of characters, seen as the texts that they spell along its last dimension."""

    dtype = str

    def __init__(self, stored: Locked) -> None:
        self._stored = stored

    def __getitem__(self, index: Any) -> np.ndarray:
        return np.char.decode(netCDF4.chartostring(self._stored[index], encoding="bytes"), "utf-8", "replace")


def _variables(group: Any) -> Iterator[Variable]:
    for stored in group.variables.values():
        is_characters = stored.dtype == "S1" and stored.ndim > 0
        is_numeric = isinstance(stored.datatype, np.dtype) and stored.datatype.kind in "iuf"
        along = stored.get_dims()[: stored.ndim - is_characters]
        dimensions = {_prefix(each.group()) + each.name: each.size for each in along}
        if (is_numeric or is_characters or stored.dtype is str) and len(dimensions) == len(along):
            values = _Characters(Locked(stored)) if is_characters else Locked(stored)
            fill = _DEFAULT_FILLS[stored.dtype.str[1:]] if is_numeric and stored.dtype.itemsize > 1 else None
            prefix = _prefix(group)
            yield Variable(prefix + stored.name, values, _attributes(stored), dimensions, (*dimensions,), prefix, fill)
    for child in group.groups.values():
        yield from _variables(child)


def _prefix(group: Any) -> str:
    return f"{group.path}/".lstrip("/")


def _attributes(owner: Any) -> dict[str, Any]:
    return {name: owner.getncattr(name) for name in owner.ncattrs()}
