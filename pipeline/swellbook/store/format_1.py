"""Work out the `content` of the sea states in a version of format 1, which did not store it."""

from collections.abc import Sequence
from contextlib import ExitStack, suppress
from functools import cache

import numpy as np
from numpy.typing import NDArray

from swellbook.core.arrays import Rows
from swellbook.core.errors import Damaged
from swellbook.core.intervals import merged
from swellbook.core.rows import source_names
from swellbook.core.variables import Origin
from swellbook.store.contents import Content, content_id, joined_ids
from swellbook.store.layout import StationStore, Version
from swellbook.store.ledger import Entry, Ledger, open_ledger


def find_contents(version: Version, ledger: Ledger, rows: Rows) -> NDArray[np.bytes_]:
    """The `content` of each sea state, where a ledger can vouch for it. The others get none, and so count as kept.

    The contents that are found are noted in `ledger`.
    """
    contents, vouched_for, read_here = [], set[Entry](), set[Entry]()
    with ExitStack() as stack:
        # The files of a sea state that was carried over may have gone before this version began.
        home, ledgers = StationStore(version.path.parents[2], version.station), [ledger]
        for number in reversed([number for number in home.numbers() if number < version.number]):
            with suppress(Damaged):
                ledgers.append(stack.enter_context(open_ledger(home.version(number).ledger, write=False)))

        @cache
        def entry_of(name: str) -> Entry | None:
            return next(filter(None, (each.entry(name) for each in ledgers)), None)

        for index, source in enumerate(rows["source"]):
            entries = [entry_of(name) for name in source_names(source)]
            files = [entry for entry in entries if entry and not entry.is_barometer]
            if None in entries or not _gave(files, rows, index):
                files = []
            contents.append(joined_ids(content_id(entry.sha256) for entry in files))
            vouched_for.update(files)
            if not rows["carried_over"][index]:
                read_here.update(files)
    for entry in vouched_for:
        ledger.contents.add(Content(content_id(entry.sha256), entry.size))
    for entry in read_here:
        ledger.contents.note_read(content_id(entry.sha256))
    return np.array(contents, "S")


def _gave(entries: Sequence[Entry], rows: Rows, index: int) -> bool:
    """Whether the files, as they last were, had room for all of a sea state, and never reached further there."""
    start, end = float(rows["time"][index]), float(rows["end"][index])
    for entry in entries:
        lost_head = entry.ever_first < entry.first and start < entry.first
        lost_tail = entry.ever_last > entry.last and end > entry.last
        if lost_head or lost_tail or entry.first > end or entry.last < start:
            return False
    if rows["origin"][index] != Origin.SAMPLES:
        return True
    slack = 2 / float(rows["sample_rate"][index])
    stretches = merged((entry.first - slack, entry.last + slack) for entry in entries)
    room = sum(max(min(last, end) - max(first, start), 0) for first, last in stretches)
    return bool(room + 1e-3 >= (end - start) * rows["coverage"][index])
