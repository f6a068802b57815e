"""Environmental contours of height and period, by the inverse first-order reliability method."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.optimize import least_squares, minimize_scalar, nnls
from scipy.special import log_ndtr, ndtri, ndtri_exp

from swellbook.climate.extremes import LEAST_YEARS
from swellbook.climate.seas import Seas
from swellbook.climate.table import absent, section
from swellbook.core.arrays import Floats
from swellbook.core.clock import HOUR, YEAR, duration
from swellbook.theory.dispersion import GRAVITY

ANGLES = np.arange(-180.0, 181, 5)
# Those of the upper half that a structure is tried against.
LOAD_CASES = np.arange(-75.0, 76, 15)
# No sea is steeper, by its zero-crossing period.
STEEPEST = 1 / 7
# Metres. The narrower ones are for sheltered water.
_BIN_WIDTHS = (0.5, 0.25, 0.1, 0.05)
_LEAST_IN_BIN, _LEAST_BINS = 50, 4
_CELLS = 60


class Heights(NamedTuple):
    """An exponentiated Weibull distribution, F = (1 − exp(−(h/scale)^shape))^power."""

    scale: float
    shape: float
    power: float

    def at(self, log_chance: Floats) -> Floats:
        """The height at which ln F has this value."""
        return self.scale * _reduced(log_chance, self.power) ** (1 / self.shape)

    def log_chance(self, hm0: Floats) -> Floats:
        return self.power * np.log(-np.expm1(-((hm0 / self.scale) ** self.shape)))


def _reduced(log_chance: Floats, power: float) -> Floats:
    return -np.log1p(-np.exp(log_chance / power))


class Periods(NamedTuple):
    """A log-normal distribution for each height h. Its median is a + b √(h/g), and its deviation c + d/(1 + e h)."""

    a: float
    b: float
    c: float
    d: float
    e: float

    def median(self, hm0: Floats) -> Floats:
        return self.a + self.b * np.sqrt(hm0 / GRAVITY)

    def deviation(self, hm0: Floats) -> Floats:
        return self.c + self.d / (1 + self.e * hm0)


@dataclass(frozen=True)
class Joint:
    heights: Heights
    periods: Periods

    def contour(self, radius: Floats, degrees: Floats) -> tuple[Floats, Floats]:
        """The heights and periods on a circle in the plane of two standard normal variables."""
        hm0 = self.heights.at(log_ndtr(radius * np.cos(np.radians(degrees))))
        across = radius * np.sin(np.radians(degrees))
        return hm0, self.periods.median(hm0) * np.exp(self.periods.deviation(hm0) * across)

    def radius(self, hm0: Floats, period: Floats) -> Floats:
        """Of the contour that passes through each sea state."""
        across = np.log(period / self.periods.median(hm0)) / self.periods.deviation(hm0)
        return np.hypot(ndtri_exp(self.heights.log_chance(hm0)), across)


def fit_heights(hm0: Floats, seconds: Floats) -> Heights:
    """Least squares of the quantiles, weighted by the square of the height so that the storms count most."""
    order = hm0.argsort()
    hm0, seconds = hm0[order], seconds[order]
    log_chance, log_hm0 = np.log((seconds.cumsum() - seconds / 2) / seconds.sum()), np.log(hm0)
    weights = seconds * hm0**2

    def best_at(power: float) -> Heights:
        (variance, covariance), _ = np.cov(x := np.log(_reduced(log_chance, power)), log_hm0, aweights=weights)
        slope = covariance / variance
        return Heights(np.exp(np.average(log_hm0 - slope * x, weights=weights)), 1 / slope, power)

    def misfit(log_power: float) -> float:
        return float(weights @ (best_at(np.exp(log_power)).at(log_chance) - hm0) ** 2)

    return best_at(np.exp(minimize_scalar(misfit, bounds=np.log([0.1, 1000]), options={"xatol": 1e-3}).x))


def fit_periods(hm0: Floats, period: Floats) -> Periods | None:
    """To the mean and the deviation of ln T in bins of height. None if too few bins are filled."""
    for width in _BIN_WIDTHS:
        index = (hm0 // width).astype(int)
        if (filled := np.flatnonzero(np.bincount(index) >= _LEAST_IN_BIN)).size >= _LEAST_BINS:
            logs, centres = [np.log(period[index == each]) for each in filled], (filled + 0.5) * width
            deviations = np.array([each.std() for each in logs])
            if deviations.min() < 1e-3:
                return None
            medians = np.exp([each.mean() for each in logs])
            return Periods(*_fit_median(centres, medians), *_fit_deviation(centres, deviations))
    return None


def _fit_median(hm0: Floats, medians: Floats) -> Floats:
    terms = np.column_stack([np.ones(hm0.size), np.sqrt(hm0 / GRAVITY)])
    start = nnls(terms, medians)[0] + 1e-6
    return least_squares(lambda ab: np.log(terms @ ab / medians), start, bounds=(0, np.inf)).x


def _fit_deviation(hm0: Floats, deviations: Floats) -> Floats:
    """No coefficient is negative, or the deviation could grow without limit at some height beyond the record."""
    start = np.array([deviations.min() / 2, deviations.max(), 1 / hm0.mean()])
    return least_squares(lambda cde: Periods(0, 0, *cde).deviation(hm0) - deviations, start, bounds=(0, np.inf)).x


def _period_name(seas: Seas) -> str:
    """The zero-crossing period, unless that would be estimated from another for more of the time."""
    return min(("tm02", "te", "tp"), key=lambda name: round(seas.estimated_share(name), 1))


def contours(seas: Seas, return_periods: Floats, hours: float) -> xr.Dataset:
    """For sea states that last `hours`. The record's own step would make a contour depend on its sampling."""
    name = _period_name(seas)
    seconds = seas.seconds_with_calms(name)
    if not seas.seconds(name).any():
        return absent("contours", "the sea states have no period")
    if seconds.sum() / YEAR < LEAST_YEARS - 0.01:
        observed = duration(seconds.sum(), year_decimals=2)
        return absent("contours", f"they need {LEAST_YEARS} years of heights and periods, and there are {observed}")
    used = (seconds > 0) & ~seas.flat_calm
    hm0, period = seas["hm0"][used], seas[name][used]
    if not (periods := fit_periods(hm0, period)):
        return absent("contours", "the heights or the periods vary too little to fit their joint distribution")
    joint = Joint(fit_heights(hm0, seconds[used]), periods)
    # The fit is to the seas that have waves, of which a year with flat calms holds fewer.
    radii = -ndtri(hours * HOUR / (YEAR * return_periods * seconds[used].sum() / seconds.sum()))
    contour_hm0, contour_period = joint.contour(radii[:, None], ANGLES)
    tz = contour_period * (1 if name == "te" else seas.ratios[name].value) / seas.ratios["tm02"].value
    outside = joint.radius(hm0, period) > radii[:, None]
    return section(
        {
            "return_period": return_periods,
            "contour_angle": ANGLES,
            "contour_hm0": contour_hm0,
            "contour_period": contour_period,
            "contour_steepness": 2 * np.pi * contour_hm0 / (GRAVITY * tz**2),
            "contour_outside": outside.sum(axis=1, dtype=np.int32),
            "contour_outside_rough": (outside & (hm0 > np.median(hm0))).sum(axis=1, dtype=np.int32),
            "contour_expected": hm0.size * np.exp(-(radii**2) / 2),
            **_density(hm0, period),
        },
        contour_period_name=name,
        contour_model=_described(joint, name.capitalize(), hours),
    )


def _density(hm0: Floats, period: Floats) -> dict[str, Floats]:
    """The data, reduced to what a figure needs."""
    counts, heights, periods = np.histogram2d(hm0, period, _CELLS, [(0, hm0.max()), (0, period.max())])
    centres = {"density_hm0": heights[1:] - heights[1] / 2, "density_period": periods[1:] - periods[1] / 2}
    return centres | {"density_count": counts.astype(np.int32)}


def _described(joint: Joint, period: str, hours: float) -> str:
    scale, shape, power = joint.heights
    a, b, c, d, e = np.round(joint.periods, 6)
    return (
        f"Sea states last {hours:.3g} h. Hm0 follows an exponentiated Weibull distribution of scale {scale:.4g} m, "
        f"shape {shape:.4g} and exponent {power:.4g}. {period} is log-normal, with a median of "
        f"{a:.4g} + {b:.4g} sqrt(Hm0/g) and a deviation of {c:.4g} + {d:.4g}/(1 + {e:.4g} Hm0)."
    )
