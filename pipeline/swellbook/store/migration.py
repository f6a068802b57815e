"""Bring a version of format 1 to the present format. It needs no raw files, and may be cut off at any moment."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import cache

import numpy as np

from swellbook.core.arrays import Rows
from swellbook.core.errors import Damaged
from swellbook.core.intervals import merged
from swellbook.core.rows import source_names
from swellbook.core.variables import Origin
from swellbook.store import netcdf
from swellbook.store.archive import read_on_grid, write_year
from swellbook.store.contents import Content, content_id, joined_ids
from swellbook.store.layout import StationStore, Version
from swellbook.store.ledger import Entry, Ledger, open_ledger


def migrate(version: Version, ledger: Ledger) -> None:
    """Give each sea state its `content`, where a ledger can vouch for it. The others are only ever kept.

    Each year is replaced whole and with the same values, and the ledger is marked last.
    """
    if not ledger.awaits_migration():
        return
    with ExitStack() as stack:
        # The files of one that was carried over may have gone before this version began.
        home, ledgers = StationStore(version.path.parents[2], version.station), [ledger]
        for number in reversed([number for number in home.numbers() if number < version.number]):
            with suppress(Damaged):
                ledgers.append(stack.enter_context(open_ledger(home.version(number).ledger, write=False)))

        @cache
        def entry_of(name: str) -> Entry | None:
            return next(filter(None, (each.entry(name) for each in ledgers)), None)

        for year in version.years():
            # `verify --repair` rebuilds such a year, and must get as far as that.
            with suppress(Damaged):
                _migrate_year(version, year, ledger, entry_of)
    ledger.note_migrated()
    ledger.commit()


def _migrate_year(version: Version, year: int, ledger: Ledger, entry_of: Callable[[str], Entry | None]) -> None:
    with netcdf.open_stored(version.archive(year)) as file:
        grid, attributes = netcdf.read_grid(file), file.__dict__
    rows, contents = read_on_grid(version.archive(year), grid), []
    vouched, read = set[Entry](), set[Entry]()
    for index, source in enumerate(rows["source"]):
        entries = [entry_of(name) for name in source_names(source)]
        holders = [entry for entry in entries if entry and not entry.is_barometer]
        if None in entries or not _gave(holders, rows, index):
            holders = []
        contents.append(joined_ids(content_id(entry.sha256) for entry in holders))
        vouched.update(holders)
        if not rows["carried_over"][index]:
            read.update(holders)
    for entry in vouched:
        ledger.contents.add(Content(content_id(entry.sha256), entry.size))
    for entry in read:
        ledger.contents.note_read(content_id(entry.sha256))
    write_year(version, year, rows | {"content": np.array(contents, "S")}, grid, attributes)


def _gave(entries: Sequence[Entry], rows: Rows, index: int) -> bool:
    """Whether the files, as they last were, had room for all of a sea state, and never reached further there."""
    start, end = float(rows["time"][index]), float(rows["end"][index])
    for entry in entries:
        lost_head = entry.ever_first < entry.first and start < entry.first
        lost_tail = entry.ever_last > entry.last and end > entry.last
        if lost_head or lost_tail or entry.first > end or entry.last < start:
            return False
    if rows["origin"][index] != Origin.SAMPLES:
        return True
    slack = 2 / float(rows["sample_rate"][index])
    stretches = merged((entry.first - slack, entry.last + slack) for entry in entries)
    room = sum(max(min(last, end) - max(first, start), 0) for first, last in stretches)
    return bool(room + 1e-3 >= (end - start) * rows["coverage"][index])
