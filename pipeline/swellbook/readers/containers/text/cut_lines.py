"""Lines of text as loggers leave them."""

import re
from collections.abc import Callable, Iterator

from swellbook.readers.rawfile import RawFile

_COMPARED_CHARACTERS = 20_000
# A lost block of a disk reads as zeros, and one of a memory card as bytes of 0xFF, which decode as either of the other
# two. It joins the start of one row to the end of another, and these may well pass for a row.
_LOST_BLOCKS = tuple(character * 128 for character in "\0\xff\ufffd")

Splitter = Callable[[str], list[str]]


def whole_lines(file: RawFile, split: Splitter, skip: int = 0) -> Iterator[tuple[str, int]]:
    """Pieces that end in a line feed, after `skip` lines, each with the number of cut-off lines dropped from it."""
    before = ""
    for piece in file.pieces():
        if skip:
            piece, skip = "".join(piece.split("\n", skip)[skip:]), 0
        if _has_a_lost_block(piece):
            piece = "\n".join("\0" if _has_a_lost_block(line) else line for line in piece.split("\n"))
        end = piece.rfind("\n") + 1
        whole, last = piece[:end], piece[end:]
        before = (before + whole[-_COMPARED_CHARACTERS:])[-_COMPARED_CHARACTERS:]
        if not last.strip():
            yield whole, 0
        elif _looks_cut(last, before, split):
            yield whole, 1
        else:
            yield piece + "\n", 0


def _has_a_lost_block(text: str) -> bool:
    return any(block[0] in text and block in text for block in _LOST_BLOCKS)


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
