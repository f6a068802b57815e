"""The length and energy of a linear wave, in still water and on a current. Frequencies are in Hz, lengths in m."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import GRAVITY, group_speed, not_negative, positive, wavenumber
from swellbook.theory.kinematics import SEA_WATER

# Enough for Newton's method even at the brink of blocking, where each step only halves the error.
_MOST_STEPS = 60


def wavelength(frequency: ArrayLike, depth: ArrayLike) -> Floats:
    """In m."""
    return 2 * np.pi / wavenumber(positive("frequency", frequency), depth)


def depth_regime(frequency: ArrayLike, depth: ArrayLike) -> NDArray[np.str_]:
    """The word "deep" over half a wavelength, "shallow" under a twentieth, else "intermediate". NaN gives ""."""
    share = np.asarray(depth, float) / wavelength(frequency, depth)
    return np.select([share > 1 / 2, share < 1 / 20, share > 0], ["deep", "shallow", "intermediate"], "")[()]


def wave_energy(height: ArrayLike, density: ArrayLike = SEA_WATER) -> Floats:
    """In J/m², half of it kinetic, of a regular wave. For a sea, give Hm0/√2. `density` is in kg/m³."""
    return positive("density", density) * GRAVITY * not_negative("height", height) ** 2 / 8


def energy_flux(height: ArrayLike, frequency: ArrayLike, depth: ArrayLike, density: ArrayLike = SEA_WATER) -> Floats:
    """In W per metre of crest, of a regular wave."""
    return wave_energy(height, density) * group_speed(positive("frequency", frequency), depth)


def wavenumber_on_current(frequency: ArrayLike, depth: ArrayLike, current: ArrayLike) -> Floats:
    """In rad/m. `frequency` is that seen from a fixed point; `current` is in m/s, and negative against the waves."""
    omega, flow = 2 * np.pi * positive("frequency", frequency), np.asarray(current, float)
    if np.isinf(flow).any():
        raise ValueError("`current` must be finite")
    k, h = wavenumber(frequency, depth), np.minimum(depth, 1e100)
    # The frequency is concave in k, so the steps climb to the longer of two waves, or over the top if there is none.
    for _ in range(_MOST_STEPS):
        intrinsic = np.sqrt(GRAVITY * k * np.tanh(k * h))
        headway = group_speed(intrinsic / (2 * np.pi), h) + flow
        if (blocked := headway <= 0).any():
            speed = -np.broadcast_to(flow, blocked.shape)[blocked].max()
            raise ValueError(f"`current` blocks the waves: their energy makes no headway against {speed:g} m/s")
        step = (omega - intrinsic - k * flow) / headway
        k = k + step
        if not (abs(step) > 1e-13 * k).any():
            break
    return k
