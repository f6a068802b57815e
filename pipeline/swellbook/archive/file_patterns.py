"""Which raw files the keys `withdraw` and `prefer` name."""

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


class Treatment(NamedTuple):
    """What the two keys say of a file."""

    withdrawn: bool = False
    # This is highest for the first pattern of `prefer`, and 0 if no pattern names the file.
    preference: int = 0


@dataclass(frozen=True)
class FilePatterns:
    """A file also answers to the names from which it was moved, and to its name without `.gz`."""

    base: Path
    withdraw: Sequence[str]
    prefer: Sequence[str]
    ledger: Ledger = field(compare=False)

    @classmethod
    def of(cls, station: Station, ledger: Ledger) -> Self:
        return cls(station.base, station.withdraw, station.prefer, ledger)

    def of_file(self, name: str) -> Treatment:
        if not (self.withdraw or self.prefer):
            return Treatment()
        places = [place for place, pattern in enumerate(self.prefer) if self.matches(pattern, name)]
        withdrawn = any(self.matches(pattern, name) for pattern in self.withdraw)
        return Treatment(withdrawn, len(self.prefer) - places[0] if places else 0)

    def of_source(self, source: bytes) -> Treatment:
        """A sea state is withdrawn if any of its files is, and has the highest preference that they have."""
        if not (self.withdraw or self.prefer):
            return Treatment()
        files = [Treatment(), *map(self.of_file, source_names(source))]
        return Treatment(any(file.withdrawn for file in files), max(file.preference for file in files))

    def matches(self, pattern: str, name: str) -> bool:
        """Whether a pattern fits the file of this name, or any name that the file has had."""
        return any(self.matches_name(pattern, each) for each in (name, *self.ledger.former_names(name)))

    def matches_name(self, pattern: str, name: str) -> bool:
        wanted = PurePath(os.path.normpath(self.base / os.path.expanduser(pattern))).parts
        forms = {form for each in decode_sources(name.encode()) for form in (each, each.removesuffix(".gz"))}
        return any(_fits(PurePath(os.path.normpath(self.base / form)).parts, wanted) for form in forms)


def idle_patterns(patterns: FilePatterns) -> list[str]:
    """A message for each pattern that matches no file, since a slip in it would otherwise pass unnoticed."""
    given = [*(("withdraw", each) for each in patterns.withdraw), *(("prefer", each) for each in patterns.prefer)]
    names = [entry.name for entry in patterns.ledger.entries()] if given else []
    return [
        f"`{key}`: no file, present or gone, matches {pattern}; its paths start from the configuration file's folder"
        for key, pattern in given
        if not any(patterns.matches(pattern, name) for name in names)
    ]


def withdrawn_by_former_names(patterns: FilePatterns) -> list[str]:
    """A message for the user who has renamed a file in the hope of saving it from `withdraw`."""
    moved = [
        entry.file
        for entry in patterns.ledger.entries()
        if patterns.of_file(entry.name).withdrawn
        and not any(patterns.matches_name(each, entry.name) for each in patterns.withdraw)
    ]
    mend = "to keep the content, copy it to a new name"
    return [f"`withdraw` also takes {first_of(moved[0], len(moved))}, by an earlier name; {mend}"] if moved else []


def _fits(path: Sequence[str], pattern: Sequence[str]) -> bool:
    """Compare a path with a glob, part by part. A pattern that fits a folder fits all that is in it."""
    if not pattern or not path:
        return not pattern
    if pattern[0] == "**":
        return _fits(path, pattern[1:]) or _fits(path[1:], pattern)
    return (path[0] == pattern[0] or fnmatchcase(path[0], pattern[0])) and _fits(path[1:], pattern[1:])
