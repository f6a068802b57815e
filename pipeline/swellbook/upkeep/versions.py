"""Build a new version beside the current one, and switch between versions."""

from dataclasses import replace

from swellbook.core.clock import ALL_TIME, DAY, Interval
from swellbook.core.errors import ConfigError, StoreError
from swellbook.core.station import Station
from swellbook.ingest.discover import changed_sources, list_sources
from swellbook.ingest.opening import publishing
from swellbook.ingest.run import Run, update
from swellbook.ingest.tally import Tally
from swellbook.store import lineage
from swellbook.store.layout import PATIENCE, StationStore, Version
from swellbook.store.ledger import open_ledger
from swellbook.store.lineage import Lineage, load_lineage, save_lineage
from swellbook.store.recipe import Recipe, changes_from, describe, load_recipe, own_station, save_recipe
from swellbook.upkeep.carry import carry_over, note_counterparts


def reprocess(station: Station, run: Run, within: Interval = ALL_TIME, *, promote: bool = False) -> None:
    """Keeps a scheduled run waiting only to catch up and to promote. An unfinished version is resumed."""
    home = StationStore(run.store, station.name)
    home.require_current()
    with home.revising():
        current = home.require_current()
        _require_whole(current)
        with home.writing(PATIENCE):
            _catch_up(station, current, run)
        version = _resumable(home, station, within) or _begin(home, station, current, within)
        run.tally.results = version.path
        _update_heir(station, current, version, run, within)
        _carry(station, current, version, run, within)
        save_lineage(version, replace(load_lineage(version), finished=True))
        if promote:
            _switch(home, station, version, run, forward=True)
        else:
            run.tally.notes.append(f"version {version.number} is ready for `swellbook compare` and `swellbook promote`")


def promote(station: Station, run: Run, number: int | None = None) -> None:
    home = StationStore(run.store, station.name)
    current = home.require_current()
    with home.revising():
        version = named(home, number or max(home.numbers()))
        if version.number == current.number:
            raise StoreError(f"version {version.number} is current already; `swellbook reprocess` builds a new one")
        _switch(home, station, version, run, forward=True)


def rollback(station: Station, run: Run, number: int | None = None) -> None:
    home = StationStore(run.store, station.name)
    home.require_current()
    with home.revising():
        current = home.require_current()
        if (number := number or load_lineage(current).replaced) in (0, current.number):
            raise StoreError(f"version {current.number} replaced none, so there is nothing to roll back to")
        _switch(home, station, named(home, number), run, forward=False)


def prune(home: StationStore, numbers: list[int]) -> None:
    home.require_current()
    with home.revising():
        versions = [named(home, number) for number in dict.fromkeys(numbers)]
        if (current := home.require_current()).number in numbers:
            raise ConfigError(f"--version: version {current.number} is the current one, which is never deleted")
        for version in versions:
            lineage.delete(version)


def named(home: StationStore, number: int) -> Version:
    if number not in home.numbers():
        known = ", ".join(map(str, home.numbers()))
        raise ConfigError(f"station `{home.station}` has no version {number}; choose --version from {known}")
    return home.version(number)


def _require_whole(current: Version) -> None:
    """Only what is in its archive can be carried over."""
    with open_ledger(current.ledger, write=False) as ledger:
        counted = ledger.years()
    if missing := sorted(counted.keys() - set(current.years())):
        raise StoreError(f"{current.archive(missing[0])} is missing; use `swellbook verify --repair` first")


def _catch_up(configured: Station, current: Version, run: Run) -> None:
    """Only under its own settings can a version tell what an edited file still gives. The caller holds its lock."""
    station = own_station(current, configured)
    with publishing(station, current) as publisher:
        ledger = publisher.ledger
        changed, _ = changed_sources(list_sources(station, run.store), ledger)
        edited = any((entry := ledger.entry(source.name)) and entry.content for source in changed)
        is_behind = edited or (current.years() and not ledger.years())
    if is_behind:
        update(station, current, replace(run, tally=Tally(station.name)))


def _update_heir(station: Station, donor: Version, heir: Version, run: Run, within: Interval) -> None:
    with publishing(station, heir) as publisher, open_ledger(donor.ledger, write=False) as known:
        publisher.ledger.inherit(known, list_sources(station, run.store))
    update(station, heir, run, within)


def _resumable(home: StationStore, station: Station, within: Interval) -> Version | None:
    if (version := lineage.candidate(home)) is None:
        return None
    found = load_lineage(version)
    alike = (found.start, found.end) == within and load_recipe(version) == Recipe.of(station)
    return version if alike and not found.finished and found.parent == home.require_current().number else None


def _begin(home: StationStore, station: Station, current: Version, within: Interval) -> Version:
    with lineage.beginning(home) as draft:
        save_recipe(draft, Recipe.of(station))
        save_lineage(draft, Lineage(parent=current.number, finished=False, start=within[0], end=within[1]))
        if within != ALL_TIME:
            # Files outside the period count as done. The margin covers a change of zone or clock.
            with open_ledger(current.ledger, write=False) as known, open_ledger(draft.ledger) as ledger:
                ledger.copy_files(known)
                ledger.forget(within[0] - 2 * DAY, within[1] + 2 * DAY)
                ledger.reconsider_unused()
                ledger.commit()
    return home.version(max(home.numbers()))


def _carry(station: Station, donor: Version, heir: Version, run: Run, within: Interval) -> None:
    if count := run.step("carry over", lambda: carry_over(station, donor, heir, within)):
        why = "their raw files are gone" + ("" if within == ALL_TIME else ", or they are outside the period")
        run.tally.notes.append(f"{count} sea states were carried over from version {donor.number}, since {why}")


def _switch(home: StationStore, configured: Station, version: Version, run: Run, *, forward: bool) -> None:
    found = load_lineage(version)
    if not found.finished:
        raise StoreError(f"version {version.number} is unfinished; `swellbook reprocess` resumes it")
    station = own_station(version, configured)
    # Outside its period a version that has never been current still depends on the one that is.
    within = ALL_TIME if found.retired else (found.start, found.end)
    # Most of the catching up is done before scheduled runs are kept waiting.
    _update_heir(station, home.require_current(), version, run, within)
    with home.writing(PATIENCE):
        current = home.require_current()
        _catch_up(configured, current, run)
        _update_heir(station, current, version, run, within)
        _carry(station, current, version, run, within)
        # For a rollback, by when the files may have changed and gone.
        with open_ledger(current.ledger) as ledger:
            note_counterparts(current, ledger, version)
            ledger.commit()
        save_lineage(version, replace(found, retired=False, replaced=current.number if forward else found.replaced))
        save_lineage(current, replace(load_lineage(current), retired=True))
        home.switch_to(version)
    run.tally.results = home.link
    run.tally.notes.append(f"version {version.number} is now current, in place of version {current.number}")
    if changes := changes_from(version, configured):
        run.tally.notes.append(f"`run` stops until the configuration is put back to match it: {describe(changes)}")
