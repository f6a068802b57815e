"""The one ranking that decides between rivals."""

from collections.abc import Iterable

import numpy as np

from swellbook.archive.candidates import extents
from swellbook.archive.review import passed_own_tests
from swellbook.archive.rivals import Rivals
from swellbook.core.arrays import Floats, Ints, Mask, Rows
from swellbook.core.variables import Flag, Origin

_TELLING = ("hm0", "h13", "hmax", "te", "tp", "tm01", "tm02", "tz", "dp", "dm", "power_direction")
_SECONDS = "it has more usable samples"


def own_merits(rows: Rows) -> dict[str, np.ndarray]:
    """The weightiest first, each under what it says of the winner. More is better in each."""
    return {
        "it is measured, not modelled": rows["origin"] != Origin.HINDCAST,
        "it passes its own quality tests": passed_own_tests(rows),
        "it comes more directly from the samples": -rows["origin"],
        _SECONDS: usable_seconds(rows).round(1),
        "it has more parameters": np.sum([np.isfinite(rows[name]) for name in _TELLING], axis=0),
        # The second harmonic comes in files of its own, and shows in none of those parameters.
        "it has the second directional harmonic": np.isfinite(rows["a2"]).any(axis=-1),
        "it has a barometer reading": rows["qc_atmosphere"] != Flag.SUSPECT,
    }


def merits(rows: Rows, preference: Ints, presence: Ints) -> dict[str, np.ndarray]:
    return own_merits(rows) | {
        "`prefer` names its file": preference,
        "its provider has checked it": rows["provisional"] == 0,
        "the present files give it, or it stood already": presence,
        "it is sampled faster": np.nan_to_num(rows["sample_rate"]),
        "its file's name sorts later": np.unique(rows["source"], return_inverse=True)[1],
        "it starts later": rows["time"],
    }


def usable_seconds(rows: Rows) -> Floats:
    return np.nan_to_num(rows["coverage"] * (rows["end"] - rows["time"]))


class Ranking:
    """Fills `stands` so that no two rivals do. Of two that are equal in all, the later row is the better."""

    def __init__(self, rows: Rows, merits: dict[str, np.ndarray], rivals: Rivals) -> None:
        self._merits, self._seconds_at = np.array(list(merits.values()), float).T, list(merits).index(_SECONDS)
        self.best_first = np.lexsort(self._merits.T[::-1])[::-1]
        self._first, self._last = extents(rows)
        self._rivals = rivals
        self._contested = np.zeros(rows["time"].size, bool)
        self._contested[list(rivals)] = True
        self.stands = np.zeros(rows["time"].size, bool)

    def admit(self, among: Mask) -> None:
        """Let these stand, the best first, wherever no rival does."""
        self.stands |= among & ~self._contested
        for index in self._in_order(among):
            self.stands[index] |= not self._standing_rivals(index)

    def challenge(self, kept: Mask, stood: Mask) -> None:
        """Let these take the place of rivals that, taken together, do not make up for them.

        One may face several, where records are cut otherwise than they were. `stood` marks the older sea states
        that would fill in for a rival that falls.
        """
        self.stands |= kept & ~self._contested
        # A rival that falls can no longer make up for another, so go on until none does.
        fallen = True
        while fallen:
            fallen = False
            for index in self._in_order(kept & ~self.stands):
                rivals = self._standing_rivals(index)
                if not rivals or (not kept[rivals].any() and self._beats(index, rivals, stood)):
                    self.stands[rivals], self.stands[index] = False, True
                    fallen = fallen or bool(rivals)

    def _in_order(self, among: Mask) -> list[int]:
        return self.best_first[(among & self._contested)[self.best_first]].tolist()

    def _standing_rivals(self, index: int) -> list[int]:
        return [rival for rival in self._rivals[index] if self.stands[rival]]

    def _beats(self, index: int, rivals: list[int], stood: Mask) -> bool:
        together = max(self._merits[rivals].tolist())
        others = {other for rival in rivals for other in self._rivals[rival] if stood[other]}
        others -= {index, *self._rivals[index]}
        together[self._seconds_at] = round(sum(self._seconds_apart_from(rival, others) for rival in rivals), 1)
        return self._merits[index].tolist() > together

    def _seconds_apart_from(self, index: int, others: Iterable[int]) -> float:
        """Its usable seconds, less the share that lies in the stretches of these."""
        first, last = self._first[index], self._last[index]
        shared = sum(max(min(last, self._last[other]) - max(first, self._first[other]), 0) for other in others)
        return float(self._merits[index, self._seconds_at] * max(1 - shared / max(last - first, 1e-3), 0))
