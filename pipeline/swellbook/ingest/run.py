"""Bring a station's store up to date with its files."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from importlib.metadata import version as installed_version
from pathlib import Path
from typing import Protocol, TypeVar

from swellbook.archive.marks import Marks, idle_patterns
from swellbook.archive.publish import Publisher
from swellbook.core.clock import ALL_TIME, DAY, Interval, year_span
from swellbook.core.errors import StoreError
from swellbook.core.station import Station
from swellbook.ingest import plan
from swellbook.ingest.batch import Batch
from swellbook.ingest.discover import batches, changed_sources, list_sources
from swellbook.ingest.doubts import after_departures, after_new_marks
from swellbook.ingest.fetch.folder import is_earlier_copy, with_listed_position
from swellbook.ingest.outside import Outside
from swellbook.ingest.rhythm import Rhythm, bursts_in, runs_of
from swellbook.ingest.spans import BREAK
from swellbook.ingest.tally import Tally
from swellbook.ingest.workers import Workers
from swellbook.seastate import REVISION
from swellbook.store import lineage, netcdf
from swellbook.store.archive import read_columns
from swellbook.store.contents import Content, ids_in
from swellbook.store.files import make_folder
from swellbook.store.layout import StationStore, Version
from swellbook.store.ledger import EARLIER_RELEASE, Ledger, Outcome, open_ledger
from swellbook.store.migration import migrate
from swellbook.store.recipe import Recipe, changes_from, describe, load_recipe, own_station, save_recipe

T = TypeVar("T")

# Work is committed in batches of this size, which bounds memory, scratch space and what a crash costs.
_FILES_IN_BATCH = 6000
_BYTES_IN_BATCH = 500_000_000
# Seconds to wait for another writer, which is enough for one that has little to do.
_PATIENCE = 10


class Step(Protocol):
    """Runs one named step. The Prefect flow makes each a task."""

    def __call__(self, name: str, work: Callable[[], T], /) -> T: ...


def directly(name: str, work: Callable[[], T]) -> T:
    return work()


@dataclass(frozen=True)
class Run:
    """What the work on one station is done with, and where it reports."""

    store: Path
    workers: Workers
    tally: Tally
    step: Step = directly
    outside: Outside = field(default_factory=Outside)


def ingest(station: Station, run: Run) -> None:
    """Fetch, and update the current version. Safe to call again after any failure."""
    if station.network.fetch:
        # Only these stations pay for the import of a web client.
        from swellbook.ingest.fetch.run import fetch

        fetch(station, run.tally, run.outside, run.step)
    home = StationStore(run.store, station.name)
    with home.writing(_PATIENCE):
        run.tally.results, version = home.link, home.current_or_first()
        successor = lineage.candidate(home)
        if successor and changes_from(version, station) and _is_meant_for(successor, station):
            station = own_station(version, station)
            run.tally.notes.append(f"the old settings still apply, until version {successor.number} is promoted")
        update(station, version, run)


def _is_meant_for(version: Version, station: Station) -> bool:
    """Exclusions and future deployments may be added while a version waits."""
    stored = load_recipe(version)
    if stored and replace(stored, exclusions=station.exclusions) == Recipe.of(station):
        return True
    return bool(version.years() or version.history_years()) and not changes_from(version, station)


@contextmanager
def publishing(station: Station, version: Version) -> Iterator[Publisher]:
    """The caller holds the lock on `version`. The ledger is committed if the block ends well."""
    version.clear_work()
    try:
        with open_ledger(version.ledger) as ledger:
            _check_format(version)
            migrate(version, ledger)
            yield Publisher(station, version, ledger)
            ledger.commit()
    finally:
        version.clear_work()


def update(station: Station, version: Version, run: Run, within: Interval = ALL_TIME) -> None:
    """Contents that the ledger already holds are processed only `within` this period."""
    with publishing(station, version) as publisher:
        ledger, tally, periods = publisher.ledger, run.tally, station.periods
        _adopt_recipe(publisher)
        _adopt_readers(station, ledger)
        _adopt_periods(station, ledger)
        _count_unknown_years(version, ledger)
        doubted = after_new_marks(version, Marks.of(station, ledger), periods)
        sources = run.step("discover", partial(list_sources, station, run.store))
        tally.files_found = len(sources)
        settled = set() if within == ALL_TIME else ledger.contents.held()
        changed, gone = changed_sources(sources, ledger)
        doubted += after_departures(ledger.mark_gone(gone), ledger, periods)
        # The first batch commits the departures and the new marks, so it takes up what they put in doubt.
        for some in list(batches(changed, _FILES_IN_BATCH, _BYTES_IN_BATCH)) or [[]] * bool(doubted):
            make_folder(version.work)
            batch = Batch(with_listed_position(station), sources, ledger, run.workers, version.work, settled)
            told = _notices_so_far(ledger)
            run.step("read", partial(batch.read, some, doubted, version, within))
            _publish(batch, publisher, run)
            if any(scanned.entry.outcome == Outcome.READ for scanned in batch.news):
                ledger.note_fact("heard", str(time.time()))
            ledger.commit()
            tally.count_files((each for each in batch.news if not is_earlier_copy(station, each.entry.file)), told)
            version.clear_work()
            doubted = []
        tally.notes += idle_patterns(Marks.of(station, ledger))


def _notices_so_far(ledger: Ledger) -> set[str]:
    return {notice for receipt in ledger.receipts().values() for notice in receipt.notices}


def _publish(batch: Batch, publisher: Publisher, run: Run) -> None:
    facts = publisher.facts()
    facts = replace(facts, touched=batch.touched, edits=batch.intake.edits(facts.held))
    unchanged = (interval for edit in set(facts.edits.values()) for interval in edit.unchanged)
    for stretch in plan.stretches([*batch.touched, *unchanged]):
        made = run.step("process", partial(batch.process, stretch, publisher.attributes))
        run.tally.count_sea_states(run.step("publish", partial(publisher.publish, stretch, made, facts)))
    if run.tally.fired["qc_gaps"] and batch.touched and not run.tally.bursts:
        run.tally.bursts = _bursts_cut_by_the_clock(publisher.station, publisher.ledger, batch.touched[-1][1])


def _count_unknown_years(version: Version, ledger: Ledger) -> None:
    """A new ledger must learn of the years, and the contents, that no raw file will lead it to."""
    for year in set(version.years()) - ledger.years().keys():
        contents = read_columns(version, ["content"], year_span(year))["content"]
        ledger.note_year(year, contents.size)
        for content in {each for joined in contents.tolist() for each in ids_in(joined)}:
            ledger.contents.add(Content(content))


def _adopt_readers(station: Station, ledger: Ledger) -> None:
    """Another release may get more out of a file."""
    if ledger.note_fact("program", f"{installed_version('swellbook')} {REVISION}"):
        ledger.reconsider_unused(EARLIER_RELEASE)


def _adopt_periods(station: Station, ledger: Ledger) -> None:
    """Samples are divided where periods meet, so the files at an edge that came or went are read again."""
    if ledger.note_fact("periods", ascii([(period.start, period.files) for period in station.periods])):
        ledger.reconsider_unused()
    edges, known = [period.start for period in station.periods[1:]], ledger.fact("edges")
    for edge in set(edges) ^ set(json.loads(known) if known else edges):
        ledger.forget(edge - BREAK, edge + BREAK)
    ledger.note_fact("edges", json.dumps(edges))


def _bursts_cut_by_the_clock(station: Station, ledger: Ledger, until: float) -> Rhythm | None:
    return bursts_in(runs_of(ledger.spans(until - 2 * DAY, until)), Recipe.of(station).at(until))


def _check_format(version: Version) -> None:
    for year in version.years()[-1:]:
        netcdf.check_stored(version.archive(year))


def _adopt_recipe(publisher: Publisher) -> None:
    version, recipe = publisher.version, Recipe.of(publisher.station)
    stored = load_recipe(version)
    if stored and stored != recipe:
        if changes := changes_from(version, publisher.station):
            raise StoreError(
                f"settings that shaped the archive have changed: {describe(changes)}; "
                "use `swellbook reprocess` to apply them, or put the old values back"
            )
        for year in version.years() if stored.exclusions != recipe.exclusions else ():
            publisher.review_again(year)
        publisher.ledger.reconsider_unused()
        publisher.ledger.commit()
    if stored != recipe or not version.recipe.exists():
        save_recipe(version, recipe)
