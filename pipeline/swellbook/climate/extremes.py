"""Return values of Hm0 from storm peaks and from annual maxima, with the design wave and diagnostics."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from swellbook.climate import extremes_fits as fits
from swellbook.climate import extremes_storms as picking
from swellbook.climate.extremes_draws import interval
from swellbook.climate.extremes_storms import Storms
from swellbook.climate.extremes_tails import TAILS, StormFit, p_value
from swellbook.climate.extremes_warnings import fit_warnings, method_warnings, record_warnings
from swellbook.core.arguments import argument
from swellbook.core.arrays import Floats, Ints
from swellbook.core.choices import Choices
from swellbook.core.clock import YEAR, duration
from swellbook.theory import highest_wave_mode

RETURN_PERIODS = np.array([1.0, 2, 5, 10, 20, 25, 50, 100])
LEAST_YEARS, LEAST_STORMS, LEAST_MAXIMA, LEAST_MAXIMA_FOR_GEV = 3, 20, 5, 25
_CENTURY = np.array([100.0])
_MOST_TIME_IN_STORMS = 0.15
_STORM_HOURS = 3
# Tz/√Hm0 in s/√m of a storm sea with a steepness of 1/18.
_USUAL_PERIOD_RATIO = 3.4

Variables = dict[str, xr.Variable]


def return_periods(asked: Iterable[float]) -> Floats:
    """The usual ones and those that were asked for, in order."""
    return np.union1d(RETURN_PERIODS, list(asked))


def shown_periods(climate: xr.Dataset, usual: Iterable[float]) -> list[float]:
    """The return periods for a short table: these usual ones, and those that were asked for."""
    return sorted({*usual, *map(float, climate.attrs.get("chosen_return_periods", "").split())})


def described_tail(climate: xr.Dataset) -> str:
    tail = climate.attrs["storm_tail"]
    shape, scale = (float(climate[f"{'weibull' if tail == 'weibull' else 'pareto'}_{x}"]) for x in ("shape", "scale"))
    return f"{TAILS[tail].title} of shape {shape:.3f} and scale {scale:.3f} m"


def extremes(time: ArrayLike, hm0: ArrayLike, tz: ArrayLike, weights: ArrayLike, choices: Choices) -> xr.Dataset:
    """Extremes of ordered sea states, with `time` in Unix seconds and `weights` the seconds that each stands for.

    A record that cannot bear them gives a dataset with only the attribute `why_no_extremes`.
    """
    columns = np.array([time, hm0, tz, weights], float)
    time, hm0, tz, weights = columns[:, np.isfinite(columns[1]) & (columns[3] > 0)]
    years, threshold, tail = float(weights.sum() / YEAR), choices.threshold, choices.storm_tail
    # Three calendar years can be a few hours short of three mean ones.
    if years < LEAST_YEARS - 0.01:
        observed = duration(weights.sum(), year_decimals=2)
        return _refusal(f"Return values need {LEAST_YEARS} years of observed sea states, and there are {observed}.")
    storms = picking.chosen_storms(time, hm0, weights, threshold)
    if storms.peaks.size < LEAST_STORMS:
        mend = f"Try another {argument('threshold')}, or leave it out." if threshold else "It is too short."
        return _refusal(
            f"Return values need {LEAST_STORMS} separate storms, and the record has {storms.peaks.size} "
            f"over {storms.threshold:g} m. {mend}"
        )
    months, periods = picking.months_since_1970(time), return_periods(choices.return_periods)
    variables = _storm_fit(tail, storms, years, periods) | _other_tails(tail, storms, years, periods)
    variables |= _stability(tail, time, hm0, weights, storms.threshold)
    variables |= _peaks("storm", time[storms.peaks], hm0[storms.peaks], years)
    variables |= _design_wave(variables["return_hm0"].values, hm0[storms.peaks], tz[storms.peaks])
    variables["threshold"].attrs["comment"] = _origin(threshold, storms.threshold)
    annual = _annual(time, hm0, picking.annual_peaks(months, hm0, weights), periods)
    result = xr.Dataset(variables | dict(annual.variables), attrs={"storm_tail": tail, **annual.attrs})
    century, over = result.sel(return_period=100), hm0 > storms.threshold
    warnings = [*method_warnings(century), *fit_warnings(century)]
    warnings += record_warnings(periods, years, *(picking.years_of_each_month(months, weights * x) for x in (1, over)))
    if (stormy := np.average(over, weights=weights)) > _MOST_TIME_IN_STORMS:
        warnings.append(f"Hm0 is over the threshold {100 * stormy:.0f} % of the time, so storms merge: raise it.")
    return result.assign_attrs({"extremes_warning": "\n".join(warnings)} if warnings else {})


def _refusal(reason: str) -> xr.Dataset:
    return xr.Dataset(attrs={"why_no_extremes": reason})


def _origin(given: float | None, used: float) -> str:
    if given is None:
        return "chosen automatically"
    return "given" if given == used else f"given as {given:g} m, and moved to midway between two rounded heights"


def _variable(dims: str | tuple[()], values: Any, units: str, long_name: str, **attrs: str) -> xr.Variable:
    return xr.Variable(dims, values, {"units": units, "long_name": long_name, **attrs})


def _banded(name: str, dim: str, rows: Floats, units: str, long_name: str) -> Variables:
    """`rows` holds an estimate, and then its limits if it has any."""
    titles = {name: long_name} | {
        f"{name}_{side}": f"{side} 95 % limit of the {long_name}" for side in ("lower", "upper")
    }
    return {key: _variable(dim, row, units, title) for (key, title), row in zip(titles.items(), rows, strict=False)}


def _with_curve(periods: Floats) -> Floats:
    """The periods of the table, and then those of a fine curve from 0.1 years to the longest of them."""
    return np.r_[periods, np.geomspace(0.1, periods[-1], 21 + round(20 * np.log10(periods[-1])))]


def _return_values(prefix: str, source: str, levels: Floats, periods: Floats) -> Variables:
    """The table and the fine curve, from levels at the periods of the one and then of the other."""
    table, curve = np.split(levels, [periods.size], axis=1)
    return _banded(f"{prefix}return_hm0", "return_period", table, "m", f"return value of Hm0 from {source}") | _banded(
        f"{prefix}curve_hm0", "curve_period", curve, "m", f"fitted curve of Hm0 from {source}"
    )


def _storm_fit(tail: str, storms: Storms, years: float, periods: Floats) -> Variables:
    fit, both = StormFit.of(tail, storms, years), _with_curve(periods)
    family, title = ("weibull", "Weibull") if tail == "weibull" else ("pareto", "generalised Pareto")
    free_shape = fits.fit_pareto(storms.excess).shape.item()
    return _return_values("", "storm peaks", fit.levels(both), periods) | {
        "return_period": _variable("return_period", periods, "year", "return period"),
        "curve_period": _variable(
            "curve_period", both[periods.size :], "year", "return period along the fitted curves"
        ),
        "threshold": _variable((), storms.threshold, "m", "Hm0 above which a sea state belongs to a storm"),
        "observed_years": _variable((), years, "year", "observed time"),
        "storm_count": _variable((), np.int32(storms.peaks.size), "1", "number of storms"),
        "storm_rate": _variable((), fit.rate, "year-1", "storms per observed year"),
        f"{family}_shape": _variable((), fit.best.shape.item(), "1", f"shape of the {title} distribution"),
        f"{family}_scale": _variable((), fit.best.scale.item(), "m", f"scale of the {title} distribution"),
        "free_pareto_shape": _variable((), free_shape, "1", "shape of a Pareto tail with no penalty"),
        "fit_p_value": _variable((), p_value(tail, storms.excess), "1", "Cramer-von Mises p-value of the fit"),
    }


def _other_tails(chosen: str, storms: Storms, years: float, periods: Floats) -> Variables:
    """Second opinions from the same storms."""
    variables: Variables = {}
    for tail, method in TAILS.items():
        levels = StormFit.of(tail, storms, years).estimate(_with_curve(periods))
        variables |= _return_values(f"{tail}_", f"the {method.title}", levels[None], periods)
    without = StormFit.of(chosen, storms._replace(excess=np.sort(storms.excess)[:-1]), years).estimate(periods)
    long_name = "return value of Hm0 without the highest storm"
    return variables | {"return_hm0_without_highest": _variable("return_period", without, "m", long_name)}


def _peaks(kind: str, time: Floats, hm0: Floats, years: float) -> Variables:
    """Storm or annual peaks in order of time, with return periods from Weibull's plotting positions."""
    exceedance = (np.argsort(np.argsort(-hm0, kind="stable")) + 1) / (hm0.size + 1)
    rate = exceedance * hm0.size / years if kind == "storm" else -np.log1p(-exceedance)
    dim, when = f"{kind}_peak", time.astype("int64").astype("datetime64[s]").astype("datetime64[ns]")
    encoding = {"units": "seconds since 1970-01-01", "dtype": "float64"}
    return {
        f"{kind}_time": xr.Variable(dim, when, {"long_name": f"time of the {kind} peak"}, encoding),
        f"{kind}_hm0": _variable(dim, hm0, "m", f"Hm0 at the {kind} peak"),
        f"{kind}_period": _variable(dim, 1 / rate, "year", f"empirical return period of the {kind} peak"),
    }


def _trial(tail: str, storms: Storms, years: float) -> Floats:
    """The shape, mean excess and 100-year Hm0 over one threshold, each with its limits."""
    excess, fit = storms.excess, StormFit.of(tail, storms, years)
    return np.array(
        [
            np.r_[fit.best.shape, interval(fit.draws.shape)[:, 0]],
            excess.mean() + np.array([0, -1.96, 1.96]) * excess.std(ddof=1) / np.sqrt(excess.size),
            fit.levels(_CENTURY)[:, 0],
        ]
    )


def _stability(tail: str, time: Floats, hm0: Floats, weights: Floats, chosen: float) -> Variables:
    """The fit over other thresholds, which should not drift above a sound one."""
    lowest, highest = picking.height_quantile(hm0, weights, np.array([0.95, 0.999]))
    thresholds = np.linspace(lowest, highest, 12).round(2)
    found = {storms.threshold: storms for storms in (picking.find_storms(time, hm0, u) for u in [*thresholds, chosen])}
    trials = [found[u] for u in sorted(found) if found[u].peaks.size >= LEAST_STORMS]
    shape, excess, level = np.stack([_trial(tail, storms, weights.sum() / YEAR) for storms in trials], axis=-1)
    dim = "trial_threshold"
    return {
        dim: _variable(dim, [storms.threshold for storms in trials], "m", "trial threshold"),
        "trial_storm_count": _variable(
            dim, np.array([storms.peaks.size for storms in trials], "int32"), "1", "storms over the trial threshold"
        ),
        **_banded("trial_shape", dim, shape, "1", "shape of the tail over the trial threshold"),
        **_banded("trial_mean_excess", dim, excess, "m", "mean excess of storm peaks over the trial threshold"),
        **_banded("trial_hm0", dim, level, "m", "100-year Hm0 from the trial threshold"),
    }


def _design_wave(return_hm0: Floats, peak_hm0: Floats, peak_tz: Floats) -> Variables:
    """The most probable highest wave at the height of each storm, which is as steep as the observed ones."""
    ratios = (peak_tz / np.sqrt(peak_hm0))[(peak_tz > 0) & (peak_tz < 30)]
    measured = ratios.size >= 5
    ratio = np.median(ratios) if measured else _USUAL_PERIOD_RATIO
    tz = ratio * np.sqrt(return_hm0)
    basis = "the median steepness of the storm peaks" if measured else "an assumed steepness of 1/18"
    how_high = f"Most probable highest wave in {_STORM_HOURS} hours; Rayleigh heights, not limited by depth."
    how_long = f"Tz = {ratio:.2f} sqrt(Hm0), from {basis}."
    height = highest_wave_mode(return_hm0, _STORM_HOURS * 3600 / tz)
    return {
        "design_height": _variable(
            "return_period", height, "m", "design wave height", comment=f"{how_high} {how_long}"
        ),
        "design_tz": _variable("return_period", tz, "s", "zero-crossing period of the design storm", comment=how_long),
    }


def _annual(time: Floats, hm0: Floats, peaks: Ints, periods: Floats) -> xr.Dataset:
    maxima = hm0[peaks]
    if peaks.size < LEAST_MAXIMA:
        reason = (
            f"Annual maxima need {LEAST_MAXIMA} years with {100 * picking.LEAST_SEASON_COVERAGE:.0f} % of their "
            f"stormy season observed, and the record has {peaks.size}."
        )
        return xr.Dataset(attrs={"why_no_annual_maxima": reason})
    if np.ptp(maxima) == 0:
        return xr.Dataset(attrs={"why_no_annual_maxima": f"Every year has the same maximum, {maxima[0]:g} m."})
    free_shape = peaks.size >= LEAST_MAXIMA_FOR_GEV
    name = "GEV" if free_shape else "Gumbel"
    fit = fits.fit_maxima(maxima, free_shape)
    levels = fits.maxima_levels(maxima, free_shape, _with_curve(periods))
    variables = _return_values("annual_", f"annual maxima ({name})", np.maximum(levels, 0), periods) | {
        f"annual_{part}": _variable((), np.asarray(value).item(), units, f"{part} of the {name} distribution")
        for part, value, units in zip(fit._fields, fit, ("1", "m", "m"), strict=True)
    }
    return xr.Dataset(variables | _peaks("annual", time[peaks], maxima, peaks.size))
