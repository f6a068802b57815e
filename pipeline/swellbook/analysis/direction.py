"""Directions from the first two harmonics of the spreading in each band.

A harmonic is complex: a1 + i b1, or a2 + i b2. Directions are where waves come from, in degrees clockwise from north.
"""

import numpy as np
from numpy.typing import ArrayLike

from swellbook.analysis.bands import rebin
from swellbook.analysis.masked import largest, pick, ratio
from swellbook.analysis.spectrum import Complexes
from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import at_each_depth, group_speed

# The share of the energy that must have a direction before the whole sea is given one.
_LEAST_KNOWN = 0.5
_TRIAL_STEP = np.radians(10)
_TRIALS = np.arange(36) * _TRIAL_STEP
# max(cos x, 0) = 1/π + cos(x)/2 + 2 cos(2x)/3π + harmonics that no point measurement gives.
_FACING = (1 / np.pi, 1 / 2, 2 / (3 * np.pi))


def bearing(radians: Floats) -> Floats:
    """Degrees from 0 up to 360, and still under 360 in single precision."""
    degrees = np.degrees(radians) % 360
    return np.where(degrees > 360 - 1e-4, 0.0, degrees)


def mean_direction(first: Complexes) -> Floats:
    return np.where(abs(first) > 1e-9, bearing(np.angle(first)), np.nan)


def circular_spread(first: Complexes) -> Floats:
    return np.degrees(np.sqrt(2 * np.maximum(1 - abs(first), 0)))


def _weighted(cosine: Floats, sine: Floats, weights: Floats) -> Complexes:
    """The mean harmonic of the bands that have one."""
    weights = np.where(np.isnan(weights), 0, weights)
    known = ~np.isnan(cosine + sine)
    total = (weights * known).sum(axis=-1)
    total = np.where(total >= _LEAST_KNOWN * weights.sum(axis=-1), total, 0)
    real, imaginary = (ratio(np.where(known, weights * part, 0).sum(axis=-1), total) for part in (cosine, sine))
    return real + 1j * imaginary


def _best_facing(first: Complexes, second: Complexes) -> tuple[Floats, Floats]:
    """The direction to face for most power, and the share of all power that then arrives from the front."""
    once, twice = _FACING[1] * first[..., None], _FACING[2] * second[..., None]

    def terms(angle: Floats) -> tuple[Complexes, Complexes]:
        turn = np.exp(-1j * angle)
        return once * turn, twice * turn**2

    angle = _TRIALS[np.add(*terms(_TRIALS)).real.argmax(axis=-1, keepdims=True)]
    for _ in range(3):
        one, two = terms(angle)
        newton = (one + 2 * two).imag / np.maximum((one + 4 * two).real, 1e-12)
        angle = angle + np.clip(newton, -_TRIAL_STEP / 2, _TRIAL_STEP / 2)
    gain = np.add(*terms(angle)).real[..., 0]
    # The series overshoots by up to 3 % in a very narrow sea.
    return np.where(gain > 1e-9, bearing(angle[..., 0]), np.nan), np.minimum(_FACING[0] + gain, 1)


def directional_parameters(
    freq: Floats,
    edges: Floats,
    density: Floats,
    a1: Floats,
    b1: Floats,
    a2: Floats,
    b2: Floats,
    depth: ArrayLike = np.inf,
) -> dict[str, Floats]:
    """Directions, spreads and directionality by variable name, from spectra on any bands along the last axis.

    `depth` is in m, one or one per spectrum; NaN is deep water. Bands without coefficients are left out, and so
    is 0 Hz. If they hold over half of the energy, the means are NaN.
    """
    density = np.where((density > 0) & (freq > 0), density, 0)
    variance = density * np.diff(edges)
    flux = variance * at_each_depth(group_speed, np.maximum(freq, 1e-9), depth)
    peak = density.argmax(axis=-1)
    at_peak = np.where(density.any(axis=-1), pick(a1, peak) + 1j * pick(b1, peak), np.nan)
    overall = _weighted(a1, b1, variance)
    power_direction, directionality = _best_facing(_weighted(a1, b1, flux), _weighted(a2, b2, flux))
    return {
        "dp": mean_direction(at_peak),
        "dm": mean_direction(overall),
        "spread_peak": circular_spread(at_peak),
        "spread_mean": circular_spread(overall),
        "power_direction": power_direction,
        "directionality": directionality,
    }


def rebin_coefficients(edges: Floats, density: Floats, coefficients: Floats, new_edges: Floats) -> Floats:
    """Coefficients on other bands, weighted by energy. Those stacked on the first axis must be NaN together."""
    # The floor keeps nearly empty bands above the rounding error of the running totals.
    weights = np.where(np.isnan(coefficients[0]), np.nan, np.maximum(density, 1e-9 * largest(density)[..., None]))
    # Raised by 1, because a density cannot be negative.
    raised = rebin(edges, weights * (1 + coefficients), new_edges)
    return np.clip(ratio(raised, rebin(edges, weights, new_edges)) - 1, -1, 1)
