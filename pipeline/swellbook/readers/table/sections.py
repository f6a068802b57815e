"""Text whose header changes on the way is several tables."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain, pairwise

import numpy as np

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.readers.table import senses
from swellbook.readers.table.delimited import parse_piece
from swellbook.readers.table.headers import header_unit, name_words
from swellbook.readers.table.layout import Layout, find_layout
from swellbook.readers.table.lines import is_comment, is_header, is_units_row, is_words, split_header
from swellbook.readers.table.places import stated_places
from swellbook.readers.table.source import Column, Piece, Table
from swellbook.readers.table.statements import clauses
from swellbook.readers.table.units import unit_factor
from swellbook.readers.zone_names import line_zone

MAX_LAYOUTS = 50
_HEAD_CHARACTERS = 20_000
# Few enough to stay in the processor's cache.
_CACHED_CHARACTERS = 1 << 16
_LOST_UNIT = "a later header lacks a unit that an earlier one gives, and metres are assumed; set `units`"
_NUMBER = r'[ "]*[-+.]?\d'

# Each call starts below the first header, and gives whole lines with the number of cut ones dropped from them.
Texts = Callable[[], Iterator[tuple[str, int]]]
# The lines of a header that bear on how its rows are read.
Key = frozenset[str]


@lru_cache(maxsize=1024)
def states_something(line: str) -> bool:
    """Whether a line gives a zone, a place, a unit of length or a sense."""
    said = senses.travel(line) or senses.is_reversed("heave", line) or senses.north(line) == "magnetic"
    hinted = any(clause.hints_at_a_length() or clause.unit("m") for clause in clauses([line], {}))
    return bool(said or hinted or line_zone(line) or stated_places([line]))


class Sections:
    """The tables of one text. Rows under the same header are one table, wherever they stand."""

    def __init__(self, texts: Texts, first: Layout, receipt: Receipt, sheet: str = "") -> None:
        self._texts, self._first, self._receipt, self._sheet = texts, first, receipt, sheet
        self._later: dict[Key, Layout] = {}
        self._all_found = False
        numbered = all(re.match(_NUMBER, cell) for cell in first.columns[0].examples[:20])
        row = _NUMBER if numbered else rf"(?![#%!/])(?:[^\n]*?{re.escape(first.delimiter)})??{_NUMBER}"
        # Lines that are no rows.
        self._gap = re.compile(rf"\n((?:(?!{row})[^\n]*\n)++)")

    def __iter__(self) -> Iterator[Table]:
        """Reading the first table finds the others, so an ordinary file is gone through once."""
        yield self._table(self._first)
        if not self._all_found:
            deque(self._stretches(), maxlen=0)
        yield from map(self._table, list(self._later.values()))

    def _table(self, layout: Layout) -> Table:
        sheet = {"sheet": self._sheet} if self._sheet else {}
        labels = sheet | stated_places(layout.lines)
        pieces = partial(self._pieces, layout)
        return Table(layout.columns, pieces, layout.lines, labels, layout.doubts, is_later=layout is not self._first)

    def _pieces(self, layout: Layout, columns: Sequence[Column]) -> Iterator[Piece]:
        for stretches, cut in self._stretches():
            if own := [text for each, text in stretches if each is layout]:
                yield replace(parse_piece("".join(own), layout, columns), cut=cut * (stretches[-1][0] is layout))

    def _stretches(self) -> Iterator[tuple[list[tuple[Layout, str]], int]]:
        """The parts of each piece of text, with the layout that holds for them."""
        layout, held = self._first, ""
        for (piece, cut), following in pairwise(chain(self._texts(), [("", 0)])):
            if not held and _starts_every_line_with_a_digit(piece):
                yield [(layout, piece)], cut
                continue
            text, start, stretches = f"\n{held}{piece}", 1, []
            end, held = len(text), ""
            for gap in self._gap.finditer(text):
                lines = gap[1].split("\n")[:-1]
                if gap.end() == end and following[0]:
                    # A header may go on in the next piece.
                    end, held = gap.start(1), gap[1]
                elif any(_is_header(line, layout) for line in set(lines)):
                    stretches.append((layout, text[start : gap.start(1)]))
                    start = gap.end()
                    layout = self._layout_below(lines, text[start : start + _HEAD_CHARACTERS], layout)
                else:
                    self._tell_of(lines, layout)
            yield [*stretches, (layout, text[start:end])], cut
        self._all_found = True

    def _layout_below(self, lines: list[str], rows: str, before: Layout) -> Layout:
        key = _key(lines, before)
        # Files that were joined end to end repeat their header, or a part of it.
        if key <= _key(before.head, before):
            return before
        if key == _key(self._first.head, before):
            return self._first
        if key not in self._later:
            if len(self._later) == MAX_LAYOUTS:
                raise UnreadableFile(f"it has over {MAX_LAYOUTS} different headers; save each table as a file")
            # What the top of the file says holds until something else is said.
            says_more = any(states_something(line) and not _is_heading(line, before) for line in lines)
            try:
                self._later[key] = find_layout([*lines, *rows.split("\n")[:-1]], () if says_more else before.lines)
            except NoWaves:
                # Words at the foot, such as a legend.
                self._tell_of(lines, before)
                return before
            if _loses_a_unit(before, self._later[key]):
                self._later[key] = replace(self._later[key], doubts=(*self._later[key].doubts, _LOST_UNIT))
        return self._later[key]

    def _tell_of(self, lines: list[str], layout: Layout) -> None:
        rows = (split_header(line, layout.delimiter) for line in set(lines) if not is_comment(line))
        if any(len(row) == layout.width > 1 and is_words(row) for row in rows):
            self._receipt.notice(
                "a line of words among the rows may be a new header, but is not understood as one; "
                "if it is, save each table as a file, and otherwise list `footer` in `ignore`",
                about="footer",
            )
        if any(map(states_something, set(lines) - set(self._first.head))):
            self._receipt.notice(
                "a line among or below the rows speaks of a zone, a unit, a direction or a place, and is not "
                "obeyed; move it above a header, or set `timezone` or `units` and list `footer` in `ignore`",
                about="footer",
            )


def _starts_every_line_with_a_digit(text: str) -> bool:
    """As most tables do. This is several times quicker than the search for other lines."""
    for start in range(0, len(text), _CACHED_CHARACTERS):
        codes = np.frombuffer(text[start : start + _CACHED_CHARACTERS + 1].encode(), np.uint8)
        if ((codes[:-1] == ord("\n")) & (codes[1:] - ord("0") > 9)).any():
            return False
    return text[:1].isdigit()


def _loses_a_unit(earlier: Layout, later: Layout) -> bool:
    scaled = [name_words(x.title)[:1] for x in earlier.columns if unit_factor(header_unit(x, "m") or "m", "m") != 1]
    return any(name_words(x.title)[:1] in scaled and not header_unit(x, "m") for x in later.columns)


def _is_header(line: str, layout: Layout) -> bool:
    return is_header(split_header(line, layout.delimiter), [column.title for column in layout.columns])


def _is_heading(line: str, layout: Layout) -> bool:
    """Whether it has titles or units."""
    return _is_header(line, layout) or is_units_row(split_header(line, layout.delimiter))


def _key(lines: Sequence[str], layout: Layout) -> Key:
    return frozenset(x.strip("\ufeff").rstrip() for x in lines if _is_heading(x, layout) or states_something(x))
