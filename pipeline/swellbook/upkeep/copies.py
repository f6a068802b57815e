"""Every copy of a year's sea states that a station's store holds, whole or not, for a repair to choose from."""

import glob
from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import IntEnum
from pathlib import Path

import numpy as np

from swellbook.archive.candidates import FoundIn, Summary, as_candidates
from swellbook.core.arrays import Rows
from swellbook.core.errors import Damaged
from swellbook.core.grid import Grid
from swellbook.core.rows import join, take
from swellbook.store.checksums import FileChecksum, file_checksum, is_as_written, sea_state_checksums
from swellbook.store.files import damaged_folder
from swellbook.store.layout import Part, StationStore, Version
from swellbook.store.ledger import open_ledger
from swellbook.store.salvage import salvage
from swellbook.store.transaction import Transaction
from swellbook.store.years import YearFile, no_sea_states, read_year_file, summary_names


class Proof(IntEnum):
    """How far a copy can be trusted by itself. Any copy is right if it has a checksum that the ledger lists."""

    NONE = 0
    # It is in a file of format 1 or 2 that looks whole, and those have no checksums.
    LOOKS_WHOLE = 1
    CHECKSUM = 2


class Copies:
    """Each method gives candidates on one frequency grid, with the `checksum` of their values and their `proof`."""

    def __init__(self, home: StationStore, transaction: Transaction, grid: Grid) -> None:
        self._home, self._transaction, self._version, self._grid = home, transaction, transaction.version, grid
        # A damaged file takes a second to read, and is often asked for again under another name, so the last is kept.
        self._salvaged: dict[FileChecksum, YearFile | None] = {}

    def in_place(self, part: Part, year: int) -> Rows:
        """The copies in the version's own yearly file."""
        path = self._version.year_file(part, year)
        return self._in_year_file(path, self._transaction.checksum(path), part, year)

    def set_aside(self, year: int) -> Iterator[Rows]:
        """The copies in yearly files that a repair has replaced, or that the user has put there from a backup."""
        for path in sorted(
            damaged_folder(self._version.path).glob(f"{glob.escape(self._version.archive(year).name)}*")
        ):
            yield self._candidates(self._salvage(path), Part.HISTORY, year)

    def in_summaries(self, names: Iterable[str]) -> Rows:
        """The copies in those of these summaries that have their checksum."""
        parts = [self._candidates(None, Part.ARCHIVE, 0)]
        for name in names:
            if (checksum := self._transaction.checksum(name)) and is_as_written(name, checksum):
                with suppress(Damaged):
                    rows = as_candidates(read_year_file(Path(name)).rows_on(self._grid), FoundIn.OTHER_VERSION)
                    rows["summary"][0] = Summary(name, checksum)
                    parts.append(rows | {"proof": np.array([Proof.CHECKSUM])})
        return join(parts)

    def other_versions(self) -> list[Version]:
        """The station's other versions, the newest first."""
        return self._home.other_versions(self._version)

    def in_version(self, other: Version, part: Part, year: int) -> Rows:
        """The copies in a yearly file of another version, each with the summary that it has there."""
        checksums: dict[str, FileChecksum] = {}
        path = other.year_file(part, year)
        with suppress(Damaged), open_ledger(other.ledger, write=False) as ledger:
            for prefix in (path, other.summary_folder(part, year)):
                checksums |= ledger.published.starting_with(other.name_of(prefix))
        rows = self._in_year_file(path, checksums.get(other.name_of(path)), part, year)
        trusted = np.flatnonzero(rows["proof"] > Proof.NONE)
        for index, name in zip(trusted, summary_names(other, take(rows, trusted)), strict=True):
            rows["summary"][index] = Summary(name, checksums.get(other.name_of(name)))
        return rows

    def _in_year_file(self, path: Path, checksum: FileChecksum | None, part: Part, year: int) -> Rows:
        if is_as_written(path, checksum):
            with suppress(Damaged):
                return self._candidates(read_year_file(path), part, year)
        return self._candidates(self._salvage(path) if path.exists() else None, part, year)

    def _salvage(self, path: Path) -> YearFile | None:
        if (checksum := file_checksum(path)) not in self._salvaged:
            self._salvaged = {checksum: salvage(path)}
        return self._salvaged[checksum]

    def _candidates(self, file: YearFile | None, part: Part, year: int) -> Rows:
        file = file or YearFile(no_sea_states(self._grid), self._grid, has_checksums=True)
        # Damaged bytes may be any number at all, and NumPy would warn of some.
        with np.errstate(all="ignore"):
            if file.has_checksums:
                proof = np.where(file.whole_rows(), Proof.CHECKSUM, Proof.NONE)
            else:
                proof = np.full(file.rows["time"].size, Proof.LOOKS_WHOLE if file.is_whole(part, year) else Proof.NONE)
            # The frequencies may be what is damaged, and the checksums then show that the spectra need no moving.
            rows = file.rows_on(self._grid) if file.grid.is_regular() else file.rows
            if rows["efth"].shape[1] != self._grid.freq.size:
                return self._candidates(None, part, year)
            rows = rows | {"checksum": sea_state_checksums(rows), "proof": proof}
            return as_candidates(rows, FoundIn.OTHER_VERSION)
