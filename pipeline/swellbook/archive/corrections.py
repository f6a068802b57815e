"""Find the sea states that an edit of their own file has corrected."""

import itertools
from collections import defaultdict

import numpy as np

from swellbook.archive.candidates import Place
from swellbook.archive.facts import Facts
from swellbook.archive.rivals import Rivals
from swellbook.core.arrays import Floats, Ints, Mask, Rows
from swellbook.core.intervals import within
from swellbook.store.contents import ids_in
from swellbook.store.history import Fate

# A step of up to this many times the file's usual one is no gap.
_GAP = 1.5


def overwritten(rows: Rows, facts: Facts, rivals: Rivals, best_first: Ints) -> Mask:
    """Those whose file now gives a better rival in their place. They must not return if that one goes."""
    found, rank = np.zeros(best_first.size, bool), np.argsort(best_first)
    for index in list(rivals) if facts.edits else ():
        lost = (each for each in ids_in(rows["content"][index]) if each not in facts.held)
        now = {facts.edits[each].content for each in lost if each in facts.edits}
        better = (rival for rival in rivals[index] if rank[rival] < rank[index])
        found[index] = bool(now) and any(now.intersection(ids_in(rows["content"][rival])) for rival in better)
    return found


def cut_out(rows: Rows, facts: Facts) -> Mask:
    """Those in a hole of their file, which still gives the sea states on both sides as they were."""
    holes, held = np.zeros(rows["time"].size, bool), facts.held
    if not (successors := {before: edit.content for before, edit in facts.edits.items()}):
        return holes
    # For each file that was edited, by its present content: the rows that it gave before, and those that it gives.
    gave, gives = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    for index in np.argsort(rows["time"], kind="stable").tolist():
        ids = ids_in(rows["content"][index])
        # One that also came from a file that is gone may differ for that reason alone.
        if rows["fate"][index] <= Fate.WITHDRAWN and all(each in held or each in successors for each in ids):
            for each in ids:
                gives[facts.successor(each, rows["time"][index]) or each].append(index)
                if rows["place"][index] != Place.JUST_MADE:
                    gave[successors.get(each, each)].append(index)
    prints = rows["fingerprint"]
    for content in set(successors.values()):
        series = np.array(gave[content], int)
        unchanged = np.isin(prints[series], prints[gives[content]])
        holes[series[_enclosed(rows["time"][series], unchanged)]] = True
    return holes & within(rows["time"], [facts.stretch])


def _enclosed(time: Floats, unchanged: Mask) -> Mask:
    """The runs of changed ones that have an unchanged one on both sides, each a usual step away."""
    enclosed, steps = np.zeros(time.size, bool), np.diff(time)
    if (steps > 0).any():
        longest = _GAP * np.quantile(steps[steps > 0], 0.5, method="lower")
        for left, right in itertools.pairwise(np.flatnonzero(unchanged).tolist()):
            enclosed[left + 1 : right] = max(steps[left], steps[right - 1]) <= longest
    return enclosed
