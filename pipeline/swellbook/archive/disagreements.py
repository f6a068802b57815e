"""Find and describe the raw files that give different heights for the same time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swellbook.archive.candidates import FoundIn, extents
from swellbook.archive.ranking import completes, usable_seconds
from swellbook.archive.rule import Ruling
from swellbook.core.arrays import Rows
from swellbook.core.clock import to_iso
from swellbook.core.phrases import counted
from swellbook.core.rows import decode_sources, significant_height
from swellbook.store.history import Fate

# Two heights disagree if they differ by more than this share. Different methods, and a provisional value beside a
# checked one, differ more by their nature.
_SAME_METHOD, _OTHER_METHOD = 0.02, 0.25
# Two records are compared only if they share this much of their time, since a part differs from the whole by chance.
_LEAST_SHARED = 0.8
_MOST_PAIRS_TOLD = 5


class Disagreement(NamedTuple):
    """The heights, in metres, that two files give for one time."""

    time: float
    standing: float
    other: float


# The key names the files whose sea states stand, and then the files that disagree with them.
Disagreements = dict[tuple[str, str], list[Disagreement]]


def find_disagreements(rows: Rows, ruling: Ruling) -> Disagreements:
    """Compare each sea state that has just been outranked with the rivals that stand."""
    found: Disagreements = {}
    seconds, height = usable_seconds(rows), significant_height(rows).tolist()
    first, last = extents(rows)
    for winner, loser in _winners_and_new_losers(rows, ruling):
        pair = [winner, loser]
        same_method = rows["origin"][winner] == rows["origin"][loser]
        if same_method and min(last[pair]) - max(first[pair]) < _LEAST_SHARED * (max(last[pair]) - min(first[pair])):
            continue
        limit = _SAME_METHOD if same_method and not rows["provisional"][loser] else _OTHER_METHOD
        if not abs(height[winner] - height[loser]) > limit * max(height[winner], height[loser]):
            continue
        standing, other = (" and ".join(decode_sources(rows["source"][index])) for index in pair)
        overwritten = rows["content"][winner] != rows["content"][loser] and not completes(rows, seconds, winner, loser)
        if standing != other or overwritten:
            disagreement = Disagreement(float(rows["time"][winner]), height[winner], height[loser])
            found.setdefault((standing, other), []).append(disagreement)
    return found


def _winners_and_new_losers(rows: Rows, ruling: Ruling) -> Iterator[tuple[int, int]]:
    told_before = np.isin(rows["fingerprint"], rows["fingerprint"][rows["found_in"] == FoundIn.HISTORY])
    losers = np.flatnonzero((ruling.fate == Fate.OUTRANKED) & ruling.in_history & ~told_before)
    for loser in losers[np.argsort(rows["time"][losers])].tolist():
        yield from ((rival, loser) for rival in ruling.rivals[loser] if ruling.fate[rival] == Fate.STANDS)


def disagreement_lines(disagreements: Disagreements, *, with_mends: bool = False) -> Iterator[str]:
    pairs = sorted(disagreements.items(), key=lambda pair: -len(pair[1]))
    for (standing, other), (first, *more) in pairs[:_MOST_PAIRS_TOLD]:
        if standing == other:
            files, mend = f"{standing} as it was and as it is now", "copy it to a new name, and `withdraw` this one"
        else:
            files, mend = f"{standing} and {other}", "use `withdraw`, or `prefer` if they are equally good"
        times = f"{to_iso(first.time)} and {counted(len(more), 'later time')}" if more else to_iso(first.time)
        line = f"{files} disagree at {times}: {first.standing:.3g} m stands over {first.other:.3g} m"
        yield f"{line}; to overrule that, {mend}" if with_mends else line
    if len(pairs) > _MOST_PAIRS_TOLD:
        yield f"{len(pairs) - _MOST_PAIRS_TOLD} more pairs of files disagree"
