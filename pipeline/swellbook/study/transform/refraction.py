"""Directional spectra carried across straight, parallel depth contours.

Spectra run along (sea state, band). A harmonic is a1 + i b1 or a2 + i b2, with its angle taken from the shore normal.
"""

from typing import NamedTuple

import numpy as np

from swellbook.analysis.direction_spreading import sector_shares
from swellbook.analysis.masked import ratio
from swellbook.analysis.spectrum import Complexes
from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import group_speed, phase_speed

_SECTORS = 72
_WIDTH = 2 * np.pi / _SECTORS


class Spectra(NamedTuple):
    density: Floats
    first: Complexes
    second: Complexes


def carry(freq: Floats, spectra: Spectra, from_depth: Floats, depth: float) -> Spectra:
    """From one depth per sea state to `depth`. A band without a first harmonic comes straight in, and gains none."""
    density = spectra.density * group_speed(freq, from_depth[:, None]) / group_speed(freq, depth)
    speed_ratio = phase_speed(freq, depth) / phase_speed(freq, from_depth[:, None])
    first, second = np.full((2, *density.shape), complex(np.nan, np.nan))
    spread = (density > 0) & np.isfinite(spectra.first)
    gain, first[spread], second[spread] = _refract(spectra.first[spread], spectra.second[spread], speed_ratio[spread])
    density[spread] *= gain
    return Spectra(density, first, second)


def _refract(first: Complexes, second: Complexes, speed_ratio: Floats) -> tuple[Floats, Complexes, Complexes]:
    """For each band: Kr² summed over the directions that arrive, and their two harmonics."""
    # One sector is centred on the band's mean direction, so that even the narrowest swell keeps its angle.
    mean = np.angle(first)
    second = second * np.exp(-2j * mean)
    shares = sector_shares(abs(first), np.zeros(first.size), second.real, second.imag, _SECTORS)
    # Single precision, in which the results are stored, makes the trigonometry several times faster.
    centres = ((mean[:, None] + _WIDTH * np.arange(_SECTORS) + np.pi) % (2 * np.pi) - np.pi).astype(np.float32)
    bend = speed_ratio[:, None].astype(np.float32)
    # The first clip drops what heads offshore, and the second what is turned back on its way into deeper water.
    low, high = (
        np.arcsin(np.clip(bend * np.sin(np.clip(centres + side, -np.pi / 2, np.pi / 2)), -1, 1))
        for side in (-_WIDTH / 2, _WIDTH / 2)
    )
    # By Snell's law this is the mean of Kr² over a sector, which stays finite where Kr itself does not.
    energy = shares * ((high - low) / (bend * _WIDTH))
    gain = energy.sum(axis=-1)
    weights = ratio(energy, gain[:, None])
    first, second = (
        np.vecdot(weights, np.cos(angle)) + 1j * np.vecdot(weights, np.sin(angle))
        for angle in ((low + high) / 2, low + high)
    )
    return gain, first, second
