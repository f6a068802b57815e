"""What a file says in words, above its header or in attributes.

Such text is evidence and never a command. A sentence is obeyed only if it is plain. One that is not, and that holds a
unit or a fill value, is left for a notice.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from swellbook.core.samples import CHANNEL_UNITS, PARAMETER_CHANNELS
from swellbook.readers.interpret.vocabulary import affirmed, english, section
from swellbook.readers.notation.units import unit_factor

_SI_UNITS = PARAMETER_CHANNELS | CHANNEL_UNITS | {"west": "m"}
_SUBJECTS, _OTHER_UNITS = section("subjects"), section("other_units")
_OTHER_THINGS = (
    r"(?:winds?|currents?|depths?|sensors?|anemometer|tides?|temperatures?|altitude|datum|mooring|position"
    r"|coordinates|latitude|longitude|rain\w*|visibility)"
)
_OF_WAVES = re.compile(r"\b(?:waves?|heave|surface elevations?)\b")
_OF_THE_INSTRUMENT = re.compile(r"accura|precis|resol|thresh|range|limit|error")
_NUMBER = re.compile(r"(?<![\w/^*-])[-+]?\d")
_UNIT = re.compile(r"(?=(?:\bin |\bunits?(?: are| is| of)? |[:=(\[]|^)\s*([^\s,;:()\[\]]+)(?![^\s)\]]))", re.IGNORECASE)
_FOR_ALL = re.compile(r"(?i)\b(?:units?|all|values|data|measurements|einheit)\b")
# An aside is a remark of several words in brackets, or whatever follows a dash.
_ASIDE = re.compile(r"[(\[](?!in )[^\s)\]]+ (?!s-[12])[^)\]]*(?:[)\]]|$)|\s[-–]\s.*")
_CONDITION = re.compile(r"(?i)\b(?:until|before|after|since|except|unless|if|or|converted|original\w*|former\w*)\b")
_DATE_FORMAT = re.compile(r"(?i)\b(?:yy|yyyy|dd|hh)\b")
_OF_FILLS = r"(?:missing|fill(?:ed)?|no.?data|invalid|absent|null|nan)"
_LINKS = (
    r"(?:\W|_|\b(?:values?|data|samples?|readings?|records?|observations?|entries|cells|code[ds]?|flag(?:ged)?|marker|are"
    r"|is|as|by|with|to|set|marked|indicated|denoted|shown|given|written|represented|replaced|encoded|or|bad|of)\b)"
)
_FILL_NUMBER = r"(?<![\w.:/-])(-\d+\.?\d*|99+\.?\d*|9[.,]99+)(?![\w:/%-]|\.\d| ?%)"
_FILL = re.compile(
    rf"(?i)(?<![a-z]){_OF_FILLS}(?:value)?{_LINKS}*?{_FILL_NUMBER}|{_FILL_NUMBER}\W+(?:\w+ )?(?:missing|no.?data)"
)
# Any other number is a fill value only if the line can hardly mean a count.
_OTHER_FILL = re.compile(
    rf"(?i)(?:(?:fill|no.?data|missing).?(?:value|code)\b[^\w-]*(?:is )?"
    rf"|no.?data\s*[:=]\s*|{_OF_FILLS}{_LINKS}*\b(?:as|by|with|to) )"
    r"(\d+\.?\d*)(?![\w:/%-]| \w*[a-z]{3}s\b)"
)


@dataclass(frozen=True)
class Clause:
    # It is in English, as far as its words are known.
    text: str
    # The titles that it names or, if none, the SI units of the kinds of quantity that it speaks of.
    titles: frozenset[str] = frozenset()
    kinds: frozenset[str] = frozenset()
    # Whether it speaks of the wind, the depth or the like.
    elsewhere: bool = False
    # Whether its only lengths are those of the surface, such as a water level, and so are no wave heights.
    of_surface: bool = False

    @property
    def has_subject(self) -> bool:
        return bool(self.titles or self.kinds or self.elsewhere)

    def is_about(self, title: str, channel: str) -> bool:
        if self.titles:
            return title in self.titles
        if self.elsewhere != channel.startswith("wind") or (self.of_surface and channel in PARAMETER_CHANNELS):
            return False
        return not self.kinds or _SI_UNITS.get(channel, "m s-1") in self.kinds

    def unit(self, si_unit: str) -> str | None:
        """The unit that it plainly gives. With a number, as in `range 30 ft`, it gives a value instead."""
        text = affirmed(_ASIDE.sub("", self.text))
        if _NUMBER.search(text) or _DATE_FORMAT.search(text) or _CONDITION.search(self.text):
            return None
        words = (word.rstrip(".") for word in _UNIT.findall(text)) if self.has_subject or _FOR_ALL.search(text) else ()
        return next((word for word in words if word.lower() != "in" and unit_factor(word, si_unit)), None)

    def mentions_another_unit(self, si_unit: str) -> bool:
        """Whether it has a unit other than the SI one, and may mean it for the waves."""
        if si_unit not in _OTHER_UNITS or _DATE_FORMAT.search(self.text):
            return False
        # In `sensor height` and `height of the sensor`, the height is not that of the waves.
        kind = f"(?:{_SUBJECTS[si_unit]})"
        text = re.sub(rf"{_OTHER_THINGS}\W+{kind}|{kind} of (?:the )?{_OTHER_THINGS}", "", self.text.lower())
        may_concern_waves = not self.elsewhere or self.titles or re.search(rf"\b{kind}\b", text)
        for found in re.finditer(rf"(?<![^\W\d])(?<![:/])(?:{_OTHER_UNITS[si_unit]})(?![^\W\d]|/|-\w)", text):
            # A unit beside a number belongs to that value, and is a hint only if the value is one of the waves.
            before, after = text[: found.start()], text[found.end() :]
            is_value = re.search(r"\d[ -]?$", before) or re.match(r"[)\]]?[\s:=]+\d", after)
            is_of_waves = (self.titles or re.search(r"wave height|heave", text)) and not _OF_THE_INSTRUMENT.search(text)
            if is_of_waves if is_value else may_concern_waves:
                return True
        return False


def clauses(lines: Iterable[str], names: dict[str, str]) -> tuple[Clause, ...]:
    """The clauses of some lines. `names` has the words by which a sentence would name each title."""
    return tuple(clause for line in lines for clause in _clauses(line, names))


def _clauses(line: str, names: dict[str, str]) -> Iterator[Clause]:
    """A clause with no subject goes on from the one before, as in `Directions: degrees, going to`."""
    before = Clause("")
    line = re.sub(r"(?i)\b(units?)\s*[,;\t|]+", r"\1: ", english(line).replace('"', ""))
    for part in re.split(r"[,;\t|]|\. ", line):
        if not (text := part.strip("#%!/* ")):
            continue
        words, subject = (" ".join(re.findall(r"[^\W_]+", each.lower())) for each in (text, _ASIDE.sub("", text)))
        clause = Clause(
            text,
            frozenset(title for title, name in names.items() if f" {name} " in f" {words} "),
            frozenset(kind for kind, pattern in _SUBJECTS.items() if re.search(rf"\b(?:{pattern})\b", words)),
            bool(re.search(rf"\b{_OTHER_THINGS}\b", subject or words)) and not _OF_WAVES.search(words),
            bool(re.search(r"\b(?:level|elevation)", words)) and not re.search(r"height|wave|period|direction", words),
        )
        # The description of a column, as in `Hs, wave height, ft`, is still about that column alone.
        describes = before.titles and not clause.titles and before.text in before.titles
        before = clause if clause.has_subject and not describes else replace(before, text=text)
        yield before


def stated_fills(lines: Iterable[str]) -> tuple[float, ...]:
    """The fill values in lines like `Missing: -9.99`. A count, as in `Missing rows: 12`, does not look like one."""
    found = (_FILL.search(affirmed(english(line))) for line in lines)
    return tuple(float((fill[1] or fill[2]).replace(",", ".")) for fill in found if fill)


def possible_fills(line: str) -> list[float]:
    """The numbers that look like fill values, in a line that speaks of missing data."""
    speaks_of_them = re.search(rf"(?i)(?<![a-z])(?:{_OF_FILLS}|gaps?|bad)(?:value)?(?![^\W_])", english(line))
    numbers = (*re.findall(_FILL_NUMBER, line), *_OTHER_FILL.findall(line)) if speaks_of_them else ()
    return [float(number.replace(",", ".")) for number in numbers]
