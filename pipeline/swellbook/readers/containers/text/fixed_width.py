"""Columns that are told apart by where they stand in the line, so that a blank field is a missing value."""

import re
from collections.abc import Sequence

# Between blanks, these stay whole: quoted text, a date with its time, and a name with its unit in brackets.
WORD = re.compile(
    r'"([^"]*)"|((?:\d+[-/.]\w+[-/.]\d+ +)?\d+:\S+(?:\s[AP]M\b)?(?: (?:UTC|GMT)\S*)?'
    r"|[^\W\d]\S* ?[(\[][^)\]]*[)\]](?!\S)|\S+)"
)

# The first character of a column, and the one after its last.
CharacterRange = tuple[int, int]


def find_spans(header: str, rows: Sequence[str]) -> tuple[CharacterRange, ...]:
    """Empty unless the rows, and the header if there is one, stand in straight columns."""
    titles = [word.span() for word in WORD.finditer(header)]
    cells = {word.span() for row in rows for word in WORD.finditer(row)}
    spans: list[CharacterRange] = []
    for start, end in sorted({*titles, *cells}):
        if spans and start < spans[-1][1]:
            start, end = spans[-1][0], max(end, spans.pop()[1])
        spans.append((start, end))
    spans = _with_whole_titles(spans, titles, cells)
    if header and not all(any(_overlap(span, title) > 0 for title in titles) for span in spans):
        return ()
    padded = any("  " in row for row in rows)
    return tuple(spans) if padded and all(split_at(row, spans) is not None for row in rows) else ()


def _with_whole_titles(
    spans: list[CharacterRange], titles: list[CharacterRange], cells: set[CharacterRange]
) -> list[CharacterRange]:
    """Join a title to the values that it stands beside and not over, and the words of one title to each other."""

    def parts(span: CharacterRange) -> tuple[bool, bool]:
        return any(_overlap(span, title) > 0 for title in titles), any(_overlap(span, cell) > 0 for cell in cells)

    joined = spans[:1]
    for span in spans[1:]:
        pair = {parts(joined[-1]), parts(span)}
        is_close = span[0] - joined[-1][1] == 1 and pair != {(True, True)}
        if titles and (is_close or pair == {(True, False), (False, True)}):
            span = (joined.pop()[0], span[1])
        joined.append(span)
    return joined


def split_at(line: str, spans: Sequence[CharacterRange]) -> list[str] | None:
    """None if two numbers fall in one column, so that the line does not keep to them."""
    row = [""] * len(spans)
    for word in WORD.finditer(line):
        at = max(range(len(spans)), key=lambda index: _overlap(spans[index], word.span()))
        text = word[1] or word[2] or ""
        if re.match(r"[-+.]?\d", row[at]) and re.match(r"[-+.]?\d", text):
            return None
        row[at] = f"{row[at]} {text}".lstrip()
    return row


def _overlap(first: CharacterRange, second: CharacterRange) -> int:
    """Negative by the distance between two that do not meet."""
    return min(first[1], second[1]) - max(first[0], second[0])
