"""Welch's estimate: transforms of tapered segments, and the spectra and correlations that come from them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from swellbook.analysis.masked import ratio
from swellbook.analysis.series import as_rows
from swellbook.core.arrays import Floats, Mask
from swellbook.core.kernels import kernel

Complexes = NDArray[np.complex128]
Taper = Literal["hann", "cosine", "none"]

# The share of a segment over which each taper rises, and again falls.
_RISE = {"hann": 0.5, "cosine": 0.1}


@dataclass(frozen=True)
class Segments:
    """Fourier transforms along (..., segment, frequency). A segment over a gap is not `used`, and holds zeros."""

    transforms: Complexes
    used: Mask
    window: Floats
    # Samples between the starts of segments.
    step: int
    rate: float

    @property
    def freq(self) -> Floats:
        return np.arange(self.transforms.shape[-1]) * self.rate / self.window.size


def taper_window(taper: Taper, length: int) -> Floats:
    """The periodic form of a taper, which is the one for spectra."""
    if taper == "none":
        return np.ones(length)
    from_end = np.minimum(np.arange(length), length - np.arange(length)) / length
    return np.sin(np.pi / 2 * np.minimum(from_end / _RISE[taper], 1)) ** 2


@kernel()
def _detrend_and_taper(rows: Floats, window: Floats, step: int, out: Floats, used: Mask) -> None:
    length = window.size
    middle = (length - 1) / 2
    spread = length * (length * length - 1.0) / 12
    for r in range(out.shape[0]):
        for s in range(out.shape[1]):
            piece, tapered = rows[r, s * step : s * step + length], out[r, s]
            total = moment = 0.0
            for i in range(length):
                total += piece[i]
                moment += piece[i] * (i - middle)
            used[r, s] = not math.isnan(total)
            if used[r, s]:
                level, slope = total / length, moment / spread
                for i in range(length):
                    tapered[i] = (piece[i] - level - slope * (i - middle)) * window[i]
            else:
                for i in range(length):
                    tapered[i] = 0.0


def transform_segments(
    series: Floats, rate: float, length: int, overlap: float = 0.5, taper: Taper = "hann"
) -> Segments:
    """Split a series into segments of `length` samples (2 or more), then detrend, taper and transform each."""
    rows, window = as_rows(series), taper_window(taper, length)
    step = max(length - int(overlap * length + 1e-9), 1)
    count = max((rows.shape[1] - length) // step + 1, 0)
    tapered, used = np.empty((len(rows), count, length)), np.zeros((len(rows), count), bool)
    _detrend_and_taper(rows, window, step, tapered, used)
    shape = (*series.shape[:-1], count)
    return Segments(fft.rfft(tapered.reshape(*shape, length)), used.reshape(shape), window, step, rate)


def _density_scale(segments: Segments, used: Mask) -> Floats:
    """What turns products of transforms, summed over segments, into a one-sided density."""
    sides = np.where(2 * np.arange(segments.freq.size) % segments.window.size == 0, 1.0, 2.0)
    return ratio(sides / (segments.rate * (segments.window**2).sum()), used.sum(axis=-1)[..., None])


def auto_spectrum(segments: Segments) -> Floats:
    """One-sided variance density per Hz at `segments.freq`. NaN without a whole segment."""
    parts = segments.transforms.view(np.float64)
    squares = np.einsum("...sf,...sf->...f", parts, parts)
    return (squares[..., ::2] + squares[..., 1::2]) * _density_scale(segments, segments.used)


def cross_spectrum(first: Segments, second: Segments) -> Complexes:
    """One-sided density of conj(first) × second, over the segments that both have."""
    products = (first.transforms.conj() * second.transforms).sum(axis=-2)
    return products * _density_scale(first, first.used & second.used)


def correlation(first: Segments, second: Segments) -> tuple[Floats, Floats]:
    """Lags in s, up to a quarter of a segment each way, and the mean of first(t) × second(t + lag) at each."""
    length = first.window.size
    lags = np.arange(-(length // 4), length // 4 + 1)

    def lagged_sums(early: Floats, late: Floats) -> Floats:
        # Padding keeps a segment's end from wrapping round to its start.
        return fft.irfft(fft.rfft(early, 2 * length).conj() * fft.rfft(late, 2 * length)).take(lags, axis=-1)

    sums = lagged_sums(fft.irfft(first.transforms, length), fft.irfft(second.transforms, length)).sum(axis=-2)
    count = (first.used & second.used).sum(axis=-1)[..., None]
    return lags / first.rate, ratio(sums, count * lagged_sums(first.window, first.window))


def _overlaps(segments: Segments) -> Iterator[tuple[Floats, Floats]]:
    """For each distance at which segments overlap: the ordered pairs in use, and the product of their tapers."""
    used, window = segments.used, segments.window
    for apart, shift in enumerate(range(0, window.size, segments.step)):
        pairs = (used[..., apart:] & used[..., : max(used.shape[-1] - apart, 0)]).sum(axis=-1)
        yield pairs * (2.0 if apart else 1.0), window[shift:] * window[: window.size - shift]


def _squared_weight(segments: Segments) -> Floats:
    return (segments.used.sum(axis=-1) * (segments.window**2).sum()) ** 2


def degrees_of_freedom(segments: Segments, smoothing: int = 1) -> Floats:
    """Of a mean over `smoothing` neighbouring bands, given how the taper correlates segments and bands."""
    apart = np.arange(1 - smoothing, smoothing)
    share = (smoothing - abs(apart)) / smoothing**2
    variance = sum(
        pairs * (share * abs(fft.fft(product, segments.window.size).take(apart, mode="wrap")) ** 2).sum()
        for pairs, product in _overlaps(segments)
    )
    return ratio(2 * _squared_weight(segments), variance)


def effective_duration(segments: Segments) -> Floats:
    """Seconds of untapered record that would give the variance as precisely as these segments do."""
    squares = sum(pairs * (product**2).sum() for pairs, product in _overlaps(segments))
    return ratio(_squared_weight(segments), squares) / segments.rate
