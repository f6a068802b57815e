"""Rebuild what `verify` finds wrong: from the raw files where they are there, and else from what the store repeats."""

import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from swellbook.archive.merge import Choice
from swellbook.archive.publish import Publisher
from swellbook.archive.staged import Processed
from swellbook.core.clock import Interval, year_start
from swellbook.core.errors import Damaged
from swellbook.core.intervals import merged
from swellbook.core.rows import join, take
from swellbook.core.station import Station
from swellbook.ingest.run import Run, publishing, update
from swellbook.store.archive import read_on_grid
from swellbook.store.files import make_folder, move_into_place
from swellbook.store.layout import StationStore, Version
from swellbook.store.recipe import own_station
from swellbook.store.summary import read_waves, stage_summaries
from swellbook.upkeep.verify import Fault, Problem, verify

_PATIENCE = 3600


def examine(station: Station, run: Run, *, repair: bool) -> tuple[list[Problem], list[Problem]]:
    """The problems found, and those that are left. Runs are held up only if there are any."""
    home = StationStore(run.store, station.name)
    version = home.require_current()
    run.tally.results = home.link
    if not (found := verify(station, version, run.workers)):
        return [], []
    # A run in progress looks like a fault, so look again with none going on.
    with home.writing(_PATIENCE):
        years = {problem.year for problem in found if problem.year} if home.current() == version else None
        version = home.require_current()
        found = verify(station, version, run.workers, years)
        if not (found and repair):
            return found, found
        _repair(station, version, found, run)
        return found, verify(station, version, run.workers, years)


def _repair(configured: Station, version: Version, problems: Sequence[Problem], run: Run) -> None:
    for problem in problems:
        if problem.fault == Fault.DAMAGED:
            _set_aside(version, problem.path)
    station, years = own_station(version, configured), {problem.year for problem in problems if problem.year}
    doubted: list[Interval] = [(p.time, p.time) for p in problems if p.time is not None]
    with publishing(station, version) as publisher:
        counted = publisher.ledger.years()
        for year in sorted({problem.year for problem in problems if problem.year and problem.time is None}):
            _salvage(publisher, year)
            doubted.append((year_start(year), year_start(year + 1)))
        for start, end in merged(doubted, slack=3600):
            publisher.ledger.forget(start, end + 3600)
    update(station, version, run)
    with publishing(station, version) as publisher:
        for year in version.years():
            if year in years or year not in publisher.ledger.years():
                publisher.review_again(year)
        for year, count in counted.items():
            if (lost := count - publisher.ledger.years().get(year, 0)) > 0:
                run.tally.error = f"{lost} sea states of {year} have no raw file or summary left; restore a backup"
    with publishing(station, version) as publisher:
        _rewrite_summaries(
            publisher, [p for p in verify(station, version, run.workers, years) if p.time is not None], run
        )


def _set_aside(version: Version, path: Path) -> None:
    """A damaged file may still be all that there is, so it is kept."""
    move_into_place([(path, version.path / "damaged" / f"{path.name}.{time.time_ns()}")])


def _salvage(publisher: Publisher, year: int) -> None:
    """Add to the archive every sea state that has a summary and no row."""
    version, own = publisher.version, publisher.read(year)
    listed = {version.summary(stamp) for stamp in own["time"]}
    parts = [Processed.nothing(publisher.grid).rows]
    for path in sorted(set(version.path.glob(f"seastates/{year:04d}/*/*.nc")) - listed):
        try:
            row = read_on_grid(path, publisher.grid)
        except Damaged:
            row = None
        if row and row["time"].size == 1 and version.summary(row["time"][0]) == path:
            parts.append(row)
        else:
            _set_aside(version, path)
    rows = join(parts)
    all_new = np.ones(rows["time"].size, bool)
    choice = Choice(np.ones(own["time"].size, bool), all_new, ~all_new)
    publisher.write(year, own, Processed(rows, [None] * all_new.size), choice)


def _rewrite_summaries(publisher: Publisher, problems: Sequence[Problem], run: Run) -> None:
    """Their raw files are gone, so the archive is all there is to go by."""
    version, without_waves = publisher.version, 0
    make_folder(version.work)
    for year in sorted({problem.year for problem in problems if problem.year}):
        rows = publisher.read(year)
        for problem in (problem for problem in problems if problem.year == year):
            row = take(rows, rows["time"] == problem.time)
            waves = read_waves(problem.path) if problem.path.exists() else {}
            without_waves += not waves and row["n_waves"][0] > 0
            (staged,) = stage_summaries(row, [waves], version.work, publisher.grid, publisher.attributes)
            move_into_place([(staged, problem.path)])
    if without_waves:
        run.tally.notes.append(
            f"{without_waves} summaries were rebuilt without their waves, as their raw files are gone"
        )
