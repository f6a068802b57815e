"""Open a version for writing, and take up what has changed in the settings or the program."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from swellbook.archive.publish import Publisher
from swellbook.core.cf import release
from swellbook.core.errors import Damaged, StoreError
from swellbook.core.station import Station
from swellbook.ingest.spans import BREAK
from swellbook.seastate import REVISION
from swellbook.store.layout import Version
from swellbook.store.ledger import EARLIER_RELEASE, Ledger
from swellbook.store.recipe import Recipe, changes_from, describe, load_recipe, save_recipe
from swellbook.store.salvage import salvage
from swellbook.store.transaction import Transaction
from swellbook.store.writer import open_for_writing


@contextmanager
def publishing(station: Station, version: Version) -> Iterator[Publisher]:
    """The caller holds the lock on `version`. The changes are committed if the block ends well."""
    with open_for_writing(version) as transaction:
        yield Publisher(station, transaction)


def adopt_changes(publisher: Publisher) -> None:
    _check_latest_year(publisher.transaction)
    _adopt_recipe(publisher)
    _adopt_readers(publisher.ledger)
    _adopt_periods(publisher.station, publisher.ledger)


def _check_latest_year(transaction: Transaction) -> None:
    """Most runs build on the latest year, so a fault in it is told before any work is done."""
    for path in map(transaction.version.archive, transaction.version.years()[-1:]):
        try:
            transaction.whole_file(path)
        except Damaged:
            # This raises another error if the file is not damaged at all, but of a newer format.
            salvage(path)
            raise


def _adopt_recipe(publisher: Publisher) -> None:
    version, recipe = publisher.version, Recipe.of(publisher.station)
    stored = load_recipe(version)
    if version.recipe.exists():
        publisher.transaction.whole_file(version.recipe)
    if stored and stored != recipe:
        if changes := changes_from(version, publisher.station):
            raise StoreError(
                f"settings that shaped the archive have changed: {describe(changes)}; "
                "use `swellbook reprocess` to apply them, or put the old values back"
            )
        for year in version.years() if stored.exclusions != recipe.exclusions else ():
            publisher.flag_again(year)
        publisher.ledger.reconsider_unused()
    if stored != recipe or not version.recipe.exists():
        save_recipe(publisher.transaction, recipe)
        publisher.transaction.commit()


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
