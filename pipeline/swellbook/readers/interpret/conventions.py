"""The unit and the sense of one column: what the user sets, else the file, else its provider, else what is usual."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from swellbook.core.errors import NeedsSetting
from swellbook.core.receipt import Origin
from swellbook.readers.fields import Field
from swellbook.readers.interpret import directions
from swellbook.readers.interpret.channel import Channel
from swellbook.readers.interpret.columns import Column
from swellbook.readers.interpret.titles import header_unit, stated_units
from swellbook.readers.interpret.vocabulary import affirmed, english
from swellbook.readers.notation.units import EXAMPLE_UNITS, unit_factor

_SCALED = re.compile(r"(?i)(?:\bx|[×*]|[a-z] ?/) ?10+\b|\b10+ ?[x×*]|\b1/10+ |\b0\.0*1 ?[a-z]|tenths|hundredths")
_ALTERED = re.compile(r"(?i)scal(?:e|ing).factor|scaled by|multiplied by|divided by 10|inverted|sign.(?:is )?reversed")

T = TypeVar("T")


def _bare_unit(entry: str) -> str:
    return directions.SENSE_WORDS.sub("", f" {entry}").strip()


def _origin(given: object, stated: object, declared: object) -> Origin:
    return Origin.SET if given else Origin.STATED if stated else Origin.DECLARED if declared else Origin.ASSUMED


@dataclass
class Conventions:
    """Settles the conventions of one column, and keeps who said what until `channel` is called."""

    # This is the channel, as the `units` key names it.
    name: str
    column: Column
    # This is its entry in the user's `units`: a unit, words of sense, or both.
    given: str = ""
    facts: dict[str, tuple[str, Origin]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    # The column that gives its unit row by row, if that is where the unit came from.
    units_in: Field | None = None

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
        elif not (given or stated or declared) and self.name != "depth":
            for clause in self.column.clauses:
                if clause.mentions_another_unit(si_unit):
                    self.doubt(f"is read in {unit}, though the file says `{re.sub(r'[0-9]+', '#', clause.text)}`")
        return unit, factor

    def sense(self, subject: str, tell: Callable[[str, bool], T | None], words: dict[T, str], usual: T) -> T:
        """Which way the values count. `tell` finds that in a title or a sentence, and `words` name each answer."""
        texts = [(english(self.column.header), True), *((text, False) for text in self.column.said_of(self.name))]
        said = [(tell(affirmed(text), is_title), tell(text, is_title)) for text, is_title in texts]
        stated = [answer for answer, _ in said if answer is not None]
        denied = [whole for answer, whole in said if answer is None]
        given, declared = (tell(directions.of_entry(each), True) for each in (self.given, self.column.declared.unit))
        answer = given if given is not None else next((each for each in (*stated, declared) if each in words), usual)
        assert answer is not None
        if answer in words:
            self.facts[subject] = words[answer], _origin(given is not None, answer in stated, declared is not None)
        if any(other != answer for other in stated) or (answer in denied and given is None):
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
            return directions.north(text) if relevant else None

        return self.sense("north", tell, {"true": "true", "magnetic": "magnetic"}, "")

    def _stated_units(self, si_unit: str) -> list[str]:
        column = self.column
        own = [header_unit(column, si_unit), header_unit(column.without_notes(), si_unit)]
        if column.units_in and not (own[0] or self.given):
            own.append(next((unit for unit in column.units_in.first_cells if unit_factor(unit, si_unit)), None))
            self.units_in = column.units_in if own[-1] else None
        # Periods come in seconds, and a sentence with a unit of time is about the sampling.
        about = [clause for clause in column.clauses if clause.is_about(column.title, self.name) and si_unit != "s"]
        named = [clause.unit(si_unit) for clause in about if clause.titles]
        # A statement for all columns gives way to one for this column.
        return list(filter(None, own + named)) or list(filter(None, (clause.unit(si_unit) for clause in about)))[:2]

    def channel(self, name: str, unit: str, factor: float, **others: Any) -> Channel:
        """The channel with all that has been settled. `others` are further fields of `Channel`."""
        notices = tuple(self.doubts)
        return Channel(
            name, self.column, unit, factor, units_in=self.units_in, facts=self.facts, notices=notices, **others
        )

    def doubt(self, text: str) -> None:
        self.doubts.append(f"{self.column.label} {text}; check `units`, or list the column in `ignore`")

    def _needs_unit(self, fault: str, si_unit: str) -> NeedsSetting:
        return NeedsSetting(
            f"{self.column.label} {fault}; give that of {self.name} in `units`: {EXAMPLE_UNITS[si_unit]}"
        )
