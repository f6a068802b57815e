"""Check each file of a version against its checksum, and the summaries against the archive. This writes nothing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import year_span
from swellbook.core.errors import Damaged
from swellbook.core.rows import equal_rows, take
from swellbook.core.station import Station
from swellbook.core.variables import VARIABLES, Origin
from swellbook.ingest.workers import Workers, task
from swellbook.store.archive import COLUMNS
from swellbook.store.checksums import FileChecksum, file_checksum, fingerprints, is_as_written
from swellbook.store.layout import Part, Version
from swellbook.store.ledger import Ledger, open_ledger
from swellbook.store.lineage import load_lineage
from swellbook.store.netcdf import check_stored
from swellbook.store.recipe import load_recipe
from swellbook.store.summary import holds
from swellbook.store.years import read_year_file, summary_names

_SUMMARIES_IN_TASK = 250


class Fault(StrEnum):
    MISSING = "is missing"
    DAMAGED = "is damaged"
    DIFFERS = "differs from the archive, and no checksum tells which is right"
    STRAY = "is not in the archive"
    UNLISTED = "has no checksum in the ledger"
    MISLISTED = "does not hold the sea states that the ledger lists"
    WITHOUT_WAVES = "has lost its single waves"


class Problem(NamedTuple):
    path: Path
    # This is a `Fault`, or else a sentence about the link `current` or about lost sea states.
    fault: str
    year: int | None = None
    # The start of the sea state, if the file is the summary of one.
    time: float | None = None


def verify(
    station: Station, version: Version, workers: Workers, years: Iterable[int] | None = None, *, compare: bool = True
) -> list[Problem]:
    """The problems of a version, or of some of its years. Without `compare`, only checksums judge the summaries."""
    try:
        with open_ledger(version.ledger, write=False) as ledger:
            ledger.check()
            is_lost = version.years() and not (ledger.has_checksums() or ledger.counted_years())
            problems = [Problem(version.ledger, Fault.MISSING)] if is_lost else []
            return problems + _Check(station, version, ledger, workers, compare).problems(years)
    except Damaged:
        with open_ledger(None) as empty:
            problems = _Check(station, version, empty, workers, compare).problems(years)
        return [Problem(version.ledger, Fault.DAMAGED), *problems]


@dataclass(frozen=True)
class _Check:
    station: Station
    version: Version
    ledger: Ledger
    workers: Workers
    compare: bool

    def problems(self, years: Iterable[int] | None) -> list[Problem]:
        found = list(self._texts())
        for year in sorted(self._known_years() if years is None else years):
            for part in Part:
                found += self._year(part, year)
        return found

    def _checksum(self, path: Path) -> FileChecksum | None:
        return self.ledger.published.get(self.version.name_of(path))

    def _known_years(self) -> set[int]:
        on_disk = (year for part in Part for year in (*self.version.years(part), *self.version.summary_years(part)))
        return {*on_disk, *self.ledger.stored.years(), *self.ledger.lost.years(), *self.ledger.counted_years()}

    def _texts(self) -> Iterator[Problem]:
        version = self.version
        for path, load, is_needed in (
            (version.recipe, load_recipe, version.years()),
            (version.lineage, load_lineage, ()),
        ):
            if not path.exists():
                if is_needed or self._checksum(path):
                    yield Problem(path, Fault.MISSING)
                continue
            try:
                load(version)
            except Damaged:
                yield Problem(path, Fault.DAMAGED)
            else:
                if not is_as_written(path, self._checksum(path)):
                    yield Problem(path, Fault.DAMAGED)

    def _year(self, part: Part, year: int) -> list[Problem]:
        path = self.version.year_file(part, year)
        checksum = self._checksum(path)
        summaries = set(self.version.summary_folder(part, year).rglob("*.nc"))
        listed = self.version.name_of(self.version.summary_folder(part, year)) + "/"
        checksums = {
            self.version.path / name: each for name, each in self.ledger.published.starting_with(listed).items()
        }
        count = self.ledger.counted_years().get(year) if part == Part.ARCHIVE else None
        problems, rows = [], None
        if not path.exists():
            if checksum or count or (summaries and part == Part.ARCHIVE):
                problems.append(Problem(path, Fault.MISSING, year))
        elif (rows := _whole_rows(path, checksum, part, year)) is None:
            problems.append(Problem(path, Fault.DAMAGED, year))
        elif not checksum and self.ledger.has_checksums():
            problems.append(Problem(path, Fault.UNLISTED, year))
        elif count not in (None, rows["time"].size) or (checksum and not self._is_as_listed(rows, part, year)):
            problems.append(Problem(path, Fault.MISLISTED, year))
        expected = {} if rows is None else {Path(name): i for i, name in enumerate(summary_names(self.version, rows))}
        # The summaries of a year that cannot be read, and those that the history no longer needs, have no row.
        for summary in sorted(summaries - expected.keys()):
            if not is_as_written(summary, checksums.get(summary)):
                problems.append(Problem(summary, Fault.DAMAGED, year))
            elif rows is not None and part == Part.ARCHIVE:
                problems.append(Problem(summary, Fault.STRAY, year))
        if rows is not None:
            problems += self._summaries(rows, expected, summaries, checksums, part, year)
        return problems

    def _is_as_listed(self, rows: Rows, part: Part, year: int) -> bool:
        listed = self.ledger.stored.rows(year_span(year), part)
        one, other = (take(each, np.lexsort((each["fate"], each["checksum"]))) for each in (listed, _scalars(rows)))
        return one["time"].size == other["time"].size and bool(equal_rows(one, other).all())

    def _summaries(
        self,
        rows: Rows,
        expected: Mapping[Path, int],
        present: set[Path],
        checksums: Mapping[Path, FileChecksum],
        part: Part,
        year: int,
    ) -> list[Problem]:
        # Only the current archive must follow the key `summaries` as it is now. Elsewhere we ask the ledger.
        is_live, wanted = self.compare and part == Part.ARCHIVE, _wants_summary(self.station, rows)
        problems = [
            Problem(path, Fault.MISSING, year, rows["time"][index])
            for path, index in expected.items()
            if path not in present and wanted[index] and (is_live or path in checksums)
        ]
        paths = [path for path in expected if path in present]
        tasks = [
            partial(
                _check_summaries,
                {path: checksums.get(path) for path in some},
                take(rows, [expected[path] for path in some]),
                year,
                compare=is_live,
                must_be_listed=self.ledger.has_checksums(),
            )
            for some in (
                paths[start : start + _SUMMARIES_IN_TASK] for start in range(0, len(paths), _SUMMARIES_IN_TASK)
            )
        ]
        if len(tasks) > 2:
            self.workers.start()
        graphs = [task("check-summaries", each) for each in tasks]
        for found in self.workers.compute(graphs, f"Verifying {self.station.name} {year}"):
            problems += found
        return problems


def _whole_rows(path: Path, checksum: FileChecksum | None, part: Part, year: int) -> Rows | None:
    """The sea states of a yearly file, or None if it is damaged. One that fails its checksum is not even opened."""
    try:
        if checksum is None and path.is_file():
            check_stored(path)
        if is_as_written(path, checksum) and (file := read_year_file(path)).is_whole(part, year):
            return file.rows | {"fingerprint": fingerprints(file.rows)}
    except Damaged:
        pass
    return None


def _scalars(rows: Rows) -> Rows:
    return {name: column for name, column in rows.items() if column.ndim == 1}


def _wants_summary(station: Station, rows: Rows) -> Mask:
    """Where the key `summaries` is not set, only the sea states that were made from samples have one."""
    period = np.searchsorted([each.end for each in station.periods], rows["time"], "right")
    is_set = np.array([each.summaries is not None for each in station.periods])[period]
    asked = np.array([bool(each.summaries) for each in station.periods])[period]
    return np.where(is_set, asked, rows["origin"] == Origin.SAMPLES)


def _check_summaries(
    checksums: Mapping[Path, FileChecksum | None], rows: Rows, year: int, *, compare: bool, must_be_listed: bool
) -> Sequence[Problem]:
    problems = []
    for index, (path, listed) in enumerate(checksums.items()):
        row = take(rows, [index])
        try:
            found, fault = file_checksum(path), None
            if listed and found.whole != listed.whole:
                fault = Fault.DAMAGED
            elif compare and not _agrees(path, row):
                fault = Fault.DIFFERS
            elif must_be_listed and not listed:
                fault = Fault.UNLISTED
            elif row["origin"][0] == Origin.SAMPLES and row["n_waves"][0] > 0 and not found.waves:
                fault = Fault.WITHOUT_WAVES
        except Damaged:
            fault = Fault.DAMAGED
        except FileNotFoundError:
            fault = Fault.MISSING
        if fault:
            problems.append(Problem(path, fault, year, row["time"][0]))
    return problems


def _agrees(summary: Path, row: Rows) -> bool:
    # The summary of a sea state that was carried over keeps the frequency grid of its own recipe.
    scalars = [name for name in COLUMNS if name not in VARIABLES or VARIABLES[name].shape == "scalar"]
    names = [name for name in (scalars if row["carried_over"][0] else COLUMNS) if name != "source"]
    return holds(summary, {name: row[name] for name in names})
