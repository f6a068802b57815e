"""Keeps the rows of several places apart."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from swellbook.core.arrays import Floats, Mask
from swellbook.core.errors import NeedsSetting
from swellbook.core.keys import one_or_many
from swellbook.core.receipt import Receipt
from swellbook.readers.fields import Field, Piece, plain_code
from swellbook.readers.interpret.unread import PLACE, Kind

# A column with more different values than this counts or measures something.
_MOST_CODES, _MOST_PLACES = 12, 2000
_PLACE_LINE = re.compile(rf'(?i)\W*({PLACE.replace(" ?", "[ _]?")})"?\s*[:=,;\t]+\s*"?([^,;\t"]+)')
# This many degrees are further than a mooring lets a buoy stray.
APART = 0.1


class NoSuchPlace(NeedsSetting):
    """A table without the place that `select` names. Another table of the file may have it."""


def stated_places(lines: Iterable[str]) -> dict[str, str]:
    """The places named in lines like `Station: Outer harbour`."""
    found = (_PLACE_LINE.match(line) for line in lines)
    return {place[1].lower(): place[2].strip() for place in found if place}


def wanted_codes(choice: object) -> set[str]:
    return set(map(plain_code, one_or_many(choice)))


def is_wanted(label: object, choice: object) -> bool:
    return plain_code(label) in wanted_codes(choice)


def several_places(what: str, key: str, labels: Sequence[str]) -> NeedsSetting:
    return NeedsSetting(f"{what} several places or instruments ({listed(labels)}); {select_hint(key, labels[0])}")


def no_such_place(key: str, choice: object, labels: Sequence[str]) -> NoSuchPlace:
    return NoSuchPlace(
        f"`select`: `{key}` is never {' or '.join(map(str, one_or_many(choice)))}, but for example {listed(labels)}"
    )


def select_hint(key: str, label: str) -> str:
    quoted = key if re.fullmatch(r"[\w-]+", key, re.ASCII) else json.dumps(key, ensure_ascii=False)
    return f"choose one, like `select = {{ {quoted} = {json.dumps(label[:60], ensure_ascii=False)} }}`"


def listed(labels: Sequence[str]) -> str:
    return ", ".join(label[:40] for label in labels[:8]) + (", ..." if len(labels) > 8 else "")


class Selection:
    """The rows that `select` asks for."""

    def __init__(self, choices: Mapping[Field, object]) -> None:
        self.choices = choices
        self._seen: dict[Field, dict[str, None]] = {column: {} for column in choices}

    def rows(self, piece: Piece) -> Mask:
        kept = np.ones(piece.broken.size, bool)
        for column, choice in self.choices.items():
            codes, which = piece.codes(column)
            self._seen[column].update(dict.fromkeys(filter(None, codes[:_MOST_PLACES])))
            wanted = wanted_codes(choice)
            kept &= np.array([code in wanted for code in codes], bool)[which]
        return kept | piece.broken

    def check_found(self) -> None:
        for column, choice in self.choices.items():
            if not wanted_codes(choice) & self._seen[column].keys():
                raise no_such_place(column.name, choice, list(self._seen[column]))


class Labels:
    """Watches a column that is not read, whose values may tell places apart."""

    def __init__(self, column: Field, kind: Kind) -> None:
        self.column, self._kind = column, kind
        self._counts: Counter[str] = Counter()
        self._rows = 0

    def count(self, piece: Piece) -> None:
        self._rows += piece.broken.size
        if len(self._counts) > _MOST_PLACES:
            return
        codes, which = piece.codes(self.column)
        sizes = np.bincount(which, minlength=len(codes))
        for at, code in enumerate(codes[: _MOST_PLACES + 2]):
            if code:
                self._counts[code] += int(sizes[at])
        if self._kind is Kind.PLACE and len(labels := self._labels(_MOST_PLACES)) > 1:
            raise self._refusal(piece, labels)

    def check_overlap(self, piece: Piece, time: Floats, clashing: bool) -> None:
        """Whatever its title, a label that takes turns, or that parts rows with one stamp, is that of a place."""
        if len(labels := self._labels(_MOST_CODES)) < 2 or time.size < 4:
            return
        order = np.argsort(time, kind="stable")
        changes = np.diff(piece.codes(self.column)[1][order]) != 0
        shared = np.diff(time[order]) == 0
        is_name = self._kind is Kind.LABEL or not any(map(_is_number, labels))
        takes_turns = is_name and changes.mean() > 0.9 and min(map(self._counts.__getitem__, labels)) > 1
        if takes_turns or (clashing and shared.mean() > 0.1 and changes[shared].all()):
            raise self._refusal(piece, labels)

    def account(self, receipt: Receipt) -> None:
        if len(self._labels(_MOST_CODES)) > 1 or 0 < 2 * self._counts.total() < self._rows * self._holds_words():
            receipt.notice(
                f"{self.column.label} is not read, and holds a few codes; if they are flags or places, "
                "set `provider_flags` or `select`, and otherwise list it in `ignore`",
                about=self.column.name,
            )

    def _holds_words(self) -> bool:
        return not any(map(_is_number, self._counts))

    def _labels(self, most: int) -> list[str]:
        """The different values. There are none if they are too many, or are numbers that never repeat."""
        counts = self._counts
        if len(counts) > most or (len(counts) == counts.total() and (not self._holds_words() or len(counts) > 4)):
            return []
        # A name that a long file has just once is damage.
        return [code for code, count in counts.items() if count > 1 or self._rows < 50 or self._kind is Kind.UNKNOWN]

    def _refusal(self, piece: Piece, labels: list[str]) -> NeedsSetting:
        cells = piece.cells[self.column.index].unique().to_pylist()
        spelled = {plain_code(cell): cell.strip() for cell in cells if isinstance(cell, str)}
        return several_places(f"{self.column.label} names", self.column.name, [spelled.get(x, x) for x in labels])


def _is_number(code: str) -> bool:
    return bool(re.fullmatch(r"-?[\d.]+", code))


def stamps_clash(time: Floats, values: Floats) -> bool:
    """Whether more than the odd row has the stamp of another, and a different value."""
    if (time[1:] > time[:-1]).all():
        return False
    order = np.argsort(time, kind="stable")
    clashes = (np.diff(time[order]) == 0) & (np.abs(np.diff(values[order])) > 0)
    return bool(clashes.mean() > 0.002)


def check_positions(time: Floats, positions: Mapping[str, Floats], receipt: Receipt) -> None:
    """`positions` has latitudes or longitudes by the names of their columns."""
    order = np.argsort(time, kind="stable")
    for name, values in positions.items():
        if (known := values[order][np.isfinite(values[order])]).size < 2:
            continue
        known = np.unwrap(known, period=360)
        if known.size > 3 and np.unique(known).size <= known.size / 2 and np.mean(np.abs(np.diff(known)) > 0.01) > 0.9:
            raise several_places(f"`{name}` takes turns among", name, [f"{each:.10g}" for each in np.unique(known)])
        if np.ptp(np.quantile(known, [0.05, 0.95])) > APART:
            receipt.notice(
                f"`{name}` varies by over {APART} degrees; if these are several places, choose one with `select`, "
                "and if the instrument moved, list the column in `ignore`",
                about=name,
            )
