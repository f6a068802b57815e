"""The sea states of which a repair found no whole copy. The ledger lists them until they are back."""

from collections import defaultdict

import numpy as np

from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import Interval, year_span
from swellbook.core.intervals import merged, overlaps
from swellbook.core.rows import take
from swellbook.store.contents import has_contents_among
from swellbook.store.history import Fate
from swellbook.store.ledger import Ledger


def strike_off_recovered(ledger: Ledger) -> None:
    """Take off the list each lost sea state that is stored again, or that another has made up for.

    Call this only when the version is up to date with its raw files.
    """
    for year in ledger.lost.years():
        lost, stored = ledger.lost.rows(year_span(year)), ledger.stored.rows(year_span(year))
        present = ledger.contents.held() | ledger.contents.withdrawn()
        standing = take(stored, stored["fate"] == Fate.STANDS)
        carried = take(standing, standing["carried_over"] > 0)
        recovered = np.isin(lost["fingerprint"], stored["fingerprint"]) | has_contents_among(lost, present)
        recovered |= overlap_and_share(lost, standing, "content") | overlap_and_share(lost, carried, "source")
        recovered |= (lost["content"] == b"") & overlap_and_share(lost, standing, "source")
        ledger.lost.remove(take(lost, recovered))


def is_unidentified(lost: Rows) -> Mask:
    """Whether each lost sea state is one that an older ledger merely counted. Its record is then its whole year."""
    return lost["checksum"] == 0


def overlap_and_share(rows: Rows, others: Rows, column: str) -> Mask:
    """Whether each sea state covers some of the time of another with the same `source`, or the same `content`."""
    records = defaultdict[bytes, list[Interval]](list)
    for origin, record in zip(others[column].tolist(), records_of(others), strict=True):
        records[origin].append(record)
    covered = {origin: merged(intervals) for origin, intervals in records.items() if origin}
    pairs = zip(rows[column].tolist(), records_of(rows), strict=True)
    return np.array([overlaps(covered.get(origin, []), record) for origin, record in pairs], bool)


def records_of(rows: Rows) -> list[Interval]:
    """The time that each sea state covers, less its last second, so that a record does not touch the next."""
    return list(zip(rows["time"].tolist(), np.maximum(rows["end"] - 1, rows["time"]).tolist(), strict=True))
