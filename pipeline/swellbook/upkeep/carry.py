"""Carry into one version, the heir, the sea states of another, the donor, that it cannot make for itself."""

from collections.abc import Callable, Sequence, Set
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial

import numpy as np

from swellbook.archive.candidates import FoundIn, Summary, as_candidates
from swellbook.archive.context import Context
from swellbook.archive.losses import strike_off_recovered
from swellbook.archive.publish import Publisher
from swellbook.archive.rereading import was_remade
from swellbook.archive.rule import Ruling, rank_and_keep
from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import ALL_TIME, Interval, year_span
from swellbook.core.grid import Grid
from swellbook.core.intervals import clipped
from swellbook.core.rows import for_each_value, source_names, take
from swellbook.core.station import Station
from swellbook.ingest.opening import publishing
from swellbook.store.contents import has_contents_among, ids_in
from swellbook.store.history import Fate, may_stand
from swellbook.store.layout import Part, Version
from swellbook.store.ledger import Ledger, open_ledger
from swellbook.store.writer import open_for_writing
from swellbook.store.years import read_archive_and_history

# Gives a lock that keeps scheduled runs from writing to the donor.
Lock = Callable[[], AbstractContextManager[None]]


def carry_from_current(station: Station, donor: Version, heir: Version, within: Interval, lock: Lock) -> int:
    """Carry the sea states outside `within`, and those whose content the heir has not read, with the history.

    The heir must be up to date with the raw files. Gives the number of sea states that came into its archive.
    """
    count = 0
    with publishing(station, heir) as publisher, open_ledger(donor.ledger, write=False) as known:
        ledger, context = publisher.ledger, replace(publisher.context(), touched=clipped([ALL_TIME], within))
        # The donor may go on reading files meanwhile, so this is taken first.
        taken_over, read = known.contents.accounted_for(), ledger.contents.ever_read()
        unread_files = {entry.name for entry in known.entries() if entry.content not in read}
        note_counterparts(ledger, known)
        for year in known.stored.years():
            with lock():
                offered = _offered(donor, year, publisher.grid)
            decide = partial(_apply_rule, matched=ledger.counterparts(year_span(year)), unread_files=unread_files)
            count += publisher.publish(year_span(year), offered, context, decide).written
            publisher.transaction.commit()
        ledger.contents.note_taken_over(taken_over)
        lost = known.lost.rows()
        ledger.lost.add(take(lost, ~has_contents_among(lost, read)))
        strike_off_recovered(ledger)
    return count


def carry_from_unpromoted(station: Station, donor: Version, heir: Version) -> int:
    """Carry the sea states of raw files that only a version that was never current has read.

    Call this after `carry_from_current`, whose sea states are to be preferred.
    """
    count = 0
    with publishing(station, heir) as publisher, open_ledger(donor.ledger, write=False) as known:
        accounted_for = publisher.ledger.contents.accounted_for() | publisher.ledger.contents.held()
        for year in known.stored.years():
            if _only_in_donor(known.stored.rows(year_span(year)), publisher, accounted_for, year).any():
                offered = _offered(donor, year, publisher.grid)
                offered = take(offered, _only_in_donor(offered, publisher, accounted_for, year))
                decide = partial(_apply_rule, matched=(), unread_files=set())
                count += publisher.publish(year_span(year), offered, publisher.context(), decide).written
                publisher.transaction.commit()
        publisher.ledger.contents.note_taken_over(known.contents.accounted_for())
    return count


def _only_in_donor(rows: Rows, heir: Publisher, accounted_for: set[str], year: int) -> Mask:
    known = heir.ledger.stored.rows(year_span(year))["fingerprint"]
    return ~np.isin(rows["fingerprint"], known) & ~has_contents_among(rows, accounted_for)


def _offered(donor: Version, year: int, grid: Grid) -> Rows:
    """A year of the donor as candidates. A summary keeps its own frequency grid, so a narrower band loses nothing."""
    with open_for_writing(donor) as transaction:
        rows, names = read_archive_and_history(transaction, year, grid)
        summaries = [Summary(name, transaction.checksum(name)) for name in names]
    rows["carried_over"][:] = 1
    return as_candidates(rows, FoundIn.OTHER_VERSION, summaries)


def note_counterparts(ledger: Ledger, other: Ledger) -> None:
    """Note the other version's sea states whose content this one has read for itself, whatever their files become."""
    held, read, joined = ledger.contents.held(), ledger.contents.ever_read(), set()
    for year in ledger.stored.years():
        own = ledger.stored.rows(year_span(year), Part.ARCHIVE)
        joined |= set(own["content"][own["carried_over"] == 0].tolist())

    def is_read(content: bytes) -> bool:
        ids = ids_in(content)
        # Contents that were read at different times gave no record that joins them.
        return bool(ids) and (held.issuperset(ids) or (ids[0] in read if len(ids) == 1 else content in joined))

    for year in other.stored.years():
        rows = other.stored.rows(year_span(year))
        matched = take(rows, for_each_value(rows["content"], is_read))
        ledger.note_counterparts(zip(matched["time"].tolist(), matched["fingerprint"].tolist(), strict=True))


def _apply_rule(rows: Rows, context: Context, matched: Sequence[int], unread_files: Set[str]) -> Ruling:
    """The archive's rule, with the heir's own sea states in the place of those that were just made."""
    offered, fate = rows["found_in"] == FoundIn.OTHER_VERSION, rows["fate"].copy()
    considered = (fate == Fate.STANDS) | (offered & may_stand(fate))

    # Rule 1. A sea state of the donor gives way where the heir has read its content.
    own = (rows["found_in"] == FoundIn.ARCHIVE) & (rows["carried_over"] == 0)
    read_again = offered & considered & np.isin(rows["fingerprint"], matched) & was_remade(rows, context, own)
    fate[read_again] = Fate.READ_AGAIN

    # Rule 2. A correction that only the donor has seen holds for the heir too.
    missed = ~offered & ~context.holds(rows) & _corrected_by_donor(rows, offered, unread_files)
    fate[considered & missed] = Fate.CORRECTED

    return rank_and_keep(rows, context, fate, considered, unwanted=read_again)


def _corrected_by_donor(rows: Rows, offered: Mask, unread_files: Set[str]) -> Mask:
    """The heir has missed a correction if the file went before the heir could read its last content."""
    missed = for_each_value(rows["source"], lambda source: not unread_files.isdisjoint(source_names(source)))
    # A complex number holds both the source and the time, so that NumPy can match them as one value.
    record = np.unique(rows["source"], return_inverse=True)[1] + 1j * rows["time"]
    return missed & np.isin(record, record[offered & (rows["fate"] == Fate.CORRECTED)])
