"""Decide, for each touched time, between the archived sea state and the one just made."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from swellbook.arrays import Ints, Mask, Rows
from swellbook.clock import Interval
from swellbook.rows import equal_rows, take
from swellbook.steps.plan import BAROMETER_REACH, within
from swellbook.steps.precedence import standing, usable_seconds
from swellbook.steps.review import REVIEWED
from swellbook.store.ledger import Entry
from swellbook.variables import Flag, Origin

# What is known of a file, by its name in `source`.
Entries = Callable[[str], Entry | None]


class Choice(NamedTuple):
    keep_old: Mask
    take_new: Mask
    # New sea states that are left because the archive has them already.
    repeated: Mask


def choose(old: Rows, new: Rows, touched: Sequence[Interval], entries: Entries) -> Choice:
    stale = within(old["time"], touched)
    protected = orphans(old, np.flatnonzero(stale), entries)
    survive, beaten = contest(old, protected, new)
    keep, accept, repeated = ~stale | survive, ~beaten, np.zeros_like(beaten)
    _, in_old, in_new = np.intersect1d(old["time"], new["time"], assume_unique=True, return_indices=True)
    # A file that comes twice changes nothing, but an orphan whose samples are back takes their new name.
    adopted = np.isin(in_old, protected) & (old["source"][in_old] != new["source"][in_new])
    measured = old.keys() - {"source", *REVIEWED}
    same = equal_rows({name: old[name][in_old] for name in measured}, take(new, in_new)) & ~adopted
    keep[in_old[same]], accept[in_new[same]], repeated[in_new[same]] = True, False, True
    return Choice(keep, accept, repeated)


def orphans(rows: Rows, among: Ints, entries: Entries) -> list[int]:
    """Those that cannot be made again as they were: a source is gone, unreadable, cut short or overwritten."""
    entry_of = cache(entries)

    def holds(name: str, start: float, end: float) -> bool:
        entry = entry_of(name)
        if entry is None or not entry.still_holds(start, end):
            return False
        # After the loss of a ledger only this shows that a file's name has been used again.
        reach = BAROMETER_REACH if entry.is_barometer else 0
        return entry.first - reach <= end and entry.last + reach >= start

    def is_orphan(index: int) -> bool:
        names = rows["source"][index].decode().split(";")
        return not all(holds(name, rows["time"][index], rows["end"][index]) for name in names)

    return [index for index in among.tolist() if rows["carried_over"][index] or is_orphan(index)]


def contest(old: Rows, protected: Iterable[int], new: Rows) -> tuple[Mask, Mask]:
    """The protected old sea states that no new ones make up for, and the new ones that must yield to them."""
    survive, beaten = np.zeros(old["time"].size, bool), np.zeros(new["time"].size, bool)
    longest = (new["end"] - new["time"]).max(initial=0)
    for index in protected:
        rivals = _rivals(old, index, new, longest)
        if not (rivals.size and _as_complete(new, rivals, old, index)):
            survive[index], beaten[rivals] = True, True
    # A long record that yields would have stood for its other old neighbours too.
    for rival in np.flatnonzero(beaten & (new["end"] > new["time"])):
        stop = old["time"].searchsorted(new["end"][rival])
        for index in range(max(old["time"].searchsorted(new["time"][rival]) - 1, 0), stop):
            rivals = _rivals(old, index, new, longest)
            survive[index] |= rivals.size > 0 and beaten[rivals].all()
    return survive, beaten


def _rivals(old: Rows, index: int, new: Rows, longest: float) -> Ints:
    """The same record if there is one. Otherwise, since bursts move and records change length, all that overlap."""
    start, end = old["time"][index], old["end"][index]
    near = np.arange(new["time"].searchsorted(start - longest), new["time"].searchsorted(end, "right"))
    starts, ends = new["time"][near], new["end"][near]
    same, as_long = starts == start, abs(ends - starts - (end - start)) < 1e-3
    sampled = (new["origin"][near] == Origin.SAMPLES) & (old["origin"][index] == Origin.SAMPLES)
    if (same & (as_long | ~sampled)).any():
        return near[same]
    # Clock records may overlap by design, and those are all of one length.
    return near[sampled & ~as_long & (starts < end) & (ends > start)]


def _as_complete(new: Rows, rivals: Ints, old: Rows, index: int) -> bool:
    if not old["origin"][index] == new["origin"][rivals[0]] == Origin.SAMPLES:
        return standing(new, rivals[0]).tolist() >= standing(old, index).tolist()
    seconds = usable_seconds(new, rivals).sum()
    gain = seconds - usable_seconds(old, index)
    coverage = seconds / (new["end"][rivals] - new["time"][rivals]).sum()
    lost_barometer = old["qc_atmosphere"][index] == Flag.GOOD and (new["qc_atmosphere"][rivals] == Flag.SUSPECT).any()
    # The margins are those of single precision, and far below one sample.
    return bool(coverage >= old["coverage"][index] - 1e-6 and gain > (1e-3 if lost_barometer else -1e-3))
