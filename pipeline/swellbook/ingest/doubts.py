"""Times to be decided again though no file there has changed."""

import json
from collections.abc import Iterable, Sequence, Set
from dataclasses import replace

from swellbook.archive.file_patterns import FilePatterns
from swellbook.archive.sources import stored_stretches
from swellbook.core.clock import Interval
from swellbook.core.station import Period
from swellbook.ingest import plan
from swellbook.ingest.spans import Kind
from swellbook.store.contents import ids_in
from swellbook.store.layout import Version
from swellbook.store.ledger import Ledger, Span


def after_departures(gone: Iterable[Span], ledger: Ledger, periods: Sequence[Period]) -> list[Interval]:
    """Where files that have gone had rivals in files that stay, which now stand over what is only kept."""
    shared = (
        span._replace(start=max(span.start, other.start), end=min(span.end, other.end))
        for span in gone
        for other in ledger.spans(span.start, span.end)
        if Kind.AIR not in (span.kind, other.kind)
    )
    return plan.touched(shared, periods)


def after_new_patterns(version: Version, patterns: FilePatterns, periods: Sequence[Period]) -> list[Interval]:
    """Where a change to `withdraw` or `prefer` bears. The ledger notes the keys, and the files to be read again."""
    ledger, keys = patterns.ledger, json.dumps({"withdraw": patterns.withdraw, "prefer": patterns.prefer})
    before = replace(patterns, **json.loads(ledger.fact("marks") or '{"withdraw": [], "prefer": []}'))
    if (list(before.withdraw), list(before.prefer)) == (list(patterns.withdraw), list(patterns.prefer)):
        return []
    ledger.note_fact("marks", keys)
    names = [entry.name for entry in ledger.entries() if before.of_file(entry.name) != patterns.of_file(entry.name)]
    ledger.read_again(names)
    records = stored_stretches(version, "source", lambda source: before.of_source(source) != patterns.of_source(source))
    spans = (span for name in names for span in ledger.spans_of(name))
    return [*plan.touched(spans, periods), *plan.around(records, periods)]


def after_returns(version: Version, returned: Set[str], periods: Sequence[Period]) -> list[Interval]:
    """Where the sea states of contents that are back were kept, which need not be where they now fall."""
    if not returned:
        return []
    records = stored_stretches(version, "content", lambda content: not returned.isdisjoint(ids_in(content)))
    return plan.around(records, periods)
