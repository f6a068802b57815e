"""What a correction is worth: its skill, the uncertainty that it leaves, and what casts doubt on it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from swellbook.analysis.masked import ratio
from swellbook.climate.basis import percent
from swellbook.climate.extremes_storms import months_since_1970
from swellbook.climate.seas import HM0_OVER_H13
from swellbook.climate.table import section
from swellbook.climate.table.study import COMPARED, PLOTTED
from swellbook.core.arrays import Mask, Rows
from swellbook.core.clock import DAY, HOUR, YEAR, to_iso
from swellbook.study.correlate.correction import Correction
from swellbook.study.correlate.pairs import Pairs, Series
from swellbook.study.skill import Skills, skills

_SEASONS = ("December to February", "March to May", "June to August", "September to November")
_LEAST_JUDGED, _MOST_SHOWN = 5, 3000
_SHARES = np.r_[np.arange(1, 100) / 100, 0.993, 0.995, 0.997, 0.998, 0.999]
# Hours.
_FINE_STEP = 3
_SHORT_OVERLAP, _THIN_SEASON = 0.8 * YEAR, 30 * DAY
_WEAK_CORRELATION, _MUCH_BIAS = 0.8, 0.1
_CLEARLY_HIGHER, _FAR_BEYOND = 1.1, 1.25


@dataclass(frozen=True, eq=False)
class Trial:
    measured_name: str
    model_name: str
    measured: Series
    model: Series
    lag: float
    # The same pairs, with the model as it is and as corrected without those that are `judged`.
    before: Pairs
    after: Pairs
    fitted: Mask
    judged: Mask


def verdict(trial: Trial, correction: Correction, from_h13: tuple[float, float]) -> xr.Dataset:
    """`from_h13` has the shares of the measured and of the model's time for which Hm0 is estimated from H1/3."""
    before, after, fitted = (
        trial.before.part(trial.judged),
        trial.after.part(trial.judged),
        trial.before.part(trial.fitted),
    )
    measured = {name: before.measured[name] for name in COMPARED}
    found = skills({"before": before.model, "after": after.model}, measured, _LEAST_JUDGED)
    values: dict[str, Any] = {
        "correction_lag": trial.lag / HOUR,
        "correction_pairs": np.int32(fitted.time.size),
        "correction_years": fitted.seconds.sum() / YEAR,
        "correction_pairs_held_out": np.int32(before.time.size),
        "stage_name": ["before", "after"],
        "series_name": ["measured", "modelled", "corrected"],
    }
    for name, stages in found.items():
        values |= {f"{name}_skill_{key}": [skill[key] for skill in stages.values()] for key in stages["after"]}
    if "power" in found:
        values["correction_uncertainty"] = np.hypot(found["power"]["after"]["relative_bias"], _standard_error(trial))
    warnings = [*_overlap_warnings(trial, fitted), *_fit_warnings(found, correction)]
    warnings += [*_storm_warnings(trial, fitted, correction), *_h13_warnings(trial, from_h13)]
    return section(
        values | _to_plot([measured, before.model, after.model], [name for name in PLOTTED if name in found]),
        correction_measured=trial.measured_name,
        correction_reference=trial.model_name,
        correction_basis=_basis(trial, fitted),
        correction_formulae="\n".join(correction.formulae()),
        correction_warning="\n".join(warnings),
    )


def _standard_error(trial: Trial) -> float:
    """Of the mean power, from how the error differs between months, each of which counts as one trial."""
    pairs, seconds = trial.after, trial.after.seconds[trial.fitted].sum()
    error, length = pairs.model["power"] - pairs.measured["power"], min(30 * DAY, seconds / 4)
    known = np.isfinite(error)
    block = (pairs.seconds[known].cumsum() // length).astype(int)
    weights = np.bincount(block, pairs.seconds[known])
    means = np.bincount(block, (pairs.seconds * error)[known]) / np.maximum(weights, 1)
    variance = np.cov(means, aweights=weights, ddof=0)
    return float(np.sqrt(variance / (seconds / length - 1)) / pairs.measured["power"][known].mean())


def _to_plot(series: list[Rows], names: list[str]) -> dict[str, Any]:
    count = series[0]["hm0"].size
    shown = np.arange(0, count, -(-count // _MOST_SHOWN), dtype=np.int32)
    shares = _SHARES[np.minimum(_SHARES, 1 - _SHARES) * count >= 1]
    values: dict[str, Any] = {"pair": shown, "pair_share": shares}
    for name in names:
        table = np.column_stack([each[name] for each in series])
        values[f"{name}_pairs"] = table[shown].astype(np.float32)
        values[f"{name}_quantiles"] = np.quantile(table[np.isfinite(table).all(axis=1)], shares, axis=0)
    return values


def _basis(trial: Trial, fitted: Pairs) -> str:
    first, last = (to_iso(moment)[:10] for moment in fitted.time[[0, -1]])
    unseen = (
        "from every third week, by a fit to the other weeks"
        if (trial.fitted & trial.judged).any()
        else "from outside that period"
    )
    lag = f", with a lag of {trial.lag / HOUR:+g} h" if trial.lag else ""
    hours = np.median(fitted.seconds) / HOUR
    return (
        f"Fitted to {fitted.time.size:,} pairs of {hours:.3g} h from {first} to {last}{lag}. "
        f"Judged on {trial.judged.sum():,} pairs {unseen}."
    )


def _overlap_warnings(trial: Trial, fitted: Pairs) -> Iterator[str]:
    if (seconds := fitted.seconds.sum()) < _SHORT_OVERLAP:
        yield f"The correction rests on a short overlap of {seconds / DAY:.0f} days. A year or more is usual."
    by_season = np.bincount((months_since_1970(fitted.time) + 1) % 12 // 3, fitted.seconds, 4)
    if missed := [season for season, seen in zip(_SEASONS, by_season, strict=True) if seen < _THIN_SEASON]:
        yield (
            f"The overlap misses a season: it has under {_THIN_SEASON / DAY:g} days in {' and in '.join(missed)}, "
            "whose seas may need another correction."
        )
    # Less than this is only where in its step each series puts its stamps.
    if abs(trial.lag) > np.median(fitted.seconds) / 2:
        yield (
            f"The model runs {abs(trial.lag) / HOUR:g} h {'ahead of' if trial.lag > 0 else 'behind'} the measurements. "
            "The pairs allow for that, but the new station keeps the model's times; set `timezone` to mend it."
        )
    if (hours := np.median(fitted.seconds) / HOUR) > _FINE_STEP and (lost := _lost_to_averaging(fitted)) > 0.01:
        yield (
            f"Means over {hours:.3g} h smooth the sea, and carry about {100 * lost:.0f} % less power than was seen. "
            "The correction does not make up for that; a model with a finer step would."
        )


def _storm_warnings(trial: Trial, fitted: Pairs, correction: Correction) -> Iterator[str]:
    measured, corrected = trial.measured.values["hm0"].max(), correction.apply(trial.model.values)["hm0"].max()
    if measured > _CLEARLY_HIGHER * corrected:
        yield (
            f"An Hm0 of {measured:.1f} m was measured, and the corrected model never passes {corrected:.1f} m. "
            "Its return values are too low to design from."
        )
    highest, seen = trial.model.values["hm0"].max(), fitted.model["hm0"].max()
    if highest > _FAR_BEYOND * seen:
        yield (
            f"The model reaches {highest:.1f} m, but only {seen:.1f} m where it was fitted, "
            "so the correction of its highest storms is extrapolated."
        )


def _h13_warnings(trial: Trial, shares: tuple[float, float]) -> Iterator[str]:
    """The new station holds an Hm0 throughout, so its own notes cannot tell of this."""
    for name, share in zip((trial.measured_name, trial.model_name), shares, strict=True):
        if share:
            yield f"Hm0 of `{name}` is estimated for {percent(share)} of the time, as {HM0_OVER_H13} H1/3."


def _lost_to_averaging(pairs: Pairs) -> float:
    means = pairs.measured
    return 1 - float(ratio(np.mean(means["hm0"] ** 2), np.mean(means["hm0_squared"])))


def _fit_warnings(found: Skills, correction: Correction) -> Iterator[str]:
    if "hm0" in found and (r := found["hm0"]["after"]["r"]) < _WEAK_CORRELATION:
        yield f"The model follows the measured heights weakly (r = {r:.2f}), so single storms of it mean little."
    if len(correction.lines) == 1:
        yield "Only heights are corrected, since the two have no period in common; power is as unsure as the model's."
    if "power" in found and abs(bias := found["power"]["after"]["relative_bias"]) > _MUCH_BIAS:
        yield (
            f"Once corrected, the mean power is still {100 * abs(bias):.0f} % too {'high' if bias > 0 else 'low'} on "
            f"the pairs kept out of the fit. A longer overlap or a finer model may mend that."
        )
