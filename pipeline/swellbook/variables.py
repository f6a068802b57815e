"""The one table of variables. NetCDF attributes, the CSV and the reference page all come from it."""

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


_FLAG_CODES = {flag.value: flag.name.lower() for flag in Flag}


def _test(name: str, long_name: str, reason: str) -> Variable:
    return Variable(name, "", long_name, "quality_flag", codes=_FLAG_CODES, reason=reason)


GROUPS: dict[str, tuple[Variable, ...]] = {
    "spectrum": (
        Variable(
            "efth",
            "m2 s",
            "Variance density of the surface",
            "sea_surface_wave_variance_spectral_density",
            shape="spectrum",
        ),
    ),
    "from moments": (
        Variable("hm0", "m", "Significant wave height, 4 sqrt(m0)", "sea_surface_wave_significant_height"),
    ),
    "quality": (
        Variable("qc", "", "Worst flag among the tests that ran", "aggregate_quality_flag", codes=_FLAG_CODES),
        _test("qc_gaps", "Gap test", "too few usable samples"),
        _test("qc_atmosphere", "Air pressure test", "no barometer reading, so 1013.25 hPa was assumed"),
        Variable("coverage", "1", "Share of the record's samples that are usable"),
    ),
    "provenance": (Variable("revision", "1", "Revision of the algorithms that made this sea state"),),
}

VARIABLES = {variable.name: variable for group in GROUPS.values() for variable in group}
TESTS = {name: variable for name, variable in VARIABLES.items() if variable.reason}
