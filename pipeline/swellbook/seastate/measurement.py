"""The pass that turns a batch of records into sea states."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from swellbook.analysis.crossings import Waves, find_waves, surface_statistics, wave_statistics
from swellbook.analysis.series import detrend, fill_gaps
from swellbook.arrays import Floats, Ints, Mask, Rows
from swellbook.errors import NoWaves
from swellbook.grid import Grid
from swellbook.rows import blank_rows, roll_up
from swellbook.samples import SURFACE_CHANNELS, Records
from swellbook.seastate.pressure import Pressure
from swellbook.seastate.quality import gap_flags, shift_flags
from swellbook.seastate.sensor import Heave, Sensor
from swellbook.seastate.spectra import estimate_spectrum, spectral_variables
from swellbook.settings import Settings
from swellbook.variables import TESTS, Flag

# Raise this whenever a change alters the results.
REVISION = 1

_SENSORS: dict[str, Callable[[Records, Settings], Sensor]] = {"heave": Heave, "pressure": Pressure}
_SHORT_GAP_SECONDS, _SHORT_GAP_SAMPLES = 2.0, 2
# An Hm0 below this many metres is a flat record.
_FLAT = 1e-4


@dataclass(frozen=True)
class Measured:
    rows: Rows
    # The waves of all records, end to end. Record i has those from wave_offsets[i] up to wave_offsets[i + 1].
    waves: dict[str, Floats]
    wave_offsets: Ints


def _sensor(records: Records, settings: Settings) -> Sensor:
    for channel in SURFACE_CHANNELS:
        if channel in records.channels and channel in _SENSORS:
            return _SENSORS[channel](records, settings)
    raise NoWaves(f"no {' or '.join(_SENSORS)} channel; name one in `columns`")


def _describe(records: Records, sensor: Sensor, settings: Settings, grid: Grid) -> Rows:
    """Rows that hold what is known of a record whether or not it shows waves."""
    rows = blank_rows(records.start.size, grid.freq.size)
    known = {
        "time": records.start,
        "end": records.start + sensor.signal.shape[-1] / records.rate,
        "revision": REVISION,
        "sample_rate": records.rate,
        "latitude": settings.latitude,
        "longitude": settings.longitude,
        "depth": sensor.depth,
        **sensor.tests,
    }
    for name, value in known.items():
        if value is not None:
            rows[name][:] = value
    return rows


def _sound(rows: Rows) -> Mask:
    return np.all([rows[name] != Flag.FAILED for name in TESTS], axis=0)


def _finish(rows: Rows, results: dict[str, Floats], waves: Waves) -> Measured:
    """Keep the results and the waves of those records that failed no test."""
    sound = _sound(rows)
    for name, values in results.items():
        rows[name][sound] = values[sound]
    roll_up(rows)
    kept = sound[:, None] & ~np.isnan(waves.start)
    columns = {**waves._asdict(), "height": waves.height}
    flat = {f"wave_{name}": values[kept].astype(np.float32) for name, values in columns.items()}
    return Measured(rows, flat, np.append(0, kept.sum(axis=-1).cumsum()))


def measure(records: Records, settings: Settings, grid: Grid) -> Measured:
    """One sea state per record. None depends on the other records of its batch."""
    sensor, limits, rate = _sensor(records, settings), settings.quality, records.rate
    rows = _describe(records, sensor, settings, grid)
    mended = fill_gaps(sensor.signal, max(int(_SHORT_GAP_SECONDS * rate + 1e-6), _SHORT_GAP_SAMPLES))
    detrended = detrend(mended)
    spectrum = estimate_spectrum(detrended, records, settings)

    rows["coverage"][:] = coverage = (~np.isnan(sensor.signal)).mean(axis=-1)
    rows["qc_gaps"][:] = gap_flags(coverage, spectrum.segments.used, limits)
    rows["qc_shift"][:] = shift_flags(mended, rate, limits, follows_tide=sensor.follows_tide)
    # A record that has already failed has no spectrum worth judging.
    judged = _sound(rows)
    if spectrum.wave_freq.size < 2:
        rows["qc_signal"][judged] = Flag.FAILED
        return _finish(rows, {}, Waves(*np.empty((4, len(judged), 0))))

    surface = sensor.surface(detrended, spectrum)
    waves = find_waves(surface.elevation, rate, settings.crossing, settings.crest_fit)
    results = {
        **spectral_variables(spectrum, surface.density, sensor.depth, settings, grid),
        **wave_statistics(waves),
        **surface_statistics(surface.elevation, rate),
        **surface.variables,
    }
    rows["qc_signal"][judged] = np.where(results["hm0"] > _FLAT, surface.signal_flags, Flag.FAILED)[judged]
    return _finish(rows, results, waves)
