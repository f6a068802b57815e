"""The false long-period motion of a GPS buoy.

The buoy sums velocities, so their errors give a spectrum that is highest just above the corner of its high-pass
filter and falls as the square of frequency. That noise shows at periods over 30 s, where swell has no energy.
It comes in bursts, and its heave keeps no steady phase to the horizontal motion, as that of a wave does.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft

from swellbook.analysis.masked import mean_where, median, ratio
from swellbook.analysis.series import mirror_into_gaps, pad_for_filter
from swellbook.analysis.spectrum import Segments, transform_segments
from swellbook.core.arrays import Floats, Mask

# Seconds in a segment: short enough to isolate a burst, and long enough to part a 20 s swell from the noise.
_SEGMENT = 100.0
_BAND = 1 / _SEGMENT
_FEWEST_SEGMENTS = 4
# The bands at 0.02 and 0.03 Hz, which hold noise alone. The buoy's filter leaves them 1/2.5 of the noise at the knee.
_REFERENCE, _FILTER_LOSS = slice(2, 4), 2.5
# Hz above which the noise falls.
_KNEE = 0.045
# Times the usual energy of the reference bands at which a segment is a burst.
_BURST = 10.0
# Times the expected noise at which a band holds waves, even standing ones.
_ABOVE_NOISE = 3.0
# Times the lowest band before it by which such a band must also rise.
_RISE = 2.0
# A band with a smaller share of the variance holds only what leaks from the others.
_LEAKAGE = 1e-4
# Quadrature that counts as steady: over this many times 1/√segments, which chance reaches once in a thousand.
_CHANCE, _ALWAYS_STEADY = 2.4, 0.8
# With this share of noise, the rest is believed only if some bands are in quadrature. One alone may be chance.
_POOR_RECEPTION, _FEWEST_BANDS = 0.25, 2


class GpsNoise(NamedTuple):
    """One value per record. NaN for a record that is too short or too flat to judge."""

    # Hz below which there is no sign of waves.
    cutoff: Floats
    # The share of all the variance that lies below it.
    below: Floats
    # The share of the variance above it that is noise too.
    among_waves: Floats


def find_gps_noise(
    heave: Floats, horizontal: list[Floats], rate: float, band: tuple[float, float] = (0.0, np.inf)
) -> GpsNoise:
    """From series along (record, sample). `among_waves` is taken within `band`, in Hz."""
    length = max(round(_SEGMENT * rate), 2 * _REFERENCE.stop)
    # A burst can lie at an end or be broken by gaps, so segments reach over those too.
    padded = np.pad([heave, *horizontal], ((0, 0), (0, 0), (length // 2, length)), constant_values=np.nan)
    up, *across = (transform_segments(series, rate, length) for series in padded)
    bridged = transform_segments(mirror_into_gaps(padded[0], length // 10), rate, length)
    freq, power = up.freq, abs(bridged.transforms) ** 2
    in_quadrature = _in_quadrature(up, across)
    usual, calm = _with_and_without_bursts(power, up.used)

    level = _FILTER_LOSS * np.where(in_quadrature, 0, calm)[:, _REFERENCE].mean(axis=-1, keepdims=True)
    steady_noise = level * (_KNEE / np.maximum(freq, _KNEE)) ** 2
    is_wave = in_quadrature | ((calm > _ABOVE_NOISE * steady_noise) & _rises(freq, calm))
    is_wave &= calm > _LEAKAGE * calm.sum(axis=-1, keepdims=True)
    is_wave[:, : _REFERENCE.start] = False
    # The band under the first that shows waves is spared, since it holds their flank.
    cutoff = np.where(is_wave.any(axis=-1), freq[is_wave.argmax(axis=-1)] - 1.5 * _BAND, 0.0)

    below = freq < cutoff[:, None]
    kept = ~below & (freq >= band[0]) & (freq <= band[1])
    noise = usual - calm + np.minimum(steady_noise, calm)
    among_waves = ratio((noise * kept).sum(axis=-1), (usual * kept).sum(axis=-1)).clip(0, 1)
    share_below = ratio((usual * below).sum(axis=-1), usual.sum(axis=-1))
    unproven = (share_below > _POOR_RECEPTION) & (in_quadrature.sum(axis=-1) < _FEWEST_BANDS)
    found = cutoff, share_below, np.where(unproven | ~is_wave.any(axis=-1), 1.0, among_waves)
    return GpsNoise(*np.where((up.used.sum(axis=-1) >= _FEWEST_SEGMENTS) & ~np.isnan(share_below), found, np.nan))


def _with_and_without_bursts(power: Floats, whole: Mask) -> tuple[Floats, Floats]:
    """Mean spectra, from `power` along (record, segment, band)."""
    reference, by_band = power[..., _REFERENCE].sum(axis=-1), power.swapaxes(-1, -2)
    burst = reference > _BURST * median(np.where(whole, reference, np.nan))[:, None]
    calm = mean_where(by_band, (whole & ~burst)[:, None])
    # The edge of a gap can look like a burst, but adds no energy to the waves.
    added = np.maximum(((by_band - calm[..., None]) * burst[:, None]).sum(axis=-1), 0)
    return calm + ratio(added, whole.sum(axis=-1, keepdims=True)), calm


def _rises(freq: Floats, power: Floats) -> Mask:
    """Past the knee noise only falls, though not always as fast as expected."""
    lowest = np.minimum.accumulate(np.where(freq > _KNEE, power, np.inf), axis=-1)
    return (freq < _KNEE + _BAND) | (power > _RISE * lowest)


def _in_quadrature(up: Segments, across: list[Segments]) -> Mask:
    """The bands of progressive waves. Segments weigh the same, so that a burst can neither fake nor hide one."""
    if not across:
        return np.zeros((len(up.used), up.freq.size), bool)
    horizontal = np.array([segments.transforms for segments in across])
    size = abs(up.transforms) * np.linalg.norm(horizontal, axis=0)
    travel = np.nan_to_num(ratio((up.transforms.conj() * horizontal).imag, size)).sum(axis=-2)
    count = (size > 0).sum(axis=-2)
    return np.linalg.norm(travel, axis=0) > np.minimum(_CHANCE * np.sqrt(count), _ALWAYS_STEADY * count)


def remove_below(series: Floats, rate: float, cutoff: Floats) -> Floats:
    """Each detrended record without the frequencies under its `cutoff`, in Hz. Gaps stay gaps."""
    padded, inside = pad_for_filter(series, round(_SEGMENT * rate))
    size = padded.shape[-1]
    # A sharp edge would ring through the record.
    rise = np.clip((fft.rfftfreq(size, 1 / rate) - cutoff[:, None]) / _BAND + 0.5, 0, 1)
    transform = fft.rfft(mirror_into_gaps(padded, round(_SEGMENT * rate / 4))) * np.sin(np.pi / 2 * rise) ** 2
    return np.where(np.isnan(series), np.nan, fft.irfft(transform, size)[..., inside])
