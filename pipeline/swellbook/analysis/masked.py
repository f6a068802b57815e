"""Reductions along the last axis that give NaN, and no warning, where there is nothing to reduce."""

import numpy as np
from numpy.typing import ArrayLike

from swellbook.core.arrays import Floats, Ints, Mask


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """top / bottom, and NaN where bottom is 0."""
    return np.asarray(top) / np.where(np.asarray(bottom) == 0, np.nan, bottom)


def mean_where(values: Floats, chosen: Mask) -> Floats:
    return ratio(np.where(chosen, values, 0).sum(axis=-1), chosen.sum(axis=-1))


def mean(values: Floats) -> Floats:
    return mean_where(values, ~np.isnan(values))


def pick(values: Floats, index: Ints) -> Floats:
    """One value from each row."""
    return np.take_along_axis(values, np.asarray(index)[..., None], axis=-1)[..., 0]


def median(values: Floats) -> Floats:
    ordered, count = np.sort(values, axis=-1), (~np.isnan(values)).sum(axis=-1)
    return (pick(ordered, (count - 1) // 2) + pick(ordered, count // 2)) / 2


def largest(values: Floats) -> Floats:
    return np.fmax.reduce(values, axis=-1, initial=np.nan)


def span(chosen: Mask) -> tuple[Ints, Ints]:
    """The index of each row's first True, and the index after its last. The whole row if it has none."""
    return chosen.argmax(axis=-1), chosen.shape[-1] - chosen[..., ::-1].argmax(axis=-1)


def running_total(values: Floats | Mask) -> Floats:
    """The sum of everything before each index, from 0 up to the length. NaN adds nothing."""
    totals = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(np.where(np.isnan(values), 0, values), axis=-1, out=totals[..., 1:])
    return totals


def running_mean(values: Floats | Mask, reach: int) -> Floats:
    """The mean over `reach` neighbours on each side, or over as many as there are."""
    size = values.shape[-1]
    low, high = np.maximum(np.arange(size) - reach, 0), np.minimum(np.arange(size) + reach + 1, size)
    totals = running_total(values)
    return (totals.take(high, axis=-1) - totals.take(low, axis=-1)) / (high - low)
