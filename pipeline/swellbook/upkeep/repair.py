"""Rebuild what `verify` finds wrong: from the raw files where they are there, and else from what the store repeats."""

from collections.abc import Sequence

from swellbook.archive.candidates import FoundIn, as_candidates
from swellbook.archive.publish import Publisher
from swellbook.core.clock import Interval, year_span, year_start
from swellbook.core.errors import Damaged
from swellbook.core.intervals import merged
from swellbook.core.rows import join, take
from swellbook.core.station import Station
from swellbook.ingest.opening import publishing
from swellbook.ingest.run import Run, update
from swellbook.store.archive import read_on_grid
from swellbook.store.current_link import link_fault, mend_link
from swellbook.store.files import make_folder, move_into_place, set_aside
from swellbook.store.layout import PATIENCE, StationStore, Version
from swellbook.store.recipe import own_station
from swellbook.store.summary import read_waves, stage_summaries
from swellbook.upkeep.verify import Fault, Problem, verify


def examine(station: Station, run: Run, *, repair: bool) -> tuple[list[Problem], list[Problem]]:
    """The problems found, and those that are left. Runs are held up only if there are any."""
    home = StationStore(run.store, station.name)
    if not link_fault(home):
        return _examine_version(station, home, run, repair=repair)
    # A first run makes its version before its link.
    with home.writing(PATIENCE):
        broken = [Problem(home.link, fault)] if (fault := link_fault(home)) else []
        if broken and not repair:
            return broken, broken
        run.tally.notes += mend_link(home) if broken else []
    found, left = _examine_version(station, home, run, repair=repair)
    return broken + found, left


def _examine_version(
    station: Station, home: StationStore, run: Run, *, repair: bool
) -> tuple[list[Problem], list[Problem]]:
    version = home.require_current()
    run.tally.results = home.link
    if not (found := verify(station, version, run.workers)):
        return [], []
    # A run in progress looks like a fault, so look again with none going on.
    with home.writing(PATIENCE):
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
            set_aside(problem.path, version.path)
            if problem.path.parent.name == "history":
                run.tally.notes.append(
                    f"{problem.path.name} of the history cannot be rebuilt; restore it from a backup"
                )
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
                publisher.flag_again(year)
        for year, count in counted.items():
            if (lost := count - publisher.ledger.years().get(year, 0)) > 0:
                run.tally.error = f"{lost} sea states of {year} have no raw file or summary left; restore a backup"
    with publishing(station, version) as publisher:
        _rewrite_summaries(
            publisher, [p for p in verify(station, version, run.workers, years) if p.time is not None], run
        )


def _salvage(publisher: Publisher, year: int) -> None:
    """Add to the archive every sea state that has a summary and no row."""
    version, own = publisher.version, read_on_grid(publisher.version.archive(year), publisher.grid)
    listed = {version.summary(stamp) for stamp in own["time"]}
    parts = [take(own, slice(0))]
    for path in sorted(set(version.path.glob(f"seastates/{year:04d}/*/*.nc")) - listed):
        try:
            row = read_on_grid(path, publisher.grid)
        except Damaged:
            row = None
        if row and row["time"].size == 1 and version.summary(row["time"][0]) == path:
            parts.append(row)
        else:
            set_aside(path, version.path)
    publisher.ledger.note_year(year, own["time"].size)
    publisher.publish(year_span(year), as_candidates(join(parts), FoundIn.OTHER_VERSION), publisher.context())


def _rewrite_summaries(publisher: Publisher, problems: Sequence[Problem], run: Run) -> None:
    """Their raw files are gone, so the archive is all there is to go by."""
    version, without_waves = publisher.version, 0
    make_folder(version.work)
    for year in sorted({problem.year for problem in problems if problem.year}):
        rows = read_on_grid(version.archive(year), publisher.grid)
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
