"""Check a version's ledger, summaries and archive against one another."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swellbook.core.arrays import Rows
from swellbook.core.clock import year_start
from swellbook.core.errors import Damaged
from swellbook.core.rows import equal_rows, take
from swellbook.core.station import Station
from swellbook.core.variables import VARIABLES, Origin
from swellbook.ingest.workers import Workers
from swellbook.store import netcdf
from swellbook.store.archive import COLUMNS
from swellbook.store.layout import Version
from swellbook.store.ledger import open_ledger
from swellbook.store.recipe import load_recipe

_SUMMARIES_IN_TASK = 250


class Fault(StrEnum):
    MISSING = "is missing"
    DAMAGED = "is damaged"
    DIFFERS = "differs from the archive"
    STRAY = "is not in the archive"
    MISCOUNTED = "does not hold as many sea states as the ledger counts"


class Problem(NamedTuple):
    path: Path
    # A `Fault`, or what is wrong with the link `current`.
    fault: str
    year: int | None = None
    # Of a summary's sea state.
    time: float | None = None


def verify(station: Station, version: Version, workers: Workers, years: Iterable[int] | None = None) -> list[Problem]:
    problems = []
    try:
        if load_recipe(version) and not version.recipe.exists():
            problems.append(Problem(version.recipe, Fault.MISSING))
    except Damaged:
        problems.append(Problem(version.recipe, Fault.DAMAGED if version.recipe.exists() else Fault.MISSING))
    counts = None
    try:
        with open_ledger(version.ledger, write=False) as ledger:
            ledger.check()
            if version.years() and not ledger.years():
                problems.append(Problem(version.ledger, Fault.MISSING))
            else:
                counts = ledger.years()
    except Damaged:
        problems.append(Problem(version.ledger, Fault.DAMAGED))
    folders = {int(path.name) for path in version.path.glob("seastates/[0-9][0-9][0-9][0-9]")}
    for year in sorted({*version.years(), *folders, *(counts or ())} if years is None else years):
        problems += _verify_year(station, version, year, None if counts is None else counts.get(year, 0), workers)
    for year in version.history_years():
        try:
            netcdf.read_rows(version.history(year), (*COLUMNS, "content", "fate", "since"))
        except Damaged:
            problems.append(Problem(version.history(year), Fault.DAMAGED))
    return problems


def _verify_year(station: Station, version: Version, year: int, count: int | None, workers: Workers) -> list[Problem]:
    path, summaries = version.archive(year), set(version.path.glob(f"seastates/{year:04d}/*/*.nc"))
    if not path.exists():
        return [Problem(path, Fault.MISSING, year)] if count or summaries else []
    try:
        rows = netcdf.read_rows(path, COLUMNS)
    except Damaged:
        return [Problem(path, Fault.DAMAGED, year)]
    if not (np.diff([year_start(year) - 1e-3, *rows["time"], year_start(year + 1)]) > 0).all():
        return [Problem(path, Fault.DAMAGED, year)]
    problems = [] if count in (None, rows["time"].size) else [Problem(path, Fault.MISCOUNTED, year)]
    paths = [version.summary(time) for time in rows["time"]]
    problems += [Problem(stray, Fault.STRAY, year) for stray in sorted(summaries.difference(paths))]
    present = np.array([path in summaries for path in paths], bool)
    for index in np.flatnonzero(~present & _wants_summary(station, rows)):
        problems.append(Problem(paths[index], Fault.MISSING, year, rows["time"][index]))
    indices = np.flatnonzero(present)
    parts = (indices[start : start + _SUMMARIES_IN_TASK] for start in range(0, indices.size, _SUMMARIES_IN_TASK))
    tasks = [partial(_check_summaries, [paths[index] for index in part], take(rows, part), year) for part in parts]
    for found in workers.run(tasks, f"Verifying {station.name} {year}", large=len(tasks) > 2):
        problems += found
    return problems


def _wants_summary(station: Station, rows: Rows) -> np.ndarray:
    asked = np.array([{True: 1, False: 0, None: -1}[period.summaries] for period in station.periods])
    asked = asked[np.searchsorted([period.end for period in station.periods], rows["time"], "right")]
    return np.where(asked < 0, rows["origin"] == Origin.SAMPLES, asked > 0)


def _check_summaries(paths: Sequence[Path], rows: Rows, year: int) -> list[Problem]:
    problems = []
    for index, path in enumerate(paths):
        row = take(rows, [index])
        # One that was carried over keeps the frequency grid of its own recipe.
        scalars = [name for name in COLUMNS if name not in VARIABLES or VARIABLES[name].shape == "scalar"]
        names = [name for name in (scalars if row["carried_over"][0] else COLUMNS) if name != "source"]
        try:
            stored = netcdf.read_rows(path, names)
            alike = all(stored[name].shape == row[name].shape for name in names) and equal_rows(stored, row)[0]
            fault = None if alike else Fault.DIFFERS
        except Damaged:
            fault = Fault.DAMAGED
        if fault:
            problems.append(Problem(path, fault, year, row["time"][0]))
    return problems
