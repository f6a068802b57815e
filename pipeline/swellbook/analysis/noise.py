"""Telling waves from a sensor's own noise, in a spectrum on even bands."""

import numpy as np

from swellbook.analysis.masked import median, running_mean
from swellbook.core.arrays import Floats, Mask

# Hz on each side over which a spectrum is averaged before it is judged.
_SMOOTHING_REACH = 0.01
_LEAST_FLOOR_BANDS = 6
_PARTS = 6


def smoothing_reach(freq: Floats) -> int:
    return round(_SMOOTHING_REACH / float(freq[1] - freq[0]))


def smooth(freq: Floats, density: Floats) -> Floats:
    return running_mean(density, smoothing_reach(freq))


def noise_floor(density: Floats, quiet: Mask, dof: Floats) -> Floats:
    """The level of the `quiet` bands, which waves cannot reach. 0 where too few of them show a floor."""
    # The median ignores a stray line. That of a χ² estimate lies below its mean by this factor.
    level = median(np.where(quiet, density, np.nan)) / (1 - 2 / (9 * dof)) ** 3
    return np.where(quiet.sum(axis=-1) >= _LEAST_FLOOR_BANDS, level, 0.0)


def is_white(freq: Floats, density: Floats, contrast: float = 4.0) -> Mask:
    """Whether no part of the spectrum stands `contrast` times above the quietest. False if it has too few bands."""
    size = freq.size // _PARTS
    if size < _LEAST_FLOOR_BANDS:
        return np.zeros(density.shape[:-1], bool)
    parts = density[..., : size * _PARTS].reshape(*density.shape[:-1], _PARTS, size)
    return smooth(freq, density).max(axis=-1) < contrast * parts.mean(axis=-1).min(axis=-1)
