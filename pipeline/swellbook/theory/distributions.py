"""Short-term distributions of the surface, crests and wave heights in a steady sea of height `hm0`. Lengths are in m.

An `_exceedance` is the probability that a value is exceeded, and a `_height` is its inverse.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc, gamma, gammainc, gammaincc, ndtr

from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import GRAVITY, not_negative, positive, wavenumber

_FORRISTALL_SHAPE, _FORRISTALL_SCALE = 2.126, 8.42
_BREAKING_SHAPE = 3.6


def as_probability(name: str, value: ArrayLike) -> Floats:
    values = positive(name, value)
    if (values > 1).any():
        raise ValueError(f"`{name}` must be at most 1, but holds {np.nanmax(values):g}")
    return values


def in_deviations(name: str, length: ArrayLike, hm0: ArrayLike) -> Floats:
    """A length in units of √m0."""
    return 4 * not_negative(name, length) / positive("hm0", hm0)


def _rarity(probability: ArrayLike) -> Floats:
    return abs(np.log(as_probability("probability", probability)))


def surface_exceedance(level: ArrayLike, hm0: ArrayLike) -> Floats:
    """The share of the time that a Gaussian surface spends above `level`, measured up from its mean."""
    return np.asarray(ndtr(-4 * np.asarray(level, float) / positive("hm0", hm0)))[()]


def upcrossing_interval(level: ArrayLike, hm0: ArrayLike, tm02: ArrayLike) -> Floats:
    """The mean time in s between rises of a Gaussian surface through `level`."""
    with np.errstate(over="ignore"):
        return positive("tm02", tm02) * np.exp(in_deviations("level", np.abs(level), hm0) ** 2 / 2)


def crest_exceedance(crest: ArrayLike, hm0: ArrayLike, steepness: ArrayLike = 0.0) -> Floats:
    """Tayfun's second-order crests. `steepness` is μ = k √m0, and 0 gives the Rayleigh crests of a linear sea."""
    y = in_deviations("crest", crest, hm0)
    # This form of (√(1 + 2μy) − 1)/μ also holds at μ = 0.
    linear = 2 * y / (1 + np.sqrt(1 + 2 * not_negative("steepness", steepness) * y))
    return np.exp(-(linear**2) / 2)


def rayleigh_exceedance(height: ArrayLike, hm0: ArrayLike, scale: ArrayLike = 1.0) -> Floats:
    """Heights in a narrow linear sea. A `scale` of 0.925 to 0.942 shrinks them to those of measured seas."""
    return np.exp(-((in_deviations("height", height, hm0) / positive("scale", scale)) ** 2) / 8)


def rayleigh_height(probability: ArrayLike, hm0: ArrayLike, scale: ArrayLike = 1.0) -> Floats:
    """The height that `rayleigh_exceedance` gives this probability."""
    return positive("scale", scale) * positive("hm0", hm0) * np.sqrt(_rarity(probability) / 2)


def rayleigh_mean_of_highest(share: ArrayLike, hm0: ArrayLike, scale: ArrayLike = 1.0) -> Floats:
    """The mean height of the highest `share` of the waves: 1/3 gives H1/3, and 1 the mean of all."""
    p = as_probability("share", share)
    lowest = np.sqrt(_rarity(p))
    return rayleigh_height(1 / np.e, hm0, scale) * (lowest + np.sqrt(np.pi) * np.asarray(erfc(lowest)) / (2 * p))


def forristall_exceedance(height: ArrayLike, hm0: ArrayLike) -> Floats:
    """Forristall's Weibull fit to the heights of storm waves in deep water."""
    return np.exp(-(in_deviations("height", height, hm0) ** _FORRISTALL_SHAPE) / _FORRISTALL_SCALE)


def forristall_height(probability: ArrayLike, hm0: ArrayLike) -> Floats:
    """The height that `forristall_exceedance` gives this probability."""
    return positive("hm0", hm0) / 4 * (_FORRISTALL_SCALE * _rarity(probability)) ** (1 / _FORRISTALL_SHAPE)


def forristall_crest_exceedance(crest: ArrayLike, hm0: ArrayLike, tm01: ArrayLike, depth: ArrayLike = np.inf) -> Floats:
    """Forristall's fit to second-order crests in a short-crested sea. Its Ursell number is held at 1 or less."""
    height, period = positive("hm0", hm0), positive("tm01", tm01)
    # The fit ends well before the steepest sea that can be.
    steepness = np.minimum(2 * np.pi * height / (GRAVITY * period**2), 1 / 7)
    ursell = np.minimum(height / (wavenumber(1 / period, depth) ** 2 * positive("depth", depth) ** 3), 1)
    scale = 0.3536 + 0.2568 * steepness + 0.08 * ursell
    shape = 2 - 1.7912 * steepness - 0.5302 * ursell + 0.284 * ursell**2
    return np.exp(-((not_negative("crest", crest) / (scale * height)) ** shape))


def edgeworth_exceedance(height: ArrayLike, hm0: ArrayLike, excess_kurtosis: ArrayLike) -> Floats:
    """Rayleigh heights corrected for the surface's kurtosis less 3. The series is held between 0 and 1."""
    x = in_deviations("height", height, hm0)
    correction = np.asarray(excess_kurtosis, float) * x**2 * (x**2 - 16) / 384
    return np.clip(rayleigh_exceedance(height, hm0) * (1 + correction), 0, 1)


def stive_heights(hm0: ArrayLike, depth: ArrayLike) -> tuple[Floats, Floats]:
    """The heights exceeded by 1 % and by 0.1 % of the waves in shallow water, after Stive."""
    crowding = 1 + positive("hm0", hm0) / positive("depth", depth)
    return rayleigh_height(0.01, hm0) / np.cbrt(crowding), rayleigh_height(0.001, hm0) / np.sqrt(crowding)


def _composite_scales(hm0: ArrayLike, depth: ArrayLike, slope: ArrayLike) -> tuple[Floats, Floats]:
    """The scales of the two Weibull curves that meet at the transition height and together have the given Hrms."""
    deviation, h = positive("hm0", hm0) / 4, positive("depth", depth)
    hrms = (2.69 + 3.24 * deviation / h) * deviation
    # No wave reaches 25 Hrms, so the cap changes nothing, and it admits an infinite depth.
    transition = np.minimum((0.35 + 5.8 * not_negative("slope", slope)) * h / hrms, 25)
    order = 1 + 2 / _BREAKING_SHAPE
    low, high = np.zeros_like(transition), np.full_like(transition, 100)
    for _ in range(56):
        first = (low + high) / 2
        reach = (transition / first) ** 2
        second = transition / reach ** (1 / _BREAKING_SHAPE)
        too_high = first**2 * gammainc(2, reach) + second**2 * gamma(order) * gammaincc(order, reach) > 1
        low, high = np.where(too_high, low, first), np.where(too_high, first, high)
    return first * hrms, second * hrms


def battjes_groenendijk_exceedance(height: ArrayLike, hm0: ArrayLike, depth: ArrayLike, slope: ArrayLike) -> Floats:
    """Heights on a shallow foreshore, where breaking thins out the highest. `slope` is the bed's rise over run."""
    first, second = _composite_scales(hm0, depth, slope)
    size = not_negative("height", height)
    return np.exp(-np.maximum((size / first) ** 2, (size / second) ** _BREAKING_SHAPE))


def battjes_groenendijk_height(probability: ArrayLike, hm0: ArrayLike, depth: ArrayLike, slope: ArrayLike) -> Floats:
    """The height that `battjes_groenendijk_exceedance` gives this probability."""
    first, second = _composite_scales(hm0, depth, slope)
    rarity = _rarity(probability)
    return np.minimum(first * np.sqrt(rarity), second * rarity ** (1 / _BREAKING_SHAPE))


def mean_run_length(height: ArrayLike, hm0: ArrayLike, nu: ArrayLike) -> Floats:
    """The mean number of waves for which the envelope stays above an amplitude of half `height`.

    `nu` is the narrowness of the spectrum between 0.5 and 1.5 times its peak frequency.
    """
    amplitude = in_deviations("height", positive("height", height), hm0) / 2
    return np.sqrt((positive("nu", nu) ** -2 + 1) / (2 * np.pi)) / amplitude


def mean_run_spacing(height: ArrayLike, hm0: ArrayLike, nu: ArrayLike) -> Floats:
    """The mean number of waves from the start of one such run to the start of the next."""
    with np.errstate(divide="ignore", over="ignore"):
        return mean_run_length(height, hm0, nu) / rayleigh_exceedance(height, hm0)
