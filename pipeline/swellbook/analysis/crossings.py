"""Zero-crossing waves and their statistics, from a surface elevation about a level of 0."""

import math
from typing import Literal, NamedTuple

import numpy as np

from swellbook.analysis.masked import largest, pick, ratio, running_total
from swellbook.analysis.series import as_rows
from swellbook.core.arrays import Floats, Ints
from swellbook.core.kernels import kernel, kernel_part, square


class Waves(NamedTuple):
    """Arrays along (..., wave), in s and m, padded with NaN. A trough is a depth, so it is positive."""

    start: Floats
    period: Floats
    crest: Floats
    trough: Floats

    @property
    def height(self) -> Floats:
        return self.crest + self.trough


@kernel_part
def _extreme(row: Floats, at: int, fit: bool) -> float:
    bend = row[at - 1] - 2 * row[at] + row[at + 1]
    if fit and bend != 0:
        return row[at] - square(row[at + 1] - row[at - 1]) / (8 * bend)
    return row[at]


@kernel()
def _walk(rows: Floats, sign: float, fit: bool, out: Floats, counts: Ints) -> None:
    """Note each wave between two falls of sign × row through 0, with times in samples."""
    for r in range(rows.shape[0]):
        row = rows[r]
        start, above, top, bottom = np.nan, False, 0, 0
        for i in range(row.size):
            level = sign * row[i]
            if math.isnan(level):
                start, above = np.nan, False
            elif level > 0:
                above = True
            # A sample of exactly 0 changes neither side, so it makes one crossing at most.
            elif level < 0 and above:
                time = i - row[i] / (row[i] - row[i - 1])
                if not math.isnan(start):
                    wave = counts[r]
                    out[0, r, wave], out[1, r, wave] = start, time - start
                    out[2, r, wave], out[3, r, wave] = _extreme(row, top, fit), -_extreme(row, bottom, fit)
                    counts[r] += 1
                start, above, top, bottom = time, False, i, i
            if row[i] > row[top]:
                top = i
            elif row[i] < row[bottom]:
                bottom = i


def find_waves(
    elevation: Floats, rate: float, crossing: Literal["down", "up"] = "down", crest_fit: bool = False
) -> Waves:
    """Every whole wave. Part-waves at the ends and waves across a NaN are dropped."""
    rows = as_rows(elevation)
    found, counts = np.empty((4, len(rows), rows.shape[1] // 2 + 1)), np.zeros(len(rows), np.int64)
    _walk(rows, 1.0 if crossing == "down" else -1.0, crest_fit, found, counts)
    most = int(counts.max(initial=1))
    padded = np.where(np.arange(most) < counts[:, None], found[..., :most], np.nan)
    start, period, crest, trough = padded.reshape(4, *elevation.shape[:-1], most)
    return Waves(start / rate, period / rate, crest, trough)


def wave_statistics(waves: Waves) -> dict[str, Floats]:
    """Heights and periods by variable name. NaN where there are too few waves."""
    order = np.argsort(-waves.height, axis=-1, kind="stable")
    height, period = np.take_along_axis(waves.height, order, -1), np.take_along_axis(waves.period, order, -1)
    count = (~np.isnan(height)).sum(axis=-1)
    # Running totals, unlike sums, round the same however much padding follows.
    heights, periods, squares = running_total(height), running_total(period), running_total(height**2)

    def mean_of_highest(totals: Floats, one_in: int) -> Floats:
        return ratio(pick(totals, count // one_in), count // one_in)

    def exceeded_by(one_in: int) -> Floats:
        # On average a share r/(N + 1) of all waves exceeds the one of rank r among N.
        rank, part = np.divmod(count + 1, one_in)
        higher, lower = (pick(height, np.clip(index, 0, height.shape[-1] - 1)) for index in (rank - 1, rank))
        return np.where(count >= one_in, higher + (lower - higher) * part / one_in, np.nan)

    return {
        "n_waves": count.astype(float),
        "hmax": height[..., 0],
        "h10": mean_of_highest(heights, 10),
        "h13": mean_of_highest(heights, 3),
        "hmean": mean_of_highest(heights, 1),
        "hrms": np.sqrt(mean_of_highest(squares, 1)),
        "h2pct": exceeded_by(50),
        "h1pct": exceeded_by(100),
        "h01pct": exceeded_by(1000),
        "thmax": period[..., 0],
        "t10": mean_of_highest(periods, 10),
        "t13": mean_of_highest(periods, 3),
        "tz": mean_of_highest(periods, 1),
        "crest_max": largest(waves.crest),
        "trough_max": largest(waves.trough),
    }


@kernel(microseconds=2)
def _tally(rows: Floats, out: Floats) -> None:
    """Per row: samples, the sums of their first four powers, and the number and length of spans between maxima."""
    for r in range(rows.shape[0]):
        row = rows[r]
        count = first = second = third = fourth = spans = length = 0.0
        rising, last_maximum = False, -1
        for i in range(row.size):
            x = row[i]
            if math.isnan(x):
                rising, last_maximum = False, -1
                continue
            count, first, second = count + 1, first + x, second + x * x
            third, fourth = third + x * x * x, fourth + square(x * x)
            if i > 0 and x > row[i - 1]:
                rising = True
            elif rising and x < row[i - 1]:
                if last_maximum >= 0:
                    spans, length = spans + 1, length + i - last_maximum
                rising, last_maximum = False, i
        for column, value in enumerate((count, first, second, third, fourth, spans, length)):
            out[column, r] = value


def surface_statistics(elevation: Floats, rate: float) -> dict[str, Floats]:
    """Skewness, kurtosis (3 for a Gaussian sea) and `tc`, the mean time between local maxima."""
    rows = as_rows(elevation)
    tallies = np.empty((7, len(rows)))
    _tally(rows, tallies)
    count, *sums, spans, length = tallies.reshape(7, *elevation.shape[:-1])
    mean, second, third, fourth = (ratio(total, count) for total in sums)
    variance = np.maximum(second - mean**2, 0)
    return {
        "skewness": ratio(third - 3 * mean * second + 2 * mean**3, variance**1.5),
        "kurtosis": ratio(fourth - 4 * mean * third + 6 * mean**2 * second - 3 * mean**4, variance**2),
        "tc": ratio(length, spans) / rate,
    }
