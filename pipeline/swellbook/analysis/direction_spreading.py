"""Estimates of the spreading D(θ) from its first two harmonics, as shares of equal sectors that add up to 1."""

from typing import Literal

import numpy as np

from swellbook.analysis.spectrum import Complexes
from swellbook.core.arrays import Floats

Method = Literal["mem", "fourier", "weighted"]

# Of the first and second harmonic. Longuet-Higgins's weights keep the series from going negative.
_SERIES_WEIGHTS = {"fourier": (1, 1), "weighted": (2 / 3, 1 / 6)}


def _shortened(vector: Complexes, longest: float) -> Complexes:
    return vector * (longest / np.maximum(abs(vector), longest))


def _maximum_entropy(first: Complexes, second: Complexes, centres: Floats) -> Floats:
    """Lygre and Krogstad's estimate, integrated over each sector, since a narrow peak can fall between centres."""
    # A spreading exists only if both reflection coefficients are under 1. Shortening them keeps the mean direction.
    first = _shortened(first, 0.9999)
    reflection = _shortened((second - first**2) / (1 - abs(first) ** 2), 0.999)
    pole_sum = first - reflection * first.conj()
    apart = np.sqrt(pole_sum**2 + 4 * reflection)
    apart = np.where(abs(apart) < 1e-6, 1e-6, apart)
    one, other = (pole_sum + apart) / 2, (pole_sum - apart) / 2
    # Harmonic n is weight × one^n + (1 - weight) × other^n, so the series for the integral sums to logarithms.
    weight = (first - other) / apart
    turn = np.exp(-1j * (centres - np.pi / centres.size))
    integral = (weight * np.log(1 - one * turn) + (1 - weight) * np.log(1 - other * turn)).imag / np.pi
    return np.maximum(1 / centres.size + np.roll(integral, -1, axis=-1) - integral, 0)


def sector_shares(a1: Floats, b1: Floats, a2: Floats, b2: Floats, sectors: int, method: Method = "mem") -> Floats:
    """Shares along a new last axis, for `sectors` (3 or more) centred clockwise from north.

    A band without coefficients is spread evenly, unless no band of its spectrum has any: then all is NaN.
    """
    first, second = (np.asarray(a, float) + 1j * np.asarray(b, float) for a, b in ((a1, b1), (a2, b2)))
    known = np.isfinite(first)
    first = np.where(known, first, 0)
    # With one harmonic alone, the second is that of the flattest spreading that has it.
    second = np.where(known & np.isfinite(second), second, first**2)[..., None]
    first, centres = first[..., None], np.arange(sectors) * 2 * np.pi / sectors
    if method == "mem":
        shares = _maximum_entropy(first, second, centres)
    else:
        once, twice = _SERIES_WEIGHTS[method]
        shares = 0.5 + (once * first * np.exp(-1j * centres) + twice * second * np.exp(-2j * centres)).real
        if method == "weighted":
            shares = np.maximum(shares, 0)
    return np.where(known.any(axis=-1)[..., None, None], shares / shares.sum(axis=-1, keepdims=True), np.nan)
