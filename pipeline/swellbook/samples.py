"""Raw measurements as readers hand them over, and as they are cut into records."""

import math
from dataclasses import dataclass, field
from typing import Literal

from swellbook.arrays import Floats

# Readers convert to these units. A `west` column is handed over as `east`.
CHANNEL_UNITS = {
    "heave": "m",
    "east": "m",
    "north": "m",
    "pressure": "Pa",
    "u": "m s-1",
    "v": "m s-1",
    "pitch": "degree",
    "roll": "degree",
    "heading": "degree",
    "acceleration": "m s-2",
    "range": "m",
    "air_pressure": "Pa",
}

# The channels that can stand for the surface, most direct first. A record uses the first that it has.
SURFACE_CHANNELS = ("heave", "range", "pressure", "acceleration")


@dataclass(frozen=True)
class Instrument:
    """What a file tells of the instrument. The station's settings overrule it."""

    # Hz, where the format fixes it. Otherwise each record takes its rate from its own stamps.
    rate: float | None = None
    # Hz: the band centres that it resolves, ends included.
    band: tuple[float, float] = (0.0, math.inf)
    bursts: bool = False
    pressure_reference: Literal["absolute", "gauge"] | None = None
    # Degrees east to add to its directions, where the file tells.
    declination: float | None = None


@dataclass(frozen=True)
class Block:
    """A piece of a file, small enough to hold in memory. Stamps may repeat or be out of order."""

    # Seconds since 1970, UTC.
    time: Floats
    # In CHANNEL_UNITS, one value per stamp, NaN where missing or marked bad by the instrument.
    channels: dict[str, Floats]
    instrument: Instrument = field(default_factory=Instrument)
    # Rows of the file that were dropped from this piece as unreadable.
    damaged_rows: int = 0


@dataclass(frozen=True)
class Records:
    """Records of one rate, length and instrument, analysed together."""

    # Seconds since 1970, one per record.
    start: Floats
    rate: float
    # Arrays of (record, sample) on an even time grid, NaN where a sample is missing.
    channels: dict[str, Floats]
    instrument: Instrument
    # Pa at the middle of each record, from the station's barometer. NaN where it has no reading.
    air_pressure: Floats
