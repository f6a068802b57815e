"""Time zones as files name them."""

import re

from swellbook.core.settings import parse_zone

# This stands for the zone of a text that speaks of one, but does not tell which.
UNCLEAR = "?"

# These are hours east. Names that several regions share, such as CST, BST and IST, are left to the `timezone` key.
_ABBREVIATIONS = {
    "Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3,
    "EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10,
    "JST": 9, "AWST": 8, "ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}  # fmt: skip
_LONG_NAMES = {
    "australian eastern standard": "AEST",
    "australian eastern daylight": "AEDT",
    "australian western standard": "AWST",
    "new zealand standard": "NZST",
    "central european summer": "CEST",
    "central european": "CET",
    "pacific standard": "PST",
    "pacific daylight": "PDT",
    "greenwich mean": "GMT",
    "(?:coordinated )?universal": "UTC",
}
_SHIFT = r"([+-])\s*([01]?\d)(?::?([0-5]\d)|(\.\d+))?"
_REGION = re.compile(
    r"\b(?:Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Etc)/[\w/+-]+"
)
_OFFSET = re.compile(rf"(?i)(?:UTC|GMT)\s*{_SHIFT}(?!\d)|(?<![\d:])[+-]\d\d?:\d\d|(?<=\()[+-]\d\d(?:\d\d)?(?=\))")
_LOCAL = re.compile(
    r"(?i:\b(?:lo[ck]al\w*|ortszeit|(?:standard|daylight|summer|winter|pacific|eastern|central|mountain) (?:time|sav))"
    r"|\b(?:[abcins]st|[acn]dt|lst|ldt|lt)\b)|\b(?!SST|[LEFP]AST|TEST|[PHCM]OST|LIST)[A-Z]{1,2}[SD]T\b"
    r"|\b(?:(?:HK|SG|MY|PH|IC|BR|CL)T|(?<=[ie]n )(?:MET|TU))\b"
)
_SHIFTED = re.compile(r"(?i)\b(?:not|add|subtract|plus|minus|behind|ahead)\b")
_OF_ZONE = r"time.?zone|zeitzone|fuseau|(?:utc|gmt|time).?offset|offset (?:from|to) (?:utc|gmt)"
_OF_TIME = re.compile(
    rf"(?i){_OF_ZONE}|\btz\b|time|\bdates?\b|clock|stamps|zeit|heure|hora|tijd|\b(?:in|are|is) (?:utc|gmt)"
    r"|\bin (?-i:[A-Z]{1,3}[SDE]T)\b"
)
_IN_OTHER_WORDS = re.compile(
    r"(?i:(?:ahead of|behind|hours? (?:to|for)(?: \w+)?) (?:utc|gmt)|hor[aá]rio de )"
    r"|\b(?:in|are|is) (?!Greenwich|Universal|Coordinated|Unix|Real|Zulu)(?:[A-Z][a-z]+ )+[Tt]ime\b"
)
_SAYS_UTC = re.compile(r"(?i)\b(?:in|are|is) (?:utc|gmt)\b(?!\s*[-+−]\s*\d)")
_OF_THE_FILE = re.compile(r"(?i)creat|generat|export|download|print|issued|modif|updat|retriev|process")


def zone_offset(label: str) -> float | None:
    """Seconds east of UTC for a label such as `Z`, `CET`, `+0100` or `GMT-05:00`; None if it does not say."""
    label = label.strip().upper()
    if offset := re.fullmatch(rf"(?:UTC|GMT)?\s*{_SHIFT}", label):
        hours = int(offset[2]) + float(offset[4] or 0)
        return (-1 if offset[1] == "-" else 1) * (3600.0 * hours + 60 * int(offset[3] or 0))
    return 3600.0 * _ABBREVIATIONS[label] if label in _ABBREVIATIONS else None


def offset_name(seconds: float) -> str:
    hours, minutes = divmod(round(abs(seconds) / 60), 60)
    return f"{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}"


def named_zone(text: str, is_title: bool = False) -> str:
    """The zone in a text, as `timezone` would give it. Empty if there is none, or else `UNCLEAR`."""
    if region := _REGION.search(text):
        try:
            parse_zone(region[0])
        except ValueError:
            return UNCLEAR
        return region[0]
    text = text.replace("−", "-").replace("_", " ")
    for name, letters in _LONG_NAMES.items():
        text = re.sub(f"(?i){name} time", letters, text)
    labels = [found[0] for found in _OFFSET.finditer(text)]
    words = re.findall(r"[A-Za-z]{2,}", re.sub(r"(?<=[a-z])(?=[A-Z]{3})", " ", text))
    # In a sentence, `est` and `wet` are words.
    names = [word for word in words if is_title or word.isupper() or word.lower() in ("utc", "gmt")]
    offsets = {offset for label in labels or names if (offset := zone_offset(label)) is not None}
    if len(offsets) == 1 and (labels or not (_SHIFTED.search(text) or (offsets == {0} and _LOCAL.search(text)))):
        return offset_name(offsets.pop())
    return UNCLEAR if offsets or _LOCAL.search(text) else ""


def offset_in_seconds(line: str) -> int | None:
    """The seconds east of UTC in a line like `utc_offset_seconds: -36000`."""
    found = re.search(r"(?i)(?:utc|gmt).?offset\W*_?(?:in.)?(?:seconds|sec|s)\b[^\w-]*([-+]?\d{1,5})\W*$", line)
    return int(found[1]) if found and abs(int(found[1])) <= 14 * 3600 else None


def line_zone(line: str) -> str:
    """The zone that a line above the header gives to the rows."""
    line = line.replace('"', "").strip("#%!/*,;\t ")
    if (seconds := offset_in_seconds(line)) is not None:
        return offset_name(seconds)
    if value := re.search(rf"(?i)(?:{_OF_ZONE})[^:=,;\t]*[:=,;\t]\s*(\S.*)", line):
        hours = zone_offset(re.sub(r"(?i)\s*h(?:ours?|rs?)?$", "", re.sub(r"^0$", "+0", value[1])))
        return offset_name(hours) if hours is not None else named_zone(value[1], is_title=True) or UNCLEAR
    if _SAYS_UTC.search(line) and named_zone(line) != "+00:00":
        # The other zone is most often that of the local time, which the stamps are not in.
        return UNCLEAR
    if _IN_OTHER_WORDS.search(line):
        return named_zone(line).removesuffix("+00:00") or UNCLEAR
    if not (_OF_TIME.search(line) or _OFFSET.search(line) or _REGION.fullmatch(line) or zone_offset(line) is not None):
        return ""
    zone = named_zone(line)
    if re.search(r"(?<![-+\d])(?<![-+] )\d\d?:\d\d", line):
        # The zone of one moment, such as the start, need not be that of the rows.
        return "" if zone in ("", "+00:00") or _OF_THE_FILE.search(line) else UNCLEAR
    return zone
