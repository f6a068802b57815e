"""What a column that is not read may hold, judged by its title and its first cells."""

import re
from enum import Enum

from swellbook.core.samples import PARAMETER_CHANNELS
from swellbook.readers.interpret.columns import Column, holds_units
from swellbook.readers.interpret.parameter_titles import parameter_meaning
from swellbook.readers.interpret.titles import header_unit, is_time, meaning, title_words
from swellbook.readers.interpret.vocabulary import section

_WORDS = section("unread")
PLACE, FLAG_WORDS = _WORDS["place"], re.compile(_WORDS["flag"])


class Kind(Enum):
    PLACE = "the name of a place"
    # A label need not part places, since an instrument may be swapped for another at one place.
    LABEL = "a label"
    FLAG = "a flag"
    UNIT = "a unit"
    TIME = "another clock, or a part of one"
    HARMLESS = "harmless"
    WAVES = "a wave quantity"
    UNKNOWN = "unknown"


def bare_words(column: Column) -> str:
    """The words of a title up to its unit."""
    return title_words(re.split(r"[(\[,]", column.own_title)[0])


def kind_of(column: Column, sea_states: bool) -> Kind:
    """`sea_states` tells which wave quantities would matter: parameters, or samples."""
    words, name = title_words(f"{column.own_title} {column.description}"), bare_words(column)
    is_measured = any(header_unit(column, unit) for unit in ("m", "Pa"))
    if re.fullmatch(PLACE, name) and not is_measured:
        return Kind.PLACE
    if re.fullmatch(_WORDS["label"], name) and not is_measured:
        return Kind.LABEL
    if holds_units(column):
        return Kind.UNIT
    known = meaning(column.title)[0] or ""
    is_other = re.search(_WORDS["other_quantity"], words) and not re.search(r"wave|swell|\bhs\b", words)
    if is_other or known.startswith(("air", "wind")):
        return Kind.HARMLESS
    if FLAG_WORDS.search(name) or re.search(r"\b(?:flags?|qc|quality)\b", words):
        return Kind.FLAG
    if re.search(_WORDS["bookkeeping"], name):
        return Kind.HARMLESS
    if is_time(column.title) or re.search(_WORDS["time"], words):
        return Kind.TIME
    if _is_wave_quantity(column, words, sea_states):
        return Kind.WAVES
    return Kind.HARMLESS if known else Kind.UNKNOWN


def _is_wave_quantity(column: Column, words: str, sea_states: bool) -> bool:
    if not sea_states:
        return bool(re.search(_WORDS["sample"], words) or header_unit(column, "m"))
    if parameter_meaning(column.title) in PARAMETER_CHANNELS or re.search(_WORDS["sea_state"], words):
        return True
    # Beside sea states, a level or a heading is that of the tide or the hull.
    return not meaning(column.title)[0] and any(header_unit(column, unit) for unit in ("m", "s", "degree"))


def could_hold_codes(column: Column) -> bool:
    """Measurements have fractions, or a unit."""
    has_unit = bool(re.search(r"[(\[]", column.title) or any(column.notes[:1]))
    return not has_unit and not any(re.fullmatch(r"[-+]?\d*[.,]\d*[1-9]\d*(?:e\S+)?", x) for x in column.examples[:20])
