"""What casts doubt on the return values of a record."""

import calendar
from collections.abc import Iterator

import numpy as np
import xarray as xr

from swellbook.core.arrays import Floats

# Each method's return values, the headline first.
METHODS = {
    "return_hm0": "Pareto tail",
    "exponential_return_hm0": "exponential tail",
    "weibull_return_hm0": "Weibull tail",
    "annual_return_hm0": "annual maxima",
}
MUCH_APART = 0.1
_SAFE_REACH = 4


def method_warnings(result: xr.Dataset) -> Iterator[str]:
    century = {title: float(result[name][-1]) for name, title in METHODS.items() if name in result}
    headline = float(result["return_hm0"][-1])
    if np.ptp(list(century.values())) > MUCH_APART * headline:
        listed = ", ".join(f"{title} {hm0:.1f} m" for title, hm0 in century.items())
        yield f"The methods disagree on the 100-year Hm0: {listed}. The record cannot tell which is right."
    if abs((without := float(result["return_hm0_without_highest"][-1])) / headline - 1) > MUCH_APART:
        highest = result.isel(storm_peak=result["storm_hm0"].values.argmax())
        yield (
            f"The 100-year Hm0 hangs on one storm: without the {float(highest['storm_hm0']):.1f} m of "
            f"{highest['storm_time'].values.astype('datetime64[D]')} it is {without:.1f} m, not {headline:.1f} m. "
            "Check that this storm was real."
        )


def record_warnings(periods: Floats, years: float, seen: Floats) -> Iterator[str]:
    far = periods[_SAFE_REACH * (years + 0.01) < periods]
    if far.size:
        yield (
            f"Return periods of {far[0]:g} years and more are over {_SAFE_REACH} times the {years:.1f} years "
            "observed, and miss any kind of storm that the record did not see."
        )
    if seen.min() < 0.7 * seen.mean():
        yield (
            f"Seasons are unevenly observed ({calendar.month_name[int(seen.argmin()) + 1]} for {seen.min():.1f} years, "
            f"{calendar.month_name[int(seen.argmax()) + 1]} for {seen.max():.1f}), so return values are too low "
            "if the gaps fall in the stormy season, and too high if in the calm one."
        )


def fit_warnings(result: xr.Dataset) -> Iterator[str]:
    shape, p_value = result["pareto_shape"].item(), result["fit_p_value"].item()
    if (highest := float(result["storm_hm0"].max())) > result["return_hm0"][-1]:
        yield f"The record already holds a storm of {highest:.2f} m, above the 100-year value. Design to no less."
    if p_value < 0.05:
        yield f"The storm peaks fit the tail poorly (p = {p_value:.3f}): check them, or try another threshold."
    if shape < -0.5:
        yield (
            f"The fitted tail (shape {shape:.2f}) ends just above the highest storm, so return values may be too low: "
            "go by the upper limits, and check whether depth or the sensor's range caps the heights."
        )
    if shape > 0.3:
        yield f"The fitted tail (shape {shape:.2f}) is unusually heavy for waves: check the highest storms for faults."
    if result["return_hm0_upper"][-1] > 2 * result["return_hm0"][-1]:
        yield "The storms barely constrain the 100-year value: its upper limit is over twice the estimate."
