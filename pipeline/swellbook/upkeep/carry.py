"""Carry into one version the sea states of another that it cannot make for itself."""

from collections.abc import Sequence, Set
from dataclasses import replace
from functools import partial

import numpy as np

from swellbook.archive.candidates import FINGERPRINTED, FoundIn, as_candidates, fingerprints, history_summaries
from swellbook.archive.context import Context
from swellbook.archive.rereading import was_remade
from swellbook.archive.rule import Ruling, rank_and_keep
from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import ALL_TIME, Interval, year_span
from swellbook.core.grid import Grid
from swellbook.core.intervals import clipped
from swellbook.core.rows import for_each_value, join, source_names
from swellbook.core.station import Station
from swellbook.ingest.opening import publishing
from swellbook.store import netcdf
from swellbook.store.archive import read_columns, read_on_grid
from swellbook.store.contents import ids_in
from swellbook.store.history import Fate, read_history
from swellbook.store.layout import Version
from swellbook.store.ledger import Ledger, open_ledger


def carry_over(station: Station, donor: Version, heir: Version, within: Interval) -> int:
    """Those outside `within`, and those whose content `heir` has not read, with the donor's history.

    `heir` must be up to date. Gives the number that came into its archive.
    """
    count = 0
    with publishing(station, heir) as publisher:
        context = replace(publisher.context(), touched=clipped([ALL_TIME], within))
        with open_ledger(donor.ledger, write=False) as known:
            read = publisher.ledger.contents.ever_read()
            unread_files = {entry.name for entry in known.entries() if entry.content not in read}
        note_counterparts(heir, publisher.ledger, donor)
        for year in sorted({*donor.years(), *donor.history_years()}):
            matched = publisher.ledger.counterparts(year_span(year))
            decide = partial(_apply_rule, matched=matched, unread_files=unread_files)
            count += publisher.publish(year_span(year), _offered(donor, year, publisher.grid), context, decide).written
    return count


def _offered(donor: Version, year: int, grid: Grid) -> Rows:
    """A summary keeps its own frequency grid, so a narrower band loses nothing of it."""
    archive, history = read_on_grid(donor.archive(year), grid), read_history(donor, year, grid)
    rows = join(
        [
            as_candidates(archive, FoundIn.OTHER_VERSION, list(map(donor.summary_name, archive["time"]))),
            as_candidates(history, FoundIn.OTHER_VERSION, history_summaries(donor, history)),
        ]
    )
    rows["carried_over"][:] = 1
    return rows


def note_counterparts(version: Version, ledger: Ledger, other: Version) -> None:
    """Note the sea states of `other` whose content `version` has read for itself, whatever their files become."""
    own = read_columns(version, ["content", "carried_over"])
    spliced, held = set(own["content"][own["carried_over"] == 0].tolist()), ledger.contents.held()
    read = ledger.contents.ever_read()

    def is_read(content: bytes) -> bool:
        ids = ids_in(content)
        # Contents that it read at different times gave it no record that joins them.
        return bool(ids) and (held.issuperset(ids) or (ids[0] in read if len(ids) == 1 else content in spliced))

    for path in (*map(other.archive, other.years()), *map(other.history, other.history_years())):
        rows = netcdf.read_rows(path, ["content", *FINGERPRINTED])
        matched = for_each_value(rows["content"], is_read)
        ledger.note_counterparts(zip(rows["time"][matched].tolist(), fingerprints(rows)[matched].tolist(), strict=True))


def _apply_rule(rows: Rows, context: Context, matched: Sequence[int], unread_files: Set[str]) -> Ruling:
    """The archive's rule, with the heir's own sea states in the place of those that were just made."""
    offered, fate = rows["found_in"] == FoundIn.OTHER_VERSION, rows["fate"].copy()
    is_open = (fate == Fate.STANDS) | (offered & (fate <= Fate.WITHDRAWN))
    own = (rows["found_in"] == FoundIn.ARCHIVE) & (rows["carried_over"] == 0)
    read_again = offered & is_open & np.isin(rows["fingerprint"], matched) & was_remade(rows, context, own)
    fate[read_again] = Fate.READ_AGAIN
    fate[~offered & is_open & ~context.holds(rows) & _corrected_by_donor(rows, offered, unread_files)] = Fate.CORRECTED
    return rank_and_keep(rows, context, fate, is_open, unwanted=read_again)


def _corrected_by_donor(rows: Rows, offered: Mask, unread_files: Set[str]) -> Mask:
    """The heir has missed a correction if the file went before the heir could read its last content."""
    missed = for_each_value(rows["source"], lambda source: not unread_files.isdisjoint(source_names(source)))
    record = np.unique(rows["source"], return_inverse=True)[1] + 1j * rows["time"]
    return missed & np.isin(record, record[offered & (rows["fate"] == Fate.CORRECTED)])
