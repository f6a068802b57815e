"""The six parameters by month, season, year and overall, their exceedance and their variability."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from swellbook.analysis.masked import ratio
from swellbook.climate.seas import Seas
from swellbook.climate.table import GROUPINGS, PARAMETERS, SEASONS, STATISTICS, absent, section
from swellbook.climate.weights import Timeline, balanced
from swellbook.climate.years import LEAST_YEAR_SHARE, relative_years
from swellbook.core.arrays import Floats, Mask
from swellbook.core.variables.declaration import is_bearing

PERCENTS = np.array([10, 25, 50, 75, 90], np.int32)
MONTHS = np.arange(1, 13, dtype=np.int32)
EACH_MONTH = np.eye(12, dtype=bool)
_EACH_SEASON = np.arange(4)[:, None] == MONTHS % 12 // 3
_EXCEEDANCE = np.concatenate([np.outer([1e-4, 1e-3], [1, 1.5, 2, 3, 5, 7]).ravel(), np.arange(1, 100) / 100]).round(6)
_LACKING = {
    "te": "the sea states have no period",
    "power": "the sea states have no period",
    "epsilon0": "the sea states have no spectra",
}


def quantiles(values: Floats, weights: Floats, shares: Floats) -> Floats:
    """The inverted distribution function. NumPy's weighted quantile takes several times as long."""
    order = values.argsort()
    below = weights[order].cumsum()
    return values[order[below.searchsorted(shares * below[-1])]]


def _vector_mean(degrees: Floats, weights: Floats | None = None) -> float:
    resultant = np.average(np.exp(1j * np.radians(degrees)), weights=weights)
    return float(np.degrees(np.angle(resultant)).round(9) % 360)


def describe(values: Floats, weights: Floats, bearing: bool = False) -> dict[str, Any]:
    """Bearings are averaged as vectors, and ordered clockwise from the one opposite to their mean."""
    values, weights = values[weights > 0], weights[weights > 0]
    if not values.size:
        return dict.fromkeys(STATISTICS, np.nan) | {"percentile": np.full(PERCENTS.size, np.nan)}
    if bearing:
        mean, plain_mean = _vector_mean(values, weights), _vector_mean(values)
        values = mean + (values - mean + 180) % 360 - 180
    else:
        mean, plain_mean = float(np.average(values, weights=weights)), values.mean()
    ordered = {
        "minimum": values.min(),
        "percentile": quantiles(values, weights, PERCENTS / 100),
        "maximum": values.max(),
    }
    return {
        "mean": mean,
        "plain_mean": plain_mean,
        "deviation": np.sqrt(np.average((values - mean) ** 2, weights=weights)),
        **{name: value % 360 if bearing else value for name, value in ordered.items()},
    }


def _groups(timeline: Timeline, seconds: Floats, ending: str) -> Iterator[tuple[Mask, Floats, float]]:
    """For each group: its sea states, the seconds that it spans in each calendar month, and its coverage."""
    spans = timeline.cell_spans
    if not ending:
        yield seconds > 0, spans.sum(axis=0), timeline.coverage(seconds)
    elif ending == "_by_year":
        for index, length in enumerate(timeline.cell_lengths.sum(axis=1)):
            members = timeline.cell // 12 == index
            yield members, spans[index], min(seconds[members].sum() / length, 1.0)
    else:
        for months in EACH_MONTH if ending == "_by_month" else _EACH_SEASON:
            yield months[timeline.month], spans.sum(axis=0) * months, timeline.coverage_of(seconds, months)


def parameter_statistics(seas: Seas, name: str) -> xr.Dataset:
    timeline, seconds = seas.timeline, seas.seconds(name)
    if not seconds.any():
        return absent(name, _LACKING.get(name, "the sea states have no directional spectra"))
    values: dict[str, Any] = {}
    for ending, dims in GROUPINGS.items():
        groups = [
            describe(seas[name][members], balanced(seconds[members], timeline.month[members], spans), is_bearing(name))
            | {"coverage": coverage}
            for members, spans, coverage in _groups(timeline, seconds, ending)
        ]
        for statistic in STATISTICS:
            column = np.array([group[statistic] for group in groups])
            values[f"{name}_{statistic}{ending}"] = column if dims else column[0]
    return section(values)


def statistics(seas: Seas) -> list[xr.Dataset]:
    timeline = seas.timeline
    calendar = {
        "month": MONTHS,
        "season": MONTHS[:4],
        "season_name": list(SEASONS),
        "year": timeline.years.astype(np.int32),
        "percent": PERCENTS,
        "coverage_by_year_month": np.minimum(timeline.by_cell(seas.observed) / timeline.cell_lengths, 1),
    }
    for name in ("hm0", "power"):
        if (seconds := seas.seconds(name)).any():
            sums = timeline.by_cell(seconds * np.nan_to_num(seas[name]))
            calendar[f"{name}_mean_by_year_month"] = ratio(sums, timeline.by_cell(seconds))
    return [section(calendar), *(parameter_statistics(seas, name) for name in PARAMETERS)]


def exceedance(seas: Seas) -> xr.Dataset:
    # A record shows no share of the time smaller than one sea state's.
    shares = _EXCEEDANCE[1 / np.count_nonzero(seas.observed) <= _EXCEEDANCE]
    if shares.size < 2:
        return absent("exceedance", "there are too few sea states")
    values = {"exceedance": shares}
    for name in ("hm0", "te", "power"):
        weights = seas.timeline.weights(seas.seconds(name))
        if (used := weights > 0).any():
            values[f"{name}_exceeded"] = quantiles(seas[name][used], weights[used], 1 - shares)
    return section(values)


def variability(seas: Seas, found: xr.Dataset) -> list[xr.Dataset]:
    """From the statistics in `found`."""
    if not found.get("power_mean", 0) > 0:
        return [absent(name, "the sea states have no power") for name in ("variability", "interannual")]
    seconds, mean = seas.seconds("power"), float(found["power_mean"])
    if seas.timeline.thin_months(seconds).any():
        within = absent("variability", "the record does not cover every calendar month")
    else:
        within = section(
            {
                "power_variation": float(found["power_deviation"]) / mean,
                "monthly_variability": np.ptp(found["power_mean_by_month"].values) / mean,
                "seasonal_variability": np.ptp(found["power_mean_by_season"].values) / mean,
            }
        )
    years = relative_years(seas.timeline, seconds, seas["power"])
    years = years[np.isfinite(years)]
    if years.size < 2:
        reason = f"it needs two calendar years with {100 * LEAST_YEAR_SHARE:.0f} % of their wave energy observed"
        return [within, absent("interannual", f"{reason}, and there are {years.size}")]
    spread = years.std(ddof=1) / years.mean()
    return [within, section({"interannual_variability": spread, "complete_years": np.int32(years.size)})]
