"""Fewer points to draw, with the peaks and the gaps left as they are."""

import numpy as np

from swellbook.core.arrays import Floats, Ints

# More than a printed page resolves.
MOST_COLUMNS = 1200


def extremes_by_column(time: Floats, values: Floats, width: float) -> tuple[Ints, Ints]:
    """Where the lowest and the highest value are, within each stretch of `width` seconds."""
    column = (time - time[:1]) // width
    order = np.lexsort((values, column))
    changes = np.diff(column, prepend=-1, append=np.inf) > 0
    return order[changes[:-1]], order[changes[1:]]


def thinned_line(time: Floats, values: Floats, stands_for: Floats, width: float) -> tuple[Floats, Floats]:
    """A line through the extremes of each `width` seconds, broken by NaN at each gap that is as wide."""
    known = np.isfinite(values)
    time, values, stands_for = time[known], values[known], stands_for[known]
    before_gap = np.flatnonzero(np.diff(time) - stands_for[:-1] > np.maximum(width, stands_for[:-1] / 2))
    kept = np.unique(np.concatenate([*extremes_by_column(time, values, width), before_gap, before_gap + 1]))
    breaks = kept.searchsorted(before_gap) + 1
    return np.insert(time[kept], breaks, time[before_gap]), np.insert(values[kept], breaks, np.nan)
