"""Return values within each month and each sector, from the storms of that subset, and design values by sector.

Each has its own threshold, rate and scale, but the shape of the whole record. A score of storms cannot fix a shape:
left free, it gives a calm month a 100-year sea of tens of metres.
"""

import calendar
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import xarray as xr

from swellbook.climate.extremes import LEAST_YEARS
from swellbook.climate.extremes_storms import automatic_storms, years_of_each_month
from swellbook.climate.extremes_tails import StormFit
from swellbook.climate.seas import Seas, sector_of
from swellbook.climate.statistics import MONTHS
from swellbook.climate.table import absent, joined, section, with_sides
from swellbook.core.arrays import Floats, Ints
from swellbook.core.clock import YEAR

LEAST_STORMS, _WANTED_STORMS = 10, 15
_STORM_SECTORS, _DESIGN_SECTORS = np.arange(0, 360, 45.0), np.arange(0, 360, 30.0)
# NORSOK N-003 takes each sector at the return period times half the number of sectors.
DESIGN_FACTOR = _DESIGN_SECTORS.size // 2
# Of so many of the highest storm peaks, so many may lack a direction.
_HIGHEST, _MOST_BLIND = 10, 2


def by_month(seas: Seas, fit: StormFit, periods: Floats) -> xr.Dataset:
    month = seas.timeline.month
    found = _fitted(seas, fit, periods, month, years_of_each_month(month, seas.observed))
    return _return_values("month", found, periods, {"month": MONTHS}, calendar.month_abbr[1:])


def by_sector(seas: Seas, fit: StormFit, periods: Floats) -> xr.Dataset:
    if np.isnan(seas.direction).all():
        return absent("extremes_by_sector", "the sea states have no directions")
    found, labels = _fitted_by_sector(seas, fit, periods, _STORM_SECTORS), [f"{at:g} degrees" for at in _STORM_SECTORS]
    parts = [_return_values("sector", found, periods, {"storm_sector": _STORM_SECTORS}, labels)]
    highest = fit.storms.peaks[np.argsort(-fit.storms.excess)[:_HIGHEST]]
    if (blind := np.isnan(seas.direction[highest]).sum()) > _MOST_BLIND:
        warning = (
            f"Directions are missing at {blind} of the {_HIGHEST} highest storm peaks, so sectors' values may be low."
        )
        parts.append(section({}, extremes_by_sector_warning=warning))
    return joined([*parts, _design_values(seas, fit, periods)])


def _design_values(seas: Seas, fit: StormFit, periods: Floats) -> xr.Dataset:
    found = _fitted_by_sector(seas, fit, np.r_[periods, DESIGN_FACTOR * periods], _DESIGN_SECTORS)
    own, rarer = np.split(found.pop("levels"), 2, axis=-1)
    if np.isnan(rarer).all():
        return absent("design_by_sector", f"no sector has {LEAST_STORMS} storms in {LEAST_YEARS} or more years")
    design = np.minimum(rarer, fit.levels(periods)[:, None])
    values = with_sides("design_sector_hm0", design) | {"design_sector_return_hm0": own[0]}
    values |= {f"design_sector_{name}": each for name, each in found.items()}
    exceeded = found["highest_hm0"] > design[0][:, periods == 100].ravel()
    where = ", ".join(f"{centre:g} degrees" for centre in _DESIGN_SECTORS[exceeded])
    warning = f"The record already holds a sea above the 100-year design value from {where}. Design to no less."
    return section({"design_sector": _DESIGN_SECTORS, **values}, extremes_by_sector_warning=warning if where else "")


def _fitted_by_sector(seas: Seas, fit: StormFit, periods: Floats, centres: Floats) -> dict[str, Any]:
    # A flat calm has no direction, yet it is time in which no storm came from any.
    years = seas.observed[np.isfinite(seas.direction) | seas.flat_calm].sum() / YEAR
    return _fitted(seas, fit, periods, sector_of(seas.direction, centres.size), np.full(centres.size, years))


def _fitted(seas: Seas, fit: StormFit, periods: Floats, subset: Ints, years: Floats) -> dict[str, Any]:
    """`years` says how many times over each subset was observed. `levels` has the estimates and both their limits."""
    levels = np.full((3, years.size, periods.size), np.nan)
    counts, (thresholds, highest) = np.zeros(years.size, np.int32), np.full((2, years.size), np.nan)
    for index in range(years.size):
        if not (own := np.flatnonzero((subset == index) & (seas.observed > 0))).size:
            continue
        # With fewer storms than years there is no 1-year value. Many more would reach down into everyday seas.
        wanted = max(1.1 * years[index], _WANTED_STORMS)
        storms = automatic_storms(seas.timeline.time[own], seas["hm0"][own], seas.observed[own], wanted)
        counts[index], thresholds[index], highest[index] = storms.peaks.size, storms.threshold, seas["hm0"][own].max()
        if storms.peaks.size >= LEAST_STORMS and years[index] >= LEAST_YEARS - 0.05:
            levels[:, index] = fit.of_subset(storms, years[index]).levels(periods)
    return {"levels": levels, "storm_count": counts, "threshold": thresholds, "highest_hm0": highest}


def _return_values(
    kind: str, found: dict[str, Any], periods: Floats, axis: dict[str, Any], labels: Sequence[str]
) -> xr.Dataset:
    if np.isnan(levels := found.pop("levels")).all():
        return absent(f"extremes_by_{kind}", f"no {kind} has {LEAST_STORMS} storms in {LEAST_YEARS} or more years")
    values = with_sides(f"{kind}_return_hm0", levels) | {f"{kind}_{name}": each for name, each in found.items()}
    where = ", ".join(compress(labels, found["highest_hm0"] > levels[0][:, periods == 100].ravel()))
    warning = (
        f"The record already holds a sea above the 100-year value of its {kind}: {where}. "
        "Design to no less than the record there."
    )
    return section(axis | values, **({f"extremes_by_{kind}_warning": warning} if where else {}))
