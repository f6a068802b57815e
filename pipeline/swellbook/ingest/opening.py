"""Open a version for writing, and take up what has changed in the settings or the program."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from swellbook.archive.publish import Publisher
from swellbook.core.cf import release
from swellbook.core.clock import year_span
from swellbook.core.errors import StoreError
from swellbook.core.station import Station
from swellbook.ingest.spans import BREAK
from swellbook.seastate import REVISION
from swellbook.store import netcdf
from swellbook.store.archive import read_columns
from swellbook.store.contents import Content, ids_in
from swellbook.store.files import stamp_of
from swellbook.store.layout import Version
from swellbook.store.ledger import EARLIER_RELEASE, Ledger, open_ledger
from swellbook.store.migration import migrate
from swellbook.store.recipe import Recipe, changes_from, describe, load_recipe, save_recipe


@contextmanager
def publishing(station: Station, version: Version) -> Iterator[Publisher]:
    """The caller holds the lock on `version`. The ledger is committed if the block ends well."""
    version.clear_work()
    try:
        with open_ledger(version.ledger) as ledger:
            _check_format(version, ledger)
            migrate(version, ledger)
            yield Publisher(station, version, ledger)
            ledger.commit()
    finally:
        version.clear_work()


def _check_format(version: Version, ledger: Ledger) -> None:
    """Opening a year takes as long as analysing three hours, so one that is as the last run left it is spared."""
    if _stamp_of_last_year(version) != ledger.fact("last year"):
        for year in version.years()[-1:]:
            netcdf.check_stored(version.archive(year))


def note_last_year(version: Version, ledger: Ledger) -> None:
    ledger.note_fact("last year", _stamp_of_last_year(version))


def _stamp_of_last_year(version: Version) -> str:
    return stamp_of(version.archive(max(version.years(), default=0)))


def adopt_changes(publisher: Publisher) -> None:
    _adopt_recipe(publisher)
    _adopt_readers(publisher.ledger)
    _adopt_periods(publisher.station, publisher.ledger)
    _count_unknown_years(publisher.version, publisher.ledger)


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
            publisher.flag_again(year)
        publisher.ledger.reconsider_unused()
        publisher.ledger.commit()
    if stored != recipe or not version.recipe.exists():
        save_recipe(version, recipe)


def _count_unknown_years(version: Version, ledger: Ledger) -> None:
    """A new ledger must learn of the years, and the contents, that no raw file will lead it to."""
    for year in set(version.years()) - ledger.years().keys():
        contents = read_columns(version, ["content"], year_span(year))["content"]
        ledger.note_year(year, contents.size)
        for content in {each for joined in contents.tolist() for each in ids_in(joined)}:
            ledger.contents.add(Content(content))


def _adopt_readers(ledger: Ledger) -> None:
    """Another release may get more out of a file."""
    if ledger.note_fact("program", f"{release()} {REVISION}"):
        ledger.reconsider_unused(EARLIER_RELEASE)


def _adopt_periods(station: Station, ledger: Ledger) -> None:
    """Samples are divided where periods meet, so the files at an edge that came or went are read again."""
    if ledger.note_fact("periods", ascii([(period.start, period.files) for period in station.periods])):
        ledger.reconsider_unused()
    edges, known = [period.start for period in station.periods[1:]], ledger.fact("edges")
    for edge in set(edges) ^ set(json.loads(known) if known else edges):
        ledger.forget(edge - BREAK, edge + BREAK)
    ledger.note_fact("edges", json.dumps(edges))
