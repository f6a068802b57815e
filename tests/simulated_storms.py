"""Simulated storms whose return values are known. Run this file to measure how often the intervals hold them."""

import numpy as np
from scipy import stats

from swellbook.climate.extremes_fits import maxima_levels
from swellbook.climate.extremes_storms import Storms, automatic_storms
from swellbook.climate.extremes_tails import StormFit
from swellbook.core.clock import YEAR

PERIODS = np.array([1.0, 10, 100])
RECORD_RATE, RECORD_PEAKS = 20, stats.genpareto(-0.15, loc=2, scale=1.3)


def true_levels(peaks, rate, periods=PERIODS):
    return peaks.isf(1 / (rate * np.asarray(periods)))


def record(years, seed=0, step=3 * 3600.0, peaks=RECORD_PEAKS):
    """Time, Hm0, Tz and weights from 2000 on: a sea under 2 m, and storms that rise and fall over two days."""
    rng = np.random.default_rng(seed)
    time = 946684800 + np.arange(0, years * YEAR, step)
    hm0 = rng.uniform(0.5, 2, time.size)
    reach = int(86400 / step)
    rise = 1 - abs(np.arange(-reach, reach + 1)) / reach
    for top in rng.integers(reach, time.size - reach, rng.poisson(RECORD_RATE * years)):
        during = slice(top - reach, top + reach + 1)
        hm0[during] = np.maximum(hm0[during], peaks.rvs(random_state=rng) * rise)
    return time, hm0, 3.5 * np.sqrt(hm0), np.full(time.size, step)


def fit_of(tail, excess, years):
    return StormFit.of(tail, Storms(0.0, np.arange(excess.size), excess), years)


def outcomes(levels, truth):
    """The shares of intervals that hold the truth, and that lie wholly below it, for each period."""
    _, lower, upper = np.moveaxis(levels, 1, 0)
    return ((lower <= truth) & (truth <= upper)).mean(axis=0), (upper < truth).mean(axis=0)


def peak_coverage(tail, peaks, years, trials, rate=8):
    """`peaks` makes the true distribution of each trial from a generator of random numbers."""
    rng, levels, truths = np.random.default_rng(1), [], []
    for count in np.maximum(rng.poisson(rate * years, trials), 10):
        truth = peaks(rng)
        levels.append(fit_of(tail, truth.rvs(count, random_state=rng), years).levels(PERIODS))
        truths.append(true_levels(truth, rate))
    return outcomes(levels, np.array(truths))


def pareto_coverage(shape, years, trials, tail="pareto"):
    peaks = stats.genpareto(shape)
    return peak_coverage(tail, lambda _: peaks, years, trials)


def from_the_prior(rng):
    return stats.genpareto(rng.normal(0, 0.1))


def maxima_coverage(shape, years, trials, free_shape):
    maxima = stats.genextreme(-shape, loc=6)
    samples = maxima.rvs((trials, years), random_state=np.random.default_rng(2))
    return outcomes([maxima_levels(s, free_shape, PERIODS) for s in samples], maxima.ppf(np.exp(-1 / PERIODS)))


def record_coverage(tail, years, trials, peaks=RECORD_PEAKS, decimals=4):
    levels = []
    for seed in range(trials):
        time, hm0, _, weights = record(years, seed, peaks=peaks)
        storms = automatic_storms(time, hm0.round(decimals), weights)
        levels.append(StormFit.of(tail, storms, years).levels(PERIODS))
    return outcomes(levels, true_levels(peaks, RECORD_RATE))


def show(case, result):
    print(case, "held", (100 * result[0]).round(), "too low", (100 * result[1]).round(), flush=True)


if __name__ == "__main__":
    for years in (3, 10, 30):
        for shape in (-0.6, -0.3, 0.0, 0.2):
            show(f"peaks, {years} years, shape {shape}", pareto_coverage(shape, years, 500))
    show("penalised, shapes from the prior", peak_coverage("penalised", from_the_prior, 10, 500))
    for shape in (-0.3, -0.15, 0.0, 0.2):
        show(f"penalised, 10 years, shape {shape}", pareto_coverage(shape, 10, 500, "penalised"))
    for tail in ("penalised", "pareto"):
        show(f"{tail}, record", record_coverage(tail, 10, 500))
        show(f"{tail}, rounded record", record_coverage(tail, 10, 500, decimals=1))
        show(f"{tail}, Weibull peaks", record_coverage(tail, 10, 500, stats.weibull_min(1.4, loc=2, scale=1.3)))
    for shape, years in [(0, 5), (0, 15), (-0.2, 15), (0.1, 15), (-0.2, 30), (0.1, 30)]:
        show(f"maxima, {years} years, shape {shape}", maxima_coverage(shape, years, 500, free_shape=years >= 25))
