"""The tables in a text. It has several if its header changes on the way."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise

import numpy as np

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.readers.containers.text.delimited import first_layout, parse_piece, texts
from swellbook.readers.containers.text.layout import Layout, find_layout
from swellbook.readers.containers.text.lines import is_comment, is_header, is_units_row, is_words, split_header
from swellbook.readers.fields import Field, Lexicon, Piece, Table
from swellbook.readers.notation.dates import STAMP
from swellbook.readers.rawfile import RawFile

MAX_LAYOUTS = 50
_HEAD_CHARACTERS = 20_000
# These are few enough to stay in the processor's cache.
_CACHED_CHARACTERS = 1 << 16
_NUMBER = r'[ "]*[-+.]?\d'

# Each call starts below the first header, and gives whole lines with the number of cut ones dropped from them.
Texts = Callable[[], Iterator[tuple[str, int]]]
# The lines of a header that bear on how its rows are read.
Key = frozenset[str]


def text_tables(file: RawFile, lexicon: Lexicon) -> "Sections":
    layout = first_layout(file, lexicon)
    return Sections(partial(texts, file, layout), layout, lexicon, file.receipt)


class Sections:
    """The tables of one text. Rows under the same header are one table, wherever they stand."""

    def __init__(
        self, texts: Texts, first: Layout, lexicon: Lexicon, receipt: Receipt, name: tuple[str, str] | None = None
    ) -> None:
        self._texts, self._first, self._lexicon, self._receipt, self._name = texts, first, lexicon, receipt, name
        # Rows with no date, as text or in Unix seconds, depend on the start that is given above them.
        self._is_dated = any(each.holds(rf"{STAMP}|\d{{9}}.*") for each in first.fields)
        self._later: dict[Key, Layout] = {}
        self._all_found = False
        numbered = all(re.match(_NUMBER, cell) for cell in first.fields[0].examples[:20])
        row = _NUMBER if numbered else rf"(?![#%!/])(?:[^\n]*?{re.escape(first.delimiter)})??{_NUMBER}"
        # This finds each run of lines that are no rows.
        self._gap = re.compile(rf"\n((?:(?!{row})[^\n]*\n)++)")

    def __iter__(self) -> Iterator[Table]:
        """Reading the first table finds the others, so an ordinary file is gone through once."""
        yield self._table(self._first)
        if not self._all_found:
            deque(self._stretches(), maxlen=0)
        yield from map(self._table, list(self._later.values()))

    def _table(self, layout: Layout) -> Table:
        pieces = partial(self._pieces, layout)
        return Table(layout.fields, pieces, layout.lines, self._name, layout.doubts, is_later=layout is not self._first)

    def _pieces(self, layout: Layout, wanted: Sequence[Field]) -> Iterator[Piece]:
        for stretches, cut in self._stretches():
            if own := [text for each, text in stretches if each is layout]:
                yield replace(parse_piece("".join(own), layout, wanted), cut=cut * (stretches[-1][0] is layout))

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
                elif any(self._is_header(line, layout) for line in set(lines)):
                    stretches.append((layout, text[start : gap.start(1)]))
                    start = gap.end()
                    layout = self._layout_below(lines, text[start : start + _HEAD_CHARACTERS], layout)
                else:
                    self._tell_of(lines, layout)
            yield [*stretches, (layout, text[start:end])], cut
        self._all_found = True

    def _layout_below(self, lines: list[str], rows: str, before: Layout) -> Layout:
        key = self._key(lines, before)
        # Files that were joined end to end repeat their header, or a part of it.
        if key <= self._key(before.head, before):
            return before
        if key == self._key(self._first.head, before):
            return self._first
        if key not in self._later:
            if len(self._later) == MAX_LAYOUTS:
                raise UnreadableFile(f"it has over {MAX_LAYOUTS} different headers; save each table as a file")
            # What the top of the file says holds until something else is said.
            says_more = any(self._lexicon.bears_on_rows(x) and not self._is_heading(x, before) for x in lines)
            said = [] if says_more else [line for line in before.lines if not self._lexicon.times_rows(line)]
            try:
                self._later[key] = find_layout([*lines, *rows.split("\n")[:-1]], self._lexicon, said)
            except NoWaves:
                # These are words at the foot, such as a legend.
                self._tell_of(lines, before)
                return before
        return self._later[key]

    def _is_header(self, line: str, layout: Layout) -> bool:
        return is_header(split_header(line, layout.delimiter), self._lexicon, [each.title for each in layout.fields])

    def _is_heading(self, line: str, layout: Layout) -> bool:
        """Whether a line has titles or units."""
        return self._is_header(line, layout) or is_units_row(split_header(line, layout.delimiter))

    def _bears_on_rows(self, line: str) -> bool:
        return self._lexicon.bears_on_rows(line) or (not self._is_dated and self._lexicon.times_rows(line))

    def _key(self, lines: Sequence[str], layout: Layout) -> Key:
        return frozenset(
            x.strip("\ufeff").rstrip() for x in lines if self._is_heading(x, layout) or self._bears_on_rows(x)
        )

    def _tell_of(self, lines: list[str], layout: Layout) -> None:
        rows = (split_header(line, layout.delimiter) for line in set(lines) if not is_comment(line))
        if any(len(row) == layout.width > 1 and is_words(row) for row in rows):
            self._receipt.notice(
                "a line of words among the rows may be a new header, but is not understood as one; "
                "if it is, save each table as a file, and otherwise list `footer` in `ignore`",
                about="footer",
            )
        if any(map(self._bears_on_rows, set(lines) - set(self._first.head))):
            self._receipt.notice(
                "a line among or below the rows speaks of a zone, a unit, a direction or a place, and is not "
                "obeyed; move it above a header, or set `timezone` or `units` and list `footer` in `ignore`",
                about="footer",
            )


def _starts_every_line_with_a_digit(text: str) -> bool:
    """Most tables do, and this test is several times quicker than the search for other lines."""
    for start in range(0, len(text), _CACHED_CHARACTERS):
        codes = np.frombuffer(text[start : start + _CACHED_CHARACTERS + 1].encode(), np.uint8)
        if ((codes[:-1] == ord("\n")) & (codes[1:] - ord("0") > 9)).any():
            return False
    return text[:1].isdigit()
