"""The highest wave and crest of whole storms.

A storm lasts for many sea states, and its highest wave need not come at its peak. So the highest storms on record
lend their courses, each is scaled to every peak that the fitted tail allows, and all are added up by their rates.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import xarray as xr

from swellbook.climate.extremes_fits import Tail
from swellbook.climate.seas import TE_RATIOS, Seas, first_known
from swellbook.core.arrays import Floats, Ints
from swellbook.core.clock import DAY, from_datetime64
from swellbook.theory.distributions import forristall_crest_exceedance, forristall_exceedance

_COURSES, _REACH = 20, 3 * DAY
# A sea state under this share of the peak adds nothing to the chance of the highest wave.
_LEAST_SHARE = 0.6
# Steps in the log of the number of storms, and the share of all storms that each stands for.
_EDGES = np.arange(0, 14.1, 0.25)
_RARITIES, _SHARES = (_EDGES[1:] + _EDGES[:-1]) / 2, -np.diff(np.exp(-_EDGES))
_LEVELS = 60


class Courses(NamedTuple):
    """The sea states of several storms, one storm after another, each scaled to a peak of 1 m at its own steepness."""

    hm0: Floats
    tz: Floats
    seconds: Floats
    starts: Ints


# The chance that one wave exceeds a level, in a sea of this Hm0 and Tz.
Exceedance = Callable[[Floats, Floats, Floats], Floats]


def highest_waves(seas: Seas, fit: xr.Dataset, depth: float) -> tuple[Floats, Floats]:
    """The wave height and the crest at each return period of the fit to storm peaks, before any breaks."""
    courses = _courses(seas, fit)

    def of_height(level: Floats, hm0: Floats, tz: Floats) -> Floats:
        return forristall_exceedance(level, hm0)

    def of_crest(level: Floats, hm0: Floats, tz: Floats) -> Floats:
        return forristall_crest_exceedance(level, hm0, tz * TE_RATIOS["tz"] / TE_RATIOS["tm01"], depth)

    return _return_levels(courses, fit, of_height), _return_levels(courses, fit, of_crest)


def _courses(seas: Seas, fit: xr.Dataset) -> Courses:
    used = seas.observed > 0
    time, hm0, seconds = seas.timeline.time[used], seas["hm0"][used], seas.observed[used]
    usual_ratio = float((fit["design_tz"] / np.sqrt(fit["return_hm0"]))[-1])
    tz = first_known(seas["tm02"][used], usual_ratio * np.sqrt(hm0))
    moments, peaks = from_datetime64(fit["storm_time"].values), fit["storm_hm0"].values
    # A sea state belongs to the nearest peak.
    halfway = np.r_[-np.inf, (moments[1:] + moments[:-1]) / 2, np.inf]
    storms = []
    for at in np.argsort(-peaks)[:_COURSES]:
        ends = max(halfway[at], moments[at] - _REACH), min(halfway[at + 1], moments[at] + _REACH)
        own = np.arange(*time.searchsorted(ends))
        own = own[hm0[own] >= _LEAST_SHARE * peaks[at]]
        storms.append([hm0[own] / peaks[at], tz[own] / np.sqrt(peaks[at]), seconds[own]])
    starts = np.cumsum([0, *(storm[0].size for storm in storms[:-1])])
    shares, periods, lengths = np.hstack(storms)
    return Courses(shares, periods, lengths, starts)


def _return_levels(courses: Courses, fit: xr.Dataset, exceedance: Exceedance) -> Floats:
    peaks = Tail(fit["pareto_shape"].values, fit["pareto_scale"].values, fit["threshold"].values).level(_RARITIES)
    levels = np.geomspace(float(fit["threshold"]) / 2, 4 * float(fit["return_hm0"][-1]), _LEVELS)
    rates = np.zeros(levels.size)
    for peak, share in zip(peaks, _SHARES, strict=True):
        hm0, tz = peak * courses.hm0, np.sqrt(peak) * courses.tz
        expected = np.add.reduceat(courses.seconds / tz * exceedance(levels[:, None], hm0, tz), courses.starts, axis=1)
        rates += float(fit["storm_rate"]) * share * -np.expm1(-expected).mean(axis=1)
    log_periods = -np.log(np.maximum(rates, 1e-30))
    found = np.exp(np.interp(np.log(fit["return_period"].values), log_periods, np.log(levels)))
    return np.where(np.isfinite(fit["return_hm0"].values), found, np.nan)
