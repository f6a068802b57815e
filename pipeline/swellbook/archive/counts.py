"""Count what a ruling has changed in the archive, for a run to report."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from swellbook.archive.candidates import FoundIn
from swellbook.archive.disagreements import Disagreements, find_disagreements
from swellbook.archive.ranking import completes, usable_seconds
from swellbook.archive.rule import Ruling
from swellbook.core.arrays import Rows
from swellbook.core.rows import fired_tests, take
from swellbook.core.variables import TESTS, Flag
from swellbook.store.history import Fate


@dataclass(kw_only=True)
class SeaStateCounts:
    # The sea states that came into the archive, and how they are flagged.
    written: int = 0
    suspect: int = 0
    failed: int = 0
    fired: Counter[str] = field(default_factory=Counter)
    # The sea states that left the archive, with another in their place or with none.
    replaced: int = 0
    removed: Counter[Fate] = field(default_factory=Counter)
    disagreements: Disagreements = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Rows, ruling: Ruling) -> Self:
        """`rows` are the candidates, with the flags that they have after the ruling."""
        stands, was_archived = ruling.fate == Fate.STANDS, rows["found_in"] == FoundIn.ARCHIVE
        arrived = stands & ~np.isin(rows["fingerprint"], rows["fingerprint"][was_archived])
        left = was_archived & ~ruling.completed & ~np.isin(rows["fingerprint"], rows["fingerprint"][stands])
        flags = take({name: rows[name] for name in ("qc", *TESTS)}, arrived)
        counts = cls(
            written=int(arrived.sum()),
            suspect=int((flags["qc"] == Flag.SUSPECT).sum()),
            failed=int((flags["qc"] == Flag.FAILED).sum()),
            fired=fired_tests(flags),
            disagreements=find_disagreements(rows, ruling),
        )
        seconds = usable_seconds(rows)
        for index in np.flatnonzero(left).tolist():
            successors = [rival for rival in ruling.rivals.get(index, ()) if stands[rival]]
            if not successors:
                counts.removed[Fate(ruling.fate[index])] += 1
            elif not any(completes(rows, seconds, rival, index) for rival in successors):
                counts.replaced += 1
        return counts

    def count_sea_states(self, more: "SeaStateCounts") -> None:
        self.written += more.written
        self.suspect += more.suspect
        self.failed += more.failed
        self.fired += more.fired
        self.replaced += more.replaced
        self.removed += more.removed
        for files, found in more.disagreements.items():
            self.disagreements.setdefault(files, []).extend(found)
