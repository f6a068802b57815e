"""Frequency bands: grouping the bins of an FFT, and carrying a spectrum from one set of bands to another."""

import numpy as np

from swellbook.analysis.masked import running_total, span
from swellbook.core.arrays import Floats


def group_bins(values: Floats, size: int) -> Floats:
    """Means over groups of `size` bins, from the first above zero frequency. A last part-group is dropped."""
    groups = (values.shape[-1] - 1) // size
    return values[..., 1 : 1 + groups * size].reshape(*values.shape[:-1], groups, size).mean(axis=-1)


def bands_within(freq: Floats, low: float, high: float) -> slice:
    """The centres from `low` to `high`, ends included whatever their rounding."""
    return slice(int(np.searchsorted(freq, low - 1e-9)), int(np.searchsorted(freq, high + 1e-9)))


def rebin(edges: Floats, density: Floats, new_edges: Floats) -> Floats:
    """A density on other bands, with the same integral. Either set of edges may be uneven.

    A new band is NaN unless its middle lies in an old band that has a value. Energy beyond the outermost
    new bands that have one is folded into them.
    """
    widths = np.diff(edges)
    middles = (new_edges[:-1] + new_edges[1:]) / 2
    holder = np.searchsorted(edges, middles, side="right") - 1
    seen = (holder >= 0) & (holder < widths.size) & ~np.isnan(density.take(holder, axis=-1, mode="clip"))

    totals = running_total(density * widths)
    position = np.interp(new_edges, edges, np.arange(edges.size))
    band = np.minimum(position.astype(int), widths.size - 1)
    before, after = totals.take(band, axis=-1), totals.take(band + 1, axis=-1)
    below = before + (position - band) * (after - before)

    first, end = span(seen)
    index = np.arange(new_edges.size)
    below = np.where(index <= first[..., None], 0, np.where(index >= end[..., None], totals[..., -1:], below))
    return np.where(seen, np.maximum(np.diff(below), 0) / np.diff(new_edges), np.nan)
