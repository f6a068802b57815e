"""The headline figures of a climate dataset as plain values, ready for JSON. What is not known is None."""

from typing import Any

import numpy as np
import xarray as xr

from swellbook.climate.table import PARAMETERS, SEASONS

_RETURN_PERIODS = (1, 10, 50, 100)
_RETURN_VALUES = {
    "hm0": "return_hm0",
    "lower": "return_hm0_lower",
    "upper": "return_hm0_upper",
    "design_height": "design_height",
}
_COUNTS = ("sea_states", "sea_states_suspect", "sea_states_left_out", "months_covered")
_BASIS = ("coverage", "observed_years", "hindcast_share", "transformed_share", "carried_over_share")
_VARIABILITY = ("power_variation", "monthly_variability", "seasonal_variability", "interannual_variability")
_CONVERTER = {
    "annual_energy_kwh": "annual_energy",
    "mean_power": "converter_mean_power",
    "rated_power": "rated_power",
    "capacity_factor": "capacity_factor",
    "outside_time_share": "outside_time_share",
    "outside_energy_share": "outside_energy_share",
    "coverage": "converter_coverage",
}


def headline(climate: xr.Dataset) -> dict[str, Any]:
    told = climate.attrs
    return {
        "start": told["time_coverage_start"],
        "end": told["time_coverage_end"],
        "suspect_sea_states": told["suspect_sea_states"],
        **{name: _get(climate, name) for name in (*_COUNTS, *_BASIS)},
        "estimated_share": {name: _get(climate, f"{name}_estimated_share") for name in ("hm0", "te", "power")},
        **_means(climate, ""),
        "by_month": _groups(climate, "month", climate["month"].values),
        "by_season": _groups(climate, "season", SEASONS),
        "by_year": _groups(climate, "year", climate["year"].values),
        "period_fit": {name: _get(climate, f"period_fit_{name}") for name in ("alpha", "beta", "r2")},
        "variability": {name: _get(climate, name) for name in _VARIABILITY},
        "converter": _converter(climate) if "annual_energy" in climate else None,
        "storms": {name: _get(climate, name) for name in ("threshold", "storm_count", "pareto_shape", "pareto_scale")},
        "return_values": {str(years): _return_value(climate, years) for years in _RETURN_PERIODS},
        "not_given": {key.removeprefix("why_no_"): why for key, why in told.items() if key.startswith("why_no_")},
        "warnings": [*told["warnings"].splitlines(), *told.get("extremes_warning", "").splitlines()],
        "notes": told["notes"].splitlines(),
    }


def _get(climate: xr.Dataset, name: str, *index: int) -> float | None:
    value = climate[name].values[index] if name in climate else np.nan
    if isinstance(value, np.integer):
        return int(value)
    return float(f"{value:.7g}") if np.isfinite(value) else None


def _means(climate: xr.Dataset, ending: str, *index: int) -> dict[str, Any]:
    keys = {"mean": "mean", "plain_mean": "plain_mean", "parameter_coverage": "coverage"}
    return {
        key: {name: _get(climate, f"{name}_{statistic}{ending}", *index) for name in PARAMETERS}
        for key, statistic in keys.items()
    }


def _groups(climate: xr.Dataset, dim: str, labels: Any) -> dict[str, Any]:
    return {str(label): _means(climate, f"_by_{dim}", index) for index, label in enumerate(labels)}


def _converter(climate: xr.Dataset) -> dict[str, Any]:
    return {
        "matrix": climate.attrs["power_matrix"],
        "period": climate.attrs["power_matrix_period"],
        "unit": climate.attrs["power_matrix_unit"],
        **{key: _get(climate, name) for key, name in _CONVERTER.items()},
        "monthly_energy_kwh": {str(at + 1): _get(climate, "converter_energy_by_month", at) for at in range(12)},
    }


def _return_value(climate: xr.Dataset, years: int) -> dict[str, Any]:
    if "return_hm0" not in climate:
        return {**dict.fromkeys(_RETURN_VALUES), "reason": climate.attrs["why_no_extremes"]}
    index = climate.get_index("return_period").get_loc(years)
    return {key: _get(climate, name, index) for key, name in _RETURN_VALUES.items()}
