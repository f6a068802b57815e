"""From the surface and two horizontal channels to the harmonics of the spreading, and whether to trust them."""

from dataclasses import dataclass, replace

import numpy as np

from swellbook.analysis.bands import group_bins
from swellbook.analysis.masked import largest, ratio
from swellbook.analysis.noise import smooth, smoothing_reach
from swellbook.analysis.spectrum import Complexes, Segments
from swellbook.core.arrays import Floats, Mask
from swellbook.core.kernels import kernel, square

# Channels are judged in the bands that reach this share of the peak density.
_STRONG = 0.1
# A channel is flat below this share of the other's energy, or at rounding error.
_FLAT_SHARE, _ROUNDING = 1e-6, 1e-16
# The chance that noise passes for coherent, and the standard deviations by which a spectrum must rise.
_CHANCE, _RISE = 1e-4, 7.0


def surface_slopes(pitch: Floats, roll: Floats, heading: Floats) -> tuple[Floats, Floats]:
    """East and north slopes, from degrees of pitch (bow up), roll (starboard down) and heading."""
    ahead, to_port, angle = np.tan(np.radians(pitch)), np.tan(np.radians(roll)), np.radians(heading)
    sine, cosine = np.sin(angle), np.cos(angle)
    return ahead * sine - to_port * cosine, ahead * cosine + to_port * sine


@kernel(microseconds=5)
def _add_products(surface: Complexes, east: Complexes, north: Complexes, used: Mask, sums: Floats) -> None:
    for r in range(used.shape[0]):
        for s in range(used.shape[1]):
            if not used[r, s]:
                continue
            for i in range(sums.shape[2]):
                z, e, n = surface[r, s, i], east[r, s, i], north[r, s, i]
                sums[0, r, i] += square(z.real) + square(z.imag)
                sums[1, r, i] += square(e.real) + square(e.imag)
                sums[2, r, i] += square(n.real) + square(n.imag)
                sums[3, r, i] += e.real * n.real + e.imag * n.imag
                sums[4, r, i] += z.real * e.real + z.imag * e.imag
                sums[5, r, i] += z.real * e.imag - z.imag * e.real
                sums[6, r, i] += z.real * n.real + z.imag * n.imag
                sums[7, r, i] += z.real * n.imag - z.imag * n.real


@dataclass(frozen=True)
class Products:
    """Auto- and cross-spectra of surface (z), east (e) and north (n), on one arbitrary scale for each record."""

    zz: Floats
    ee: Floats
    nn: Floats
    en: Floats
    ze: Complexes
    zn: Complexes
    # The surface's segments, with `used` narrowed to those that are whole in all three channels.
    shared: Segments

    @classmethod
    def of(cls, surface: Segments, east: Segments, north: Segments, smoothing: int, bands: int) -> "Products":
        """For a batch of records, on the first `bands` groups of `smoothing` bins above zero frequency."""
        used = surface.used & east.used & north.used
        sums = np.zeros((8, len(used), 1 + bands * smoothing))
        _add_products(surface.transforms, east.transforms, north.transforms, used, sums)
        zz, ee, nn, en, ze_real, ze_imag, zn_real, zn_imag = group_bins(sums, smoothing)
        return cls(zz, ee, nn, en, ze_real + 1j * ze_imag, zn_real + 1j * zn_imag, replace(surface, used=used))

    def harmonics(self, *, in_phase: bool) -> tuple[Complexes, Complexes]:
        """a1 + i b1 and a2 + i b2. Velocities are `in_phase` with the surface; displacements and slopes lag it."""
        east, north = (cross.real if in_phase else -cross.imag for cross in (self.ze, self.zn))
        horizontal = self.ee + self.nn
        first = -(north + 1j * east) * ratio(1, np.sqrt(self.zz * horizontal))
        second = (self.nn - self.ee + 2j * self.en) * ratio(1, horizontal)
        return first.astype(np.complex128), second.astype(np.complex128)


def strong_bands(density: Floats) -> Floats:
    """Weights that add up to 1 over the bands where the waves are. NaN if there are none."""
    weights = np.where(density >= _STRONG * largest(density)[..., None], density, 0)
    return ratio(weights, weights.sum(axis=-1, keepdims=True))


def weighted_mean(values: Floats, weights: Floats) -> Floats:
    return np.where(weights == 0, 0, values * weights).sum(axis=-1)


def check_ratio(products: Products, transfer: Floats, weights: Floats) -> Floats:
    """Vertical over horizontal motion, where `transfer` is the horizontal that theory gives a unit of vertical."""
    by_band = transfer * np.sqrt(ratio(products.zz, products.ee + products.nn))
    return np.exp(weighted_mean(np.log(np.where(by_band > 0, by_band, np.nan)), weights))


def live_channels(products: Products, freq: Floats, weights: Floats, dof: Floats) -> tuple[Mask, Mask]:
    """Whether each horizontal channel shows the waves.

    One that lies along the crests is not coherent with the surface, but its spectrum still rises from the low
    frequencies to the waves. That of white noise or of drift does not.
    """
    by_chance = 1 - _CHANCE ** (1 / np.maximum(dof / 2 - 1, 1e-9))
    scatter = np.sqrt(2 / (dof * (smoothing_reach(freq) + 0.5)))
    below_peak = np.arange(freq.size) <= weights.argmax(axis=-1)[..., None]
    flat = np.maximum(_FLAT_SHARE * weighted_mean(products.ee + products.nn, weights), _ROUNDING)

    def is_live(auto: Floats, cross: Complexes) -> Mask:
        coherence = weighted_mean(ratio(abs(cross) ** 2, products.zz * auto), weights)
        smoothed = smooth(freq, auto)
        lowest = np.where(below_peak, smoothed, np.inf).min(axis=-1)
        rises = weighted_mean(smoothed, weights) > lowest * np.exp(_RISE * scatter)
        return (weighted_mean(auto, weights) > flat) & (rises | (coherence > by_chance + 1e-9))

    return is_live(products.ee, products.ze), is_live(products.nn, products.zn)
