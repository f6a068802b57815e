"""Rule 3: let the best of each set of rivals stand."""

from collections.abc import Iterable

import numpy as np

from swellbook.archive.candidates import FoundIn, extents
from swellbook.archive.context import Context
from swellbook.archive.corrections import overwritten
from swellbook.archive.ranking import USABLE_SECONDS, merits
from swellbook.archive.rivals import find_rivals, has_rival
from swellbook.core.arrays import Ints, Mask, Rows
from swellbook.core.rows import for_each_value
from swellbook.store.history import Fate, may_stand


class Contest:
    """The choice among one set of candidates, after rules 1 and 2 have given each a `fate`."""

    def __init__(self, rows: Rows, context: Context, fate: Ints, considered: Mask) -> None:
        self._rows, self._context, self._fate, self._considered = rows, context, fate, considered
        self._just_made = rows["found_in"] == FoundIn.JUST_MADE
        self._withdrawn = for_each_value(rows["source"], lambda source: context.patterns.of_source(source).withdrawn)
        self._stood = (rows["fate"] == Fate.STANDS) & ~self._just_made & ~self._withdrawn
        # A present raw file gives these sea states. The others are only kept.
        self._given = self._just_made | (self._stood & (rows["carried_over"] == 0) & context.holds(rows))
        # These sea states stood until rule 1 replaced them.
        self.replaced = self._stood & (fate == Fate.READ_AGAIN)
        self.rivals = find_rivals(rows, context.periods, together=np.where(self._stood, rows["found_in"], 0))
        self._has_rivals = np.isin(np.arange(fate.size), list(self.rivals))

        ranked_by = self._ranked_by()
        self._merits = np.array(list(ranked_by.values()), float).T
        self._seconds_column = list(ranked_by).index(USABLE_SECONDS)
        # Of two candidates that are equal in every merit, the later row comes first.
        self.best_first = np.lexsort(self._merits.T[::-1])[::-1]
        self._first, self._last = extents(rows)
        self._stands = np.zeros(fate.size, bool)

    def decide(self) -> Ints:
        """The fate of every candidate. No two rivals both stand."""
        fate = np.where(self._left_behind(), Fate.READ_AGAIN, self._fate).astype(np.int8)
        competing = self._considered & may_stand(fate)
        given = competing & ~self._withdrawn & self._given
        kept = competing & ~self._withdrawn & ~self._given

        self._admit(given)
        self._challenge(kept)
        # Where a long record has fallen to a shorter one, other records may fill the rest of its time.
        self._admit(given)
        # Where a new record has fallen, the old one that it was to replace may stand after all.
        self._admit(self.replaced & has_rival(given & ~self._stands, self.rivals))

        fate[competing] = np.where(self._withdrawn, Fate.WITHDRAWN, Fate.OUTRANKED)[competing]
        fate[kept & overwritten(self._rows, self._context, self.rivals, self.best_first)] = Fate.CORRECTED
        fate[self._stands] = Fate.STANDS
        return fate

    def _ranked_by(self) -> dict[str, np.ndarray]:
        rows, patterns = self._rows, self._context.patterns
        preference = for_each_value(rows["source"], lambda source: patterns.of_source(source).preference, int)
        presence = np.select([self._given, self._stood], [FoundIn.JUST_MADE, rows["found_in"]], FoundIn.HISTORY)
        return merits(rows, preference, presence)

    def _left_behind(self) -> Mask:
        """The outranked sea states whose rival has moved to another time. Their own time is then in doubt too."""
        staying = (self._stood | self._just_made) & (self._fate == Fate.STANDS)
        rival_moved = has_rival(self.replaced, self.rivals) & ~has_rival(staying, self.rivals)
        return (self._fate == Fate.OUTRANKED) & rival_moved

    def _admit(self, candidates: Mask) -> None:
        """Let these candidates stand, the best first, wherever no rival stands yet."""
        self._stands |= candidates & ~self._has_rivals
        for index in self._contested_best_first(candidates):
            if not self._standing_rivals(index):
                self._stands[index] = True

    def _challenge(self, kept: Mask) -> None:
        """Let each kept sea state take the place of standing rivals that, taken together, are poorer."""
        self._stands |= kept & ~self._has_rivals
        # A rival that falls no longer counts against other kept sea states, so we go on until none falls.
        some_fell = True
        while some_fell:
            some_fell = False
            for index in self._contested_best_first(kept & ~self._stands):
                rivals = self._standing_rivals(index)
                if not rivals:
                    self._stands[index] = True
                elif not kept[rivals].any() and self._beats(index, rivals):
                    self._stands[rivals], self._stands[index] = False, True
                    some_fell = True

    def _contested_best_first(self, candidates: Mask) -> list[int]:
        return self.best_first[(candidates & self._has_rivals)[self.best_first]].tolist()

    def _standing_rivals(self, index: int) -> list[int]:
        return [rival for rival in self.rivals[index] if self._stands[rival]]

    def _beats(self, index: int, rivals: list[int]) -> bool:
        """Several rivals count as the best of them, with the usable seconds of all.

        Seconds do not count where an older sea state would cover them if these rivals fell.
        """
        older = {other for rival in rivals for other in self.rivals[rival] if self._stood[other]}
        older -= {index, *self.rivals[index]}
        together = max(self._merits[rivals].tolist())
        together[self._seconds_column] = round(sum(self._seconds_outside(rival, older) for rival in rivals), 1)
        return self._merits[index].tolist() > together

    def _seconds_outside(self, index: int, others: Iterable[int]) -> float:
        """The usable seconds of one candidate, less the share of its samples that the others cover."""
        first, last = self._first[index], self._last[index]
        shared = sum(max(min(last, self._last[other]) - max(first, self._first[other]), 0) for other in others)
        return float(self._merits[index, self._seconds_column] * max(1 - shared / max(last - first, 1e-3), 0))
