"""What the rule needs to know of a station and its files."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from swellbook.archive.marks import Marks
from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import ALL_TIME, Interval
from swellbook.core.intervals import contains, within
from swellbook.core.rows import for_each_value
from swellbook.core.station import Period
from swellbook.store.contents import ids_in


class Edit(NamedTuple):
    """Of a file that no longer begins with what it held."""

    content: str
    # Where it gives the samples that it gave before.
    unchanged: tuple[Interval, ...]


@dataclass(frozen=True)
class Facts:
    periods: Sequence[Period]
    marks: Marks
    # The contents that the present files hold.
    held: Set[str]
    # Where the present files are giving anew all the sea states that they can, and the part that is done now.
    touched: Sequence[Interval] = ()
    stretch: Interval = ALL_TIME
    # By each content that a file held before it was edited just now. It, or another file, may still hold that.
    edits: Mapping[str, Edit] = field(default_factory=dict)

    def holds(self, rows: Rows) -> Mask:
        """Whether all that each came from is still in a present file."""
        return for_each_value(rows["content"], lambda content: bool(content) and self.held >= {*ids_in(content)})

    def successor(self, content: str, time: float) -> str | None:
        """The content that an edited file holds in place of this one, if the edit left it as it was at this time."""
        edit = self.edits.get(content)
        return edit.content if edit and contains(edit.unchanged, time) and not contains(self.touched, time) else None

    def is_remade(self, rows: Rows) -> Mask:
        return within(rows["time"], self.touched) & within(rows["time"], [self.stretch])
