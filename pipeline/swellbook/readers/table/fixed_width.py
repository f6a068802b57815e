"""Columns that are told apart by where they stand in the line, so that a blank field is a missing value."""

import re
from collections.abc import Sequence

# Between blanks, these stay whole: quoted text, a date with its time, and a name with its unit in brackets.
WORD = re.compile(
    r'"([^"]*)"|((?:\d+[-/.]\w+[-/.]\d+ +)?\d+:\S+(?:\s[AP]M\b)?(?: (?:UTC|GMT)\S*)?'
    r"|[^\W\d]\S* ?[(\[][^)\]]*[)\]](?!\S)|\S+)"
)

# The first character of a column, and the one after its last.
Span = tuple[int, int]


def find_spans(header: str, rows: Sequence[str]) -> tuple[Span, ...]:
    """Empty unless the rows, and the header if there is one, stand in straight columns."""
    titles = [word.span() for word in WORD.finditer(header)]
    cells = {word.span() for row in rows for word in WORD.finditer(row)}
    spans: list[Span] = []
    for start, end in sorted({*titles, *cells}):
        if spans and start < spans[-1][1]:
            start, end = spans[-1][0], max(end, spans.pop()[1])
        spans.append((start, end))
    spans = _with_whole_titles(spans, titles, cells)
    if header and not all(any(_overlap(span, title) > 0 for title in titles) for span in spans):
        return ()
    padded = any("  " in row for row in rows)
    return tuple(spans) if padded and all(split_at(row, spans) is not None for row in rows) else ()


def _with_whole_titles(spans: list[Span], titles: list[Span], cells: set[Span]) -> list[Span]:
    """Words with one blank between them are one column, if either lacks a title or has nothing under it."""
    joined: list[Span] = []
    for span in spans:
        if joined and span[0] - joined[-1][1] == 1 and titles:
            pair = (joined[-1], span)
            if not all(any(_overlap(each, other) > 0 for other in kind) for each in pair for kind in (titles, cells)):
                span = (joined.pop()[0], span[1])
        joined.append(span)
    return joined


def split_at(line: str, spans: Sequence[Span]) -> list[str] | None:
    """None if two numbers fall in one column, so that the line does not keep to them."""
    row = [""] * len(spans)
    for word in WORD.finditer(line):
        at = max(range(len(spans)), key=lambda index: _overlap(spans[index], word.span()))
        text = word[1] or word[2] or ""
        if re.match(r"[-+.]?\d", row[at]) and re.match(r"[-+.]?\d", text):
            return None
        row[at] = f"{row[at]} {text}".lstrip()
    return row


def _overlap(first: Span, second: Span) -> int:
    """Negative by the distance between two that do not meet."""
    return min(first[1], second[1]) - max(first[0], second[0])
