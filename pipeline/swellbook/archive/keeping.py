"""Rule 4: choose which of the sea states that do not stand go to the history."""

import numpy as np

from swellbook.archive.ranking import own_merits
from swellbook.archive.rivals import Rivals
from swellbook.core.arrays import Ints, Mask, Rows
from swellbook.store.history import Fate


def completed(rows: Rows, fate: Ints, replaced: Mask, rivals: Rivals) -> Mask:
    """The `replaced` sea states in whose place a fuller one stands, as when the rest of a file has arrived."""
    found = replaced & (fate != Fate.STANDS) & (rows["carried_over"] == 0)
    fullness = np.array(list(own_merits(rows).values()), float).T
    for index in np.flatnonzero(found).tolist():
        successors = [rival for rival in rivals.get(index, ()) if fate[rival] == Fate.STANDS]
        found[index] = any(fullness[rival].tolist() > fullness[index].tolist() for rival in successors)
    return found


def one_of_each(rows: Rows, fate: Ints, leaving: Mask, best_first: Ints) -> Mask:
    """The sea states that the history needs, of those that are `leaving`.

    Several candidates may have the same time and values. If one of them stands, the history needs none. Otherwise it
    takes the one whose fate lets it return most easily, and among those the best.
    """
    if not leaving.any():
        return leaving
    fingerprint = rows["fingerprint"]
    needed = leaving & ~np.isin(fingerprint, fingerprint[fate == Fate.STANDS])
    order = best_first[needed[best_first]]
    order = order[np.argsort(fate[order], kind="stable")]
    _, firsts = np.unique(fingerprint[order], return_index=True)
    return np.isin(np.arange(fate.size), order[firsts])
