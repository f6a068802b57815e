"""Wave systems: a spectrum cut at those of its troughs that sampling noise cannot explain."""

import math
from typing import NamedTuple

import numpy as np

from swellbook.analysis.masked import pick, ratio, running_total
from swellbook.core.arrays import Floats, Ints
from swellbook.core.kernels import kernel, kernel_part, square

MOST_SYSTEMS = 3

# Standard errors by which a trough must lie below the lower of its two peaks.
_SIGNIFICANT = 2.5
# The share of m0 that a system must hold.
_LEAST_SHARE = 0.05
# Radians by which two directions must differ, and standard errors.
_CLEAR_ANGLE, _CLEAR_ERRORS = 0.8, 4.0
# The smoothing triangle reaches at least this many bands over dof, and this share of the frequency.
_REACH_DOF, _REACH_SHARE = 24.0, 0.08
# The squared correlation of neighbouring bands under a Hann taper, which is the worst case.
_NEIGHBOURS = 4 / 9


class Systems(NamedTuple):
    """Band indices along (spectrum, system), the highest system first. An absent one has `first` equal to `end`."""

    first: Ints
    end: Ints
    peak: Ints


@kernel_part
def _smooth(density: Floats, reach: Floats, dof: float, level: Floats, noise: Floats) -> None:
    """Fill in the smoothed `level`, and `noise`, the variance of its logarithm."""
    for i in range(density.size):
        total = weights = squares = before = 0.0
        for j in range(max(i - int(reach[i]), 0), min(i + int(reach[i]) + 1, density.size)):
            if not math.isnan(density[j]):
                weight = reach[i] - abs(j - i)
                total, weights = total + weight * density[j], weights + weight
                squares, before = squares + weight * (weight + 2 * _NEIGHBOURS * before), weight
        level[i], noise[i] = 0.0, 1.0
        if not math.isnan(density[i]):
            level[i], noise[i] = total / weights, 2 * squares / (dof * square(weights))


@kernel_part
def _turn(totals: Floats, first: int, cut: int, end: int, dof: float) -> float:
    """How clearly the directions on the two sides of a cut differ: 1 is just enough."""
    angle = error = 0.0
    for low, high in ((first, cut), (cut, end)):
        energy, north = totals[1, high] - totals[1, low], totals[2, high] - totals[2, low]
        east, squares = totals[3, high] - totals[3, low], totals[4, high] - totals[4, low]
        length = square(north) + square(east)
        if energy < _LEAST_SHARE * totals[0, -1] or length == 0:
            return 0.0
        angle = math.atan2(east, north) - angle
        error += max(1 - length / square(energy), 0.0) * (1 + 2 * _NEIGHBOURS) * squares / (dof * length)
    return float((np.pi - abs(np.pi - abs(angle))) / max(_CLEAR_ANGLE, _CLEAR_ERRORS * np.sqrt(error)))


@kernel_part
def _hills(level: Floats, cuts: Ints, peaks: Ints) -> int:
    """Cut at every local minimum, and count the hills between."""
    count, falling = 1, False
    cuts[0] = peaks[0] = 0
    for i in range(1, level.size):
        if level[i] < level[i - 1]:
            falling = True
        elif level[i] > level[i - 1]:
            if falling:
                cuts[count], count, falling = i - 1, count + 1, False
            peaks[count - 1] = i
    cuts[count] = level.size
    return count


@kernel_part
def _merge(level: Floats, noise: Floats, totals: Floats, dof: float, cuts: Ints, peaks: Ints) -> int:
    """Remove the weakest cut, or else that of the smallest hill, until all that remain are systems."""
    count = _hills(level, cuts, peaks)
    strength, stale = np.empty(count + 1), 0
    while count > 1:
        strength[0] = strength[count] = np.inf
        weakest, smallest, least = 0, 0, np.inf
        for k in range(count):
            if k > 0 and (stale == 0 or stale - 1 <= k <= stale):
                lower = peaks[k] if level[peaks[k]] < level[peaks[k - 1]] else peaks[k - 1]
                contrast = level[lower] / (level[cuts[k]] + 1e-12 * level[lower])
                dip = math.log(contrast) if contrast > 0 else np.nan
                dip /= _SIGNIFICANT * np.sqrt(noise[lower] + noise[cuts[k]])
                strength[k] = max(dip, _turn(totals, cuts[k - 1], cuts[k], cuts[k + 1], dof))
            if strength[k] < strength[weakest]:
                weakest = k
            energy = totals[0, cuts[k + 1]] - totals[0, cuts[k]]
            if energy < least:
                smallest, least = k, energy
        if strength[weakest] >= 1:
            if count <= MOST_SYSTEMS and least >= _LEAST_SHARE * totals[0, -1]:
                break
            weakest = smallest if strength[smallest] < strength[smallest + 1] else smallest + 1
        if level[peaks[weakest]] > level[peaks[weakest - 1]]:
            peaks[weakest - 1] = peaks[weakest]
        for k in range(weakest, count):
            cuts[k], peaks[k], strength[k] = cuts[k + 1], peaks[k + 1], strength[k + 1]
        count, stale = count - 1, weakest
    return count


@kernel(microseconds=5)
def _partition(density: Floats, reach: Floats, totals: Floats, dof: Floats, out: Ints) -> None:
    size = density.shape[1]
    level, noise = np.empty(size), np.empty(size)
    cuts, peaks = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    for r in range(len(density)):
        if totals[r, 0, -1] > 0:
            _smooth(density[r], reach[r], dof[r], level, noise)
            for k in range(_merge(level, noise, totals[r], dof[r], cuts, peaks)):
                out[0, r, k], out[1, r, k], out[2, r, k] = cuts[k], cuts[k + 1], peaks[k]


def band_totals(variance: Floats, a1: Floats, b1: Floats) -> Floats:
    """Running totals along (spectrum, 5, band edge).

    The five are the variance; the part of it that has a direction; that part's north and east vectors; and its square.
    """
    directed = np.where(np.isnan(a1 + b1), 0, variance)
    return running_total(np.stack([variance, directed, directed * a1, directed * b1, directed**2], axis=1))


def find_systems(freq: Floats, edges: Floats, density: Floats, dof: Floats, totals: Floats) -> Systems:
    """Up to three systems in each spectrum of (spectrum, band). Together they hold every band."""
    reach = np.maximum(np.maximum(_REACH_DOF / dof, 2)[:, None], _REACH_SHARE * freq / np.diff(edges))
    found = np.zeros((3, len(density), MOST_SYSTEMS), np.int64)
    _partition(density, reach, totals, dof, found)
    below_first, below_end = np.take_along_axis(totals[None, :, 0], found[:2], -1)
    order = np.argsort(below_first - below_end, axis=-1, kind="stable")
    return Systems(*np.take_along_axis(found, order[None], -1))


def height_and_direction(sums: Floats) -> tuple[Floats, Floats]:
    """Hm0 and the mean direction, from a difference of `band_totals`. A direction must rest on half the variance."""
    variance, directed, north, east = sums.T[:4]
    known = (ratio(directed, variance) >= 0.5) & (np.hypot(north, east) > 0)
    # Adding a turn first keeps a tiny negative angle from rounding to 360.
    direction = (np.degrees(np.arctan2(east, north)) + 360) % 360
    return 4 * np.sqrt(np.maximum(variance, 0)), np.where(known, direction, np.nan)


def totals_below(frequency: float, edges: Floats, totals: Floats) -> Floats:
    """The `band_totals` at any frequency. The band that holds it is shared out by width."""
    position = float(np.interp(frequency, edges, np.arange(edges.size)))
    band = min(int(position), edges.size - 2)
    return (position - band) * (totals[..., band + 1] - totals[..., band]) + totals[..., band]


def peak_period(freq: Floats, density: Floats) -> Floats:
    """1/f at the highest band, and NaN where no band has energy."""
    filled = np.where(np.isnan(density), 0, density)
    peak = filled.argmax(axis=-1)
    return np.where(pick(filled, peak) > 0, ratio(1, freq[peak]), np.nan)
