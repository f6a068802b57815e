"""Read whatever can still be read of a damaged yearly file.

The HDF5 library may crash or loop for ever on such a file, so it is read in a process of its own.
"""

import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

from swellbook.core.errors import Damaged, StoreError
from swellbook.store import netcdf
from swellbook.store.remembered import remembered
from swellbook.store.years import YearFile, no_sea_states, read_year_file

_MOST_SECONDS = 60


@remembered
def salvage(path: Path) -> YearFile | None:
    """The file with zeros in each column that cannot be read, or None if it cannot be opened at all.

    None of its values is to be trusted unless a checksum proves it. A file of a newer format raises StoreError.
    """
    command = [sys.executable, "-P", "-m", __name__, str(path)]
    try:
        done = subprocess.run(command, capture_output=True, timeout=_MOST_SECONDS, check=True)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
        return None
    if isinstance(found := pickle.loads(done.stdout), StoreError):
        raise found
    return found


def _read(path: Path) -> YearFile:
    with suppress(Damaged):
        return read_year_file(path)
    with netcdf.open_stored(path) as file:
        grid, count = netcdf.read_grid(file), file.shape("time")[0]
        rows = {name: np.zeros((count, *empty.shape[1:]), empty.dtype) for name, empty in no_sea_states(grid).items()}
        for name in rows.keys() - {"checksum"}:
            with suppress(Damaged):
                rows |= netcdf.read_open(file, [name])
        # Without its own checksums no row proves itself, but each may still have a checksum that the ledger lists.
        with suppress(Damaged):
            if (checksums := netcdf.read_checksums(file)) is not None:
                rows["checksum"] = checksums
    return YearFile(rows, grid, has_checksums=True)


if __name__ == "__main__":
    result: YearFile | StoreError | None = None
    try:
        result = _read(Path(sys.argv[1]))
    except Damaged:
        pass
    except StoreError as newer_format:
        result = newer_format
    sys.stdout.buffer.write(pickle.dumps(result))
