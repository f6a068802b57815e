"""From the head of water over a pressure sensor to the surface, by linear theory."""

from typing import Literal, NamedTuple

import numpy as np
from scipy import fft

from swellbook.analysis.masked import mean_where, ratio, running_mean, span
from swellbook.analysis.noise import smooth, smoothing_reach
from swellbook.analysis.series import mirror_into_gaps, pad_for_filter
from swellbook.core.arrays import Floats, Mask
from swellbook.theory.dispersion import GRAVITY, pressure_response

Tail = Literal["power", "hold", "none"]

# Where Kp is below this, a spectrum of head shows the sensor and not the sea.
QUIET_RESPONSE = 0.01
# The tail takes its level from bands within this share of the cut-off.
_ANCHOR_WIDTH = 0.1
# Seconds of mirror image beside the samples, and seconds next to it that the filter still spoils.
_MIRROR, _MARGIN = 40.0, 2.0


class Corrected(NamedTuple):
    density: Floats
    # Hz: the centre of the last band that was fully corrected.
    cutoff: Floats
    tail_share: Floats
    # The share by which m0 is too low if the sea above the cut-off holds twice the chosen tail, or twice f⁻⁴.
    unseen_share: Floats
    # False where nothing rises out of the noise, or where the spectrum is still rising at the cut-off.
    peak_seen: Mask


def _power_tail(freq: Floats, density: Floats, cutoff: Floats) -> Floats:
    """An f⁻⁴ law through the last bands below the cut-off."""
    level = density * freq**4
    near = abs(freq - cutoff) <= np.maximum(_ANCHOR_WIDTH * cutoff, 1.5 * (freq[1] - freq[0]))
    below, above = mean_where(level, near & (freq <= cutoff)), mean_where(level, near & (freq > cutoff))
    # Just above the cut-off, signal and noise together bound the sea. So a narrow swell grows no false tail.
    return np.fmin(below, 2 * above)[..., None] / freq**4


def correct_spectrum(
    freq: Floats, head: Floats, response: Floats, noise: Floats, min_response: float, tail: Tail
) -> Corrected:
    """The surface spectrum from that of the `head`, on two or more even bands with Kp = `response`.

    The cut-off is the highest band with at least `min_response` in which the smoothed head exceeds `noise`.
    """
    index = np.arange(freq.size)
    smoothed = smooth(freq, head)
    within_reach = response >= min_response
    clear = within_reach & (smoothed > noise[..., None])
    last = span(clear)[1] - 1
    trusted = index <= last[..., None]

    density = head / np.maximum(response, min_response) ** 2
    # A band's own width would smear a narrow peak up to the cut-off, so the peak is sought with less smoothing.
    peak = np.where(trusted, running_mean(density, smoothing_reach(freq) // 2), 0).argmax(axis=-1)
    rising = (peak >= last - smoothing_reach(freq) // 2) & (last < freq.size - 1)
    peak_seen = clear.any(axis=-1) & ~rising & (smoothed.argmax(axis=-1) <= last)

    if tail == "hold":
        last = span(within_reach)[1] - 1
        trusted = index <= last[..., None]
    law = np.where(trusted, 0, _power_tail(freq, density, freq[last][..., None]))
    if tail != "hold":
        density = np.where(trusted, density, law if tail == "power" else np.nan)
    total = np.nansum(density, axis=-1)
    share = ratio(np.nansum(np.where(trusted, 0, density), axis=-1), total)
    return Corrected(density, freq[last], share, np.fmax(share, 2 * ratio(law.sum(axis=-1), total) - share), peak_seen)


def correct_series(
    head: Floats, rate: float, depth: Floats, z: Floats, low: float, high: Floats, min_response: float, nonlinear: bool
) -> Floats:
    """The surface from a detrended `head` measured at level `z`, keeping frequencies from `low` to `high` Hz.

    The gain never exceeds 1/`min_response`. The result is NaN in gaps, and for 2 s beside gaps and ends.
    `nonlinear` subtracts ∂t(η ∂t η)/g, which is Bonneton and Lannes's correction for peaked waves.
    """
    pad = max(round(_MIRROR * rate), 1)
    padded, samples = pad_for_filter(head, pad)
    length = padded.shape[-1]

    freq = fft.rfftfreq(length, 1 / rate)
    freq = freq[freq <= high.max(initial=0)]
    response = pressure_response(freq, depth[..., None], z[..., None])
    gain = ((freq >= low) & (freq <= high[..., None])) / np.maximum(response, min_response)
    transform = fft.rfft(mirror_into_gaps(padded, pad))[..., : freq.size] * gain
    surface = fft.irfft(transform, length)
    if nonlinear:
        speed, acceleration = (fft.irfft(transform * (2j * np.pi * freq) ** order, length) for order in (1, 2))
        surface -= (speed**2 + surface * acceleration) / GRAVITY
    spoiled = running_mean(np.isnan(padded), round(_MARGIN * rate)) > 0
    return np.where(spoiled, np.nan, surface)[..., samples]
