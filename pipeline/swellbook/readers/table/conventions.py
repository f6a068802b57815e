"""The unit and the sense of one column: what the user sets, else the file, else its provider, else what is usual."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from swellbook.core.errors import NeedsSetting
from swellbook.core.receipt import Origin
from swellbook.readers.table import senses
from swellbook.readers.table.headers import header_unit, stated_units
from swellbook.readers.table.source import Column
from swellbook.readers.table.units import EXAMPLE_UNITS, unit_factor

_SCALED = re.compile(r"(?i)(?:\bx|[×*]|[a-z] ?/) ?10+\b|\b10+ ?[x×*]|\b1/10+ |\b0\.0*1 ?[a-z]|tenths|hundredths")
_ALTERED = re.compile(r"(?i)scal(?:e|ing).factor|scaled by|multiplied by|divided by 10|inverted|sign.(?:is )?reversed")

T = TypeVar("T")


def _bare_unit(entry: str) -> str:
    return senses.SENSE_WORDS.sub("", f" {entry}").strip()


def _origin(given: object, stated: object, declared: object) -> Origin:
    return Origin.SET if given else Origin.STATED if stated else Origin.DECLARED if declared else Origin.ASSUMED


@dataclass
class Conventions:
    """Settles those of one channel, and keeps what the receipt must say of them."""

    # The channel, as the `units` key names it.
    name: str
    column: Column
    # Its entry in `units`: a unit, words of sense, or both.
    given: str = ""
    facts: dict[str, tuple[str, Origin]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    # The column that gives its unit row by row, if that is where the unit came from.
    units_in: Column | None = None

    def unit(self, si_unit: str, usual: str, is_remark: Callable[[str], object]) -> tuple[str, float]:
        """The unit, and what one of it is in `si_unit`. `usual` is empty where none may be assumed."""
        stated, given = self._stated_units(si_unit), _bare_unit(self.given)
        declared = _bare_unit(self.column.declared.unit)
        if not given and any(map(_SCALED.search, stated_units(self.column))):
            raise self._needs_unit("has a scale beside its unit", si_unit)
        # A remark such as `(swell)` is no unit, but `(fathoms)` must not pass for metres.
        unknown = [part for part in stated_units(self.column) if not is_remark(part)]
        unit = given or next(iter(stated + unknown), declared or usual)
        if (factor := unit_factor(unit, si_unit)) is None:
            raise self._needs_unit(f"has the unknown unit `{unit[:40]}`" if unit else "has no unit", si_unit)
        self.facts["unit"] = unit, _origin(given, stated, declared)
        if others := [other for other in stated if unit_factor(other, si_unit) != factor]:
            self.doubt(f"is read in {unit}, though the file {'says' if given else 'also says'} {others[0]}")
        elif not given and any(map(_ALTERED.search, [self.column.header, *self.column.said_of(self.name)])):
            self.doubt("is read as it stands, though the file speaks of a scale or of a change of sign")
        elif not (given or stated or declared) and si_unit == "m" and self.name != "depth":
            for clause in self.column.clauses:
                if clause.hints_at_a_length():
                    self.doubt(f"is read in m, though the file says `{re.sub(r'[0-9]+', '#', clause.text)}`")
        return unit, factor

    def sense(self, subject: str, tell: Callable[[str, bool], T | None], words: dict[T, str], usual: T) -> T:
        """`tell` finds it in a text that is, or is not, a title. `words` names each answer."""
        said = [tell(self.column.header, True), *(tell(text, False) for text in self.column.said_of(self.name))]
        stated = [answer for answer in said if answer is not None]
        given, declared = (tell(senses.of_entry(each), True) for each in (self.given, self.column.declared.unit))
        answer = given if given is not None else next((each for each in (*stated, declared) if each in words), usual)
        assert answer is not None
        if answer in words:
            self.facts[subject] = words[answer], _origin(given is not None, answer in stated, declared is not None)
        if any(other != answer for other in stated):
            self.doubt(f"is read as {words.get(answer)}, though the file seems to say otherwise")
        return answer

    def is_frequency(self) -> bool:
        """Whether a period is given as its inverse."""
        units = (_bare_unit(self.given), header_unit(self.column, "s"), header_unit(self.column, "Hz"))
        return bool(unit_factor(next(filter(None, units), self.column.declared.unit), "Hz"))

    def north(self) -> str:
        """`true` or `magnetic`, or empty if nothing tells."""

        def tell(text: str, is_title: bool) -> str | None:
            # A sentence with the word `true` may be about anything.
            relevant = is_title or re.search(r"(?i)north|deg|°|dir|bearing|axes|^\W*(?:true|magnetic)\W*$", text)
            return senses.north(text) if relevant else None

        return self.sense("north", tell, {"true": "true", "magnetic": "magnetic"}, "")

    def _stated_units(self, si_unit: str) -> list[str]:
        column = self.column
        own = [header_unit(column, si_unit), header_unit(column.bare(), si_unit)]
        if column.units_in and not (own[0] or self.given):
            own.append(next((unit for unit in column.units_in.examples if unit_factor(unit, si_unit)), None))
            self.units_in = column.units_in if own[-1] else None
        # Periods come in seconds, and a sentence with a unit of time is about the sampling.
        about = [clause for clause in column.clauses if clause.is_about(column.title, self.name) and si_unit != "s"]
        named = [clause.unit(si_unit) for clause in about if clause.titles]
        # A statement for all columns gives way to one for this column.
        return list(filter(None, own + named)) or list(filter(None, (clause.unit(si_unit) for clause in about)))[:2]

    def doubt(self, text: str) -> None:
        self.doubts.append(f"{self.column.label} {text}; check `units`, or list the column in `ignore`")

    def _needs_unit(self, fault: str, si_unit: str) -> NeedsSetting:
        return NeedsSetting(
            f"{self.column.label} {fault}; give that of {self.name} in `units`: {EXAMPLE_UNITS[si_unit]}"
        )
