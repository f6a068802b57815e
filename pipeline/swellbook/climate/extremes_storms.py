"""Picks storm peaks and annual maxima out of ordered sea states. Times are Unix seconds."""

from typing import NamedTuple

import numpy as np

from swellbook.core.arrays import Floats, Ints

STORM_GAP = 48 * 3600.0
LEAST_SEASON_COVERAGE = 0.7
_WANTED_STORMS = 30
_ROUNDING_STEPS = (0.5, 0.25, 0.2, 0.1, 0.05)
_MONTH_SECONDS = 86400 * np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


class Storms(NamedTuple):
    threshold: float
    peaks: Ints
    excess: Floats

    @staticmethod
    def starts(time: Floats) -> Ints:
        """Which of the times of the sea states over a threshold begin a storm."""
        return np.flatnonzero(np.diff(time, prepend=-np.inf) > STORM_GAP)


def height_quantile(hm0: Floats, weights: Floats, shares: Floats) -> Floats:
    """The heights that the sea stays under for these shares of the observed time."""
    order = np.argsort(hm0)
    return hm0[order][np.searchsorted(np.cumsum(weights[order]), shares * weights.sum())]


def _rounding_step(heights: Floats) -> float:
    """The step to which nearly all the heights were rounded, or 0 if it is too fine to matter."""
    for step in _ROUNDING_STEPS:
        if heights.size and np.mean(abs(heights / step - np.round(heights / step)) < 1e-4) > 0.9:
            return step
    return 0.0


def _spread_ties(heights: Floats, step: float) -> Floats:
    """Equal heights, spaced evenly over the range that rounds to them."""
    order = np.argsort(heights, kind="stable")
    first, last = (np.searchsorted(heights[order], heights, side) for side in ("left", "right"))
    return heights + step * ((np.argsort(order) - first + 0.5) / (last - first) - 0.5)


def find_storms(time: Floats, hm0: Floats, threshold: float) -> Storms:
    """The highest sea state of each spell over the threshold. Spells up to 48 h apart are one storm."""
    step = _rounding_step(hm0[hm0 > threshold])
    if step:
        # Heights rounded to 0.1 m that read over 4 m were really over 4.05 m.
        threshold = round((np.floor(threshold / step + 1e-4) + 0.5) * step, 3)
    over = np.flatnonzero(hm0 > threshold)
    spells = np.split(over, Storms.starts(time[over])[1:])
    peaks = np.array([spell[hm0[spell].argmax()] for spell in spells if spell.size], int)
    return Storms(float(threshold), peaks, abs(_spread_ties(hm0[peaks], step) - threshold))


def automatic_storms(time: Floats, hm0: Floats, weights: Floats, wanted: float = _WANTED_STORMS) -> Storms:
    """Storms over the 99th percentile, which is lowered as far as the 90th until there are enough of them."""
    thresholds = height_quantile(hm0, weights, np.linspace(0.99, 0.9, 19))
    tried = []
    for threshold in thresholds:
        tried.append(find_storms(time, hm0, round(float(threshold), 2)))
        if tried[-1].peaks.size >= wanted:
            break
    return max(tried, key=lambda storms: storms.peaks.size)


def chosen_storms(time: Floats, hm0: Floats, weights: Floats, threshold: float | None) -> Storms:
    """Among the sea states that have weight, over the threshold if one is given. Peaks count among all."""
    used = np.flatnonzero(np.isfinite(hm0) & (weights > 0))
    time, hm0 = time[used], hm0[used]
    storms = automatic_storms(time, hm0, weights[used]) if threshold is None else find_storms(time, hm0, threshold)
    return storms._replace(peaks=used[storms.peaks])


def months_since_1970(time: Floats) -> Ints:
    return time.astype("int64").astype("datetime64[s]").astype("datetime64[M]").astype(int)


def years_of_each_month(months: Ints, weights: Floats) -> Floats:
    """How many times over each calendar month was observed."""
    return np.bincount(months % 12, weights, 12) / _MONTH_SECONDS


def annual_peaks(months: Ints, hm0: Floats, weights: Floats) -> Ints:
    """The highest sea state of each year whose stormy season was observed. Years start in the calmest season."""
    rough = hm0 >= height_quantile(hm0, weights, np.array(0.95))
    seen = years_of_each_month(months, weights)
    storminess = np.divide(years_of_each_month(months, weights * rough), seen, out=np.zeros(12), where=seen > 0)
    # A month that was never observed may be the stormiest.
    storminess[seen == 0] = storminess.max()
    first_month = np.argmin(sum(np.roll(storminess, shift) for shift in (-1, 0, 1, 2)))
    years = np.split(np.arange(months.size), np.flatnonzero(np.diff((months - first_month) // 12)) + 1)
    coverage = [np.average(years_of_each_month(months[year], weights[year]), weights=storminess) for year in years]
    peaks = np.array([year[hm0[year].argmax()] for year in years])
    return peaks[np.array(coverage) >= LEAST_SEASON_COVERAGE]
