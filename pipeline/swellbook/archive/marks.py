"""Which files the keys `withdraw` and `prefer` name."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path, PurePath
from typing import NamedTuple, Self

from swellbook.core.phrases import first_of
from swellbook.core.rows import decode_sources, source_names
from swellbook.core.station import Station
from swellbook.store.ledger import Ledger


class Mark(NamedTuple):
    withdrawn: bool = False
    # 0 if no pattern of `prefer` names it, and highest for the first pattern.
    preference: int = 0


@dataclass(frozen=True)
class Marks:
    """A file also answers to the names from which it was moved, and to its name without `.gz`."""

    base: Path
    withdraw: Sequence[str]
    prefer: Sequence[str]
    ledger: Ledger = field(compare=False)

    @classmethod
    def of(cls, station: Station, ledger: Ledger) -> Self:
        return cls(station.base, station.withdraw, station.prefer, ledger)

    def of_file(self, name: str) -> Mark:
        if not (self.withdraw or self.prefer):
            return Mark()
        places = [place for place, pattern in enumerate(self.prefer) if self.matches(pattern, name)]
        withdrawn = any(self.matches(pattern, name) for pattern in self.withdraw)
        return Mark(withdrawn, len(self.prefer) - places[0] if places else 0)

    def of_source(self, source: bytes) -> Mark:
        """Of a sea state: the strongest that any of its files has."""
        if not (self.withdraw or self.prefer):
            return Mark()
        marks = [Mark(), *map(self.of_file, source_names(source))]
        return Mark(any(mark.withdrawn for mark in marks), max(mark.preference for mark in marks))

    def matches(self, pattern: str, name: str) -> bool:
        return any(self.names(pattern, each) for each in (name, *self.ledger.former_names(name)))

    def names(self, pattern: str, name: str) -> bool:
        """By this name alone."""
        wanted = PurePath(os.path.normpath(self.base / os.path.expanduser(pattern))).parts
        forms = {form for each in decode_sources(name.encode()) for form in (each, each.removesuffix(".gz"))}
        return any(_fits(PurePath(os.path.normpath(self.base / form)).parts, wanted) for form in forms)


def idle_patterns(marks: Marks) -> list[str]:
    """A slip in a pattern would otherwise pass unnoticed."""
    patterns = [*(("withdraw", each) for each in marks.withdraw), *(("prefer", each) for each in marks.prefer)]
    names = [entry.name for entry in marks.ledger.entries()] if patterns else []
    return [
        f"`{key}`: no file, present or gone, matches {pattern}; its paths start from the configuration file's folder"
        for key, pattern in patterns
        if not any(marks.matches(pattern, name) for name in names)
    ]


def withdrawn_by_former_names(marks: Marks) -> list[str]:
    """A user may have renamed a file to save it from `withdraw`."""
    moved = [
        entry.file
        for entry in marks.ledger.entries()
        if marks.of_file(entry.name).withdrawn and not any(marks.names(each, entry.name) for each in marks.withdraw)
    ]
    mend = "to keep the content, copy it to a new name"
    return [f"`withdraw` also takes {first_of(moved[0], len(moved))}, by an earlier name; {mend}"] if moved else []


def _fits(path: Sequence[str], pattern: Sequence[str]) -> bool:
    """Part by part, as a glob does. A pattern that fits a folder fits all that is in it."""
    if not pattern or not path:
        return not pattern
    if pattern[0] == "**":
        return _fits(path, pattern[1:]) or _fits(path[1:], pattern)
    return (path[0] == pattern[0] or fnmatchcase(path[0], pattern[0])) and _fits(path[1:], pattern[1:])
