"""How well a model follows measurements, and which of them to keep out of its fit."""

from collections.abc import Mapping

import numpy as np

from swellbook.analysis.masked import ratio
from swellbook.core.arrays import Floats, Mask, Rows
from swellbook.core.clock import DAY

_HELD_OUT_EVERY = 3

# By quantity, stage and measure.
Skills = dict[str, dict[str, dict[str, float]]]


def held_out(time: Floats) -> Mask:
    """Every third of the weeks that have measurements, so that both parts see every season."""
    weeks = np.unique((time - time[:1]) // (7 * DAY), return_inverse=True)[1]
    return weeks % _HELD_OUT_EVERY == _HELD_OUT_EVERY - 1


def skills(stages: Mapping[str, Rows], measured: Rows, least_pairs: int) -> Skills:
    """Of each quantity that is known often enough. All stages are judged on the same pairs."""
    found = {}
    for name, values in measured.items():
        known = np.isfinite([values, *(model[name] for model in stages.values())]).all(axis=0)
        if known.sum() >= least_pairs:
            judge = direction_skill if name == "direction" else skill
            found[name] = {stage: judge(model[name][known], values[known]) for stage, model in stages.items()}
    return found


def skill(model: Floats, measured: Floats) -> dict[str, float]:
    """The bias is the model less the measurement, and the scatter index is the RMSE over the measured mean."""
    bias, rmse = (model - measured).mean(), np.sqrt(np.mean((model - measured) ** 2))
    return {
        "bias": float(bias),
        "relative_bias": float(ratio(bias, measured.mean())),
        "rmse": float(rmse),
        "scatter_index": float(ratio(rmse, measured.mean())),
        "r": correlation(model, measured),
    }


def direction_skill(model: Floats, measured: Floats) -> dict[str, float]:
    """In degrees, clockwise. r is that of the sines about each mean, and nothing is relative to a mean direction."""
    error = (model - measured + 180) % 360 - 180
    first, second = (np.sin(np.radians(each - mean_direction(each))) for each in (model, measured))
    return {
        "bias": mean_direction(error),
        "relative_bias": np.nan,
        "rmse": float(np.sqrt(np.mean(error**2))),
        "scatter_index": np.nan,
        "r": correlation(first, second),
    }


def mean_direction(degrees: Floats) -> float:
    """From −180 to 180."""
    return float(np.angle(np.exp(1j * np.radians(degrees)).mean(), deg=True))


def correlation(first: Floats, second: Floats) -> float:
    """NaN if either is steady."""
    return float(np.corrcoef(first, second)[0, 1]) if min(np.ptp(first), np.ptp(second)) > 1e-9 else np.nan
