"""Keep the `source` and `content` of stored sea states true, with as little rewriting as may be."""

from functools import cache

import numpy as np

from swellbook.archive.candidates import FoundIn
from swellbook.archive.context import Context
from swellbook.archive.file_patterns import FilePatterns
from swellbook.archive.rule import Ruling
from swellbook.core.arrays import Rows
from swellbook.core.intervals import within
from swellbook.core.rows import source_names
from swellbook.store.contents import ids_in, joined_ids
from swellbook.store.history import Fate, may_stand
from swellbook.store.ledger import Ledger, Outcome


def follow_edits(rows: Rows, context: Context) -> None:
    """Where an edit left a raw file as it was, note that its sea states now come from its new content."""
    if not context.edits:
        return
    contents = rows["content"].tolist()
    for index in np.flatnonzero(~within(rows["time"], context.touched) & may_stand(rows["fate"])).tolist():
        contents[index] = joined_ids(_followed(each, rows["time"][index], context) for each in ids_in(contents[index]))
    rows["content"] = np.array(contents, "S")


def _followed(content: str, time: float, context: Context) -> str:
    return content if content in context.held else context.successor(content, time) or content


def spare_sources(rows: Rows, ruling: Ruling, patterns: FilePatterns, ledger: Ledger) -> None:
    """Let a sea state that was made again the same keep its old source, so that a copy of a file changes nothing."""
    made = np.flatnonzero((rows["found_in"] == FoundIn.JUST_MADE) & ((ruling.fate == Fate.STANDS) | ruling.in_history))
    replaced = np.flatnonzero(may_stand(rows["fate"]) & (ruling.fate == Fate.READ_AGAIN))
    if not replaced.size:
        return

    @cache
    def still_gives(source: bytes, content: bytes) -> bool:
        entries = [ledger.entry(name) for name in source_names(source)]
        present = [entry for entry in entries if entry and entry.outcome == Outcome.READ]
        held = {part for entry in present for part in ledger.contents.with_parts(entry.content)}
        return len(present) == len(entries) and held >= {*ids_in(content)}

    fingerprint = rows["fingerprint"]
    _, in_made, in_replaced = np.intersect1d(fingerprint[made], fingerprint[replaced], return_indices=True)
    for new, old in zip(made[in_made].tolist(), replaced[in_replaced].tolist(), strict=True):
        source, content = rows["source"][old], rows["content"][old]
        # Files that each give a part of a record must all be named, or one of them could not be withdrawn.
        as_many_files = source.count(b";") == rows["source"][new].count(b";")
        treated_alike = patterns.of_source(source) == patterns.of_source(rows["source"][new])
        if as_many_files and treated_alike and still_gives(source, content):
            rows["source"][new], rows["content"][new] = source, content
