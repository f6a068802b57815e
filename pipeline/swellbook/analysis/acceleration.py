"""From vertical acceleration to the surface, and back."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from swellbook.analysis.masked import median, ratio, running_mean
from swellbook.analysis.noise import smooth
from swellbook.analysis.series import pad_for_filter
from swellbook.core.arrays import Floats

# Hz. Swell does not reach these bands, so they show the accelerometer's noise.
_QUIET_BAND = (0.0149, 0.0351)
# Times that noise at which the waves begin.
_CLEAR = 4.0
# Seconds over which the samples fade in beside an end or a gap.
_FADE = 30.0
# Below the lowest frequency the gain falls to 0 over this share of it.
_RAMP = 0.5
# Seconds. Over a shorter step, the second difference of a fast sensor is mostly its noise.
_STEP = 0.75


class Integrated(NamedTuple):
    # m²/Hz, and NaN below the first band that stands clear of the noise.
    density: Floats
    # Hz: the centre of that band. Infinite if there is none.
    lowest: Floats
    # The part of m0 that is still noise.
    noise_share: Floats


def integrate_spectrum(freq: Floats, acceleration: Floats, band: slice) -> Integrated:
    """The surface spectrum within `band`, from that of the `acceleration` on even bands.

    Division by ω⁴ would turn slow noise into swell, so the bands below the waves are left out.
    """
    quiet = (freq > _QUIET_BAND[0]) & (freq < _QUIET_BAND[1])
    floor = np.nan_to_num(median(np.where(quiet, acceleration, np.nan)))[..., None]
    clear = (smooth(freq, acceleration) > _CLEAR * floor) & (freq > _QUIET_BAND[1])
    lowest = np.where(clear, freq, np.inf)[..., band].min(axis=-1)
    gain = np.where(freq[band] >= lowest[..., None], (2 * np.pi * freq[band]) ** -4, np.nan)
    density = acceleration[..., band] * gain
    return Integrated(density, lowest, ratio(np.nansum(floor * gain, axis=-1), np.nansum(density, axis=-1)))


def integrate_series(acceleration: Floats, rate: float, low: Floats, high: float) -> Floats:
    """The surface from a detrended `acceleration`, from `low` to `high` Hz. NaN within 30 s of an end or a gap."""
    reach = max(round(_FADE * rate / 4), 1)
    padded, samples = pad_for_filter(acceleration, 4 * reach)
    # An abrupt start would be an impulse, which integrates to a false long wave.
    inner = running_mean(np.isnan(padded), 2 * reach) == 0
    fade = running_mean(running_mean(inner, reach), reach)
    freq = fft.rfftfreq(padded.shape[-1], 1 / rate)
    # A sharp lower edge would ring for minutes.
    ramp = np.sin(np.pi / 2 * np.clip((freq / low[..., None] - 1) / _RAMP + 1, 0, 1)) ** 2
    gain = np.where((freq > 0) & (freq <= high), ratio(-ramp, (2 * np.pi * freq) ** 2), 0)
    surface = fft.irfft(fft.rfft(np.nan_to_num(padded) * fade) * gain, padded.shape[-1])
    return np.where(fade > 1 - 1e-9, surface, np.nan)[..., samples]


def share_accelerating(elevation: Floats, rate: float, limit: float) -> Floats:
    """The share of samples at which the surface accelerates by more than `limit` m/s²."""
    lag = max(round(_STEP * rate), 1)
    rise = elevation[..., lag:] - elevation[..., :-lag]
    bend = abs(rise[..., lag:] - rise[..., :-lag])
    return ratio((bend > limit * (lag / rate) ** 2).sum(axis=-1), (~np.isnan(bend)).sum(axis=-1))
