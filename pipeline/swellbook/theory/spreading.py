"""Models of how wave energy spreads over direction. Angles are in degrees, and densities per degree."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import not_negative


def _cosine_between(direction: ArrayLike, mean_direction: ArrayLike) -> Floats:
    return np.cos(np.radians(np.subtract(direction, mean_direction)))


def cos2_spreading(direction: ArrayLike, mean_direction: ArrayLike) -> Floats:
    """cos² of the angle from the mean direction, and 0 beyond a right angle. It integrates to 1."""
    return np.maximum(_cosine_between(direction, mean_direction), 0) ** 2 / 90


def cos2s_spreading(direction: ArrayLike, mean_direction: ArrayLike, s: ArrayLike) -> Floats:
    """cos^2s of half the angle from the mean direction. It integrates to 1; its spread is √(2/(s + 1)) radians."""
    power = not_negative("s", s)
    peak = np.exp(gammaln(power + 1) - gammaln(power + 0.5)) * np.sqrt(np.pi) / 360
    return peak * ((1 + _cosine_between(direction, mean_direction)) / 2) ** power
