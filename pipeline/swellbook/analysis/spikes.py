"""Finding samples that a sensor got wrong for an instant, while sparing every wave that water can make."""

import math

import numpy as np

from swellbook.analysis.masked import median
from swellbook.analysis.series import as_rows
from swellbook.core.arrays import Floats, Mask
from swellbook.core.kernels import kernel, kernel_part, square

# The most samples in a spike that is judged by its shape.
WIDEST_SPIKE = 3
# Samples from which a record's scales are taken, and what turns a median size into a Gaussian deviation.
_PROBES, _MEDIAN_TO_DEVIATION = 384, 1.4826
# Seconds over which the sea's deviation is measured, which leaves out the tide.
_LONGEST_LAG = 30.0
# A gross outlier lies this many deviations from the median of these seconds, or samples, on each side.
_GROSS, _MEDIAN_SECONDS, _MEDIAN_SAMPLES = 10.0, 5.0, 7
# In steps of the sensor's resolution: the least spike, and the roughness that rounding alone makes.
_LEAST_STEPS, _ROUNDING = 4.0, 0.4
# Without its spike a stretch must be back to this share of the limit, or of its former roughness.
_NORMAL, _COLLAPSED = 0.5, 0.03
# With this share of certain spikes, the sensor is known to be at fault and gets no benefit of the doubt.
_SPIKY = 0.005


def _scales(rows: Floats, rate: float) -> tuple[Floats, Floats]:
    """Robust deviations of the sea, and of a sample from the cubic through its four neighbours."""
    # Irrational strides cannot fall in step with a regular wave.
    place, delay = np.arange(_PROBES) * np.array([[(5**0.5 - 1) / 2], [2**0.5]]) % 1
    at = 2 + (place * (rows.shape[1] - 4)).astype(int)
    later = (at + 1 + (delay * _LONGEST_LAG * rate).astype(int)) % rows.shape[1]
    # Unlike an index, `take` keeps each row in one piece, which halves the cost of sorting it.
    first, before, here, after, last = (rows.take(at + offset, axis=1) for offset in range(-2, 3))
    cubic = (4 * (before + after) - first - last) / 6
    deviation, roughness = median(abs(here - rows.take(later, axis=1))) / 2**0.5, median(abs(here - cubic))
    return _MEDIAN_TO_DEVIATION * deviation, _MEDIAN_TO_DEVIATION * roughness


@kernel_part
def _sample(row: Floats, i: int) -> float:
    return row[i] if 0 <= i < row.size else np.nan


@kernel_part
def _roughness(row: Floats, start: int, end: int) -> float:
    """The furthest that a sample lies from the cubic through its four neighbours."""
    most = 0.0
    for i in range(max(start, 2), min(end, row.size - 2)):
        residual = abs(row[i] - (4 * (row[i - 1] + row[i + 1]) - row[i - 2] - row[i + 2]) * (1 / 6))
        if residual > most:
            most = residual
    return most


@kernel_part
def _interpolate(row: Floats, start: int, end: int) -> None:
    """Overwrite a stretch with the cubic through two samples on each side, or with a line if there are fewer."""
    width = end - start + 1
    slope = (row[end] - row[start - 1]) / width
    early = (slope - row[start - 1] + _sample(row, start - 2)) / (width + 1)
    late = (_sample(row, end + 1) - row[end] - slope) / (width + 1)
    for step in range(1, width):
        bend = early + (late - early) * (step + 1) / (width + 2)
        row[start - 1 + step] = row[start - 1] + step * (slope + (0.0 if math.isnan(bend) else (step - width) * bend))


@kernel_part
def _beyond_flanks(row: Floats, start: int, end: int) -> float:
    """How far both ends of a stretch stick out beyond the samples on either side. 0 if it rises like a crest."""
    low, high = min(row[start - 1], row[end]), max(row[start - 1], row[end])
    least, most = np.inf, 0.0
    for i in range(start - 1, end + 1):
        if math.isnan(row[i]):
            return 0.0
        out = max(row[i] - high, low - row[i])
        most = max(most, out)
        if i == start or i == end - 1:
            least = min(least, out)
    return least if 2 * least > most else 0.0


@kernel_part
def _has_sharp_crests(row: Floats, rough: float, material: float) -> bool:
    """Whether its sharp peaks stand on shoulders, as shallow-water crests always do and spikes only by chance."""
    peaks = lead = 0
    for i in range(2, row.size - 2):
        if row[i] - max(row[i - 1], row[i + 1]) > material and _roughness(row, i, i + 1) > _NORMAL * rough:
            peaks += 1
            lead += 1 if row[i - 1] + row[i + 1] > row[i - 2] + row[i + 2] else -1
    return lead > 3 * math.sqrt(peaks) and 2 * lead > peaks


@kernel_part
def _mend_narrow(row: Floats, found: Mask, rough: float, material: float, leap: float, by_shape: bool) -> int:
    """Mend and count spikes of a few samples: those that water cannot make, and more `by_shape`."""
    count, kept = 0, np.empty(WIDEST_SPIKE)
    for width in range(1, WIDEST_SPIKE + 1):
        for start in range(1, row.size - width):
            end = start + width
            if not abs(row[start] - row[start - 1]) > material:
                continue
            out, before = _beyond_flanks(row, start, end), _roughness(row, start - 1, end + 1)
            if out <= material or before <= rough:
                continue
            for i in range(width):
                kept[i] = row[start + i]
            _interpolate(row, start, end)
            after = _roughness(row, start - 2, end + 2)
            # A good sample between two spikes sticks out too, but the stretch is no smoother without it.
            impossible = out > leap * square((width + 1) / 2) and after < 0.75 * before
            spike = impossible or (by_shape and after < max(_NORMAL * rough, _COLLAPSED * before))
            for i in range(width):
                if spike and abs(kept[i] - row[start + i]) > material / 2:
                    found[start + i] = True
                    count += 1
                else:
                    row[start + i] = kept[i]
    return count


@kernel_part
def _local_median(row: Floats, at: int, reach: int, ordered: Floats) -> float:
    count = 0
    for i in range(max(at - reach, 0), min(at + reach + 1, row.size)):
        if not math.isnan(row[i]):
            place = count
            while place > 0 and ordered[place - 1] > row[i]:
                ordered[place] = ordered[place - 1]
                place -= 1
            ordered[place] = row[i]
            count += 1
    return ordered[count // 2]


@kernel_part
def _mend_gross(row: Floats, found: Mask, gross: float, leap: float, reach: int) -> int:
    """Mend runs far from the running median that begin and end with a leap, or are shaped like a box."""
    count, ordered = 0, np.empty(2 * reach + 1)
    for start in range(row.size):
        entry = abs(row[start] - _sample(row, start - 1))
        if math.isnan(row[start]) or entry <= gross / 2:
            continue
        level, end, peak = _local_median(row, start, reach, ordered), start, 0.0
        while end - start <= reach and abs(_sample(row, end) - level) > gross:
            peak = max(peak, abs(row[end] - level))
            end += 1
        # At an end of the record, a longer run may be a shift of the level.
        if not 0 < end - start <= (WIDEST_SPIKE if start == 0 or end == row.size else reach):
            continue
        # Beside a gap or an end there is one leap to judge by, and the median stands in for the other.
        first, last = abs(row[start] - level), abs(row[end - 1] - level)
        leaving = abs(row[end - 1] - _sample(row, end))
        edge = min(first if math.isnan(entry) else entry, last if math.isnan(leaving) else leaving)
        box = end - start > WIDEST_SPIKE and min(edge, first, last) > 0.75 * peak
        if box or edge > max(leap, gross / 2):
            for i in range(start, end):
                row[i], found[i] = level, True
            if not math.isnan(entry + leaving):
                _interpolate(row, start, end)
            count += end - start
    return count


@kernel(microseconds=2)
def _search(rows: Floats, found: Mask, rough: Floats, material: Floats, leap: float, reach: int) -> None:
    for r in range(rows.shape[0]):
        row = rows[r]
        if not _roughness(row, 0, row.size) > rough[r]:
            continue
        count = _mend_gross(row, found[r], _GROSS * material[r], leap, reach)
        by_shape = not _has_sharp_crests(row, rough[r], material[r])
        count += _mend_narrow(row, found[r], rough[r], material[r], leap, by_shape)
        if by_shape and count > max(_SPIKY * row.size, 2 * WIDEST_SPIKE):
            _mend_gross(row, found[r], _GROSS / 2 * material[r], 0.0, reach)
            _mend_narrow(row, found[r], rough[r], material[r], 0.0, by_shape)


def find_spikes(series: Floats, rate: float, resolution: Floats, limit: float, leap: float) -> Mask:
    """Which samples are spikes.

    `resolution` is each series' smallest step. A spike is `limit` times rougher than its series. `leap` is the
    furthest that water can take one sample beyond both its neighbours.
    """
    rows = as_rows(series, copy=True)
    found = np.zeros(rows.shape, bool)
    if rows.shape[1] > 2 * _MEDIAN_SAMPLES:
        deviation, roughness = _scales(rows, rate)
        rough = limit * np.fmax(roughness, _ROUNDING * resolution.ravel())
        material = np.maximum(deviation, _LEAST_STEPS * resolution.ravel())
        _search(rows, found, rough, material, leap, max(round(_MEDIAN_SECONDS * rate), _MEDIAN_SAMPLES))
    return found.reshape(series.shape)
