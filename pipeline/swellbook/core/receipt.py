"""A reader's account of a file: what became of each part, which conventions held, and what the user should know."""

import json
import re
from dataclasses import dataclass, field
from enum import StrEnum
from fnmatch import fnmatchcase
from typing import Self

_LONGEST_LINE = 800


class Origin(StrEnum):
    """Where a unit, a zone, a sense of direction or a kind of pressure came from."""

    STATED = "stated by the file"
    FORMAT = "fixed by the format"
    DECLARED = "declared for the provider"
    SET = "set by the user"
    ASSUMED = "assumed"


@dataclass
class Receipt:
    """Equal for all files of one layout, so nothing in it may name the file or count its rows.

    Readers may say a thing as often as they meet it: it is kept once.
    """

    format: str = ""
    # From a part, such as "column `Tp`", to what became of it.
    parts: dict[str, str] = field(default_factory=dict)
    # From a subject, such as "time zone", to its value and origin.
    conventions: dict[str, str] = field(default_factory=dict)
    # From each notice, silenced or not, to the name by which `ignore` can silence it.
    drawn: dict[str, str] = field(default_factory=dict)
    # The `ignore` key as it is now. It is no part of the account, and so applies to files that are gone too.
    ignored: tuple[str, ...] = field(default=(), compare=False)

    def account(self, part: str, fate: str) -> None:
        self.parts[_one_line(part)] = _one_line(fate)

    def convention(self, subject: str, value: str, origin: Origin) -> None:
        self.conventions[_one_line(subject)] = _one_line(f"{value}, {origin}")

    def notice(self, text: str, about: str = "") -> None:
        """Tell of something that could change a number, and name the key that settles it.

        `about` is the name by which `ignore` can silence it.
        """
        self.drawn.setdefault(_one_line(text), about)

    @property
    def notices(self) -> list[str]:
        return [text for text, about in self.drawn.items() if not self.ignores(about)]

    def ignores(self, name: str) -> bool:
        """By its whole title, by its title up to the unit, or by a glob."""
        names = {name.casefold(), re.split(r"[(\[,]", name)[0].strip().casefold()} - {""}
        patterns = [pattern.casefold() for pattern in self.ignored]
        return any(each == pattern or fnmatchcase(each, pattern) for each in names for pattern in patterns)

    def lines(self) -> list[str]:
        """The whole receipt, for a person."""
        return [
            *([f"format: {self.format}"] if self.format else []),
            *(f"{subject}: {account}" for subject, account in (*self.parts.items(), *self.conventions.items())),
            *(f"notice: {notice}" for notice in self.notices),
        ]

    def as_json(self) -> str:
        return json.dumps({key: getattr(self, key) for key in ("format", "parts", "conventions", "drawn")})

    @classmethod
    def from_json(cls, text: str, ignored: tuple[str, ...] = ()) -> Self:
        """The inverse of `as_json`. Empty text is an empty receipt."""
        return cls(**json.loads(text or "{}"), ignored=ignored)


def damage_notice(rows: int) -> str:
    """No part of a receipt, since the count differs from file to file."""
    return f"{rows} damaged {'row was' if rows == 1 else 'rows were'} dropped, or read as missing"


def _one_line(text: str) -> str:
    """A receipt quotes the file's own words, which may hold anything."""
    shown = " ".join(text.split())
    if not shown.isprintable():
        shown = "".join(character if character.isprintable() else "?" for character in shown)
    if len(shown) <= _LONGEST_LINE:
        return shown
    return f"{shown[: _LONGEST_LINE // 2]}...{shown[-_LONGEST_LINE // 2 :]}"
