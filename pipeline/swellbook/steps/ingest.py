"""Bring a station's store up to date with its files."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

from swellbook import cf
from swellbook.arrays import Rows
from swellbook.clock import ALL_TIME, DAY, Interval
from swellbook.errors import StoreError
from swellbook.rows import fired_tests
from swellbook.station import Station
from swellbook.steps import review
from swellbook.steps.batch import Batch
from swellbook.steps.discover import batches, changed_sources, list_sources
from swellbook.steps.publish import Publisher
from swellbook.steps.rhythm import Rhythm, bursts_in, runs_of
from swellbook.steps.scan import Scanned
from swellbook.steps.spans import Kind
from swellbook.steps.workers import Workers
from swellbook.store import netcdf
from swellbook.store.files import make_folder
from swellbook.store.layout import StationStore, Version
from swellbook.store.ledger import Ledger, Outcome, open_ledger
from swellbook.store.recipe import Recipe, load_recipe, save_recipe, shaping_changes
from swellbook.variables import Flag

T = TypeVar("T")

# Work is committed in batches of this size, which bounds memory, scratch space and what a crash costs.
_FILES_IN_BATCH = 6000
_BYTES_IN_BATCH = 500_000_000


class Step(Protocol):
    """Runs one named step. The Prefect flow makes each a task."""

    def __call__(self, name: str, work: Callable[[], T], /) -> T: ...


def directly(name: str, work: Callable[[], T]) -> T:
    return work()


@dataclass
class Tally:
    """What a run did for one station."""

    station: str
    results: Path | None = None
    files_found: int = 0
    files_read: int = 0
    files_without_waves: int = 0
    damaged_rows: int = 0
    written: int = 0
    suspect: int = 0
    failed: int = 0
    fired: Counter[str] = field(default_factory=Counter)
    # Newly rejected files, with their reasons.
    rejected: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # Set if clock records have gaps because the samples come in bursts.
    bursts: Rhythm | None = None
    # Why the station stopped, if it did.
    error: str = ""

    def remarks(self) -> list[str]:
        remarks = list(self.notes)
        if not self.files_found and not self.error:
            remarks.append("no file matches `files`; its paths start from the configuration file's folder")
        if self.bursts:
            remarks.append(
                f"the samples come in bursts of {self.bursts.seconds:.0f} s every {self.bursts.interval:.0f} s, which "
                'leave clock records with gaps; set `records = "bursts"` and use `swellbook reprocess --promote`'
            )
        if self.damaged_rows:
            remarks.append(f"{self.damaged_rows} damaged rows were left out; `swellbook status` names the files")
        return remarks

    def count_files(self, news: Iterable[Scanned]) -> None:
        for entry, _, _ in news:
            self.files_read += entry.outcome == Outcome.READ
            self.files_without_waves += entry.outcome == Outcome.NO_WAVES
            self.damaged_rows += entry.damaged_rows
            if entry.outcome == Outcome.REJECTED:
                self.rejected[entry.file] = entry.reason
            elif entry.outcome == Outcome.READ and entry.reason:
                self.notes.append(f"{entry.file}: {entry.reason}")

    def count_sea_states(self, rows: Rows) -> None:
        self.written += rows["time"].size
        self.suspect += int((rows["qc"] == Flag.SUSPECT).sum())
        self.failed += int((rows["qc"] == Flag.FAILED).sum())
        self.fired += fired_tests(rows)


def ingest(station: Station, store: Path, workers: Workers, tally: Tally, step: Step = directly) -> None:
    """Update the current version. Safe to call again after any failure."""
    home = StationStore(store, station.name)
    with home.writing():
        tally.results = home.link
        update(station, home.current_or_first(), workers, tally, step)


def update(
    station: Station, version: Version, workers: Workers, tally: Tally, step: Step, within: Interval = ALL_TIME
) -> None:
    """The caller holds the lock on `version`."""
    attributes = file_attributes(station)
    version.clear_work()
    try:
        with open_ledger(version.ledger) as ledger:
            _adopt_recipe(version, Recipe.of(station), ledger)
            sources = step("discover", partial(list_sources, station, version.path.parents[2]))
            tally.files_found = len(sources)
            for changed in batches(changed_sources(sources, ledger), _FILES_IN_BATCH, _BYTES_IN_BATCH):
                make_folder(version.work)
                batch = Batch(station, sources, ledger, workers, version.work)
                step("read", partial(batch.read, changed, within))
                publisher = Publisher(station, version, attributes, ledger)
                for year in batch.years(review.REACH):
                    made = step("process", partial(batch.process, year, attributes))
                    tally.count_sea_states(step("publish", partial(publisher.publish, year, made, batch.touched)))
                if tally.fired["qc_gaps"] and batch.touched:
                    tally.bursts = tally.bursts or _bursts_cut_by_the_clock(station, ledger, batch.touched[-1][1])
                ledger.commit()
                tally.count_files(batch.news)
                version.clear_work()
            ledger.commit()
    finally:
        version.clear_work()


def _bursts_cut_by_the_clock(station: Station, ledger: Ledger, time: float) -> Rhythm | None:
    spans = (span for span in ledger.spans(time - 2 * DAY, time) if span.kind == Kind.CLOCK)
    return bursts_in(runs_of(spans), Recipe.of(station).at(time))


def file_attributes(station: Station) -> dict[str, Any]:
    return {**cf.global_attributes(station.name), "recipe": Recipe.of(station).as_json()}


def _adopt_recipe(version: Version, recipe: Recipe, ledger: Ledger) -> None:
    for year in version.years()[-1:]:
        netcdf.open_stored(version.archive(year)).close()
    stored = load_recipe(version)
    if stored and stored != recipe:
        if changes := shaping_changes(version, stored, recipe):
            listed = ", ".join(f"`{key}` ({_shown(old)} to {_shown(new)})" for key, (old, new) in changes.items())
            raise StoreError(
                f"settings that shaped the archive have changed: {listed}; "
                "use `swellbook reprocess` to apply them, or put the old values back"
            )
        ledger.reconsider_unused()
        ledger.commit()
    if stored != recipe or not version.recipe.exists():
        save_recipe(version, recipe)


def _shown(value: Any) -> str:
    return "not set" if value is None else str(value)
