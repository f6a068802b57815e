"""What the title of a field means, which unit it states, and which field a key of the user's names."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeVar

from swellbook.core.errors import NeedsSetting
from swellbook.core.samples import CHANNEL_UNITS
from swellbook.readers.fields import Field
from swellbook.readers.interpret.vocabulary import english, look_up
from swellbook.readers.notation.units import is_unit, unit_factor

_SI_UNITS = {**CHANNEL_UNITS, "west": "m", "unix": "s", "time": "s"}
_TIMES = {"unix", "time", "year", "month", "day", "hour", "minute", "second", "millisecond"}

F = TypeVar("F", bound=Field)


@lru_cache(maxsize=4096)
def meaning(title: str) -> tuple[str | None, str]:
    """The channel or the part of a time that a title names, and the unit that ends it, as in `heave_cm`."""
    words = name_words(title)
    for length in range(len(words), max(0, len(words) - 4), -1):
        entry, unit = look_up("channels", "".join(words[:length])), " ".join(words[length:]).removeprefix("in ")
        if entry and (not unit or _is_unit_of(entry, unit)):
            return entry, unit
    return None, ""


def _is_unit_of(entry: str, unit: str) -> bool:
    return entry in _SI_UNITS and any(unit_factor(each, _SI_UNITS[entry]) for each in (unit, unit.replace(" ", "/")))


def is_time(title: str) -> bool:
    return meaning(title)[0] in _TIMES


def name_words(title: str) -> list[str]:
    """The words of a title in lower case, up to its first bracket or comma."""
    return re.findall(r"[^\W_]+(?:/s\w*)?", re.split(r"[,(\[{]", english(title).lower())[0])


def title_words(title: str) -> str:
    """All the words of a title in lower case, with those of `waveHeight` parted."""
    return " ".join(re.findall(r"[^\W_]+", english(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title)).lower()))


def stated_units(field: Field) -> list[str]:
    """Whatever stands where a unit would: after a comma, in brackets, at the end of the name or in a row of units."""
    parts = [*map(english, field.notes), *re.split(r"[,()\[\]{}]", english(field.title))[1:], meaning(field.title)[1]]
    return [part.strip() for part in parts if part.strip()]


def other_words(field: Field, understood: re.Pattern[str]) -> list[str]:
    """The words in the brackets and notes of a field that are neither a unit nor `understood`."""
    words = re.findall(r"[a-z]+", " ".join(stated_units(field)).lower())
    return [word for word in words if not (is_unit(word) or understood.fullmatch(word))]


def header_unit(field: Field, si_unit: str) -> str | None:
    """The unit that the title or the notes of a field state, if it is of the same kind as `si_unit`."""
    # A name that only `columns` makes sense of may end in its unit too, as in `sensor2_cm`.
    last = name_words(field.title)[1:]
    stated = [*stated_units(field), "/".join(last[-2:]), *last[-1:]]
    # The unit may stand among other words, as in `m above datum` and `height in feet`.
    phrases = [part.removeprefix("in ").split() for part in stated if re.search(r"\s(?![\s/]*s(?:ec)?\b)", part)]
    phrases = [words for words in phrases if not {"not", "no"} & set(words[:-1][-2:])] or [x[:1] for x in phrases]
    stated += [words[0] for words in phrases] + [words[-1] for words in phrases if not re.search(r"\d", words[0])]
    if si_unit == "degree":
        # The degree sign comes out as one or two other marks in a code page that was not guessed.
        stated = [re.sub(r"^[^\0-\x7f]{1,2}(?=T?$)", "°", part) for part in stated]
    return next((unit for unit in stated if unit_factor(unit, si_unit) is not None), None)


def matching_fields(fields: Sequence[F], choice: int | str) -> list[F]:
    """The fields that a key means by a title, or by the number of a column."""
    if isinstance(choice, int):
        return [each for each in fields if each.index == choice - 1 and each.dimensions is None]
    wanted = choice.strip().lstrip("/").casefold()
    return (
        [each for each in fields if each.name == choice]
        or [each for each in fields if each.title.casefold() == wanted]
        or [each for each in fields if each.own_title.casefold() == wanted]
        or [each for each in fields if each.title and name_words(each.title) == name_words(choice)]
    )


def named_field(fields: Sequence[F], choice: int | str | tuple[int | str, ...], channel: str) -> F:
    """The field that the `columns` key gives for a channel."""
    noun = fields[0].noun if fields else "field"
    if isinstance(choice, tuple):
        raise NeedsSetting(f"`columns`: give one {noun} for {channel}; only time takes a list")
    found = matching_fields([each for each in fields if channel == "time" or not each.is_text_variable], choice)
    if len(found) != 1:
        fault = f"several {noun}s match" if found else f"there is no {noun}"
        raise NeedsSetting(f"`columns`: {fault} `{choice}` for {channel}; {describe(fields)}")
    return found[0]


def only_field(candidates: Sequence[F], channel: str) -> F:
    if len(candidates) > 1:
        labels, first = " and ".join(each.label for each in candidates[:4]), candidates[0]
        example = f"{{ {channel} = {first.index + 1 if first.dimensions is None else first.as_key} }}"
        raise NeedsSetting(f"{labels} could each be the {channel}; choose with `columns`, like {example}")
    return candidates[0]


def describe(fields: Sequence[Field]) -> str:
    if not any(each.title for each in fields):
        return f"it has {len(fields)} column(s) and no header that fits them"
    shown = sorted(fields, key=lambda each: -each.size)
    return f"its {fields[0].noun}s are {', '.join(x.label for x in shown[:12])}{', ...' if len(shown) > 12 else ''}"
