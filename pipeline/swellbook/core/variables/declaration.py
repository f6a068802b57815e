"""What is said of each variable."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal


class Flag(IntEnum):
    GOOD = 1
    NOT_EVALUATED = 2
    SUSPECT = 3
    FAILED = 4
    MISSING = 9


@dataclass(frozen=True)
class Variable:
    name: str
    units: str
    long_name: str
    standard_name: str = ""
    comment: str = ""
    # scalar: one per sea state. spectrum: along freq. wave: one per wave, kept in summaries alone.
    shape: Literal["scalar", "spectrum", "wave"] = "scalar"
    # For a coded variable: each value and its one-word meaning.
    codes: Mapping[int, str] = field(default_factory=dict)
    # For a quality test: what to tell a user when it fires.
    reason: str = ""


FLAG_CODES = {flag.value: flag.name.lower() for flag in Flag}


def quality_test(name: str, long_name: str, reason: str, standard_name: str = "quality_flag") -> Variable:
    return Variable(name, "", long_name, standard_name, codes=FLAG_CODES, reason=reason)


def is_bearing(name: str) -> bool:
    """Whether a variable is a compass direction, which wraps around at 360 degrees."""
    return name in ("dp", "dm", "power_direction") or name.startswith("dm_")
