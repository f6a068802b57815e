"""The pass that turns a batch of records into sea states."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from swellbook.analysis.bands import bands_within
from swellbook.analysis.crossings import Waves, find_waves, surface_statistics, wave_statistics
from swellbook.analysis.series import detrend, fill_gaps
from swellbook.core.arrays import Floats, Ints, Mask, Rows
from swellbook.core.errors import NoWaves
from swellbook.core.grid import Grid
from swellbook.core.rows import blank_rows
from swellbook.core.samples import SURFACE_CHANNELS, Records
from swellbook.core.settings import Settings
from swellbook.core.thresholds import Quality
from swellbook.core.variables import TESTS, Flag
from swellbook.seastate.acceleration import Acceleration
from swellbook.seastate.cleaning import clean_horizontal, short_gap
from swellbook.seastate.direction import direction_variables
from swellbook.seastate.gps import GpsHeave
from swellbook.seastate.judgement import judged
from swellbook.seastate.outside_band import outside_band
from swellbook.seastate.place import place
from swellbook.seastate.pressure import Pressure
from swellbook.seastate.quality import acceleration_flags, band_flags, gap_flags, low_frequency_flags, spike_flags
from swellbook.seastate.revisions import REVISION
from swellbook.seastate.sensor import Heave, Range, Sensor, Surface
from swellbook.seastate.spectra import Spectrum, estimate_spectrum, spectral_variables
from swellbook.seastate.structure import spectrum_structure, wave_structure

_SENSORS: dict[str, Callable[[Records, Settings], Sensor]] = {
    "heave": Heave,
    "range": Range,
    "pressure": Pressure,
    "acceleration": Acceleration,
}
# An Hm0 below this many metres is a flat record.
_FLAT = 1e-4


@dataclass(frozen=True)
class Measured:
    rows: Rows
    # The waves of all records, end to end. Record i has those from wave_offsets[i] up to wave_offsets[i + 1].
    waves: dict[str, Floats]
    wave_offsets: Ints


@dataclass(frozen=True)
class Trace:
    """Arrays along (record, sample)."""

    # In m: the surface on which the waves are counted. NaN where it is not known.
    elevation: Floats
    # Spikes and short gaps that were interpolated.
    mended: Mask


def _sensor(records: Records, settings: Settings) -> Sensor:
    if records.instrument.gps and "heave" in records.channels:
        return GpsHeave(records, settings)
    for channel in SURFACE_CHANNELS:
        if channel in records.channels:
            return _SENSORS[channel](records, settings)
    raise NoWaves(f"no {' or '.join(_SENSORS)} channel; name one in `columns`")


def _observe(records: Records, settings: Settings) -> tuple[Sensor, Floats, Spectrum]:
    """The sensor, its signal mended and detrended, and the spectrum of that."""
    sensor = _sensor(records, settings)
    detrended = detrend(fill_gaps(sensor.signal.values, short_gap(records.rate)))
    return sensor, detrended, estimate_spectrum(detrended, records, settings)


def _describe(records: Records, sensor: Sensor, spectrum: Spectrum, settings: Settings, grid: Grid) -> Rows:
    """Rows that hold what is known of a record whether or not it shows waves."""
    rows = blank_rows(records.start.size, grid.freq.size)
    coverage = (~np.isnan(sensor.signal.values)).mean(axis=-1)
    known = {
        "time": records.start,
        "end": records.start + sensor.signal.values.shape[-1] / records.rate,
        "revision": REVISION,
        "sample_rate": records.rate,
        "latitude": place("latitude", records, settings),
        "longitude": place("longitude", records, settings),
        "depth": sensor.depth,
        "coverage": coverage,
        "qc_gaps": gap_flags(coverage, spectrum.segments.used, settings.quality),
        "n_spikes": sensor.signal.spikes.sum(axis=-1),
        "n_stuck": sensor.signal.stuck.sum(axis=-1),
        "qc_spikes": spike_flags(sensor.signal, settings.quality),
        **sensor.tests,
    }
    for name, value in known.items():
        rows[name][:] = value
    return rows


def _sound(rows: Rows) -> Mask:
    return np.all([rows[name] != Flag.FAILED for name in TESTS], axis=0)


def _surface_tests(records: Records, sensor: Sensor, spectrum: Spectrum, surface: Surface, limits: Quality) -> Rows:
    direct = isinstance(sensor, Heave)
    resolved = bands_within(spectrum.freq, *records.instrument.band)
    # Pressure and acceleration tell nothing of the surface beyond the band in which they were converted.
    density = np.where(direct, spectrum.density, np.nan)
    density[:, spectrum.band] = surface.density
    widths = np.full(spectrum.freq.size, spectrum.width)
    return {
        **outside_band(density, spectrum.freq, widths, spectrum.band, resolved, limits),
        "qc_acceleration": acceleration_flags(surface.elevation, records.rate, limits),
        "qc_band": band_flags(spectrum, surface.density, records.instrument.band, direct=direct),
        "qc_low_frequency": low_frequency_flags(spectrum.wave_freq, surface.density, surface.slow_noise, limits),
    }


def _finish(rows: Rows, results: Rows, waves: Waves, settings: Settings) -> Measured:
    """Keep the results, further flags and waves of those records that have failed no test so far."""
    sound = _sound(rows)
    for name, values in results.items():
        rows[name][sound] = values[sound]
    kept = sound[:, None] & ~np.isnan(waves.start)
    columns = {**waves._asdict(), "height": waves.height}
    flat = {f"wave_{name}": values[kept].astype(np.float32) for name, values in columns.items()}
    return Measured(judged(rows, settings), flat, np.append(0, kept.sum(axis=-1).cumsum()))


def measure(records: Records, settings: Settings, grid: Grid) -> Measured:
    """One sea state per record. None depends on the other records of its batch."""
    sensor, detrended, spectrum = _observe(records, settings)
    rows, limits, rate = _describe(records, sensor, spectrum, settings, grid), settings.quality, records.rate
    # A record that has already failed has no spectrum worth judging.
    tested = _sound(rows)
    if spectrum.wave_freq.size < 2:
        rows["qc_signal"][tested] = Flag.FAILED
        return _finish(rows, {}, Waves(*np.empty((4, len(tested), 0))), settings)

    surface = sensor.surface(detrended, spectrum)
    waves = find_waves(surface.elevation, rate, settings.crossing, settings.crest_fit)
    results: Rows = {
        **spectral_variables(spectrum, surface.density, sensor.depth, settings, grid, surface.unseen_share),
        **wave_statistics(waves),
        **surface_statistics(surface.elevation, rate),
        **surface.variables,
        **_surface_tests(records, sensor, spectrum, surface, limits),
    }
    directions, direction_tests, a1, b1 = direction_variables(
        clean_horizontal(records, limits), sensor, spectrum, surface.density, settings, grid, results.get("cutoff")
    )
    bands = spectrum.wave_freq, spectrum.wave_edges, surface.density
    results |= directions | direction_tests | spectrum_structure(*bands, spectrum.dof, a1, b1, settings)
    results |= wave_structure(surface.elevation, rate, waves, *bands, results)
    rows["qc_signal"][tested] = np.where(results["hm0"] > _FLAT, surface.signal_flags, Flag.FAILED)[tested]
    rows["qc_low_frequency"][tested & surface.swamped] = Flag.FAILED
    return _finish(rows, results, waves, settings)


def trace(records: Records, settings: Settings) -> Trace:
    """The surface of each record, failed ones included. Where it cannot be recovered, a signal in m stands in."""
    sensor, detrended, spectrum = _observe(records, settings)
    mended = (sensor.signal.spikes | np.isnan(sensor.signal.values)) & ~np.isnan(detrended)
    stand_in = np.full_like(detrended, np.nan) if isinstance(sensor, Acceleration) else detrended
    if spectrum.wave_freq.size < 2:
        return Trace(stand_in, mended)
    elevation = sensor.surface(detrended, spectrum).elevation
    recovered = spectrum.segments.used.any(axis=-1, keepdims=True) & ~np.isnan(elevation).all(axis=-1, keepdims=True)
    return Trace(np.where(recovered, elevation, stand_in), mended)
