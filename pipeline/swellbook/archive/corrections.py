"""Rule 2: find the sea states that an edit of their own raw file has corrected."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from swellbook.archive.candidates import FoundIn
from swellbook.archive.context import Context
from swellbook.archive.rivals import Rivals
from swellbook.core.arrays import Floats, Ints, Mask, Rows
from swellbook.core.intervals import overlaps, within
from swellbook.store.contents import ids_in
from swellbook.store.history import may_stand

# A step between two sea states is a gap if it is more than this many times the file's usual step.
_GAP = 1.5

# The indices of some candidates, in the order of time, under the present content of the file that they came from.
_ByFile = defaultdict[str, list[int]]


def cut_out(rows: Rows, context: Context) -> Mask:
    """The sea states in a hole of their file, which reads cleanly there and gives both neighbours as they were."""
    in_a_hole = np.zeros(rows["time"].size, bool)
    if not context.edits:
        return in_a_hole
    gave, gives = _before_and_after(rows, context)
    for content, damaged in {edit.content: edit.damaged for edit in context.edits.values()}.items():
        before = np.array(gave[content], int)
        unchanged = np.isin(rows["fingerprint"][before], rows["fingerprint"][gives[content]])
        for left, right in _holes(rows["time"][before], unchanged):
            if not overlaps(damaged, (rows["time"][before[left]], rows["end"][before[right]])):
                in_a_hole[before[left + 1 : right]] = True
    return in_a_hole & ~context.holds(rows) & within(rows["time"], [context.stretch])


def overwritten(rows: Rows, context: Context, rivals: Rivals, best_first: Ints) -> Mask:
    """The sea states whose own file now gives a better rival. They must not return if that rival goes."""
    found = np.zeros(best_first.size, bool)
    if not context.edits:
        return found
    rank = np.argsort(best_first)
    for index in list(rivals):
        gone = (content for content in ids_in(rows["content"][index]) if content not in context.held)
        if now := {context.edits[content].content for content in gone if content in context.edits}:
            better = (rival for rival in rivals[index] if rank[rival] < rank[index])
            found[index] = any(now.intersection(ids_in(rows["content"][rival])) for rival in better)
    return found


def _before_and_after(rows: Rows, context: Context) -> tuple[_ByFile, _ByFile]:
    """The sea states that each file gave before this run, and those that it gives now."""
    gave, gives = _ByFile(list), _ByFile(list)
    in_order = np.argsort(rows["time"], kind="stable")
    for index in in_order[may_stand(rows["fate"][in_order])].tolist():
        contents = ids_in(rows["content"][index])
        # A sea state that also came from a file that is gone may differ for that reason alone.
        if not all(content in context.held or content in context.edits for content in contents):
            continue
        for content in contents:
            gives[context.successor(content, rows["time"][index]) or content].append(index)
            if rows["found_in"][index] != FoundIn.JUST_MADE:
                gave[context.edits[content].content if content in context.edits else content].append(index)
    return gave, gives


def _holes(time: Floats, unchanged: Mask) -> Iterator[tuple[int, int]]:
    """For each run of changed sea states, the unchanged ones on its two sides, if both are a usual step away."""
    steps = np.diff(time)
    if not (steps > 0).any():
        return
    longest = _GAP * np.quantile(steps[steps > 0], 0.5, method="lower")
    for left, right in itertools.pairwise(np.flatnonzero(unchanged).tolist()):
        if right > left + 1 and max(steps[left], steps[right - 1]) <= longest:
            yield left, right
