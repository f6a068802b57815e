"""A parser for short files of integers, where a general CSV parser spends its time setting up."""

import numpy as np
from numpy.typing import NDArray

from swellbook.core.arrays import Floats
from swellbook.core.kernels import inlined_kernel_part, kernel

_LINE_FEED, _RETURN, _SPACE, _TAB, _COMMA, _SEMICOLON, _MINUS, _PLUS, _ZERO, _NINE = b"\n\r \t,;-+09"
_MAX_DIGITS = 6
_TOO_LONG = 10**_MAX_DIGITS


@kernel()
def parse_integer_rows(text: NDArray[np.uint8], width: int) -> tuple[Floats, int]:
    """(column, row) values of text that ends in a line feed, and the number of damaged rows, which are NaN."""
    # No row, sound or damaged, is given more than one slot per two characters.
    rows = np.empty((text.size // 2 + 1, width))
    count = damaged = sound_characters = start = 0
    while start < text.size:
        end, fields, clean = _parse_line(text, start, rows, count)
        if clean and fields == width:
            count += 1
            sound_characters += end + 1 - start
        elif fields or not clean:
            # Lines that ran together, or were overwritten by NULs, stand for several samples.
            slots = max(1, round((fields - 1) / (width - 1)))
            if sound_characters and (text[start:end] == 0).any():
                slots = max(slots, round((end + 1 - start) * (count - damaged) / sound_characters))
            rows[count : count + slots] = np.nan
            count += slots
            damaged += slots
        start = end + 1
    return np.ascontiguousarray(rows[:count].T), damaged


@inlined_kernel_part
def _parse_line(text: NDArray[np.uint8], start: int, rows: Floats, row: int) -> tuple[int, int, bool]:
    """Fill a row. Gives the end of the line, its number of integers, and whether it held nothing else."""
    # An unsigned index spares the test for one that counts from the end.
    at, one = np.uint64(start), np.uint64(1)
    fields, clean = 0, True
    while text[at] != _LINE_FEED:
        code = text[at]
        if code == _SPACE or code == _COMMA or code == _RETURN or code == _TAB or code == _SEMICOLON:  # noqa: SIM109
            at += one
            continue
        if code == _MINUS or code == _PLUS:  # noqa: SIM109
            at += one
        first, value = at, 0
        while _ZERO <= text[at] <= _NINE:
            # Uncompiled, a sum with a byte would itself be a byte, and only a compiled integer wraps in silence.
            value = min(10 * value + int(text[at]) - _ZERO, _TOO_LONG)
            at += one
        if at == first:
            clean = False
            if text[at] != _LINE_FEED:
                at += one
            continue
        if at - first > _MAX_DIGITS:
            clean = False
        if fields < rows.shape[1]:
            rows[row, fields] = -value if code == _MINUS else value
        fields += 1
    return np.int64(at).item(), fields, clean
