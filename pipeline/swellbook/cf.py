"""CF and ACDD attributes, the same for files and for datasets in memory."""

import json
from importlib.metadata import version
from typing import Any

import numpy as np

from swellbook.settings import Settings
from swellbook.variables import Variable

TIME_ENCODING = {"units": "seconds since 1970-01-01 00:00:00", "calendar": "standard"}
TIME = {
    "standard_name": "time",
    "long_name": "Start of the record",
    "axis": "T",
    "bounds": "time_bounds",
    "units_metadata": "leap_seconds: none",
}
FREQ = {
    "standard_name": "sea_surface_wave_frequency",
    "long_name": "Centre of the frequency band",
    "units": "Hz",
    "bounds": "freq_bounds",
}
SOURCE = {
    "long_name": "Files that this sea state came from",
    "comment": "Joined by semicolons. Other than printable ASCII is percent-encoded UTF-8.",
}
DIMENSIONS = {"scalar": ("time",), "spectrum": ("time", "freq"), "wave": ("wave",)}


def variable_attributes(variable: Variable) -> dict[str, Any]:
    attributes: dict[str, Any] = {
        key: text for key in ("long_name", "standard_name", "units", "comment") if (text := getattr(variable, key))
    }
    if variable.codes:
        attributes["flag_values"] = np.array(list(variable.codes), np.int8)
        attributes["flag_meanings"] = " ".join(variable.codes.values())
    if variable.reason:
        attributes.setdefault("comment", f"Suspect or failed means: {variable.reason}")
    attributes["coverage_content_type"] = "qualityInformation" if variable.codes else "physicalMeasurement"
    return attributes


def global_attributes(station: str) -> dict[str, Any]:
    name = station.encode("ascii", "backslashreplace").decode()
    program = f"swellbook {version('swellbook')}"
    return {
        "Conventions": "CF-1.11, ACDD-1.3",
        "title": f"Sea states at {name}",
        "summary": "Wave spectra, moment parameters and wave-by-wave statistics, with quality flags.",
        "keywords": "ocean waves, sea state, wave spectra, significant wave height, wave power",
        "source": program,
        "history": f"Made by {program}",
        "station": name,
    }


def loose_attributes(settings: Settings) -> dict[str, Any]:
    """For sea states that belong to no station."""
    recipe = {"settings": settings.model_dump(mode="json", exclude_none=True)}
    return {**global_attributes("an unnamed site"), "recipe": json.dumps(recipe)}
