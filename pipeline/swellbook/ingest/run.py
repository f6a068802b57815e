"""Bring a station's store up to date with its files."""

import time
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Protocol, TypeVar

from swellbook.archive.file_patterns import FilePatterns, idle_patterns, withdrawn_by_former_names
from swellbook.archive.losses import strike_off_recovered
from swellbook.archive.publish import Publisher
from swellbook.core.clock import ALL_TIME, DAY, Interval
from swellbook.core.errors import as_told
from swellbook.core.rows import decode_sources
from swellbook.core.station import Station
from swellbook.ingest import plan
from swellbook.ingest.batch import LARGE_BYTES, Batch
from swellbook.ingest.discover import batches, changed_sources, list_sources, size_of
from swellbook.ingest.doubts import after_departures, after_new_patterns
from swellbook.ingest.fetch.folder import is_earlier_copy, with_listed_position
from swellbook.ingest.opening import adopt_changes, publishing
from swellbook.ingest.outside import Outside
from swellbook.ingest.rhythm import Rhythm, bursts_in, runs_of
from swellbook.ingest.tally import Tally
from swellbook.ingest.turns import Turns
from swellbook.ingest.workers import Workers
from swellbook.store import lineage
from swellbook.store.files import make_folder
from swellbook.store.history import Fate
from swellbook.store.layout import Part, StationStore, Version
from swellbook.store.ledger import Ledger, Outcome
from swellbook.store.recipe import Recipe, changes_from, load_recipe, own_station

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
    turns: Turns = field(default_factory=Turns)
    # Whether this is a worker that was given the whole station.
    is_elsewhere: bool = False


class _Backlog(Exception):
    """More than one worker should do alone."""


def ingest(station: Station, run: Run) -> None:
    """Fetch, and update the current version. Safe to call again after any failure."""
    if station.network.fetch:
        # Only these stations pay for the import of a web client.
        from swellbook.ingest.fetch.run import fetch

        fetch(station, run.tally, run.outside, run.step)
    # Another writer is waited for here, where that holds up no other station.
    with StationStore(run.store, station.name).writing(_PATIENCE):
        pass
    with run.turns.here(patient=not run.workers.are_elsewhere) as is_here:
        if is_here:
            _update_current(station, run)
    if not is_here:
        _send_elsewhere(station, run)


def _send_elsewhere(station: Station, run: Run) -> None:
    tally, fault = run.workers.run_elsewhere(partial(_update_elsewhere, station, run.store, run.tally))
    vars(run.tally).update(vars(tally))
    if isinstance(fault, _Backlog):
        with run.turns.here(patient=True):
            _update_current(station, run)
    elif fault:
        raise fault


def _update_elsewhere(station: Station, store: Path, tally: Tally) -> tuple[Tally, Exception | None]:
    """What was done before a fault is counted too."""
    before = deepcopy(tally)
    try:
        with Workers(1) as workers:
            _update_current(station, Run(store, workers, tally, is_elsewhere=True))
    except _Backlog as backlog:
        return before, backlog
    except Exception as fault:
        return tally, as_told(fault)
    return tally, None


def _update_current(station: Station, run: Run) -> None:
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
    return bool(version.years() or version.years(Part.HISTORY)) and not changes_from(version, station)


def update(
    station: Station, version: Version, run: Run, within: Interval = ALL_TIME, again: Sequence[Interval] = ()
) -> None:
    """Bring a version up to date with the raw files, and decide the times in `again` anew even if none has changed.

    Contents that the ledger already holds are processed only `within` this period.
    """
    with publishing(station, version) as publisher:
        ledger, tally, periods = publisher.ledger, run.tally, station.periods
        adopt_changes(publisher)
        doubted = [*again, *after_new_patterns(FilePatterns.of(station, ledger), periods)]
        sources = run.step("discover", partial(list_sources, station, run.store))
        tally.files_found = len(sources)
        settled = set() if within == ALL_TIME else ledger.contents.held()
        changed, gone = changed_sources(sources, ledger)
        if run.is_elsewhere and sum(map(size_of, changed)) > LARGE_BYTES:
            raise _Backlog
        doubted += after_departures(ledger.mark_gone(gone), ledger, periods)
        # The first batch commits the departures and the new patterns, so it takes up what they put in doubt.
        for some in list(batches(changed, _FILES_IN_BATCH, _BYTES_IN_BATCH)) or [[]] * bool(doubted):
            make_folder(version.work)
            batch = Batch(with_listed_position(station), sources, ledger, run.workers, version.work, settled)
            told = _notices_so_far(ledger)
            run.step("read", partial(batch.read, some, doubted, within))
            _publish(batch, Publisher(station, publisher.transaction), run)
            if any(scanned.entry.outcome == Outcome.READ for scanned in batch.news):
                ledger.note_fact("heard", str(time.time()))
            publisher.transaction.commit()
            tally.count_files((each for each in batch.news if not is_earlier_copy(station, each.entry.file)), told)
            version.clear_work()
            doubted = []
        strike_off_recovered(ledger)
        patterns = FilePatterns.of(station, ledger)
        tally.notes += idle_patterns(patterns)
        if tally.removed[Fate.WITHDRAWN]:
            tally.notes += withdrawn_by_former_names(patterns)


def _notices_so_far(ledger: Ledger) -> set[str]:
    return {notice for receipt in ledger.receipts().values() for notice in receipt.notices}


def _publish(batch: Batch, publisher: Publisher, run: Run) -> None:
    context = publisher.context()
    context = replace(context, touched=batch.touched, edits=batch.intake.edits(context.held))
    unchanged = (interval for edit in set(context.edits.values()) for interval in edit.unchanged)
    for stretch in plan.stretches([*batch.touched, *unchanged]):
        made = run.step("process", partial(batch.process, stretch, publisher.attributes))
        run.tally.count_sea_states(run.step("publish", partial(publisher.publish, stretch, made, context)))
    for name, message in publisher.edited_files.moved_stamps():
        run.tally.moved_stamps[decode_sources(name.encode())[0]] = message
    if run.tally.fired["qc_gaps"] and batch.touched and not run.tally.bursts:
        run.tally.bursts = _bursts_cut_by_the_clock(publisher.station, publisher.ledger, batch.touched[-1][1])


def _bursts_cut_by_the_clock(station: Station, ledger: Ledger, until: float) -> Rhythm | None:
    return bursts_in(runs_of(ledger.spans(until - 2 * DAY, until)), Recipe.of(station).at(until))
