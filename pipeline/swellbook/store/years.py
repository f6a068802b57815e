"""Read and write one whole year of a version's archive or history.

Beside the variables, its rows have the `content` and `checksum` of each sea state, its `fate`, and the time `since`
which it has been in the history. The last two are 0 for a sea state in the archive.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import Interval, year_span
from swellbook.core.errors import Damaged
from swellbook.core.grid import Grid
from swellbook.core.rows import blank_rows, join, take
from swellbook.store import netcdf
from swellbook.store.archive import COLUMNS, on_grid
from swellbook.store.checksums import fingerprints, sea_state_checksums
from swellbook.store.files import make_folder, staged_name
from swellbook.store.history import Fate
from swellbook.store.layout import REPAIR, Part, Version
from swellbook.store.ledger import Ledger
from swellbook.store.remembered import is_small, remembered
from swellbook.store.transaction import Transaction
from swellbook.store.year_writer import HISTORY_VARIABLES, write_year_file


class YearFile(NamedTuple):
    """A yearly file, or a summary, as it is stored."""

    rows: Rows
    grid: Grid
    # Whether the checksums were in the file. If not, they were computed as it was read, and so prove nothing.
    has_checksums: bool

    def rows_on(self, grid: Grid) -> Rows:
        moved = on_grid(self.rows, self.grid.edges, grid)
        return self.rows if moved is self.rows else moved | {"checksum": sea_state_checksums(moved)}

    def whole_rows(self) -> Mask:
        """Whether each sea state still has the checksum that it was written with."""
        return sea_state_checksums(self.rows) == self.rows["checksum"]

    def is_whole(self, part: Part, year: int) -> bool:
        """Whether the file looks whole by itself, which is all that can be asked where the ledger has no checksum."""
        time, (start, end) = self.rows["time"], year_span(year)
        steps = np.diff(time)
        in_order = (steps > 0).all() if part == Part.ARCHIVE else (steps >= 0).all()
        return bool(in_order and ((time >= start) & (time <= end)).all() and self.whole_rows().all())


def no_sea_states(grid: Grid) -> Rows:
    rows = blank_rows(0, grid.freq.size) | {"content": np.zeros(0, "S1"), "checksum": np.zeros(0, np.int64)}
    return rows | {name: np.zeros(0, kind) for name, (kind, _) in HISTORY_VARIABLES.items()}


@remembered
def read_year_file(path: Path) -> YearFile:
    with netcdf.open_stored(path) as file:
        return _read(file, slice(None))


def _read(file: netcdf.StoredFile, index: slice) -> YearFile:
    in_history = [name for name in HISTORY_VARIABLES if name in file]
    rows = netcdf.read_open(file, (*COLUMNS, "content", *in_history), index)
    for name, (kind, _) in HISTORY_VARIABLES.items():
        rows.setdefault(name, np.zeros(rows["time"].size, kind))
    checksums = netcdf.read_checksums(file)
    rows["checksum"] = sea_state_checksums(rows) if checksums is None else checksums[index]
    return YearFile(rows, netcdf.read_grid(file), checksums is not None)


def read_part_of_year(path: Path, grid: Grid, within: Interval) -> tuple[Rows, bool]:
    """The sea states from the start of `within` up to its end, and whether the file has any others."""
    if is_small(path):
        # The whole of a small file costs no more than a part, and is remembered for the next reader.
        rows = read_year(path, grid)
        time = rows["time"]
        rows = take(rows, slice(*time.searchsorted(within)))
    else:
        with netcdf.open_stored(path) as file:
            time = netcdf.read_open(file, ["time"])["time"]
            rows = _read(file, slice(*time.searchsorted(within))).rows_on(grid)
    return rows, rows["time"].size < time.size


def read_year(path: Path | None, grid: Grid) -> Rows:
    """The sea states of a file, which may be absent, in the order of time and with their spectra on `grid`."""
    return read_year_file(path).rows_on(grid) if path and path.exists() else no_sea_states(grid)


def read_archive_and_history(transaction: Transaction, year: int, grid: Grid) -> tuple[Rows, list[str]]:
    """A year's sea states in both the archive and the history, and where the summary of each belongs."""
    version = transaction.version
    rows = join([read_year(transaction.whole_file(version.year_file(part, year)), grid) for part in Part])
    return rows, summary_names(version, rows | {"fingerprint": fingerprints(rows)})


def read_whole_year(version: Version, year: int) -> YearFile:
    """A year of the archive, for a reader that builds another store on it and so must not pass damage on.

    The checksums within the file judge it, since a reader takes no lock and the ledger may be a moment ahead.
    """
    file = read_year_file(version.archive(year))
    if not file.is_whole(Part.ARCHIVE, year):
        raise Damaged(f"{version.archive(year)} is not as it was written; {REPAIR}")
    return file


def write_year(
    transaction: Transaction, part: Part, year: int, rows: Rows, grid: Grid, attributes: Mapping[str, Any]
) -> None:
    """Replace a year, or remove it if it has no rows."""
    target = transaction.version.year_file(part, year)
    list_sea_states(transaction.ledger, part, rows, year_span(year))
    if rows["time"].size:
        transaction.sync_and_put(stage_year(transaction.version.work, part, rows, grid, attributes), target)
    else:
        transaction.remove(target)


def stage_year(work: Path, part: Part, rows: Rows, grid: Grid, attributes: Mapping[str, Any]) -> str:
    """Write a yearly file into the scratch folder. This needs no ledger, so a worker can do it."""
    if part == Part.HISTORY:
        attributes = {**attributes, "title": f"Sea states at {attributes['station']} that do not stand in its archive"}
    extras = HISTORY_VARIABLES if part == Part.HISTORY else {}
    make_folder(work)
    staged, names = staged_name(work), (*COLUMNS, "content", "checksum", *extras)
    write_year_file(Path(staged), {name: rows[name] for name in names}, grid, attributes)
    return staged


def list_sea_states(ledger: Ledger, part: Part, rows: Rows, within: Interval) -> None:
    """Make the ledger list these sea states, and no others, in a closed interval of the archive or the history."""
    scalars = {name: column for name, column in rows.items() if column.ndim == 1}
    listed = take(scalars, (rows["time"] >= within[0]) & (rows["time"] <= within[1]))
    ledger.stored.clear(within, part)
    ledger.stored.add(listed | {"fingerprint": fingerprints(listed)})


def summary_names(version: Version, rows: Rows) -> list[str]:
    """Where the summary of each sea state belongs. The rows need their `fate` and `fingerprint`."""
    columns = (rows[name].tolist() for name in ("time", "fate", "fingerprint"))
    return [
        version.summary_name(time) if fate == Fate.STANDS else str(version.history_summary(time, fingerprint))
        for time, fate, fingerprint in zip(*columns, strict=True)
    ]
