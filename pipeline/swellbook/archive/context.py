"""What the archive's rule needs to know of a station and its raw files."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from swellbook.archive.file_patterns import FilePatterns
from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import ALL_TIME, Interval
from swellbook.core.intervals import contains, within
from swellbook.core.station import Period
from swellbook.store.contents import has_contents_among


class Edit(NamedTuple):
    """A change to a raw file other than growth at its end."""

    # The file's name, and the id of the content that it holds now.
    name: str
    content: str
    # The times at which the file gives the same samples as before.
    unchanged: tuple[Interval, ...]
    # The times of the rows beside which its reader met damage.
    damaged: tuple[Interval, ...]


@dataclass(frozen=True)
class Context:
    periods: Sequence[Period]
    patterns: FilePatterns
    # The contents that the present raw files hold.
    held: Set[str]
    # The times at which every sea state that the present raw files give is being made again.
    touched: Sequence[Interval] = ()
    # The part of that work that is being decided now.
    stretch: Interval = ALL_TIME
    # The edits that this run has found, each under every content that its file held before.
    edits: Mapping[str, Edit] = field(default_factory=dict)

    def holds(self, rows: Rows) -> Mask:
        """Whether every content that each sea state came from is still in a present raw file."""
        return has_contents_among(rows, self.held)

    def successor(self, content: str, time: float) -> str | None:
        """The content that an edited file holds in place of this one, if the edit changed nothing at this time."""
        edit = self.edits.get(content)
        return edit.content if edit and contains(edit.unchanged, time) and not contains(self.touched, time) else None

    def is_remade(self, rows: Rows) -> Mask:
        """Whether each sea state lies where the raw files have just been read."""
        return within(rows["time"], self.touched) & within(rows["time"], [self.stretch])
