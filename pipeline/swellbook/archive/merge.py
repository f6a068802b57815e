"""Decide, for each touched time, between the archived sea state and the one just made."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from swellbook.archive.orphans import Entries, orphans
from swellbook.archive.precedence import standing, usable_seconds
from swellbook.archive.review import REVIEWED
from swellbook.core.arrays import Ints, Mask, Rows
from swellbook.core.clock import Interval
from swellbook.core.intervals import merged, within
from swellbook.core.rows import equal_rows, take
from swellbook.core.station import Period
from swellbook.core.variables import Flag, Origin


class Choice(NamedTuple):
    keep_old: Mask
    take_new: Mask
    # New sea states that are left because the archive has them already.
    repeated: Mask


class Contest:
    """Between old sea states that may not simply be dropped, and the new ones that would take their place."""

    def __init__(self, old: Rows, new: Rows, periods: Sequence[Period]) -> None:
        self.old, self.new = old, new
        self.survive, self.beaten = np.zeros(old["time"].size, bool), np.zeros(new["time"].size, bool)
        self.longest = max(float((rows["end"] - rows["time"]).max(initial=1)) for rows in (old, new))
        self._edges = np.array([period.end for period in periods])

    def yield_to(self, others: Rows, indices: Iterable[int]) -> None:
        """These stand, whatever the new ones are like."""
        for index in indices:
            self.beaten[self._rivals(others, index)] = True

    def settle(self, protected: Iterable[int]) -> None:
        """Find the protected ones that no new ones make up for, and the new ones that must yield to them."""
        undecided, survivors = list(protected), -1
        # A new one that yields can no longer make up for another.
        while survivors < (survivors := int(self.survive.sum())):
            for index in undecided:
                rivals = self._rivals(self.old, index)
                if not _as_complete(self.new, rivals[~self.beaten[rivals]], self.old, index):
                    self.survive[index], self.beaten[rivals] = True, True
            undecided = [index for index in undecided if not self.survive[index]]
        # A long record that yields would have stood for its other old neighbours too.
        yielding = zip(self.new["time"][self.beaten] - self.longest, self.new["end"][self.beaten] + 1, strict=True)
        for index in np.flatnonzero(within(self.old["time"], merged(yielding)) & ~self.survive).tolist():
            rivals = self._rivals(self.old, index)
            self.survive[index] = rivals.size > 0 and self.beaten[rivals].all()

    def _rivals(self, old: Rows, index: int) -> Ints:
        """The same record if there is one. Otherwise, since bursts move and records change length, all that overlap."""
        new, start, end = self.new, old["time"][index], old["end"][index]
        near = np.arange(*new["time"].searchsorted([start - self.longest, end + 1]))
        if not near.size:
            return near
        starts, ends = new["time"][near], new["end"][near]
        same, as_long = starts // 1 == start // 1, abs(ends - starts - (end - start)) < 1e-3
        sampled = (new["origin"][near] == Origin.SAMPLES) & (old["origin"][index] == Origin.SAMPLES)
        if (same & (as_long | ~sampled)).any():
            return near[same]
        # Clock records may overlap by design, and those are all of one length. Two periods share no samples.
        same_period = self._edges.searchsorted(starts, "right") == self._edges.searchsorted(start, "right")
        return near[same | (sampled & same_period & ~as_long & (starts < end) & (ends > start))]


def choose(contest: Contest, touched: Sequence[Interval], entries: Entries) -> Choice:
    old, new = contest.old, contest.new
    stale = within(old["time"], touched)
    # One that starts outside the touched times may still share samples with a new one.
    near = within(old["time"], merged((start - contest.longest, end + contest.longest) for start, end in touched))
    _, in_old, in_new = np.intersect1d(old["time"], new["time"], assume_unique=True, return_indices=True)
    # One cut under another recipe is due for replacement only by the same record.
    protected = near & (old["carried_over"] > 0)
    protected[in_old[old["end"][in_old] == new["end"][in_new]]] = False
    protected[orphans(old, np.flatnonzero(near & ~protected), entries)] = True
    contest.settle(np.flatnonzero(protected).tolist())
    keep, accept, repeated = ~(stale | protected) | contest.survive, ~contest.beaten, np.zeros_like(contest.beaten)
    # A file that comes twice changes nothing, but an orphan whose samples are back takes their new name.
    adopted = protected[in_old] & (old["source"][in_old] != new["source"][in_new])
    measured = old.keys() - {"source", *REVIEWED}
    same = equal_rows({name: old[name][in_old] for name in measured}, take(new, in_new)) & ~adopted
    keep[in_old[same]], accept[in_new[same]], repeated[in_new[same]] = True, False, True
    return Choice(keep, accept, repeated)


def _as_complete(new: Rows, rivals: Ints, old: Rows, index: int) -> bool:
    if not rivals.size:
        return False
    if not old["origin"][index] == new["origin"][rivals[0]] == Origin.SAMPLES:
        return standing(new, rivals[0]).tolist() >= standing(old, index).tolist()
    starts, ends = new["time"][rivals], new["end"][rivals]
    seconds, needed = usable_seconds(new, rivals).sum(), usable_seconds(old, index)
    # The margins are those of single precision, and far below one sample.
    if old["carried_over"][index]:
        # Records that are cut otherwise may owe their samples to other times than the old one's.
        shared = min(ends.max(), old["end"][index]) - max(starts.min(), old["time"][index])
        if shared < needed - 1 or seconds / (ends - starts).sum() < old["coverage"][index] - 1e-6:
            return False
    lost_barometer = old["qc_atmosphere"][index] == Flag.GOOD and (new["qc_atmosphere"][rivals] == Flag.SUSPECT).any()
    return bool(seconds - needed > (1e-3 if lost_barometer else -1e-3))
