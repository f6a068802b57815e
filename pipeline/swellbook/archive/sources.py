"""Keep `source` and `content` true, with as little rewriting as may be."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from swellbook.archive.candidates import FoundIn
from swellbook.archive.context import Context
from swellbook.archive.file_patterns import FilePatterns
from swellbook.archive.rule import Ruling
from swellbook.core.arrays import Rows
from swellbook.core.clock import Interval
from swellbook.core.intervals import within
from swellbook.core.rows import for_each_value, source_names
from swellbook.store import netcdf
from swellbook.store.contents import ids_in, joined_ids
from swellbook.store.history import Fate
from swellbook.store.layout import Version
from swellbook.store.ledger import Ledger, Outcome


def follow_edits(rows: Rows, context: Context) -> None:
    """Where an edit left a file as it was, its sea states now come from its new content."""
    if not context.edits:
        return
    contents = rows["content"].tolist()
    for index in np.flatnonzero(~within(rows["time"], context.touched) & (rows["fate"] <= Fate.WITHDRAWN)).tolist():
        contents[index] = joined_ids(_followed(each, rows["time"][index], context) for each in ids_in(contents[index]))
    rows["content"] = np.array(contents, "S")


def _followed(content: str, time: float, context: Context) -> str:
    return content if content in context.held else context.successor(content, time) or content


def spare_sources(rows: Rows, ruling: Ruling, patterns: FilePatterns, ledger: Ledger) -> None:
    """A sea state that is made again the same keeps its source while those files give it: a copy changes nothing."""
    made = np.flatnonzero((rows["found_in"] == FoundIn.JUST_MADE) & ((ruling.fate == Fate.STANDS) | ruling.in_history))
    gave_way = np.flatnonzero((rows["fate"] <= Fate.WITHDRAWN) & (ruling.fate == Fate.READ_AGAIN))
    if not gave_way.size:
        return

    @cache
    def gives(source: bytes, content: bytes) -> bool:
        entries = [ledger.entry(name) for name in source_names(source)]
        present = [entry for entry in entries if entry and entry.outcome == Outcome.READ]
        holds = {part for entry in present for part in ledger.contents.with_parts(entry.content)}
        return len(present) == len(entries) and holds >= {*ids_in(content)}

    prints = rows["fingerprint"]
    _, in_made, in_old = np.intersect1d(prints[made], prints[gave_way], return_indices=True)
    for new, old in zip(made[in_made].tolist(), gave_way[in_old].tolist(), strict=True):
        source, content = rows["source"][old], rows["content"][old]
        # Files that each give a part of it are all named, or one of them could not be withdrawn.
        as_many = source.count(b";") == rows["source"][new].count(b";")
        if as_many and gives(source, content) and patterns.of_source(source) == patterns.of_source(rows["source"][new]):
            rows["source"][new], rows["content"][new] = source, content


def stored_stretches(version: Version, column: str, is_wanted: Callable[[bytes], bool]) -> Iterator[Interval]:
    """The records, in the archive or the history, whose `source` or `content` is wanted."""
    for path in (*map(version.archive, version.years()), *map(version.history, version.history_years())):
        rows = netcdf.read_rows(path, ["time", "end", column])
        wanted = for_each_value(rows[column], is_wanted)
        yield from zip(rows["time"][wanted].tolist(), rows["end"][wanted].tolist(), strict=True)
