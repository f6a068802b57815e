"""Tell which archived sea states the raw files can no longer make as they were."""

from collections.abc import Callable, Sequence
from functools import cache

from swellbook.core.arrays import Ints, Rows
from swellbook.core.intervals import merged
from swellbook.core.samples import BAROMETER_REACH
from swellbook.core.variables import Origin
from swellbook.store.ledger import Entry

# What is known of a file, by its name in `source`.
Entries = Callable[[str], Entry | None]
NEEDED = ("end", "origin", "source", "sample_rate", "coverage", "carried_over")


def orphans(rows: Rows, among: Ints, entries: Entries) -> list[int]:
    """Those with a source that is gone, unreadable, cut short or overwritten."""
    entry_of = cache(entries)

    def is_orphan(index: int) -> bool:
        names, start, end = source_names(rows, index), float(rows["time"][index]), float(rows["end"][index])
        holders = [entry for entry in map(entry_of, names) if entry and _holds(entry, start, end)]
        return len(holders) < len(names) or (
            rows["origin"][index] == Origin.SAMPLES and _outlasts(rows, index, holders)
        )

    return [index for index in among.tolist() if is_orphan(index)]


def source_names(rows: Rows, index: int) -> list[str]:
    return bytes(rows["source"][index]).decode().split(";")


def _holds(entry: Entry, start: float, end: float) -> bool:
    reach = BAROMETER_REACH if entry.is_barometer else 0
    return entry.still_holds(start, end) and entry.first - reach <= end and entry.last + reach >= start


def _outlasts(rows: Rows, index: int, holders: Sequence[Entry]) -> bool:
    """Whether it has more samples than its files now have room for. This shows a cut that the ledger never saw.

    One that was carried over is older than the ledger, which cannot say where its gaps were, so it counts as full.
    """
    start, end, slack = float(rows["time"][index]), float(rows["end"][index]), 2 / float(rows["sample_rate"][index])
    extents = merged((entry.first - slack, entry.last + slack) for entry in holders if not entry.is_barometer)
    room = sum(max(min(last, end) - max(first, start), 0) for first, last in extents)
    return bool(room + 1e-3 < (end - start) * (1 if rows["carried_over"][index] else rows["coverage"][index]))
