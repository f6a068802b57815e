"""How two evenly sampled series go together, by frequency and by lag."""

from typing import get_args

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from swellbook.analysis import spectrum
from swellbook.analysis.masked import ratio
from swellbook.core import cf
from swellbook.core.clock import from_datetime64
from swellbook.core.errors import ConfigError


def cross_spectrum(
    first: ArrayLike,
    second: ArrayLike,
    rate: float | None = None,
    *,
    segment_length: float = 100.0,
    overlap: float = 0.5,
    taper: spectrum.Taper = "hann",
) -> xr.Dataset:
    """Welch's estimate along `freq`: both spectra, `co` and `quad`, the squared `coherence` and the `phase`.

    The cross-spectrum is co + i quad = conj(first) × second, so the phase is positive where `second` leads.
    `rate` in Hz may be left out for DataArrays along `time`. Segments with a NaN in either series are not used.
    """
    one, other = _segments(first, second, rate, segment_length, overlap, taper)
    own, others, cross = spectrum.auto_spectrum(one), spectrum.auto_spectrum(other), spectrum.cross_spectrum(one, other)
    variables = {
        "first": (own, "Variance density of the first series, per Hz"),
        "second": (others, "Variance density of the second series, per Hz"),
        "co": (cross.real, "Co-spectrum, per Hz"),
        "quad": (cross.imag, "Quadrature spectrum, per Hz"),
        "coherence": (ratio(abs(cross) ** 2, own * others), "Squared coherence"),
        "phase": (np.angle(cross, deg=True), "Degrees by which the second series leads"),
    }
    return xr.Dataset(
        {name: ("freq", values, {"long_name": title}) for name, (values, title) in variables.items()},
        {"freq": ("freq", one.freq, {key: cf.FREQ[key] for key in ("long_name", "units")})},
        {"dof": float(spectrum.degrees_of_freedom(one))},
    )


def cross_correlation(
    first: ArrayLike, second: ArrayLike, rate: float | None = None, *, segment_length: float = 400.0
) -> xr.Dataset:
    """The `covariance` and the `correlation` of first(t) with second(t + lag), up to a quarter of a segment each way.

    The peak is at a positive `lag`, in seconds, if `second` comes later. The arguments are as for `cross_spectrum`.
    """
    one, other = _segments(first, second, rate, segment_length, 0.5, "hann")
    lags, covariance = spectrum.correlation(one, other)
    variances = [spectrum.correlation(each, each)[1][lags == 0] for each in (one, other)]
    return xr.Dataset(
        {"covariance": ("lag", covariance), "correlation": ("lag", ratio(covariance, np.sqrt(np.prod(variances))))},
        {"lag": ("lag", lags, {"long_name": "Seconds by which the second series is later"})},
    )


def _segments(
    first: ArrayLike, second: ArrayLike, rate: float | None, seconds: float, overlap: float, taper: spectrum.Taper
) -> tuple[spectrum.Segments, spectrum.Segments]:
    one, other, rate = np.asarray(first, float), np.asarray(second, float), _rate(first, second, rate)
    if one.ndim != 1 or one.shape != other.shape:
        raise ConfigError(
            f"`first` and `second` must be series of one length, not of shapes {one.shape}, {other.shape}"
        )
    if not 4 <= seconds * rate <= one.size:
        raise ConfigError(f"`segment_length` must be from {4 / rate:g} to {one.size / rate:g} s, not {seconds:g}")
    if not 0 <= overlap < 1:
        raise ConfigError(f"`overlap` must be at least 0 and under 1, not {overlap:g}")
    if taper not in get_args(spectrum.Taper):
        raise ConfigError(f"`taper` must be one of {', '.join(get_args(spectrum.Taper))}, not {taper!r}")
    # Both must lose the same segments, or the coherence could pass 1.
    both = np.where(np.isfinite(one) & np.isfinite(other), [one, other], np.nan)
    left, right = (spectrum.transform_segments(each, rate, round(seconds * rate), overlap, taper) for each in both)
    if not left.used.any():
        raise ConfigError("every segment has a missing sample; give a shorter `segment_length`")
    return left, right


def _rate(first: ArrayLike, second: ArrayLike, rate: float | None) -> float:
    stamped = [
        each["time"].values for each in (first, second) if isinstance(each, xr.DataArray) and "time" in each.coords
    ]
    if len(stamped) == 2 and not np.array_equal(stamped[0], stamped[1]):
        raise ConfigError("`first` and `second` have different times; align them first")
    if stamped and stamped[0].dtype.kind == "M" and stamped[0].size > 1:
        steps = np.diff(from_datetime64(stamped[0]))
        if steps.mean() <= 0 or np.ptp(steps) > steps.mean() / 2:
            raise ConfigError("the times are not evenly spaced; put NaN in the gaps, as with `.reindex()`")
        rate = rate or 1 / float(steps.mean())
    if rate is None or not 0 < rate < np.inf:
        raise ConfigError("`rate` must be the samples per second, unless the series are DataArrays along `time`")
    return rate
