"""The overlap as measured, and as corrected by fits that did not see it, for the error of any converter's yield.

The converter is not known yet, so the sea states themselves are kept, each series at its own step.
"""

from collections.abc import Callable

import numpy as np
import xarray as xr

from swellbook.climate.table import section
from swellbook.climate.yield_errors import LOOKED_UP
from swellbook.core.arrays import Floats, Ints, Mask, Rows
from swellbook.core.clock import DAY, YEAR
from swellbook.core.rows import join, take
from swellbook.study.correlate.pairs import Pairs, Series

_LEAST_YEARS, _LEAST_BLOCKS, _MOST_FOLDS = 3, 4, 6
_MONTH = 30 * DAY

# From which pairs to fit and which of the model's sea states to correct, to those sea states once corrected.
Refit = Callable[[Mask, Ints], Rows]


def unseen_seas(measured: Series, model: Series, lag: float, pairs: Pairs, fitted: Mask, refit: Refit) -> xr.Dataset:
    """A pair outside the fitted period is corrected by the whole fit, and any other by a fit without its block."""
    block = _blocks(pairs.seconds)
    fold = np.where(fitted, _blocks(pairs.seconds * fitted) % _MOST_FOLDS, -1)
    of_measured, of_model = _pair_of(measured, 0, pairs), _pair_of(model, lag, pairs)
    own = np.flatnonzero(of_measured >= 0)
    parts = [(0, own, take(measured.values, own))]
    for each in np.unique(fold):
        own = np.flatnonzero((of_model >= 0) & (fold[of_model] == each))
        parts.append((1, own, refit(fitted & (fold != each), own)))
    rows = join(
        [
            {name: values[name] for name in LOOKED_UP}
            | {"is_model": np.full(own.size, is_model, np.int8), "pair": (of_measured, of_model)[is_model][own]}
            | {"seconds": (measured, model)[is_model].seconds[own]}
            for is_model, own, values in parts
        ]
    )
    rows = take(rows, np.isfinite(rows["power"]))
    # Both series stand for the whole of each pair, whatever gaps either has within it.
    place = 2 * rows["pair"] + rows["is_model"]
    covered = np.bincount(place, rows["seconds"], 2 * block.size)
    rows["seconds"] = rows["seconds"] * pairs.seconds[rows["pair"]] / covered[place]
    rows = take(rows, (covered[::2] * covered[1::2] > 0)[rows["pair"]])
    values = {name: rows[name].astype(np.float32) for name in (*LOOKED_UP, "seconds")}
    values |= {"is_model": rows["is_model"], "block": block[rows["pair"]].astype(np.int32)}
    return section({f"judged_{name}": each for name, each in values.items()}) if rows["pair"].size else xr.Dataset()


def _blocks(seconds: Floats) -> Ints:
    """Stretches of equal observed time: about a year each if there are enough of those, and otherwise a month."""
    total = seconds.sum()
    count = round(total / YEAR) if round(total / YEAR) >= _LEAST_YEARS else max(round(total / _MONTH), _LEAST_BLOCKS)
    return ((seconds.cumsum() - seconds / 2) * count / total).astype(int).clip(0, count - 1)


def _pair_of(series: Series, lag: float, pairs: Pairs) -> Ints:
    """The pair that holds the middle of each sea state, or -1."""
    middle = series.time + lag + np.minimum(series.step, series.seconds) / 2
    index = pairs.time.searchsorted(middle, "right") - 1
    return np.where(middle < (pairs.time + pairs.seconds)[index], index, -1)
