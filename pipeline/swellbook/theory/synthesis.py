"""Linear seas as sums of components, η = Σ Re(Aₙ exp(iωₙt)), which repeat after `duration` seconds.

Component n, along the last axis, has the frequency n/`duration`, as from `numpy.fft.rfftfreq`. A `density` is in
m²/Hz at those frequencies, and an amplitude is complex, in m. A `seed` is an integer or a NumPy generator.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv

from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import not_negative, positive, wavenumber

Amplitudes = NDArray[np.complex128]
Seed = int | np.random.Generator

# Degrees: the spread of waves that come equally from everywhere.
WIDEST_SPREAD = float(np.degrees(np.sqrt(2)))
# Equally likely angles from the mean direction. Neighbours in frequency step through them by about the golden ratio.
_STRATA, _STRIDE = 34, 13


def _moduli(density: ArrayLike, duration: float) -> Floats:
    return np.sqrt(2 * not_negative("density", density) / positive("duration", duration))


def random_amplitudes(density: ArrayLike, duration: float, seed: Seed) -> Amplitudes:
    """Amplitudes √(2 S Δf) with random phases, so that the record has exactly the spectrum asked for.

    The rows of a two-dimensional `density` are the systems of one sea. Their sum has exactly the summed spectrum.
    """
    moduli, random = _moduli(density, duration), np.random.default_rng(seed)
    if moduli.ndim not in (1, 2):
        raise ValueError("`density` must be one spectrum, or a row for each system of one sea")
    systems = np.atleast_2d(moduli)
    phases = np.empty(systems.shape)
    phases[0] = phase = random.uniform(0, 2 * np.pi, systems.shape[1])
    total = systems[0]
    for row in range(1, len(systems)):
        # At right angles to the sum so far, a system neither adds to it nor cancels it.
        side = random.choice([-1.0, 1.0], total.size)
        phases[row] = phase + side * np.pi / 2
        phase, total = phase + side * np.arctan2(systems[row], total), np.hypot(systems[row], total)
    return moduli * np.exp(1j * phases.reshape(moduli.shape))


def gaussian_amplitudes(density: ArrayLike, duration: float, seed: Seed) -> Amplitudes:
    """Amplitudes with Gaussian real and imaginary parts, so that records scatter about the spectrum as real ones do."""
    moduli = _moduli(density, duration)
    real, imaginary = np.random.default_rng(seed).standard_normal((2, *moduli.shape))
    return moduli * (real + 1j * imaginary) / np.sqrt(2)


def focused_amplitudes(
    density: ArrayLike, duration: float, time: float, distance: float = 0.0, depth: float = np.inf
) -> Amplitudes:
    """Amplitudes √(2 S Δf) whose crests all meet after `time` seconds, `distance` metres down-wave from here."""
    moduli = _moduli(density, duration)
    frequency = np.arange(moduli.shape[-1]) / duration
    phases = wavenumber(frequency, depth) * distance - 2 * np.pi * frequency * time
    return np.asarray(moduli * np.exp(1j * phases), complex)


def spread_directions(direction: ArrayLike, spread: ArrayLike, count: int, seed: Seed) -> Floats:
    """A direction in degrees for each of `count` components, with cos-2s spreading about `direction`.

    `spread` is the circular spread, √(2/(s + 1)), in degrees from 0 to 81. Both broadcast against the components.
    Neighbours lie in pairs on either side of the mean, so that even a narrow band has the direction asked for.
    """
    width, random = not_negative("spread", spread), np.random.default_rng(seed)
    if (width > WIDEST_SPREAD).any():
        raise ValueError(f"`spread` must be at most {WIDEST_SPREAD:.0f} degrees, but holds {width.max():g}")
    shape = np.broadcast_shapes(np.shape(direction), width.shape, (count,))
    widths, which = np.unique(width, return_inverse=True)
    s = 2 / np.radians(np.maximum(widths, 1e-4)) ** 2 - 1
    # The squared sine of half the angle follows a beta distribution.
    squares = betaincinv(0.5, s[:, None] + 0.5, (np.arange(_STRATA) + 0.5) / _STRATA)
    angles = np.degrees(2 * np.arcsin(np.sqrt(squares))) * (widths[:, None] > 0)
    pair, second = np.divmod(np.arange(count), 2)
    stratum = (pair * _STRIDE + random.integers(_STRATA, size=(*shape[:-1], 1))) % _STRATA
    side = 1 - 2 * (random.integers(2, size=shape)[..., pair] ^ second)
    return (np.asarray(direction, float) + side * angles[which.reshape(width.shape), stratum]) % 360


def synthesize(amplitudes: ArrayLike, samples: int) -> Floats:
    """The sum of the components at `samples` even times, the first at 0 and the last one step short of `duration`.

    For another quantity than the surface, first multiply the amplitudes by its response, such as `pressure_response`.
    """
    transform = np.asarray(amplitudes, complex) * (samples / 2)
    if transform.shape[-1] > samples // 2 + 1:
        raise ValueError(f"`samples` must be at least {2 * transform.shape[-1] - 2} to carry these components")
    # The mean and the Nyquist component have no mirror image to share their amplitude with.
    transform[..., 0] *= 2
    transform[..., (samples + 1) // 2 :] *= 2
    return np.fft.irfft(transform, samples)
