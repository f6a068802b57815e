"""Take the checksums of files that the ledger does not list: those of formats 1 and 2, or all if the ledger is new.

This needs no raw files and changes no value. If it is cut off, the next writer completes it.
"""

from contextlib import suppress

import numpy as np

from swellbook.core import cf
from swellbook.core.arrays import Rows
from swellbook.core.clock import year_span
from swellbook.core.errors import Damaged
from swellbook.store import netcdf
from swellbook.store.checksums import AMENDABLE, FileChecksum, file_checksum
from swellbook.store.contents import Content, ids_in
from swellbook.store.format_1 import find_contents
from swellbook.store.history import Fate
from swellbook.store.layout import Part
from swellbook.store.ledger import Ledger
from swellbook.store.transaction import Transaction
from swellbook.store.years import YearFile, list_sea_states, read_year_file, write_year

# No file has this checksum. So a year that is found damaged here is never built on, and `verify` names it.
_NEVER_WHOLE = FileChecksum("damaged")
# The ledger has this fact if the archive proved itself by its own checksums while the summaries were taken on trust.
ARCHIVE_IS_SURER = "the archive is surer than the summaries"


def take_checksums(transaction: Transaction) -> None:
    version, ledger = transaction.version, transaction.ledger
    for part in Part:
        for year in version.years(part):
            if not transaction.checksum(version.year_file(part, year)):
                _take_year(transaction, part, year)
                transaction.commit()
    if ledger.has_checksums():
        return
    for year, count in ledger.counted_years().items():
        _expect_count(transaction, year, count)
    _take_other_files(transaction)
    ledger.note_checksums_taken()
    transaction.commit()


def _take_year(transaction: Transaction, part: Part, year: int) -> None:
    ledger, path = transaction.ledger, transaction.version.year_file(part, year)
    ledger.published.set(transaction.version.name_of(path), _NEVER_WHOLE)
    try:
        netcdf.check_stored(path)
        file = read_year_file(path)
    except Damaged:
        _note_unidentified(ledger, part, year, 1)
        return
    if file.has_checksums:
        list_sea_states(ledger, part, file.rows, year_span(year))
    if not file.is_whole(part, year):
        _note_unidentified(ledger, part, year, 0 if file.has_checksums else 1)
        return
    if file.has_checksums:
        ledger.published.set(transaction.version.name_of(path), file_checksum(path))
        if not ledger.has_checksums():
            ledger.note_fact(ARCHIVE_IS_SURER, "yes")
    else:
        _rewrite_in_present_format(transaction, part, year, file)
    _note_contents(ledger, file.rows)


def _rewrite_in_present_format(transaction: Transaction, part: Part, year: int, file: YearFile) -> None:
    if transaction.ledger.was_format_1():
        file.rows["content"] = find_contents(transaction.version, transaction.ledger, file.rows)
    # The older formats escaped any letter outside ASCII in the station's name.
    named = cf.global_attributes(transaction.version.station)
    with netcdf.open_stored(transaction.version.year_file(part, year)) as stored:
        attributes = stored.attributes | {"station": named["station"], "title": named["title"]}
    write_year(transaction, part, year, file.rows, file.grid, attributes)


def _note_contents(ledger: Ledger, rows: Rows) -> None:
    """A new ledger must learn of the contents that no raw file will lead it to."""

    def ids(contents: np.ndarray) -> set[str]:
        return {each for joined in contents.tolist() for each in ids_in(joined)}

    for content in ids(rows["content"]):
        ledger.contents.add(Content(content))
    ledger.contents.note_taken_over(ids(rows["content"][rows["carried_over"] > 0]))


def _expect_count(transaction: Transaction, year: int, count: int) -> None:
    """An older ledger only counted a year's sea states. Any that the year now lacks are lost."""
    ledger, path = transaction.ledger, transaction.version.archive(year)
    if not path.exists():
        ledger.published.set(transaction.version.name_of(path), _NEVER_WHOLE)
    lacking = count - ledger.stored.rows(year_span(year), Part.ARCHIVE)["time"].size
    _note_unidentified(ledger, Part.ARCHIVE, year, max(lacking, 0))


def _note_unidentified(ledger: Ledger, part: Part, year: int, count: int) -> None:
    """List as lost at least this many sea states of which nothing is known but their year."""
    start, end = year_span(year)
    rows: Rows = {name: np.zeros(count, int) for name in ("checksum", "since", *AMENDABLE)}
    rows |= {name: np.zeros(count, "S1") for name in ("source", "content")}
    rows |= {"time": np.full(count, start), "end": np.full(count, end), "fingerprint": np.arange(count)}
    ledger.lost.add(rows | {"fate": np.full(count, Fate.STANDS if part == Part.ARCHIVE else Fate.OUTRANKED)})


def _take_other_files(transaction: Transaction) -> None:
    version = transaction.version
    for part in Part:
        for year in version.summary_years(part):
            for path in version.summary_folder(part, year).rglob("*.nc"):
                transaction.ledger.published.set(version.name_of(path), file_checksum(path))
    for path in (version.recipe, version.lineage):
        with suppress(FileNotFoundError):
            transaction.keep_text(path)
