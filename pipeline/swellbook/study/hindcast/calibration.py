"""Fit a march to measured heights, and judge it on weeks that the fit has not seen."""

from dataclasses import asdict, astuple
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from swellbook.climate.seas import Seas, filled_rows, first_known
from swellbook.core.arrays import Floats, Rows
from swellbook.core.rows import take
from swellbook.core.settings import Settings
from swellbook.study.hindcast.march import March, Tuning
from swellbook.study.skill import Skills, held_out, skills
from swellbook.theory.growth import jonswap_growth

_LEAST_PAIRS = 25
_LOWEST, _HIGHEST = Tuning(0.5, 0.1, 0.05, 0.0), Tuning(2.0, 10.0, 5.0, 10.0)
# Wind and fetch can stand in for each other. This pull toward 1, as a share of the mean height, settles the tie.
_PULL = 0.02


class Calibration(NamedTuple):
    tuning: Tuning
    swell_tp: float
    report: dict[str, Any]


def uncalibrated(reason: str) -> Calibration:
    return Calibration(Tuning(), np.nan, {"calibrated": False, "reason": reason})


def sea_states(march: March, tuning: Tuning, swell_tp: float) -> Rows:
    """Where the swell is the greater part, the wind sea's period and direction are not those of the whole."""
    seas = march.run(tuning)
    swell = seas["hm0_sea"] < tuning.swell_hm0
    tp = np.where(swell, np.fmax(swell_tp, seas["tp"]), seas["tp"])
    return seas | {"tp": tp, "dm": np.where(swell, np.nan, seas["dm"])}


def calibrate(march: March, measured: Rows) -> Calibration:
    """`measured` has `time`, `hm0`, `tp` and whatever else was measured."""
    settled = np.interp(measured["time"], march.time, march.settled, left=0, right=0) == 1
    pairs = take(measured, settled & (measured["hm0"] > 0))
    unseen = held_out(pairs["time"])
    fitted, judged = take(pairs, ~unseen), take(pairs, unseen)
    if min(unseen.sum(), (~unseen).sum()) < _LEAST_PAIRS:
        return uncalibrated(
            f"the wind overlaps {unseen.size} usable measured heights, {unseen.sum()} of them in every third week, "
            f"which is kept out of the fit; each part needs {_LEAST_PAIRS}, so give three weeks of overlap or more"
        )
    tuning = _fit(march, fitted)
    swell_tp = _swell_period(march, tuning, fitted)
    report: dict[str, Any] = {
        "calibrated": True,
        "parameters": asdict(tuning) | {"swell_tp": swell_tp},
        "at_bounds": _at_bounds(tuning),
        "pairs_fitted": fitted["time"].size,
        "pairs_held_out": judged["time"].size,
        "hm0_estimated_share": float(np.mean(pairs.get("from_h13", False))),
    }
    stages = {"before": march.run(Tuning()), "after": sea_states(march, tuning, swell_tp)}
    return Calibration(tuning, swell_tp, report | {"held_out": _judge(stages, judged)})


def _at(pairs: Rows, seas: Rows, name: str) -> Floats:
    return np.interp(pairs["time"], seas["time"], seas[name])


def _fit(march: March, pairs: Rows) -> Tuning:
    mean = float(pairs["hm0"].mean())

    def misfit(values: Floats) -> Floats:
        error = _at(pairs, march.run(Tuning(*values)), "hm0") - pairs["hm0"]
        return np.append(error / (mean * np.sqrt(error.size)), _PULL * np.log(values[:2]))

    start, bounds = astuple(Tuning(swell_hm0=min(mean / 3, 1.0))), (astuple(_LOWEST), astuple(_HIGHEST))
    found = least_squares(misfit, start, bounds=bounds, diff_step=1e-3, ftol=1e-4, xtol=1e-3, max_nfev=30)
    return Tuning(*found.x.round(3).tolist())


def _swell_period(march: March, tuning: Tuning, pairs: Rows) -> float:
    """The usual measured Tp while the swell outweighs the wind sea, or else that of a fully developed sea as high."""
    in_swell = _at(pairs, march.run(tuning), "hm0_sea") < tuning.swell_hm0
    if (periods := pairs["tp"][in_swell & (pairs["tp"] > 0)]).size:
        return float(np.median(periods))
    # With no period, low seas would drop out of a station's mean power and raise it.
    developed = jonswap_growth(1.0)
    return float(developed.period * np.sqrt(tuning.swell_hm0 / developed.height))


def _at_bounds(tuning: Tuning) -> list[str]:
    """No swell at all is an ordinary result."""
    return [
        name
        for name, value in asdict(tuning).items()
        if name != "swell_hm0" and not 1.02 * getattr(_LOWEST, name) < value < 0.98 * getattr(_HIGHEST, name)
    ]


def _judge(stages: dict[str, Rows], pairs: Rows) -> Skills:
    """Te and power are estimated on both sides as `climate` would, so their errors are those of a climate."""
    measured, depth = _compared(pairs), pairs.get("depth", np.nan)
    models = {}
    for stage, seas in stages.items():
        angle = np.radians(seas["dm"])
        parts = seas | {"east": np.sin(angle), "north": np.cos(angle)}
        hm0, tp, east, north = (_at(pairs, parts, name) for name in ("hm0", "tp", "east", "north"))
        direction = np.degrees(np.arctan2(east, north))
        models[stage] = _compared({"time": pairs["time"], "hm0": hm0, "tp": tp, "dm": direction, "depth": depth})
    return skills(models, measured, _LEAST_PAIRS)


def _compared(waves: dict[str, Any]) -> Rows:
    seas = Seas.of(filled_rows(waves), Settings().density)
    direction = first_known(seas["dm"], seas["dp"])
    return {
        "hm0": seas["hm0"],
        "tp": seas.given["tp"],
        "te": seas["te"],
        "direction": direction,
        "power": seas["power"],
    }
