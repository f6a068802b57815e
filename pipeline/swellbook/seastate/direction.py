"""Directions from whichever horizontal channels a record has."""

from dataclasses import replace

import numpy as np

from swellbook.analysis.direction import directional_parameters, rebin_coefficients
from swellbook.analysis.direction_channels import (
    Products,
    check_ratio,
    live_channels,
    strong_bands,
    surface_slopes,
    weighted_mean,
)
from swellbook.analysis.masked import ratio
from swellbook.analysis.series import fill_gaps
from swellbook.analysis.spectrum import degrees_of_freedom, transform_segments
from swellbook.core.arrays import Floats, Ints, Mask, Rows
from swellbook.core.grid import Grid
from swellbook.core.samples import SURFACE_CHANNELS, Records
from swellbook.core.settings import Settings
from swellbook.core.thresholds import Quality
from swellbook.seastate.cleaning import possible, short_gap
from swellbook.seastate.quality import flags
from swellbook.seastate.sensor import Sensor
from swellbook.seastate.spectra import Spectrum
from swellbook.theory.dispersion import GRAVITY, at_each_depth, wavenumber

_DISPLACEMENT, _VELOCITY, _TILT = ("east", "north"), ("u", "v"), ("pitch", "roll", "heading")
# The tilt of a fixed sensor is that of its frame, and says nothing of the waves.
_FIXED = ("pressure", "range")
# One channel may be silent only if the sea is this long-crested and the other carries all the motion.
_LONG_CRESTED, _ALL_MOTION = 0.995, 1.02


def _horizontal_channels(records: Records, surface: str) -> tuple[str, ...] | None:
    choices = (_VELOCITY,) if surface in _FIXED else (_DISPLACEMENT, _VELOCITY, _TILT)
    return next((names for names in choices if all(name in records.channels for name in names)), None)


def _products(pair: tuple[Floats, Floats], spectrum: Spectrum, settings: Settings) -> Products:
    surface = spectrum.segments
    longest = short_gap(surface.rate)
    east, north = (
        transform_segments(
            fill_gaps(series, longest), surface.rate, surface.window.size, settings.overlap, settings.taper
        )
        for series in pair
    )
    return Products.of(surface, east, north, settings.smoothing, spectrum.band.stop)


def _as_heave(products: Products, freq: Floats) -> Products:
    """With the acceleration in the place of the surface turned into heave."""
    gain = -1 / (2 * np.pi * freq) ** 2
    return replace(products, zz=products.zz * gain**2, ze=products.ze * gain, zn=products.zn * gain)


def _transfer(surface: str, names: tuple[str, ...], freq: Floats, depth: Floats) -> Floats | None:
    """Horizontal motion for a unit of the surface channel. None for velocities at an unknown level."""
    if names == _VELOCITY and surface != "pressure":
        return None
    omega, k = 2 * np.pi * freq, at_each_depth(wavenumber, freq, depth)
    return {_TILT: k, _VELOCITY: GRAVITY * k / omega, _DISPLACEMENT: GRAVITY * k / omega**2}[names]


def _trusted(products: Products, spectrum: Spectrum, weights: Floats, along_one_axis: Mask, smoothing: int) -> Mask:
    shared = products.shared
    freq = spectrum.freq[: spectrum.band.stop]
    first, second = live_channels(products, freq, weights, degrees_of_freedom(shared, smoothing))
    enough = 2 * shared.used.sum(axis=-1) >= spectrum.segments.used.sum(axis=-1)
    return enough & np.where(along_one_axis, first | second, first & second)


def _ratio_flags(check: Floats, reach: Floats | float, limits: Quality) -> Ints:
    """The true ratio may be up to `reach` times `check`."""
    low, high = limits.check_ratio
    return flags(suspect=(check * reach < low) | (check > high), untested=np.isnan(check))


def _profiler_reach(spectrum: Spectrum, density: Floats, weights: Floats) -> Floats:
    """By how much velocities at the surface, where a profiler can take them, exceed those at the pressure sensor."""
    gain = ratio(density, spectrum.density[:, spectrum.band])
    return np.exp(weighted_mean(np.log(np.fmax(gain, 1)), weights[:, spectrum.band]) / 2)


def direction_variables(
    records: Records,
    sensor: Sensor,
    spectrum: Spectrum,
    density: Floats,
    settings: Settings,
    grid: Grid,
    cutoff: Floats | None = None,
) -> tuple[dict[str, Floats], Rows, Floats | None, Floats | None]:
    """Results by variable name, flags by test name, and a1 and b1 on the spectrum's wave bands.

    `density` is that of the surface on those bands. No direction is given above `cutoff`, in Hz for each record.
    """
    surface = next(name for name in SURFACE_CHANNELS if name in records.channels)
    names = _horizontal_channels(records, surface)
    if names is None:
        return {}, {}, None, None
    band, freq, depth = spectrum.band, spectrum.freq[: spectrum.band.stop], np.asarray(sensor.depth)
    seen = ~np.isnan(density) & (cutoff is None or spectrum.wave_freq <= cutoff[:, None] + 1e-9)
    weights = np.pad(strong_bands(np.where(seen, density, 0)), ((0, 0), (band.start, 0)))

    series = [possible(records.channels[name]) for name in names]
    # A dead channel shows in the sensor's own axes. Turned to east and north, it mixes with the live one.
    products = own_axes = _products((series[0], series[1]), spectrum, settings)
    if names == _TILT:
        products = _products(surface_slopes(*series), spectrum, settings)
        own_axes = replace(own_axes, shared=products.shared)
    if surface == "acceleration":
        products = _as_heave(products, freq)
    first, second = products.harmonics(in_phase=names == _VELOCITY)

    transfer = _transfer(surface, names, freq, depth)
    check = np.full(len(density), np.nan) if transfer is None else check_ratio(products, transfer, weights)
    # Without a depth this ratio is that of deep water, which is the least that it can be.
    along_one_axis = (weighted_mean(abs(first), weights) > _LONG_CRESTED) & ~(check > _ALL_MOTION)
    trusted = _trusted(own_axes, spectrum, weights, along_one_axis, settings.smoothing)
    check = np.where(trusted & ~np.isnan(depth), check, np.nan)

    declination = records.instrument.declination_for(names, settings.declination)
    turn = np.exp(1j * np.radians(declination))
    first, second = first[:, band] * turn, second[:, band] * turn**2
    known = seen & trusted[:, None] & ~np.isnan(first)
    a1, b1, a2, b2 = coefficients = np.where(known, [first.real, first.imag, second.real, second.imag], np.nan)
    on_grid = rebin_coefficients(spectrum.wave_edges, density, coefficients, grid.edges)
    results = {
        **dict(zip(("a1", "b1", "a2", "b2"), on_grid, strict=True)),
        **directional_parameters(spectrum.wave_freq, spectrum.wave_edges, density, a1, b1, a2, b2, depth),
        "declination": np.where(trusted, declination, np.nan),
        "check_ratio": check,
    }
    reach = _profiler_reach(spectrum, density, weights) if surface == "pressure" else 1.0
    return results, {"qc_check_ratio": _ratio_flags(check, reach, settings.quality)}, a1, b1
