"""What an assessment rests on, and what its reader must be told of that."""

import calendar
from collections.abc import Iterator

import numpy as np
import xarray as xr

from swellbook.climate.seas import HM0_OVER_H13, TE_RATIOS, Seas
from swellbook.climate.table import section
from swellbook.climate.weights import ENOUGH_FOR_A_MONTH, YEAR_HOURS
from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import HOUR, to_iso
from swellbook.core.variables import Flag, Origin

_LOW_COVERAGE = 0.7
_SPARSE_MONTH = 7 * 24 * HOUR


def percent(share: float) -> str:
    """Never rounded to all or nothing."""
    if 0 < share < 0.001 or 0.999 < share < 1 - 1e-9:
        return "under 0.1 %" if share < 0.5 else "over 99.9 %"
    return f"{100 * share:.1f} %".replace(".0 ", " ")


def basis(seas: Seas, rows: Rows) -> xr.Dataset:
    timeline, used = seas.timeline, seas.observed > 0
    shares = {
        "hindcast_share": seas.share(rows["origin"] == Origin.HINDCAST),
        "transformed_share": seas.share(rows["origin"] == Origin.TRANSFORMED),
        "carried_over_share": seas.share(rows["carried_over"] > 0),
        **{f"{name}_estimated_share": seas.estimated_share(name) for name in ("hm0", "te", "power")},
    }
    counts = {
        "sea_states": used,
        "sea_states_suspect": used & (rows["qc"] == Flag.SUSPECT),
        "sea_states_left_out": np.isnan(seas["hm0"]),
        "months_covered": ~timeline.thin_months(seas.observed),
    }
    return section(
        {
            **{name: np.int32(among.sum()) for name, among in counts.items()},
            "coverage": timeline.coverage(seas.observed),
            "observed_years": seas.observed.sum() / HOUR / YEAR_HOURS,
            "median_depth": seas.median("depth"),
            **shares,
        },
        time_coverage_start=to_iso(np.floor(timeline.time[0])),
        time_coverage_end=to_iso(np.floor(timeline.end)),
        warnings="\n".join(_warnings(seas, shares["hindcast_share"])),
        notes="\n".join(_notes(seas, shares)),
    )


def _month_names(months: Mask) -> str:
    return ", ".join(calendar.month_abbr[int(month) + 1] for month in np.flatnonzero(months))


def _warnings(seas: Seas, hindcast_share: float) -> Iterator[str]:
    timeline, least = seas.timeline, f"{ENOUGH_FOR_A_MONTH / HOUR:g} hours"
    thin = timeline.thin_months(seas.observed)
    if thin.any():
        yield (
            f"The year is not covered: there are under {least} of sea states in "
            f"{'every month' if thin.all() else _month_names(thin)}. Means, hours per year and annual energy "
            "describe the months that were observed, and may be far from those of a whole year."
        )
    elif (sparse := np.bincount(timeline.month, seas.observed, 12) < _SPARSE_MONTH).any():
        yield f"Under a week of sea states stands for the whole month in {_month_names(sparse)}."
    for name, title in (("power", "wave power"), ("power_direction", "the direction of the power")):
        seconds = seas.seconds(name)
        if seconds.any() and (lacking := timeline.thin_months(seconds) & ~thin).any():
            yield f"The year is not covered for {title}: it is known for under {least} in {_month_names(lacking)}."
    if (coverage := timeline.coverage(seas.observed)) < _LOW_COVERAGE:
        yield f"The sea states cover only {percent(coverage)} of the period."
    if hindcast_share:
        yield f"{percent(hindcast_share).capitalize()} of the observed time is hindcast, not measured."


def _notes(seas: Seas, shares: dict[str, float]) -> Iterator[str]:
    if share := shares["hm0_estimated_share"]:
        yield f"Hm0 is estimated for {percent(share)} of the time, as {HM0_OVER_H13} H1/3."
    if share := shares["te_estimated_share"]:
        rules, lacking = [], np.isnan(seas.given["te"])
        for name, ratio in TE_RATIOS.items():
            if (lacking & np.isfinite(seas.given[name])).any():
                rules.append(f"{ratio:.3f} {name.capitalize()}")
            lacking &= np.isnan(seas.given[name])
        yield f"Te is estimated for {percent(share)} of the time, as {' or '.join(rules)} (Bretschneider spectrum)."
    if share := shares["power_estimated_share"]:
        yield f"Power is estimated from Hm0 and Te for {percent(share)} of the time."
    if share := seas.share(np.isnan(seas["depth"]), "power"):
        yield f"No depth is known for {percent(share)} of the time, so power is that of deep water; set `depth`."
    if share := shares["transformed_share"]:
        yield f"{percent(share).capitalize()} of the observed time is transformed from another site, not measured here."
    if share := shares["carried_over_share"]:
        yield f"{percent(share).capitalize()} of the observed time was carried over from a version with other settings."
    if shadowed := int((np.isfinite(seas["hm0"]) & (seas.observed == 0)).sum()):
        yield f"Sea states not counted because a more direct source covers their time: {shadowed}."
