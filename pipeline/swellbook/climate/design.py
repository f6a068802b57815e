"""The design basis: return values, the highest waves and the contours, held against the depth and their source."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from swellbook.climate.basis import percent
from swellbook.climate.contours import contours
from swellbook.climate.extremes import extremes
from swellbook.climate.extremes_subsets import by_month, by_sector
from swellbook.climate.extremes_warnings import METHODS, MUCH_APART
from swellbook.climate.extremes_waves import highest_waves
from swellbook.climate.seas import Seas
from swellbook.climate.table import joined, section
from swellbook.core.clock import HOUR
from swellbook.core.variables import Origin

# Over the depth: the highest Hm0, the height at which a long wave breaks, and the crest of that wave.
_HM0_LIMIT, _HEIGHT_LIMIT, _CREST_LIMIT = 0.6, 0.78, 0.7
_LONGEST_STEP = 3.5 * HOUR
_MANY_TIMES = 3
_ESTIMATES = {
    **METHODS,
    "return_hm0_upper": "upper limits",
    "contour_hm0": "contours",
    "month_return_hm0": "values by month",
    "sector_return_hm0": "values by sector",
}


def design_basis(seas: Seas, threshold: float | None) -> xr.Dataset:
    used = seas.observed > 0
    fit = extremes(seas.timeline.time[used], seas["hm0"][used], seas["tm02"][used], seas.observed[used], threshold)
    depths = seas["depth"][used & (seas["depth"] > 0)]
    # Storms that matter come at high water.
    depth = float(np.quantile(depths, 0.95)) if depths.size else np.inf
    parts = [section({"time_step": seas.usual_step / HOUR}), fit, contours(seas)]
    if "return_hm0" in fit:
        parts += [_waves(seas, fit, depth), by_month(seas, fit), by_sector(seas, fit)]
    design = joined(parts)
    if "return_period" not in design.dims:
        return design
    warnings = {"extremes_warning": _source_warnings(seas), "contours_warning": _contour_warnings(design)}
    told = section({}, **{key: "\n".join(lines) for key, lines in warnings.items()})
    return joined([design, told, _against_depth(design, depth)])


def _waves(seas: Seas, fit: xr.Dataset, depth: float) -> xr.Dataset:
    height, crest = highest_waves(seas, fit, depth)
    limited = {
        "return_wave_height": np.minimum(height, _HEIGHT_LIMIT * depth),
        "return_crest": np.minimum(crest, _CREST_LIMIT * depth),
    }
    return section(limited)


def _source_warnings(seas: Seas) -> Iterator[str]:
    timeline = seas.timeline
    if (coarse := seas.share(timeline.interval > _LONGEST_STEP)) > 0.05:
        hours = np.median(timeline.interval[(timeline.interval > _LONGEST_STEP) & (seas.observed > 0)]) / HOUR
        yield (
            f"The sea states are {hours:.3g} h apart for {percent(coarse)} of the time, which misses the peaks of "
            "storms. Daily values can lower a 100-year Hm0 by a fifth: design from sea states 3 h apart or less."
        )
    modelled = seas.share(timeline.rank == Origin.HINDCAST)
    if modelled:
        yield "The extremes rest on modelled sea states. Models tend to miss the highest peaks, even once corrected."
    if 0 < modelled < 1 - 1e-9:
        yield (
            f"Measured and modelled ({percent(modelled)}) sea states are mixed, so one fit spans storms of two kinds. "
            "Assess each period alone; `swellbook correlate` makes one record of the two."
        )


def _contour_warnings(design: xr.Dataset) -> Iterator[str]:
    if "contour_hm0" not in design:
        return
    century = design.sel(return_period=100)
    top = float(century["contour_hm0"].max())
    if abs(top / (headline := float(century.get("return_hm0", top))) - 1) > MUCH_APART:
        yield (
            f"The 100-year contour reaches {top:.1f} m, and storm peaks give {headline:.1f} m. Contours come "
            "from all sea states, taken as independent; design to the higher of the two."
        )
    seen, expected = int(century["contour_outside_rough"]), float(century["contour_expected"])
    if seen > _MANY_TIMES * (expected + 1):
        yield (
            f"{seen} rough sea states lie outside the 100-year contour, where the fit expects {expected:.1f}. "
            "They are of a kind that it misses, or false: look at them, and add the true ones to the load cases."
        )


def _against_depth(design: xr.Dataset, depth: float) -> xr.Dataset:
    if np.isinf(depth):
        return section({}, notes="No depth is known, so no extreme is held against it; set `depth`.")
    hm0, height = _HM0_LIMIT * depth, _HEIGHT_LIMIT * depth
    warnings = []
    if beyond := [title for name, title in _ESTIMATES.items() if name in design and (design[name] >= hm0).any()]:
        warnings.append(
            f"{depth:.3g} m of water bears no Hm0 over about {hm0:.1f} m. The fits do not know that, and these go "
            f"beyond it (marked †): {', '.join(beyond)}. If tide and surge add to the depth, include them in it."
        )
    waves = {"design_height": height, "return_wave_height": height, "return_crest": _CREST_LIMIT * depth}
    if any(name in design and (design[name] >= limit).any() for name, limit in waves.items()):
        warnings.append(
            f"Waves break at about {height:.1f} m in {depth:.3g} m of water. The highest wave and crest of whole "
            "storms are held to that, and the 3-hour design wave is not (marked †)."
        )
    limits = {
        "design_depth": depth,
        "depth_limit_hm0": hm0,
        "depth_limit_height": height,
        "depth_limit_crest": _CREST_LIMIT * depth,
    }
    return section(limits, extremes_warning="\n".join(warnings))
