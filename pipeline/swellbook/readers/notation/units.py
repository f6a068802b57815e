"""The spellings of units, and what each is worth in SI."""

import math
import re
import unicodedata
from functools import lru_cache

_GRAVITY = 9.80665
_SECOND = "(?:s|sec|seconds?)"
_LENGTHS = {
    "m|met(?:er|re)s?": 1.0,
    "decimet(?:er|re)s?": 0.1,
    "cm|centimet(?:er|re)s?": 0.01,
    "mm|millimet(?:er|re)s?": 0.001,
    "ft|feet|foot": 0.3048,
    "in|inch|inches": 0.0254,
}
_PRESSURES = {
    "pa|pascals?|n/m2": 1.0,
    "hpa|mb|mbars?|millibars?|hectopascals?": 100.0,
    "kpa|kilopascals?": 1e3,
    "db|dbars?|decibars?": 1e4,
    "bars?": 1e5,
    "mpa": 1e6,
    "atm": 101_325.0,
    "psi": 6894.757293168,
    "inhg": 3386.389,
    "mmhg|torr": 133.322387415,
    "mh2o": 1000 * _GRAVITY,
    "cmh2o": 10 * _GRAVITY,
    "mmh2o": _GRAVITY,
    "fth2o": 304.8 * _GRAVITY,
}
# For each SI unit, these are the spellings without case or blanks, and what one of each is worth.
_FACTORS = {
    "m": _LENGTHS,
    "Pa": {f"(?:{spelling})(?:a|g|abs|absolute|gauge)?": factor for spelling, factor in _PRESSURES.items()},
    "m s-1": {f"(?:{spelling})(?:(?:/|per){_SECOND}|{_SECOND}-1|ps)": factor for spelling, factor in _LENGTHS.items()}
    | {"kn|kts?|knots?": 1852 / 3600, "km/hr?|kmh(?:-1)?|kph": 1 / 3.6, "mph|mi(?:les)?/h(?:our|r)?": 0.44704},
    "W m-1": {"w(?:/m|m-1|perm)": 1.0, "kw(?:/m|m-1|perm)": 1e3},
    "Hz": {"hz|s-1": 1.0},
    "m s-2": {f"(?:{spelling})(?:/{_SECOND}2|/s/s|{_SECOND}-2)": factor for spelling, factor in _LENGTHS.items()}
    | {"g": _GRAVITY, "mg": _GRAVITY / 1000},
    "degree": {
        "(?:°|o|degs?|degr|degrees?|grad)(?:t|true|n|m|magnetic|north|east)?": 1.0,
        "rad|radians?": 180 / math.pi,
    },
    "s": {
        "s|secs?|seconds?|sek|seg": 1.0,
        "ms|msecs?|millis|milliseconds?": 1e-3,
        "us|μs|microseconds?": 1e-6,
        "ns|nanoseconds?": 1e-9,
        "mins?|minutes?": 60.0,
        "h|hrs?|hours?": 3600.0,
        "d|days?": 86400.0,
    },
}
EXAMPLE_UNITS = {
    "m": "m, cm, mm or ft",
    "Pa": "dbar, hPa, kPa, Pa, bar or psi",
    "m s-1": "m/s, cm/s, knots, km/h or mph",
    "s": "s",
    "Hz": "Hz",
    "W m-1": "kW/m or W/m",
    "m s-2": "m/s2 or g",
    "degree": "degree or rad",
}


@lru_cache(maxsize=4096)
def unit_factor(spelling: str, si_unit: str) -> float | None:
    """What one of this unit is in `si_unit`, or None if it is no unit of that kind."""
    plain = re.sub(r"[\s_.^*·⋅()\[\]]", "", unicodedata.normalize("NFKC", spelling).lower()).replace("−", "-")
    return next((factor for pattern, factor in _FACTORS[si_unit].items() if re.fullmatch(pattern, plain)), None)


def unit_ratio(spelling: str, other: str) -> float:
    """What one of this unit is in the other. NaN if they are not of one kind."""
    pairs = ((unit_factor(spelling, si_unit), unit_factor(other, si_unit)) for si_unit in _FACTORS)
    return next((first / second for first, second in pairs if first and second), math.nan)


def is_unit(spelling: str) -> bool:
    return any(unit_factor(spelling, si_unit) for si_unit in _FACTORS)
