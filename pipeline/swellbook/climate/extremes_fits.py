"""Generalised Pareto and extreme-value fits, with intervals that invert a simulated test.

Shapes follow the usual sign: a negative one has an upper end. `rarity` is the log of the number of events in a return
period, so it is a standard exponential variable for storm peaks and a standard Gumbel one for annual maxima.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar
from scipy.special import exprel, gamma

from swellbook.core.arrays import Floats

# Below this shape the likelihood grows without limit as the upper end nears the highest peak.
LOWEST_SHAPE = -1.0
_DRAWS, _REFITS, _SEED = 4000, 299, 0


class Tail(NamedTuple):
    """One fitted distribution, or many along the first axis."""

    shape: Floats
    scale: Floats
    location: ArrayLike = 0.0

    def level(self, rarity: ArrayLike) -> Floats:
        return np.asarray(self.location + self.scale * np.asarray(rarity) * exprel(self.shape * np.asarray(rarity)))


def interval(draws: Floats) -> Floats:
    """The middle 95 % of the draws along the first axis."""
    return np.quantile(draws, [0.025, 0.975], axis=0, method="nearest")


def _straighten(excess: Floats, bend: Floats) -> tuple[Floats, Floats]:
    """shape/scale, and the excesses stretched so that they are exponential if that ratio is the true one.

    `bend` is log(1 + ratio · highest excess), so every value of it keeps the upper end above the data.
    """
    ratio = np.expm1(np.where(bend == 0, 1e-12, bend)) / excess.max(axis=-1, keepdims=True)
    return ratio, np.log1p(ratio * excess) / ratio


def _best_at(excess: Floats, bend: Floats) -> tuple[Floats, Tail]:
    """The mean log-likelihood and the best fit at a given bend, where the scale has a closed form."""
    ratio, straight = _straighten(excess, bend)
    mean = straight.mean(axis=-1, keepdims=True)
    shape = np.maximum(ratio * mean, LOWEST_SHAPE)
    scale = shape / ratio
    return -np.log(scale) - mean / scale - ratio * mean, Tail(shape, scale)


def fit_pareto(excess: Floats) -> Tail:
    """Maximum likelihood along the last axis, which is kept with length 1."""
    grid = np.arange(-20.0, 15.0)
    start = np.zeros((*excess.shape[:-1], 1))
    bend = grid[np.argmax([_best_at(excess, start + value)[0] for value in grid], axis=0)]
    for step in 0.5 ** np.arange(1, 18):
        below, here, above = (_best_at(excess, bend + side * step)[0] for side in (-1, 0, 1))
        bend = bend + step * np.where(np.maximum(below, above) > here, np.sign(above - below), 0)
    return _best_at(excess, bend)[1]


def fit_pareto_scale(excess: Floats, shape: float) -> Tail:
    """Maximum likelihood, with the shape given."""

    def slope(scale: float) -> float:
        return float((1 + shape) * (excess / (scale + shape * excess)).mean() - 1)

    # A negative shape puts the upper end at scale/−shape, which must lie above every peak.
    least = max(-shape, 0) * excess.max() + 1e-9
    scale = brentq(slope, least, least + 2 * (1 + abs(shape)) * excess.max()) if slope(least) > 0 else least
    return Tail(np.array(shape), np.array(scale))


def _greenwood(values: Floats) -> Floats:
    return np.asarray((values**2).sum(axis=-1) / values.sum(axis=-1) ** 2)


def draw_pareto(excess: Floats) -> Tail:
    """Distributions that could have given these excesses, one for each simulated exponential sample.

    Each draw takes the bend at which the straightened excesses are as uneven as its sample, and the scale at which
    they have its sum. Neither statistic depends on the unknown truth, which is why the intervals hold on few storms.
    """
    samples = np.random.default_rng(_SEED).standard_exponential((_DRAWS, excess.size))
    grid = np.linspace(25, -25, 1001)
    unevenness = _greenwood(_straighten(excess, grid[:, None])[1])
    ratio, straight = _straighten(excess, np.interp(_greenwood(samples), unevenness, grid)[:, None])
    scale = straight.sum(axis=-1, keepdims=True) / samples.sum(axis=-1, keepdims=True)
    return Tail(ratio * scale, scale)


def rarity_of(storms: int, years: float, periods: Floats) -> Floats:
    """NaN where storms are rarer than once in the period."""
    rarity = np.log(storms / years * periods)
    return np.where(rarity >= 0, rarity, np.nan)


def exponential_levels(excess: Floats, years: float, periods: Floats) -> Floats:
    return excess.mean() * rarity_of(excess.size, years, periods)


def weibull_levels(excess: Floats, years: float, periods: Floats) -> Floats:
    """By maximum likelihood, with the distribution starting at the threshold."""
    logs = np.log(np.maximum(excess / excess.max(), 1e-6))

    def misfit(shape: float) -> float:
        return float(np.log(np.exp(shape * logs).mean()) - np.log(shape) - shape * logs.mean())

    shape = minimize_scalar(misfit, bounds=(0.1, 50)).x
    return excess.max() * (np.exp(shape * logs).mean() * rarity_of(excess.size, years, periods)) ** (1 / shape)


def pareto_levels(excess: Floats, years: float, periods: Floats) -> Floats:
    """The excess reached once in each period, and its lower and upper limit. NaN where storms are rarer than that."""
    rarity = rarity_of(excess.size, years, periods)
    rates = np.random.default_rng(_SEED + 1).gamma(excess.size + 0.5, 1 / years, (_DRAWS, 1))
    draws = draw_pareto(excess).level(np.maximum(np.log(rates * periods), 0))
    return _with_limits(fit_pareto(excess).level(rarity), draws)


def _with_limits(estimate: Floats, draws: Floats) -> Floats:
    lower, upper = interval(draws)
    return np.stack([estimate, np.minimum(lower, estimate), np.maximum(upper, estimate)])


def _misfit(excess: Floats) -> Floats:
    """Cramér and von Mises's distance between the excesses and their own fit."""
    fit, count = fit_pareto(excess), excess.shape[-1]
    fitted = -np.expm1(-np.log1p(fit.shape / fit.scale * np.sort(excess)) / fit.shape)
    return np.asarray(((fitted - (np.arange(count) + 0.5) / count) ** 2).sum(axis=-1))


def pareto_p_value(excess: Floats) -> float:
    """The share of samples from the fitted distribution that fit as badly as these excesses do."""
    samples = fit_pareto(excess).level(np.random.default_rng(_SEED).standard_exponential((_REFITS, excess.size)))
    return float((1 + (_misfit(samples) >= _misfit(excess)).sum()) / (1 + _REFITS))


def _l_moments(ordered: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, L-scale and L-skewness along the last axis, which is kept with length 1."""
    count = ordered.shape[-1]
    first = np.arange(count) / (count - 1)
    second = first * (np.arange(count) - 1) / (count - 2)
    mean, spread, third = (
        (ordered * weight).mean(axis=-1, keepdims=True) for weight in (1, 2 * first - 1, 6 * second - 6 * first + 1)
    )
    return mean, spread, third / spread


def fit_maxima(maxima: Floats, free_shape: bool) -> Tail:
    """A GEV, or else a Gumbel distribution, with the L-moments of the maxima."""
    mean, spread, skewness = _l_moments(np.sort(maxima))
    if not free_shape:
        scale = spread / np.log(2)
        return Tail(np.zeros(1), scale, mean - np.euler_gamma * scale)
    grid = np.linspace(-3, 0.99, 4000)
    shape = np.interp(skewness, 2 * np.log2(3) * exprel(grid * np.log(3)) / exprel(grid * np.log(2)) - 3, grid)
    scale = spread / (np.log(2) * exprel(shape * np.log(2)) * gamma(1 - shape))
    return Tail(shape, scale, mean - scale * (gamma(1 - shape) - 1) / shape)


def maxima_levels(maxima: Floats, free_shape: bool, periods: Floats) -> Floats:
    """The height reached once in each period, and its lower and upper limit.

    Each simulated Gumbel sample is given the shape, scale and location at which it has the L-moments of the maxima.
    """
    mean, spread, skewness = _l_moments(np.sort(maxima))
    samples = np.sort(np.random.default_rng(_SEED).gumbel(size=(_DRAWS, maxima.size)))
    shape, unit = np.zeros((_DRAWS, 1)), np.ones(1)
    if free_shape:
        for step in 0.5 ** np.arange(12):
            shape += step * np.sign(skewness - _l_moments(Tail(shape, unit).level(samples))[2])
    sample_mean, sample_spread, _ = _l_moments(Tail(shape, unit).level(samples))
    scale = spread / sample_spread
    draws = Tail(shape, scale, mean - scale * sample_mean).level(np.log(periods))
    return _with_limits(fit_maxima(maxima, free_shape).level(np.log(periods)), draws)
