"""Model spectra: variance density in m²/Hz, at frequencies in Hz, for a height `hm0` in m and a period `tp` in s."""

import numpy as np
from numpy.typing import ArrayLike

from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import GRAVITY, group_speed, not_negative, phase_speed, positive

# Values of f/fp over which a spectrum is integrated to rescale it. Under 1e-9 of the variance lies outside.
_NODES = np.geomspace(0.3, 300, 3001)


def _unit_shape(ratio: Floats) -> Floats:
    """The Bretschneider shape against f/fp, with an integral of 1."""
    ratio = np.maximum(ratio, 0.1)  # The shape has already underflowed to 0 here.
    return 5 * ratio**-5 * np.exp(-1.25 * ratio**-4)


def _peaked_shape(ratio: Floats, gamma: Floats) -> Floats:
    width = np.where(ratio <= 1, 0.07, 0.09)
    return _unit_shape(ratio) * gamma ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)


def _depth_factor(frequency: Floats, depth: Floats) -> Floats:
    """Kitaigorodskii's factor, tanh² kh / (1 + 2kh / sinh 2kh)."""
    frequency = np.maximum(frequency, 1e-12)
    speed = phase_speed(frequency, depth)
    return (2 * np.pi * frequency * speed / GRAVITY) ** 2 * speed / (2 * group_speed(frequency, depth))


def bretschneider(frequency: ArrayLike, hm0: ArrayLike, tp: ArrayLike) -> Floats:
    """The two-parameter Pierson-Moskowitz spectrum of a fully developed sea."""
    period = positive("tp", tp)
    return not_negative("hm0", hm0) ** 2 / 16 * period * _unit_shape(not_negative("frequency", frequency) * period)


def jonswap(frequency: ArrayLike, hm0: ArrayLike, tp: ArrayLike, gamma: ArrayLike = 3.3) -> Floats:
    """The spectrum of a growing sea, with its peak raised by `gamma`. Its integral over all frequencies gives `hm0`."""
    return tma(frequency, hm0, tp, np.inf, gamma)


def tma(frequency: ArrayLike, hm0: ArrayLike, tp: ArrayLike, depth: ArrayLike, gamma: ArrayLike = 3.3) -> Floats:
    """The JONSWAP spectrum reshaped for a `depth` in m. `hm0` is the height at that depth."""
    freq, height = not_negative("frequency", frequency), not_negative("hm0", hm0)
    period, h, peak = positive("tp", tp), positive("depth", depth), positive("gamma", gamma)
    on_nodes = _peaked_shape(_NODES, peak[..., None]) * _depth_factor(_NODES / period[..., None], h[..., None])
    area = np.trapezoid(on_nodes * _NODES, np.log(_NODES))
    return height**2 / 16 * period * _peaked_shape(freq * period, peak) * _depth_factor(freq, h) / area
