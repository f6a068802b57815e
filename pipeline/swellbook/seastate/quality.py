"""Tests on a record's samples and spectrum. Each gives one flag per record."""

import numpy as np

from swellbook.analysis.acceleration import share_accelerating
from swellbook.analysis.level import level_change
from swellbook.analysis.masked import ratio, span
from swellbook.analysis.series import fill_gaps
from swellbook.core.arrays import Floats, Ints, Mask
from swellbook.core.thresholds import Quality
from swellbook.core.variables import Flag
from swellbook.seastate.cleaning import Cleaned, short_gap
from swellbook.seastate.limits import Limit, graded, verdict
from swellbook.seastate.spectra import Spectrum
from swellbook.theory.dispersion import GRAVITY

# The share of m0 that may be an accelerometer's low-frequency noise, unless the site sets its own.
_SLOW_NOISE = 0.1


def flags(*, suspect: Mask | bool = False, failed: Mask | bool = False, untested: Mask | bool = False) -> Ints:
    passed = np.where(failed, Flag.FAILED, np.where(suspect, Flag.SUSPECT, Flag.GOOD))
    return np.where(untested, Flag.NOT_EVALUATED, passed)


def coverage_limits(coverage: Floats, limits: Quality) -> list[Limit]:
    return graded("coverage", coverage, limits.coverage, least=True)


def spike_limits(share: Floats, limits: Quality) -> list[Limit]:
    return graded("share of spikes", share, limits.spikes)


def tail_limits(share: Floats, limits: Quality) -> list[Limit]:
    return [Limit(Flag.SUSPECT, "share of m0 above the cut-off", share, limits.tail_share)]


def slow_share(limits: Quality) -> float:
    return _SLOW_NOISE if limits.low_frequency_share is None else limits.low_frequency_share


def gap_flags(coverage: Floats, used_segments: Mask, limits: Quality) -> Ints:
    """A few scattered gaps can spare most samples and still cost most segments, so both count."""
    used = used_segments.sum(axis=-1)
    by_segments = flags(suspect=used < limits.coverage[1] * used_segments.shape[-1], failed=used == 0)
    return np.maximum(verdict(coverage_limits(coverage, limits)), by_segments)


def _share(bad: Mask, present: Mask) -> Floats:
    return ratio(bad.sum(axis=-1), present.sum(axis=-1))


def dry_flags(head: Floats, limits: Quality) -> Ints:
    return verdict(graded("share of dry samples", _share(head < limits.dry_head, ~np.isnan(head)), limits.dry_share))


def spike_flags(signal: Cleaned, limits: Quality) -> Ints:
    return verdict(spike_limits(_share(signal.spikes, signal.spikes | ~np.isnan(signal.values)), limits))


def shift_flags(series: Floats, rate: float, limits: Quality, *, follows_tide: bool) -> Ints:
    """A sensor that `follows_tide` measures the true level, so a steady change can also be too fast."""
    change = level_change(fill_gaps(series, short_gap(rate)), rate, limits.tide_rate / 3600)
    shift = np.fmax(change.step, change.drift) if follows_tide else change.step
    suspect, failed = (
        shift > np.maximum(metres, share * change.hm0)
        for metres, share in zip(limits.shift, limits.shift_ratio, strict=True)
    )
    return flags(suspect=suspect, failed=failed, untested=np.isnan(change.step))


def acceleration_flags(elevation: Floats, rate: float, limits: Quality) -> Ints:
    share = share_accelerating(elevation, rate, limits.acceleration * GRAVITY)
    return flags(suspect=share > limits.acceleration_share, untested=np.isnan(share))


def band_flags(spectrum: Spectrum, density: Floats, resolved: tuple[float, float], *, direct: bool) -> Ints:
    """Whether the peak of the surface's `density` is at an edge of what the instrument has `resolved`, in Hz.

    The spectrum of a `direct` sensor is that of the surface, so it can also show a peak beyond the edge.
    """
    freq, margin = spectrum.freq, 0.99 * spectrum.width
    declared = (freq < resolved[0] + margin) | (freq > min(resolved[1], freq[-1]) - margin)
    peak, first = np.nan_to_num(density).argmax(axis=-1), span(~np.isnan(density))[0]
    at_edge = (declared | (freq == freq[0]))[spectrum.band][peak] | ((peak == first) & (first > 0))
    if direct:
        # Drift is no peak, so it counts only against an instrument that states a lowest frequency.
        at_edge |= (declared & (freq > (0 if resolved[0] else freq[0])))[spectrum.density.argmax(axis=-1)]
    return flags(suspect=at_edge)


def low_frequency_flags(freq: Floats, density: Floats, slow_noise: Floats | float, limits: Quality) -> Ints:
    """`slow_noise` is the share of m0 that the sensor knows to be its own noise, or NaN."""
    share = np.broadcast_to(slow_noise, len(density))
    if limits.low_frequency_share is not None:
        low = np.nansum(np.where(freq < limits.low_frequency - 1e-9, density, 0), axis=-1)
        share = np.fmax(ratio(low, np.nansum(density, axis=-1)), share)
    return flags(suspect=share > slow_share(limits), untested=np.isnan(share))
