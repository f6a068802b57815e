"""Which way an axis points and a direction is counted, from the words that describe it."""

import re
from typing import Literal

_NORTH = r"(?:true|magnetic|geographic|grid|north|east|n\b)"
_FROM = re.compile(
    rf"\b(?:com(?:e|es|ing)|(?:travel|propagat|arriv|approach)\w*|directions?(?: are| is)?) from\b(?! {_NORTH})"
    r"|\bcoming\b|\bfrom (?:which|where|direction)|\b(?:meteorological|nautical) convention"
    r"|\bconventions? (?:from|meteorological|nautical)"
)
_TOWARDS = re.compile(
    rf"\b(?:towards?|going|(?:are|is) heading"
    rf"|(?:go|goes|(?:travel|head|mov)\w*|directions?(?: are| is)?|conventions?) to)\b(?! {_NORTH})"
    r"|\bto (?:which|direction)|\boceanographic convention|\bconventions? oceanographic"
)
_TRAVEL = re.compile(r"\bpropagat|\bof (?:wave )?travel|\bin which\b")
_CARTESIAN = re.compile(
    r"\b(?:cartesian|ccw|(?:anti|counter) ?clockwise|mathematical|trigonometric"
    r"|from (?:the )?(?:e|east|south|west|x axis)"
    # The name of a place is no axis.
    r"(?! (?:bay|coast|beach|point|harbou?r|island|pier|of|buoy)))\b"
)
_OTHER_TO = re.compile(rf"\b(?:rel|relative|respect|referenced|due) to\b|\bto (?:{_NORTH}|\d)")
OPPOSITES = {"heave": "down", "acceleration": "down", "east": "west", "west": "east", "north": "south"}

# The words beside the title of a direction that are understood here, or that say nothing of its sense.
OF_A_BEARING = re.compile(
    r"to|towards?|from|going|coming|travel\w*|propagat\w*|oceanographic|nautical|meteorological|convention|true|tn|t|n"
    r"|north|geographic|mag\w*|clockwise|cw|rel|relative|wrt|of|the|at|in|is|waves?|sea|swell|wind|total|mean|peak|avg"
    r"|smp|wvc|dir\w*|d[pm]|surface|variance|spectral|density|maximum"
)
# The words that may follow a unit in `units`.
SENSE_WORDS = re.compile(
    r"(?i)(?:[ ,_]+(?:to|towards?|from|going|coming|true|magnetic|cartesian|positive|up|down|east|west|north|south))+$"
)


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|[+°]", re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", text).lower()))


def of_entry(entry: str) -> str:
    """An entry of `units` as a title, in which `towards true` would speak of the north and not of the waves."""
    return re.sub(r"(?i)\b(to|towards?|from)([ ,_]+)(true|magnetic)\b", r"\3\2\1", entry)


def travel(text: str, is_title: bool = False) -> Literal["towards", "from", "unclear"] | None:
    """Whether a direction is the one travelled to. In a title, though not in a sentence, a bare `to` says so."""
    words = _words(text)
    towards, coming = bool(_TOWARDS.search(words)), bool(_FROM.search(words))
    if towards and coming:
        return "unclear"
    if coming or towards or _TRAVEL.search(words):
        return "from" if coming else "towards"
    if is_title and re.search(r"\b(?:to|oceanographic)\b", _OTHER_TO.sub("", words)):
        return "towards"
    return "from" if is_title and re.search(rf"\b(?:from|nautical|meteorological)\b(?! {_NORTH})", words) else None


def north(text: str) -> Literal["true", "magnetic"] | None:
    words = re.sub(r"\bmag(?:netic)? (?:declination|variation)", "", _words(text))
    if re.search(r"\bmag(?:n|netic)?\b|(?:\bdeg(?:rees?)?|°) ?m\b", words):
        return "magnetic"
    return "true" if re.search(r"\b(?:true|tn|geographic)\b|(?:\bdeg(?:rees?)?|°) ?t(?:rue)?\b", words) else None


def is_cartesian(text: str) -> bool:
    """Whether an angle is counted otherwise than clockwise from north."""
    return bool(_CARTESIAN.search(_words(text)))


def own_way(channel: str) -> str:
    return "up" if OPPOSITES[channel] == "down" else channel


def is_reversed(channel: str, text: str, is_title: bool = False) -> bool | None:
    """Whether an axis points against the channel's own sense, as in `positive down`. None if it does not say."""
    words, own = _words(text), own_way(channel)
    for way, other, answer in ((OPPOSITES[channel], own, True), (own, OPPOSITES[channel], False)):
        positive, way, other = r"(?:\bpos(?:itive)?|\+(?: ?ve)?)", f"{way}(?:wards?)?", f"{other}(?:wards?)?"
        said = (
            rf"{positive} (?:\w+ ){{0,2}}?{way}\b|\b{way} (?:is )?{positive}(?! {other})|\bnegative (?:is )?{other}\b"
        )
        if re.search(said, re.sub(rf"\bnegative (?:is )?{way}\b", "", words)):
            return answer
    return True if is_title and own == "up" and re.search(r"\b(?:down(?:wards?)?|ned)\b", words) else None
