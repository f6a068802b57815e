"""The motion and pressure under linear waves.

The surface is `amplitude` cos(ωt - kx), with `amplitude` in m, `frequency` in Hz, `t` in s and `x` in m along the
way of travel. `z` is in m, up from the mean surface: 0 there, and `-depth` at the bed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import GRAVITY, not_negative, phase_speed, positive, pressure_response, wavenumber

SEA_WATER = 1025.0


class Components(NamedTuple):
    """Along the way of travel, and upward."""

    horizontal: Floats
    vertical: Floats


class Kinematics(NamedTuple):
    """Velocities in m/s along the way of travel and upward, and dynamic pressure in Pa."""

    horizontal: Floats
    vertical: Floats
    pressure: Floats


def _omega(frequency: ArrayLike) -> Floats:
    return 2 * np.pi * positive("frequency", frequency)


def _phase(frequency: ArrayLike, depth: ArrayLike, x: ArrayLike, t: ArrayLike) -> Floats:
    return _omega(frequency) * np.asarray(t, float) - wavenumber(frequency, depth) * np.asarray(x, float)


def _speeds(amplitude: ArrayLike, frequency: ArrayLike, depth: ArrayLike, z: ArrayLike) -> Components:
    """The amplitudes of the velocity, written through Kp so that no hyperbolic function can overflow."""
    head = not_negative("amplitude", amplitude) * pressure_response(frequency, depth, z)
    horizontal = GRAVITY * head / phase_speed(frequency, depth)
    above_bed = np.minimum(depth, 1e100) + np.maximum(z, -1e100)
    return Components(horizontal, horizontal * np.tanh(wavenumber(frequency, depth) * above_bed))


def velocity_potential(
    amplitude: ArrayLike, frequency: ArrayLike, depth: ArrayLike, z: ArrayLike, x: ArrayLike = 0.0, t: ArrayLike = 0.0
) -> Floats:
    """In m²/s. Its gradient is the velocity."""
    head = not_negative("amplitude", amplitude) * pressure_response(frequency, depth, z)
    return -GRAVITY / _omega(frequency) * head * np.sin(_phase(frequency, depth, x, t))


def particle_velocity(
    amplitude: ArrayLike, frequency: ArrayLike, depth: ArrayLike, z: ArrayLike, x: ArrayLike = 0.0, t: ArrayLike = 0.0
) -> Components:
    """In m/s."""
    speeds, phase = _speeds(amplitude, frequency, depth, z), _phase(frequency, depth, x, t)
    return Components(speeds.horizontal * np.cos(phase), -speeds.vertical * np.sin(phase))


def particle_acceleration(
    amplitude: ArrayLike, frequency: ArrayLike, depth: ArrayLike, z: ArrayLike, x: ArrayLike = 0.0, t: ArrayLike = 0.0
) -> Components:
    """In m/s², at a fixed point."""
    speeds, phase, omega = _speeds(amplitude, frequency, depth, z), _phase(frequency, depth, x, t), _omega(frequency)
    return Components(-omega * speeds.horizontal * np.sin(phase), -omega * speeds.vertical * np.cos(phase))


def dynamic_pressure(
    amplitude: ArrayLike,
    frequency: ArrayLike,
    depth: ArrayLike,
    z: ArrayLike,
    x: ArrayLike = 0.0,
    t: ArrayLike = 0.0,
    density: ArrayLike = SEA_WATER,
) -> Floats:
    """In Pa, over the hydrostatic pressure of still water. `density` is in kg/m³."""
    surface = not_negative("amplitude", amplitude) * np.cos(_phase(frequency, depth, x, t))
    return positive("density", density) * GRAVITY * surface * pressure_response(frequency, depth, z)


def orbit_half_axes(amplitude: ArrayLike, frequency: ArrayLike, depth: ArrayLike, z: ArrayLike) -> Components:
    """In m, of the ellipse on which a particle moves about the level `z`."""
    speeds, omega = _speeds(amplitude, frequency, depth, z), _omega(frequency)
    return Components(speeds.horizontal / omega, speeds.vertical / omega)


def wheeler_level(z: ArrayLike, elevation: ArrayLike, depth: ArrayLike) -> Floats:
    """The level in m at which to evaluate linear theory for a point at `z` under a surface at `elevation` m.

    It is NaN where the point is out of the water.
    """
    h, level, surface = positive("depth", depth), np.asarray(z, float), np.asarray(elevation, float)
    if (level < -h).any():
        raise ValueError("`z` is measured up from the mean surface, so it must not lie below -depth")
    if (surface <= -h).any():
        raise ValueError("`elevation` must lie above the bed, which is at -depth")
    stretched = np.maximum((level - surface) / (1 + surface / h), -h)
    return np.where(level > surface, np.nan, stretched)[()]


def record_kinematics(
    elevation: ArrayLike, sample_rate: float, depth: ArrayLike, z: ArrayLike, density: ArrayLike = SEA_WATER
) -> Kinematics:
    """The motion and pressure at level `z` under a record of the surface, in m along the last axis, at a rate in Hz.

    `depth`, `z` and `density` broadcast against the other axes. All waves are taken to travel one way, and the record
    to repeat, so a few periods at either end are unreliable. A record with a NaN gives NaN throughout.
    """
    surface = np.atleast_1d(np.asarray(elevation, float))
    if (count := surface.shape[-1]) < 2:
        raise ValueError("`elevation` must hold a record of two or more samples along its last axis")
    freq = np.fft.rfftfreq(count, 1 / float(positive("sample_rate", sample_rate)))
    h, level = np.asarray(depth, float)[..., None], np.asarray(z, float)[..., None]
    waves, speeds = np.fft.rfft(surface - surface.mean(axis=-1, keepdims=True)), _speeds(1.0, freq, h, level)
    pressure = positive("density", density)[..., None] * GRAVITY * pressure_response(freq, h, level)
    return Kinematics(
        *(np.fft.irfft(waves * gain, count) for gain in (speeds.horizontal, 1j * speeds.vertical, pressure))
    )
