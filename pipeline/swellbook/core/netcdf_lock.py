"""The one lock around the NetCDF and HDF5 libraries, which crash when two threads are in them."""

import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

_lock = threading.RLock()
_thread = threading.local()
_abandoned: deque[Any] = deque()


@contextmanager
def netcdf_lock() -> Iterator[None]:
    """It may be nested. It includes xarray's lock, which may not, so let xarray read or write no file inside it."""
    if getattr(_thread, "holds", False):
        yield
        return
    with _lock, _lock_of_xarray():
        _thread.holds = True
        try:
            while _abandoned:
                _abandoned.pop().close()
            yield
        finally:
            _thread.holds = False


class Locked:
    """A variable of an open file, whose values and properties are read under the lock."""

    def __init__(self, variable: Any) -> None:
        self._variable = variable

    def __getitem__(self, index: Any) -> Any:
        with netcdf_lock():
            return self._variable[index]

    def __getattr__(self, name: str) -> Any:
        with netcdf_lock():
            return getattr(self._variable, name)


@contextmanager
def through_xarray() -> Iterator[None]:
    """For opening or writing a file with xarray, which takes its own lock for the values but not for the rest."""
    with _lock:
        yield


def close_later(file: Any) -> None:
    """For the garbage collector, which may run in a thread that holds xarray's lock, and so must not wait for it."""
    _abandoned.append(file)


def _lock_of_xarray() -> Any:
    # A run has no use for xarray, which is slow to import.
    return getattr(sys.modules.get("xarray.backends.netCDF4_"), "NETCDF4_PYTHON_LOCK", None) or nullcontext()
