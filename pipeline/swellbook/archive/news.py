"""What a verdict changed in the archive, for a run to tell."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from swellbook.archive.candidates import Place, extents
from swellbook.archive.ranking import usable_seconds
from swellbook.archive.rule import Verdict
from swellbook.core.arrays import Rows
from swellbook.core.clock import to_iso
from swellbook.core.phrases import counted
from swellbook.core.rows import decode_sources, fired_tests, significant_height, take
from swellbook.core.variables import TESTS, Flag
from swellbook.store.history import Fate

# The share by which two heights must differ to disagree: of one kind, and by two methods.
_SAME_KIND, _OTHER_KIND = 0.02, 0.25
_MOST_PAIRS = 5


class Disagreement(NamedTuple):
    """Of two files about one time, with the heights in m that they give."""

    time: float
    standing: float
    other: float


# By the files whose sea states stand, and the others.
Disagreements = dict[tuple[str, str], list[Disagreement]]


@dataclass(kw_only=True)
class News:
    """Counts of sea states."""

    written: int = 0
    suspect: int = 0
    failed: int = 0
    fired: Counter[str] = field(default_factory=Counter)
    replaced: int = 0
    # Those that left with none in their place.
    removed: Counter[Fate] = field(default_factory=Counter)
    disagreements: Disagreements = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Rows, verdict: Verdict) -> Self:
        """`rows` are the candidates, with the flags that they have after the verdict."""
        stands, was_archived, prints = verdict.fate == Fate.STANDS, rows["place"] == Place.ARCHIVE, rows["fingerprint"]
        arrived = stands & ~np.isin(prints, prints[was_archived])
        flags = take({name: rows[name] for name in ("qc", *TESTS)}, arrived)
        suspect, failed = (int((flags["qc"] == flag).sum()) for flag in (Flag.SUSPECT, Flag.FAILED))
        news = cls(written=int(arrived.sum()), suspect=suspect, failed=failed, fired=fired_tests(flags))
        seconds = usable_seconds(rows)
        for index in np.flatnonzero(was_archived & ~verdict.grown & ~np.isin(prints, prints[stands])).tolist():
            successors = [rival for rival in verdict.rivals.get(index, ()) if stands[rival]]
            if not successors:
                news.removed[Fate(verdict.fate[index])] += 1
            elif not any(_completes(rows, seconds, rival, index) for rival in successors):
                news.replaced += 1
        newly_outranked = (verdict.fate == Fate.OUTRANKED) & ~np.isin(prints, prints[rows["place"] == Place.HISTORY])
        losers = np.flatnonzero(newly_outranked & verdict.in_history)
        for files, found in _disagreements(rows, seconds, verdict, losers):
            news.disagreements.setdefault(files, []).append(found)
        return news

    def count_sea_states(self, news: "News") -> None:
        self.written += news.written
        self.suspect += news.suspect
        self.failed += news.failed
        self.fired += news.fired
        self.replaced += news.replaced
        self.removed += news.removed
        for files, found in news.disagreements.items():
            self.disagreements.setdefault(files, []).extend(found)


def disagreement_lines(disagreements: Disagreements, *, with_mends: bool = False) -> Iterator[str]:
    pairs = sorted(disagreements.items(), key=lambda pair: -len(pair[1]))
    for (standing, other), (first, *more) in pairs[:_MOST_PAIRS]:
        if standing == other:
            files, mend = f"{standing} as it was and as it is now", "copy it to a new name, and `withdraw` this one"
        else:
            files, mend = f"{standing} and {other}", "use `withdraw`, or `prefer` if they are equally good"
        times = to_iso(first.time) + f" and {counted(len(more), 'later time')}" * bool(more)
        line = f"{files} disagree at {times}: {first.standing:.3g} m stands over {first.other:.3g} m"
        yield line + f"; to overrule that, {mend}" * with_mends
    if len(pairs) > _MOST_PAIRS:
        yield f"{len(pairs) - _MOST_PAIRS} more pairs of files disagree"


def _completes(rows: Rows, seconds: np.ndarray, index: int, partial: int) -> bool:
    """As when a file that rolls on gives the rest of its last record."""
    return bool(rows["source"][index] == rows["source"][partial] and seconds[index] > seconds[partial] + 1)


def _disagreements(
    rows: Rows, seconds: np.ndarray, verdict: Verdict, losers: np.ndarray
) -> Iterator[tuple[tuple[str, str], Disagreement]]:
    """A part of a record differs from the whole by chance, and a provisional value from a checked one by nature."""
    height = significant_height(rows).tolist()
    first, last = extents(rows)
    for loser in losers[np.argsort(rows["time"][losers])].tolist():
        for winner in (rival for rival in verdict.rivals[loser] if verdict.fate[rival] == Fate.STANDS):
            same_kind = rows["origin"][winner] == rows["origin"][loser]
            shared = min(last[winner], last[loser]) - max(first[winner], first[loser])
            comparable = not same_kind or shared >= 0.8 * (max(last[[winner, loser]]) - min(first[[winner, loser]]))
            limit = _SAME_KIND if same_kind and not rows["provisional"][loser] else _OTHER_KIND
            names = tuple(" and ".join(decode_sources(rows["source"][index])) for index in (winner, loser))
            differ = abs(height[winner] - height[loser]) > limit * max(height[winner], height[loser])
            is_reissue = rows["content"][winner] != rows["content"][loser] and not _completes(
                rows, seconds, winner, loser
            )
            if comparable and differ and (names[0] != names[1] or is_reissue):
                yield (names[0], names[1]), Disagreement(float(rows["time"][winner]), height[winner], height[loser])
