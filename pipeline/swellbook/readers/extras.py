"""Libraries that only some files need. They are slow to import, and need not be installed."""

import importlib
import io
import logging
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from types import ModuleType

from swellbook.core.errors import UnreadableFile

# The extra of Swellbook that brings each.
EXTRAS = {"wavespectra": "spectra", "mhkit": "dolfyn", "pymatreader": "matlab"}
# Warnings and standard output belong to the whole process.
_one_at_a_time = threading.RLock()


class NeedsLibrary(UnreadableFile):
    """A file that can be read once an extra is installed."""


@contextmanager
def _silenced() -> Iterator[None]:
    # Logging to a root with no handler would give it one for good.
    root, handler = logging.getLogger(), logging.NullHandler()
    with _one_at_a_time, warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
        root.addHandler(handler)
        try:
            yield
        finally:
            root.removeHandler(handler)


def library(module: str) -> ModuleType:
    package = module.partition(".")[0]
    try:
        with _silenced():
            importlib.import_module(package)
            return importlib.import_module(module)
    except ImportError as fault:
        # A process that goes on running must find it once it is there.
        importlib.invalidate_caches()
        raise NeedsLibrary(
            f"reading it takes the library {package}, which could not be imported ({fault}); "
            f'install it with: pip install "swellbook[{EXTRAS[package]}]"'
        ) from None


@contextmanager
def calling(name: str) -> Iterator[None]:
    """Around a library's work on a file. Its faults cost that file alone, and it prints nothing. Do not yield in it."""
    try:
        with _silenced():
            yield
    except UnreadableFile:
        raise
    except MemoryError:
        raise UnreadableFile(f"{name} has not the memory to read it; split it into smaller files") from None
    except Exception as fault:
        # The system's faults have a number, and may pass.
        if isinstance(fault, OSError) and fault.errno:
            raise
        raise UnreadableFile(
            f"{name} cannot read it ({type(fault).__name__}: {' '.join(str(fault).split())[:200]}); "
            "it is cut short, damaged or in a layout that the library does not know, so copy or export it again"
        ) from None
