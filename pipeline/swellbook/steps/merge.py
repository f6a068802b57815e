"""Decide, for each touched time, between the archived sea state and the one just made."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swellbook.arrays import Mask, Rows
from swellbook.clock import Interval
from swellbook.rows import equal_rows, take
from swellbook.steps.plan import BAROMETER_REACH, within
from swellbook.steps.precedence import standing, usable_seconds
from swellbook.steps.review import REVIEWED
from swellbook.store.ledger import Ledger
from swellbook.variables import Flag, Origin


class Choice(NamedTuple):
    keep_old: Mask
    take_new: Mask
    # New sea states that are left because the archive has them already.
    repeated: Mask


def choose(old: Rows, new: Rows, touched: Sequence[Interval], ledger: Ledger) -> Choice:
    keep, accept = ~within(old["time"], touched), np.ones(new["time"].size, bool)
    orphans = {index for index in np.flatnonzero(~keep).tolist() if is_orphan(old, index, ledger)}
    for index in orphans:
        rivals = _rivals(old, index, new)
        if not any(_as_complete(new, rival, old, index) for rival in rivals):
            keep[index], accept[rivals] = True, False
    _, in_old, in_new = np.intersect1d(old["time"], new["time"], assume_unique=True, return_indices=True)
    # A file that comes twice changes nothing, but an orphan whose samples are back takes their new name.
    adopted = np.isin(in_old, list(orphans)) & (old["source"][in_old] != new["source"][in_new])
    measured = old.keys() - {"source", *REVIEWED}
    same = equal_rows({name: old[name][in_old] for name in measured}, take(new, in_new)) & ~adopted
    repeated = np.zeros_like(accept)
    keep[in_old[same]], accept[in_new[same]], repeated[in_new[same]] = True, False, True
    return Choice(keep, accept, repeated)


def is_orphan(rows: Rows, index: int, ledger: Ledger) -> bool:
    """Whether a file that fed this sea state is gone, unreadable, cut short or overwritten with other times."""
    start, end = rows["time"][index], rows["end"][index]
    for name in rows["source"][index].decode().split(";"):
        entry = ledger.entry(name)
        if entry is None or not entry.still_holds(start, end):
            return True
        # After the loss of a ledger only this shows that a file's name has been used again.
        reach = BAROMETER_REACH if entry.signature.startswith("b") else 0
        if entry.first - reach > end or entry.last + reach < start:
            return True
    return False


def _rivals(old: Rows, index: int, new: Rows) -> np.ndarray:
    """The new sea state of the same start or, since a burst's start can move, those that overlap it."""
    start, end = old["time"][index], old["end"][index]
    same = np.flatnonzero(new["time"] == start)
    if same.size or old["origin"][index] != Origin.SAMPLES:
        return same
    overlapping = np.flatnonzero((new["time"] < end) & (new["end"] > start) & (new["origin"] == Origin.SAMPLES))
    # Clock records may overlap by design, and those are all of one length.
    return overlapping[~np.isclose(new["end"][overlapping] - new["time"][overlapping], end - start, rtol=0, atol=1e-3)]


def _as_complete(new: Rows, rival: int, old: Rows, index: int) -> bool:
    if not old["origin"][index] == new["origin"][rival] == Origin.SAMPLES:
        return standing(new, rival).tolist() >= standing(old, index).tolist()
    lost_barometer = old["qc_atmosphere"][index] == Flag.GOOD and new["qc_atmosphere"][rival] != Flag.GOOD
    gain = float(usable_seconds(new, rival) - usable_seconds(old, index))
    return gain > 0 or (gain == 0 and not lost_barometer)
