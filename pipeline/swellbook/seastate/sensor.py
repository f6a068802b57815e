"""What the analysis asks of each kind of sensor, and the simplest kind: a buoy that measures heave."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from swellbook.analysis.noise import is_white
from swellbook.arrays import Floats, Ints, Rows
from swellbook.samples import Records
from swellbook.seastate.quality import flags
from swellbook.seastate.spectra import Spectrum
from swellbook.settings import Settings


@dataclass(frozen=True)
class Surface:
    """The sea surface, as recovered from a sensor's signal."""

    elevation: Floats
    # m²/Hz on the spectrum's wave bands.
    density: Floats
    signal_flags: Ints
    # Further wave results by variable name.
    variables: dict[str, Floats] = field(default_factory=dict)


class Sensor(Protocol):
    # In m along (record, sample), NaN where missing.
    signal: Floats
    # In m, one or one per record. NaN if it is not known.
    depth: Floats | float
    follows_tide: bool
    # Flags of the sensor's own tests, by variable name.
    tests: Rows

    def surface(self, detrended: Floats, spectrum: Spectrum) -> Surface:
        """The surface, from the mended and detrended signal and its spectrum."""


def possible(metres: Floats) -> Floats:
    """NaN in place of values that no ocean holds, which are fill values or infinities."""
    return np.where(abs(metres) < 20_000, metres, np.nan).astype(np.float64, order="C", copy=False)


class Heave:
    """Measured heave is the surface, and is never filtered."""

    follows_tide = False

    def __init__(self, records: Records, settings: Settings) -> None:
        self.signal = possible(records.channels["heave"])
        self.depth: Floats | float = settings.depth or np.nan
        self.tests: Rows = {}

    def surface(self, detrended: Floats, spectrum: Spectrum) -> Surface:
        noise = is_white(spectrum.freq, spectrum.density)
        return Surface(detrended, spectrum.density[:, spectrum.band], flags(failed=noise))
