"""The JONSWAP γ of a spectral peak. For a given fp the log spectrum is a straight line, with ln γ as its slope."""

import math

import numpy as np

from swellbook.core.arrays import Floats, Ints
from swellbook.core.kernels import kernel, kernel_part, square

# The bands that are fitted, in units of fp; how far they must at least reach; and how many there must be.
_WINDOW, _LEAST_WINDOW, _LEAST_BANDS = (0.8, 2.0), (0.92, 1.2), 6
# A coarse search for fp and then a fine one, each of this many steps to either side.
_STEPS, _STEP_SIZES = 8, (0.025, 0.005)
# A band averages the spectrum over its width, which adds this many squared widths to the variance of the peak.
_BLUR = 1 / 12
# Above this the peak is no JONSWAP peak.
_GREATEST_GAMMA = 30.0


@kernel_part
def _line(freq: Floats, width: Floats, logs: Floats, low: int, high: int, fp: float) -> tuple[float, float]:
    """The mean squared residual and the slope, for one trial fp."""
    x = y = xx = xy = yy = 0.0
    for i in range(low, high):
        sigma = (0.07 if freq[i] <= fp else 0.09) * fp
        blurred = square(sigma) + _BLUR * square(width[i])
        bump = sigma / np.sqrt(blurred) * math.exp(-0.5 * square(freq[i] - fp) / blurred)
        excess = logs[i] + 1.25 * square(square(fp / freq[i]))
        x, y, xx, xy, yy = x + bump, y + excess, xx + square(bump), xy + bump * excess, yy + square(excess)
    count = high - low
    xx, xy, yy = xx - square(x) / count, xy - x * y / count, yy - square(y) / count
    # Were γ free to fall below 1, a dip beside the peak could pass for the peak itself.
    slope = max(xy, 0.0) / max(xx, 1e-12)
    return max(yy - slope * xy, 0.0) / count, slope


@kernel_part
def _fit(freq: Floats, width: Floats, logs: Floats, first: int, end: int, peak: int) -> tuple[float, float]:
    fp, best, log_gamma = freq[peak], np.inf, np.nan
    for step in _STEP_SIZES:
        low = high = peak
        while low > first and freq[low - 1] >= _WINDOW[0] * fp and not math.isnan(logs[low - 1]):
            low -= 1
        while high < end and freq[high] <= _WINDOW[1] * fp and not math.isnan(logs[high]):
            high += 1
        if high - low < _LEAST_BANDS or freq[low] > _LEAST_WINDOW[0] * fp or freq[high - 1] < _LEAST_WINDOW[1] * fp:
            return np.nan, np.nan
        centre, best = fp, np.inf
        for trial in range(-_STEPS, _STEPS + 1):
            residual, slope = _line(freq, width, logs, low, high, centre * (1 + step * trial))
            if residual < best:
                fp, best, log_gamma = centre * (1 + step * trial), residual, slope
    # Python's exp raises an error where it overflows.
    return math.exp(min(log_gamma, 100.0)), np.sqrt(best)


@kernel(microseconds=50)
def _fit_rows(freq: Floats, width: Floats, logs: Floats, bands: Ints, out: Floats) -> None:
    for r in range(len(logs)):
        out[0, r], out[1, r] = _fit(freq, width, logs[r], bands[0, r], bands[1, r], bands[2, r])


def fit_gamma(freq: Floats, edges: Floats, density: Floats, first: Ints, end: Ints, peak: Ints) -> dict[str, Floats]:
    """`gamma` and `gamma_misfit` for the peak near band `peak` of each spectrum, using bands `first` up to `end`."""
    flattened = density * freq**5
    logs = np.log(np.where(flattened > 0, flattened, np.nan))
    fitted = np.empty((2, len(density)))
    _fit_rows(freq, np.diff(edges), logs, np.stack([first, end, peak]), fitted)
    gamma, misfit = fitted
    return {"gamma": np.where(gamma < _GREATEST_GAMMA, gamma, np.nan), "gamma_misfit": misfit}
