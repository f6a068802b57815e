"""Notice a raw file whose stamps were corrected, so that the same values now stand at two times.

Rule 2 keeps the sea states at the old times, since a file that has rolled on looks much the same. Only the user knows
which it was, so the run tells them.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from swellbook.archive.candidates import FoundIn
from swellbook.archive.context import Context
from swellbook.archive.ranking import MAIN_PARAMETERS
from swellbook.archive.rule import Ruling
from swellbook.core.arrays import Rows
from swellbook.core.clock import DAY, HOUR, to_iso
from swellbook.core.phrases import counted
from swellbook.store.contents import ids_in
from swellbook.store.history import Fate, may_stand

# Rounded values repeat by chance, so those that have moved together must have this many digits between them.
_FEWEST_DIGITS = 9
# The shifts that are tried are those of the old sea states whose values are rarest among the new ones.
_MOST_SHIFTS = 200


class _SeaState(NamedTuple):
    time: float
    # Its main parameters as text, which can be compared although some are missing.
    values: str


@dataclass
class EditedFiles:
    """What each edited file gave before and gives now, by its name, gathered over all the stretches of a batch."""

    # The value says whether the sea state still stands.
    before: defaultdict[str, dict[_SeaState, bool]] = field(default_factory=lambda: defaultdict(dict))
    after: defaultdict[str, set[_SeaState]] = field(default_factory=lambda: defaultdict(set))

    def gather(self, rows: Rows, ruling: Ruling, context: Context) -> None:
        if not context.edits:
            return
        names = {edit.content: edit.name for edit in context.edits.values()}
        for index in np.flatnonzero(may_stand(rows["fate"]) & context.is_remade(rows)).tolist():
            for content in ids_in(rows["content"][index]):
                if rows["found_in"][index] == FoundIn.JUST_MADE:
                    if content in names:
                        self.after[names[content]].add(_sea_state(rows, index))
                elif content in context.edits:
                    stands = ruling.fate[index] == Fate.STANDS
                    self.before[context.edits[content].name][_sea_state(rows, index)] = stands

    def moved_stamps(self) -> Iterator[tuple[str, str]]:
        """The name of each file whose stamps seem to have been corrected, and what to tell of it."""
        for name, before in self.before.items():
            shift, moved = _likeliest_shift(before.keys() - self.after[name], self.after[name] - before.keys())
            left_behind = sorted(state.time for state in moved if before[state])
            if left_behind and _digits(moved) >= _FEWEST_DIGITS:
                yield name, _message(shift, len(moved), left_behind)


def _sea_state(rows: Rows, index: int) -> _SeaState:
    values = (str(rows[name][index]) for name in MAIN_PARAMETERS)
    return _SeaState(float(rows["time"][index]), " ".join(values))


def _likeliest_shift(old: set[_SeaState], new: set[_SeaState]) -> tuple[float, list[_SeaState]]:
    """The seconds by which most of the old sea states have moved, and those that have. A few do not count."""
    new_times = defaultdict[str, list[float]](list)
    for state in sorted(new):
        new_times[state.values].append(state.time)
    matched = sorted((state for state in old if state.values in new_times), key=lambda s: (len(new_times[s.values]), s))
    shifts = dict.fromkeys(round(time - state.time, 3) for state in matched[:50] for time in new_times[state.values])
    arrived = {(round(state.time, 3), state.values) for state in new}
    best: tuple[float, list[_SeaState]] = (0, [])
    for shift in list(shifts)[:_MOST_SHIFTS]:
        moved = [state for state in matched if (round(state.time + shift, 3), state.values) in arrived]
        if len(moved) > len(best[1]):
            best = shift, moved
    return best if 2 * len(best[1]) > min(len(old), len(new)) else (0, [])


def _digits(states: list[_SeaState]) -> int:
    """The significant digits in the distinct values of some sea states."""
    numbers = {number for state in states for number in state.values.split() if number != "nan"}
    return sum(len(number.replace(".", "").strip("-0")) for number in numbers)


def _message(shift: float, moved: int, left_behind: list[float]) -> str:
    size, unit = next(((size, unit) for size, unit in ((DAY, "day"), (HOUR, "hour")) if shift % size == 0), (1, "s"))
    amount = f"{abs(shift):g} s" if unit == "s" else counted(round(abs(shift) / size), unit)
    return (
        f"it now gives the values of {counted(moved, 'sea state')} {amount} {'later' if shift > 0 else 'earlier'} than "
        f"it did, so the same values stand at two times: the archive keeps {len(left_behind):,} at the old times, from "
        f"{to_iso(left_behind[0])}; if its stamps were corrected, copy it to a new name, and `withdraw` this one"
    )
