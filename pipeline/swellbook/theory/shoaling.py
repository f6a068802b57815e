"""Regular waves over straight, parallel depth contours, up to where they break.

Frequencies are in Hz and lengths in m. An angle is in degrees from the shore normal, and a slope is rise over run.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from swellbook.core.arrays import Floats, Ints
from swellbook.theory.dispersion import group_speed, not_negative, phase_speed, positive, wavenumber
from swellbook.theory.propagation import wavelength

BREAKER_TYPES = ("spilling", "plunging", "surging")

_STEEPEST = 0.142
# Depths in deep-water wavelengths. Between them a shoaling wave comes ever closer to Miche's limit.
_BREAKING_DEPTHS = (1e-9, 0.4)


class BreakingPoint(NamedTuple):
    """In m: the still-water depth, the wave's height, and the distance out from the still-water shoreline."""

    depth: Floats
    height: Floats
    distance: Floats


def _speed_ratio(frequency: ArrayLike, depth: ArrayLike, from_depth: ArrayLike) -> Floats:
    freq = positive("frequency", frequency)
    return phase_speed(freq, depth) / phase_speed(freq, positive("from_depth", from_depth))


def shoaling_coefficient(frequency: ArrayLike, depth: ArrayLike, from_depth: ArrayLike = np.inf) -> Floats:
    """Ks: the height at `depth` over that at `from_depth`, for waves that come straight in."""
    freq = positive("frequency", frequency)
    return np.sqrt(group_speed(freq, positive("from_depth", from_depth)) / group_speed(freq, depth))


def refracted_angle(angle: ArrayLike, frequency: ArrayLike, depth: ArrayLike, from_depth: ArrayLike = np.inf) -> Floats:
    """The angle at `depth` of a wave that had `angle` at `from_depth`. NaN if it turns back on its way deeper."""
    if (np.abs(angle) > 90).any():
        raise ValueError("`angle` is measured from the shore normal, so it must lie between -90 and 90 degrees")
    sine = np.sin(np.radians(angle)) * _speed_ratio(frequency, depth, from_depth)
    return np.degrees(np.arcsin(np.where(abs(sine) > 1, np.nan, sine)))


def refraction_coefficient(
    angle: ArrayLike, frequency: ArrayLike, depth: ArrayLike, from_depth: ArrayLike = np.inf
) -> Floats:
    """Kr: the factor on the height from the spreading of the rays. The whole change is Ks × Kr."""
    turned = refracted_angle(angle, frequency, depth, from_depth)
    return np.sqrt(np.cos(np.radians(angle)) / np.cos(np.radians(turned)))


def miche_height(frequency: ArrayLike, depth: ArrayLike) -> Floats:
    """The greatest height in m that a regular wave can have."""
    length = wavelength(frequency, depth)
    return _STEEPEST * length * np.tanh(2 * np.pi * np.asarray(depth, float) / length)


def breaking_depth(height: ArrayLike, frequency: ArrayLike, depth: ArrayLike) -> Floats:
    """Where a wave with the energy flux of `height` at `depth` meets Miche's limit, be that further in or out."""
    offshore = not_negative("height", height) / shoaling_coefficient(frequency, depth)
    low, high = (share * wavelength(frequency, np.inf) + 0 * offshore for share in _BREAKING_DEPTHS)
    for _ in range(45):
        middle = np.sqrt(low * high)
        broken = offshore * shoaling_coefficient(frequency, middle) > miche_height(frequency, middle)
        low, high = np.where(broken, middle, low), np.where(broken, high, middle)
    return high[()]


def breaking_point(height: ArrayLike, frequency: ArrayLike, depth: ArrayLike, slope: ArrayLike) -> BreakingPoint:
    """Where a wave of `height` at `depth`, coming straight up a plane beach, reaches Miche's limit."""
    if (positive("height", height) > miche_height(frequency, depth)).any():
        raise ValueError("`height` is over Miche's limit at this `depth` and `frequency`, so it has broken already")
    found, rise = np.broadcast_arrays(breaking_depth(height, frequency, depth), positive("slope", slope))
    return BreakingPoint(found.copy()[()], miche_height(frequency, found), found / rise)


def surf_similarity(height: ArrayLike, frequency: ArrayLike, slope: ArrayLike) -> Floats:
    """ξ: the slope over the root of the steepness, from the `height` at breaking and the deep-water wavelength."""
    return positive("slope", slope) * np.sqrt(wavelength(frequency, np.inf) / positive("height", height))


def breaker_code(similarity: ArrayLike) -> Ints:
    """The place in BREAKER_TYPES from 1, and 0 for NaN."""
    xi = not_negative("similarity", similarity)
    return np.select([xi < 0.4, xi <= 2, xi > 2], [1, 2, 3], 0)


def breaker_type(similarity: ArrayLike) -> NDArray[np.str_]:
    """The word "spilling" for a surf similarity under 0.4, "plunging" up to 2, then "surging". NaN gives ""."""
    return np.array(["", *BREAKER_TYPES])[breaker_code(similarity)]


def set_down(height: ArrayLike, frequency: ArrayLike, depth: ArrayLike) -> Floats:
    """The mean level in m, never above 0, under waves of `height` that have not yet broken."""
    k = wavenumber(positive("frequency", frequency), depth)
    twice = 2 * k * np.asarray(depth, float)
    return not_negative("height", height) ** 2 * k / 4 * np.exp(-twice) / np.expm1(-2 * twice)


def set_up_slope(slope: ArrayLike, breaker_index: ArrayLike) -> Floats:
    """The rise of the mean level per metre shoreward in the surf zone. `breaker_index` is height over depth there."""
    return positive("slope", slope) / (1 + 8 / (3 * positive("breaker_index", breaker_index) ** 2))
