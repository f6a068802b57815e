"""Waves around the tip of a long, thin breakwater, in water of one depth."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fresnel

from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import not_negative, positive


def _up_to(name: str, value: ArrayLike, most: float) -> Floats:
    values = not_negative(name, value)
    if (values > most).any():
        raise ValueError(f"`{name}` must lie between 0 and {most:g}")
    return values


def diffraction_coefficient(
    distance: ArrayLike,
    angle: ArrayLike,
    wavelength: ArrayLike,
    incidence: ArrayLike = 90.0,
    reflection: ArrayLike = 1.0,
) -> Floats:
    """Sommerfeld's height over that of the incoming waves, at `distance` m from the tip, for a `wavelength` in m.

    Angles are in degrees at the tip, from the breakwater's lee face: `angle` (to 360) is that of the point, and
    `incidence` (to 180) that of the shadow's edge, so 90 is square on. `reflection` is 1 for a wall, 0 if it absorbs.
    """
    kr = 2 * np.pi * not_negative("distance", distance) / positive("wavelength", wavelength)
    if np.isinf(kr).any():
        raise ValueError("`distance` must be finite")
    point, edge = np.radians(_up_to("angle", angle, 360)), np.radians(_up_to("incidence", incidence, 180))

    def wave(turn: Floats) -> np.ndarray:
        sine, cosine = fresnel(2 * np.sqrt(kr / np.pi) * np.sin(turn / 2))
        return (0.5 + (1 + 1j) / 2 * (cosine - 1j * sine)) * np.exp(-1j * kr * np.cos(turn))

    return abs(wave(point - edge) + _up_to("reflection", reflection, 1) * wave(-point - edge))
