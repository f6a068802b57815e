"""What a file says in words, above its header or in attributes, and which columns it says it of."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from swellbook.core.samples import CHANNEL_UNITS, PARAMETER_CHANNELS
from swellbook.readers.table.units import unit_factor

_SI_UNITS = PARAMETER_CHANNELS | CHANNEL_UNITS | {"west": "m"}
# How a sentence speaks of all the channels with one SI unit.
_KINDS = {
    "m": r"heights?|elevations?|heave|levels?|displacements?|lengths?|distances?|\w*hohen?|hauteurs?|alturas?",
    "s": "periods?",
    "degree": r"directions?|dirs?|angles?|bearings?|axes|\w*richtung\w*",
    "Pa": "pressures?",
    "m s-1": "speeds?|velocit(?:y|ies)",
}
_OTHER_THINGS = re.compile(
    r"\b(?:winds?|currents?|depths?|sensors?|anemometer|tides?|temperatures?|altitude|datum|mooring|position"
    r"|coordinates|latitude|longitude|rain\w*|visibility)\b"
)
_NUMBER = re.compile(r"(?<![\w/^*-])[-+]?\d")
_UNIT = re.compile(r"(?=(?:\bin |\bunits?(?: are| is| of)? |[:=(\[]|^)\s*([^\s,;:()\[\]]+)(?![^\s)\]]))", re.IGNORECASE)
_FOR_ALL = re.compile(r"(?i)\b(?:units?|all|values|data|measurements|einheit)\b")
_OTHER_LENGTH = re.compile(
    r"(?i)(?<![\d:/-])(?<!\d )\b(?:ft|feet|foot|inch(?:es)?|[cm]m|(?:centi|milli|deci)met\w+|imperial|english)\b"
    r"(?<!language: english)(?![-/:]|[)\]]?\W+\d)"
)
_DATE_FORMAT = re.compile(r"(?i)\b(?:yy|yyyy|dd|hh)\b")
_FILL = re.compile(
    r"(?i)(?:missing|fill|no.?data|invalid|absent)\D*?(-\d+\.?\d*|99+\.?\d*)|(-?9+\.?9*)\W+(?:\w+ )?missing"
)


@dataclass(frozen=True)
class Clause:
    text: str
    # The columns that it names or, if none, the SI units of the kinds of quantity that it speaks of.
    titles: frozenset[str] = frozenset()
    kinds: frozenset[str] = frozenset()
    # It speaks of the wind, the depth or the like.
    elsewhere: bool = False

    @property
    def has_subject(self) -> bool:
        return bool(self.titles or self.kinds or self.elsewhere)

    def is_about(self, title: str, channel: str) -> bool:
        if self.titles:
            return title in self.titles
        if self.elsewhere != channel.startswith("wind"):
            return False
        return not self.kinds or _SI_UNITS.get(channel, "m s-1") in self.kinds

    def unit(self, si_unit: str) -> str | None:
        """The unit that it plainly gives. With a number, as in `range 30 ft`, it gives a value instead."""
        if _NUMBER.search(self.text) or _DATE_FORMAT.search(self.text):
            return None
        if not (self.has_subject or _FOR_ALL.search(self.text)):
            return None
        words = (word.rstrip(".") for word in _UNIT.findall(self.text))
        return next((word for word in words if word.lower() != "in" and unit_factor(word, si_unit)), None)

    def hints_at_a_length(self) -> bool:
        """Whether it has a unit other than the metre, however it is meant."""
        return bool(_OTHER_LENGTH.search(self.text)) and not (self.elsewhere or _DATE_FORMAT.search(self.text))


def clauses(lines: Iterable[str], names: dict[str, str]) -> tuple[Clause, ...]:
    """`names` has the words by which a sentence would name each title."""
    return tuple(clause for line in lines for clause in _clauses(line, names))


def _clauses(line: str, names: dict[str, str]) -> Iterator[Clause]:
    """One with no subject goes on from the one before, as in `Directions: degrees, going to`."""
    before = Clause("")
    line = re.sub(r"(?i)\b(units?)\s*[,;\t|]+", r"\1: ", line.replace('"', ""))
    for part in re.split(r"[,;\t|]|\. ", line):
        if not (text := part.strip("#%!/* ")):
            continue
        words = " ".join(re.findall(r"[^\W_]+", text.lower().replace("ö", "o")))
        clause = Clause(
            text,
            frozenset(title for title, name in names.items() if f" {name} " in f" {words} "),
            frozenset(kind for kind, pattern in _KINDS.items() if re.search(rf"\b(?:{pattern})\b", words)),
            bool(_OTHER_THINGS.search(words)) and not re.search(r"\bwaves?\b", words),
        )
        # The description of a column, as in `Hs, wave height, ft`, is still about that column alone.
        describes = before.titles and not clause.titles and before.text in before.titles
        before = clause if clause.has_subject and not describes else replace(before, text=text)
        yield before


def stated_fills(lines: Iterable[str]) -> tuple[float, ...]:
    """From lines like `Missing: -9.99`. A count, as in `Missing rows: 12`, does not look like a fill value."""
    found = (_FILL.search(line) for line in lines)
    return tuple(float(fill[1] or fill[2]) for fill in found if fill)
