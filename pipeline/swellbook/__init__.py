"""Sea states and a wave-climate archive from raw wave-buoy and pressure-sensor files."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from swellbook.core.errors import SwellbookError
from swellbook.core.kernel_cache import ensure_kernel_cache as _ensure_kernel_cache

if TYPE_CHECKING:
    from swellbook.api import analyze, directional_spectrum, open_archive, read, run

__all__ = ["SwellbookError", "analyze", "directional_spectrum", "open_archive", "read", "run"]

_ensure_kernel_cache()


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line answers --help without xarray and dask.
    if name in __all__:
        return getattr(import_module("swellbook.api"), name)
    raise AttributeError(f"module 'swellbook' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
