"""How height occurs together with period and with direction: scatter tables, their fit, and roses."""

import numpy as np
import xarray as xr

from swellbook.climate.seas import Seas, first_known
from swellbook.climate.table import absent, section
from swellbook.climate.weights import YEAR_HOURS
from swellbook.core.arrays import Floats, Ints

_HM0_STEP, _TE_STEP, _SECTOR = 0.5, 1.0, 30.0
_FEWEST_FOR_A_FIT = 10


def sums_by_cell(rows: Ints, columns: Ints, values: Floats, shape: tuple[int, ...]) -> Floats:
    return np.bincount(rows * shape[1] + columns, values, shape[0] * shape[1]).astype(float).reshape(shape)


def _bins(values: Floats, step: float) -> tuple[Ints, Floats]:
    """Each value's bin, which includes its lower edge, and the centres from 0 up. A missing value gets bin 0."""
    index = (np.nan_to_num(values) // step).astype(int)
    return index, (np.arange(index.max() + 1) + 0.5) * step


def scatter(seas: Seas) -> xr.Dataset:
    weights = seas.timeline.weights(seas.seconds("power"))
    if np.isnan(seas["te"]).all():
        return absent("scatter", "the sea states have no period")
    (rows, heights), (columns, periods) = _bins(seas["hm0"], _HM0_STEP), _bins(seas["te"], _TE_STEP)
    # Of the sea states without a period, flat calms alone have a place in the table: its first cell.
    hours = np.where(np.isfinite(seas["te"]) | (seas["hm0"] == 0), YEAR_HOURS * weights, 0)
    shape = heights.size, periods.size
    return section(
        {
            "hm0_bin": heights,
            "te_bin": periods,
            "scatter_hours": sums_by_cell(rows, columns, hours, shape),
            "scatter_energy": sums_by_cell(rows, columns, hours * np.nan_to_num(seas["power"]) / 1e3, shape),
        }
    )


def period_fit(seas: Seas) -> xr.Dataset:
    """Weighted least squares of ln te on ln hm0."""
    weights = seas.timeline.weights(seas.seconds("hm0", "te"))
    used = (weights > 0) & (seas["hm0"] > 0)
    logs = np.log([seas["hm0"][used], seas["te"][used]])
    if used.sum() < _FEWEST_FOR_A_FIT or np.ptp(logs[0]) < 0.01:
        return absent("period_fit", f"it needs {_FEWEST_FOR_A_FIT} sea states with a period, of differing heights")
    height, period = np.average(logs, axis=1, weights=weights[used])
    (height_variance, covariance), (_, period_variance) = np.cov(logs, aweights=weights[used])
    beta = covariance / height_variance
    return section(
        {
            "period_fit_alpha": np.exp(period - beta * height),
            "period_fit_beta": beta,
            "period_fit_r2": beta * covariance / period_variance if np.ptp(logs[1]) else np.nan,
        }
    )


def roses(seas: Seas) -> xr.Dataset:
    """Each rose takes the direction that suits it best among those that a sea state has."""
    timeline = seas.timeline
    of_height = first_known(seas["dm"], seas["dp"], seas["power_direction"])
    seconds = timeline.seconds(np.isfinite(of_height))
    if not seconds.any():
        return absent("roses", "the sea states have no directions")
    sectors = np.arange(0, 360, _SECTOR)
    rows, heights = _bins(seas["hm0"], _HM0_STEP)

    def rose(direction: Floats, amounts: Floats) -> Floats:
        index = (np.nan_to_num(direction) / _SECTOR + 0.5).astype(int) % sectors.size
        return sums_by_cell(index, rows, amounts, (sectors.size, heights.size))

    values = {"rose_time": rose(of_height, timeline.weights(seconds)), "rose_coverage": timeline.coverage(seconds)}
    weights = timeline.weights(timeline.seconds(np.isfinite(of_height + seas["power"])))
    if weights.any():
        of_power = first_known(seas["power_direction"], of_height)
        values["rose_power"] = rose(of_power, weights * np.nan_to_num(seas["power"]))
    return section({"sector": sectors, "hm0_bin": heights, **values})
