"""What a column that is not read looks like, by its title and its first cells."""

import re
import unicodedata
from enum import Enum

from swellbook.core.samples import PARAMETER_CHANNELS
from swellbook.readers.table.headers import header_unit, meaning
from swellbook.readers.table.parameter_names import parameter_meaning
from swellbook.readers.table.source import Column
from swellbook.readers.table.units import unit_factor


class Look(Enum):
    PLACE = "the name of a place"
    # An instrument may be swapped for another at one place.
    LABEL = "a label"
    FLAG = "a flag"
    UNIT = "a unit"
    TIME = "another clock, or a part of one"
    HARMLESS = "harmless"
    WAVES = "a wave quantity"
    UNKNOWN = "unknown"


_NUMBERED = "(?: ?(?:id|name|no|nr|num|number|code|index|label|ref))?"
PLACE = (
    "(?:wave ?|wmo ?)?(?:station|stn|site|location|loc|place|buoy|platform|gau?ge|probe|point|node|mooring|beam|wmo"
    f"|spotter|messstelle|standort|boje|bouee|boya|boia|estacion|estacao|stazione|locatie){_NUMBERED}"
)
_LABEL = f"(?:id|name|source|(?:sensor|instrument|device|logger|channel|serial|sn|s n|parameter|variable){_NUMBERED})"
FLAG_WORDS = re.compile(
    r"\b(?:\w*flags?|flg|\w*qc\w*|qa|qf|q|qual\w*|(?:in)?valid\w*|status|codes?|qartod|errors?|err|suspect|good|bad|ok"
    r"|reject\w*|accept\w*|usable|checked|fault|alarm|grade|approv\w*|warnings?|confidence|reliab\w*|remarks?|comment\w*"
    r"|notes?|bemerkung|kwaliteit|calidad)\b"
)
_OTHER_QUANTITIES = re.compile(
    r"\b(?:\w*temp(?:erat\w*)?|sst|[aw]tmp|batt?\w*|volt\w*|supply|solar|charge|humid\w*|rh|dew\w*|salin\w*|p?sal"
    r"|conduct\w*|turbid\w*|oxygen|chl\w*|rain\w*|precip\w*|vis\w*|air|atm\w*|baro\w*|gusts?|gst|currents?"
    r"|tide|tidal|wind(?! ?(?:sea|wave))\w*|wspd|depth|lat|lon|long|latitude|longitude|altitude|sound|rssi)\b"
)
_BOOKKEEPING = re.compile(
    r"\b(?:uptime|firmware|record|rec|row|index|count|counter|sample|scan|burst|ensemble|bo?u?nd|satellite|sat|signal"
    r"|snr|tilt|weekday|doy|julian|year|month|day|duration|interval)s?\b"
)
_OF_TIME = re.compile(r"\b(?:date|time|timestamp|hhmm(?:ss)?|uhr\w*|heure|hora)\b")
_OF_SEA_STATES = re.compile(
    r"wave|swell|height|hgt|period|\bdir|dir\b|direc|spread|\bspr|steep|crest|peak|spectr|energy|efth|\bseas?\b"
    r"|welle|hohe|richtung|houle|hauteur|oleaje|altura|golf"
    r"|\b(?:h(?:s|sig|m0|mo|max|rms|m|mean|avg?)?|t(?:[pzemsc]|max|mean|avg?| p)|d[pm]|fp|swh|mw[pd]|theta\w*) ?\d*\b"
)
_OF_SAMPLES = re.compile(
    r"wave|heave|elev|surface|level|disp|surge|sway|pres|\b(?:eta|wg|gau?ge|probe|range|distance|d?[xyz]|p) ?\d*\b"
)
_TIMES = {"unix", "time", "year", "month", "day", "hour", "minute", "second", "millisecond"}
_WEATHER = {"air_pressure", "wind_speed", "wind_direction", "wind_east", "wind_north"}


def title_words(title: str) -> str:
    """All the words of a title, in lower case and without accents."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKD", title))
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in parted if not unicodedata.combining(c)).lower()))


def _own_title(column: Column) -> str:
    """Without the group of a variable."""
    return column.title.rpartition("/")[2] if column.index < 0 else column.title


def bare_words(column: Column) -> str:
    """Those of a title up to its unit."""
    return title_words(re.split(r"[(\[,]", _own_title(column))[0])


def is_time(title: str) -> bool:
    return meaning(title)[0] in _TIMES


def holds_units(column: Column) -> bool:
    if re.search(r"\b(?:units?|uom|einheit|unite|unidad)$", title_words(column.title)):
        return not all(cell.isdecimal() for cell in column.examples)
    # A lone letter is more often a flag or a point of the compass.
    cells = set(column.examples)
    return any(len(cell) > 1 for cell in cells) and all(
        cell.lower() != "in" and (unit_factor(cell, "m") or unit_factor(cell, "Pa")) for cell in cells
    )


def look_of(column: Column, sea_states: bool) -> Look:
    """`sea_states` tells which kind of wave quantity would matter: parameters, or samples."""
    words, name = title_words(f"{_own_title(column)} {column.description}"), bare_words(column)
    is_measured = any(header_unit(column, unit) for unit in ("m", "Pa"))
    if re.fullmatch(PLACE, name) and not is_measured:
        return Look.PLACE
    if re.fullmatch(_LABEL, name) and not is_measured:
        return Look.LABEL
    if holds_units(column):
        return Look.UNIT
    known = meaning(column.title)[0]
    if known in _WEATHER or (_OTHER_QUANTITIES.search(words) and not re.search(r"wave|swell|\bhs\b", words)):
        return Look.HARMLESS
    if FLAG_WORDS.search(name) or re.search(r"\b(?:flags?|qc|quality)\b", words):
        return Look.FLAG
    if _BOOKKEEPING.search(name):
        return Look.HARMLESS
    if is_time(column.title) or _OF_TIME.search(words):
        return Look.TIME
    if _is_wave_quantity(column, words, sea_states):
        return Look.WAVES
    return Look.HARMLESS if known else Look.UNKNOWN


def _is_wave_quantity(column: Column, words: str, sea_states: bool) -> bool:
    if not sea_states:
        return bool(_OF_SAMPLES.search(words) or header_unit(column, "m"))
    if parameter_meaning(column.title) in PARAMETER_CHANNELS or _OF_SEA_STATES.search(words):
        return True
    # Beside sea states, a level or a heading is that of the tide or the hull.
    return not meaning(column.title)[0] and any(header_unit(column, unit) for unit in ("m", "s", "degree"))
