"""Numbers as locales write them."""

import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from swellbook.core.arrays import Floats, Mask

# What people and programs write for "no value".
NO_VALUE = r"(?i)^(?:|[-+]?nan|[-+]?inf(?:inity)?|#?n/?a|n\.a\.|null|none|nil|nd|mm?|missing|-+|–|—|\?|\.|\*+)$"
NUMBER = r"[-+−]?(?:\d{1,3}(?:[.,'’ \xa0\u202f]\d{3})+(?:[.,]\d*)?|\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_NUMBER = re.compile(NUMBER)
_PLAIN = r"^[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?$"
_SPACES = "'’ \xa0\u202f"
# 1,013 is a thousand to some and a little over one to others.
_EITHER = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells show, or None if they leave it open."""
    marked = [cell for cell in cells if ("," in cell or "." in cell) and _NUMBER.fullmatch(cell)]
    votes = [_own_mark(cell) for cell in marked if not _EITHER.fullmatch(cell)]
    # One damaged cell must not decide for a whole column.
    return max(".,", key=votes.count) if 50 * len(votes) > len(marked) else None


def _own_mark(cell: str) -> str:
    last, other = (",", ".") if cell.rfind(",") > cell.rfind(".") else (".", ",")
    return last if cell.count(last) == 1 else other


def parse_numbers(cells: pa.Array, mark: str = ".") -> tuple[Floats, Mask]:
    """The values, NaN where there is none, and which cells held something unreadable."""
    if not pa.types.is_string(cells.type):
        return _finite(cells), np.zeros(len(cells), bool)
    if mark == ".":
        try:
            return _finite(cells), np.zeros(len(cells), bool)
        except pa.ArrowInvalid:
            pass
    cells = pc.utf8_trim_whitespace(cells)
    text = pc.replace_substring(cells, "−", "-")
    if not pc.all(pc.string_is_ascii(text)).as_py():
        # East Asian keyboards type digits of full width.
        is_wide = pc.match_substring_regex(text, "^[０-９．，＋－.,-]+$")
        text = pc.if_else(is_wide, pc.utf8_normalize(text, "NFKC"), text)
    # The formats of accountants. In a rare cell, such a mark is damage.
    if 20 * (pc.sum(pc.or_(pc.ends_with(text, ")"), pc.ends_with(text, "-"))).as_py() or 0) > max(20, len(text)):
        text = pc.replace_substring_regex(text, r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2")
    separator = f"[{',' if mark == '.' else '.'}{_SPACES}]"
    grouped = pc.match_substring_regex(text, rf"^[-+]?[1-9]\d{{0,2}}(?:{separator}\d{{3}})+(?:[{mark}]\d*)?$")
    if pc.any(grouped).as_py():
        text = pc.if_else(grouped, pc.replace_substring_regex(text, separator, ""), text)
    # Fortran writes its exponents with a D.
    text = pc.replace_substring(pc.replace_substring(pc.ascii_lower(text), "d", "e"), mark, ".")
    plain = pc.match_substring_regex(text, _PLAIN)
    readable = pc.or_(plain, pc.match_substring_regex(cells, NO_VALUE))
    return _finite(pc.if_else(plain, text, "nan")), ~readable.to_numpy(zero_copy_only=False)


def _finite(cells: pa.Array) -> Floats:
    """Float32 keeps its type, in which a fill value such as -999.99 can be recognised exactly."""
    values = (cells if cells.type == pa.float32() else cells.cast(pa.float64(), safe=False)).to_numpy(False)
    # Beyond this lie only fill values, such as NetCDF's 9.97e36.
    return np.where(np.abs(values) < 1e30, values, np.nan)
