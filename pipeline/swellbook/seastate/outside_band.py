"""The test for waves that the key `band` leaves out."""

import numpy as np

from swellbook.analysis.masked import median, ratio
from swellbook.core.arrays import Floats, Rows
from swellbook.core.thresholds import Quality
from swellbook.core.variables import Flag
from swellbook.seastate.limits import Limit, verdict

# Sampling scatters the highest band, so a peak within this factor of an end's frequency is at that end.
_NEAR_END = 1.1


def above_band_limits(rows: Rows, quality: Quality) -> list[Limit]:
    return [Limit(Flag.SUSPECT, "share of the energy above `band`", rows["share_above_band"], quality.above_band)]


def outside_band(density: Floats, freq: Floats, widths: Floats, band: slice, resolved: slice, quality: Quality) -> Rows:
    """The flag and its variable, from a whole spectrum. `resolved` picks the bands that the instrument can see.

    What lies below `band` is drift, tide or noise as often as swell, so there only a peak at the end counts.
    """
    inside, above = np.nan_to_num(density[:, band]), slice(band.stop, resolved.stop)
    lost = _energy_over_noise(density[:, above], widths[above])
    found = {"share_above_band": ratio(lost, lost + (inside * widths[band]).sum(axis=-1))}
    peak = freq[band][inside.argmax(axis=-1)]
    cut = (peak < _NEAR_END * freq[band][0]) & (band.start > resolved.start)
    cut |= (peak > freq[band][-1] / _NEAR_END) & (band.stop < resolved.stop)
    flags = np.where(cut, Flag.SUSPECT, verdict(above_band_limits(found, quality)))
    return found | {"qc_outside_band": np.where(flags == Flag.NOT_EVALUATED, Flag.GOOD, flags)}


def _energy_over_noise(density: Floats, widths: Floats) -> Floats:
    """A fast sensor spreads white noise over many bands. Its level is that of the highest quarter of them."""
    if not widths.size:
        return np.full(len(density), np.nan)
    noise = median(density[:, -max(widths.size // 4, 1) :])
    energy = np.nansum((density - np.nan_to_num(noise)[:, None]) * widths, axis=-1)
    return np.where(np.isnan(density).all(axis=-1), np.nan, np.maximum(energy, 0))
