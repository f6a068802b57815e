"""Return values within each month and each sector, from the storms of that subset.

Each has its own threshold, rate and scale, but the shape of the whole record. A score of storms cannot fix a shape:
left free, it gives a calm month a 100-year sea of tens of metres.
"""

import calendar
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import xarray as xr

from swellbook.climate.extremes import LEAST_YEARS, RETURN_PERIODS
from swellbook.climate.extremes_fits import fit_pareto_scale, rarity_of
from swellbook.climate.extremes_storms import YEAR, automatic_storms, years_of_each_month
from swellbook.climate.seas import Seas, first_known
from swellbook.climate.statistics import MONTHS
from swellbook.climate.table import absent, joined, section
from swellbook.core.arrays import Floats, Ints
from swellbook.core.clock import from_datetime64

LEAST_STORMS, _WANTED_STORMS = 10, 15
_SECTOR = 45.0
# Of so many of the highest storm peaks, so many may lack a direction.
_HIGHEST, _MOST_BLIND = 10, 2


def by_month(seas: Seas, fit: xr.Dataset) -> xr.Dataset:
    month = seas.timeline.month
    found = _fitted(seas, fit, "month", month, years_of_each_month(month, seas.observed), {"month": MONTHS})
    return _with_warning(found, "month", calendar.month_abbr[1:])


def by_sector(seas: Seas, fit: xr.Dataset) -> xr.Dataset:
    direction = first_known(seas["dm"], seas["dp"], seas["power_direction"])
    if np.isnan(direction).all():
        return absent("extremes_by_sector", "the sea states have no directions")
    centres, known = np.arange(0, 360, _SECTOR), np.isfinite(direction)
    sector = np.where(known, (np.nan_to_num(direction) / _SECTOR + 0.5).astype(int) % centres.size, -1)
    years = np.full(centres.size, seas.observed[known].sum() / YEAR)
    found = _fitted(seas, fit, "sector", sector, years, {"storm_sector": centres})
    found = _with_warning(found, "sector", [f"{centre:g} degrees" for centre in centres])
    peaks = from_datetime64(fit["storm_time"].values)[np.argsort(-fit["storm_hm0"].values)[:_HIGHEST]]
    if (blind := (~known[seas.timeline.time.searchsorted(peaks)]).sum()) <= _MOST_BLIND:
        return found
    warning = f"Directions are missing at {blind} of the {_HIGHEST} highest storm peaks, so sectors' values may be low."
    return joined([found, section({}, extremes_by_sector_warning=warning)])


def _fitted(seas: Seas, fit: xr.Dataset, kind: str, subset: Ints, years: Floats, axis: dict[str, Any]) -> xr.Dataset:
    """`years` says how many times over each subset was observed."""
    levels = np.full((years.size, RETURN_PERIODS.size), np.nan)
    counts, (thresholds, highest) = np.zeros(years.size, np.int32), np.full((2, years.size), np.nan)
    for index in np.unique(subset[(subset >= 0) & (seas.observed > 0)]):
        own = (subset == index) & (seas.observed > 0)
        # With fewer storms than years there is no 1-year value. Many more would reach down into everyday seas.
        wanted = max(1.1 * years[index], _WANTED_STORMS)
        storms = automatic_storms(seas.timeline.time[own], seas["hm0"][own], seas.observed[own], wanted)
        counts[index], thresholds[index], highest[index] = storms.peaks.size, storms.threshold, seas["hm0"][own].max()
        if storms.peaks.size >= LEAST_STORMS and years[index] >= LEAST_YEARS - 0.05:
            tail = fit_pareto_scale(storms.excess, float(fit["pareto_shape"]))
            levels[index] = storms.threshold + tail.level(rarity_of(storms.peaks.size, years[index], RETURN_PERIODS))
    if np.isnan(levels).all():
        return absent(f"extremes_by_{kind}", f"no {kind} has {LEAST_STORMS} storms in {LEAST_YEARS} or more years")
    values = {"return_hm0": levels, "storm_count": counts, "threshold": thresholds, "highest_hm0": highest}
    return section(axis | {f"{kind}_{name}": value for name, value in values.items()})


def _with_warning(found: xr.Dataset, kind: str, labels: Sequence[str]) -> xr.Dataset:
    if not found.variables:
        return found
    exceeded = found[f"{kind}_highest_hm0"].values > found[f"{kind}_return_hm0"].values[:, -1]
    where = ", ".join(compress(labels, exceeded))
    warning = (
        f"The record already holds a sea above the 100-year value of its {kind}: {where}. "
        "Design to no less than the record there."
    )
    return found.assign_attrs({f"extremes_by_{kind}_warning": warning}) if exceeded.any() else found
