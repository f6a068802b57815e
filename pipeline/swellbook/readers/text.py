"""Lines of text as loggers leave them."""

import re
from collections.abc import Callable, Iterator

from swellbook.readers.rawfile import RawFile

_COMPARED_CHARACTERS = 20_000

Splitter = Callable[[str], list[str]]


def whole_lines(file: RawFile, split: Splitter, skip: int = 0) -> Iterator[tuple[str, int]]:
    """Pieces that end in a line feed, after `skip` lines, each with the number of cut-off lines dropped from it."""
    before = ""
    for piece in file.pieces():
        if skip:
            piece, skip = "".join(piece.split("\n", skip)[skip:]), 0
        end = piece.rfind("\n") + 1
        whole, last = piece[:end], piece[end:]
        before = (before + whole[-_COMPARED_CHARACTERS:])[-_COMPARED_CHARACTERS:]
        if not last.strip():
            yield whole, 0
        elif _looks_cut(last, before, split):
            yield whole, 1
        else:
            yield piece + "\n", 0


def _looks_cut(last: str, before: str, split: Splitter) -> bool:
    lines = before.split("\n")[len(before) == _COMPARED_CHARACTERS :]
    rows = [(line, split(line)) for line in lines if line.strip()]
    if not rows:
        return False
    widths = [len(fields) for _, fields in rows]
    usual, own = max(set(widths), key=widths.count), split(last)
    if len(own) < usual:
        return True
    # Damaged rows and missing values say nothing about how the logger writes a number.
    rows = [(line, fields) for line, fields in rows if len(fields) == usual and fields[-1][-1:].isdigit()]
    if len(rows) < 2:
        return False
    lengths = {len(line) for line, _ in rows}
    if len(lengths) == 1 and len(last) < min(lengths):
        return True
    return _decimals(own[-1]) < min(_decimals(fields[-1]) for _, fields in rows)


def _decimals(field: str) -> int:
    match = re.search(r"[.,](\d*)", field)
    return len(match[1]) if match else 0
