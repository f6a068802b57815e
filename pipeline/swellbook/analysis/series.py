"""Mending and detrending of evenly sampled series, in which NaN marks a missing sample."""

import math

import numpy as np
from scipy import fft

from swellbook.core.arrays import Floats
from swellbook.core.kernels import kernel, kernel_part


def as_rows(series: Floats, *, copy: bool = False) -> Floats:
    """Two-dimensional, in the one memory layout for which the kernels are compiled. Ask for a `copy` to change it."""
    rows = np.array(series, np.float64, order="C", copy=True if copy or not series.flags.writeable else None)
    return rows.reshape(math.prod(series.shape[:-1]), series.shape[-1])


@kernel()
def _remove_lines(rows: Floats) -> None:
    middle = (rows.shape[1] - 1) / 2
    for row in rows:
        count = sum_t = sum_x = sum_tt = sum_tx = 0.0
        for i in range(row.size):
            if not math.isnan(row[i]):
                t = i - middle
                count += 1
                sum_t += t
                sum_x += row[i]
                sum_tt += t * t
                sum_tx += t * row[i]
        if count == 0:
            continue
        slope = (count * sum_tx - sum_t * sum_x) / (count * sum_tt - sum_t * sum_t) if count > 1 else 0.0
        level = (sum_x - slope * sum_t) / count
        for i in range(row.size):
            row[i] -= level + slope * (i - middle)


def detrend(series: Floats) -> Floats:
    """The series less the least-squares line through the samples that it has."""
    rows = as_rows(series, copy=True)
    _remove_lines(rows)
    return rows.reshape(series.shape)


@kernel_part
def _bridge(row: Floats, before: int, after: int) -> None:
    """Fill between two samples with a cubic, or with a lower order where the outer samples are missing."""
    width = after - before
    # Outer points half a gap away, and not the next samples, keep the cubic from amplifying noise.
    reach = (width + 1) // 2
    slope = (row[after] - row[before]) / width
    early = late = np.nan
    if before >= reach:
        early = (slope - (row[before] - row[before - reach]) / reach) / (width + reach)
    if after + reach < row.size:
        late = ((row[after + reach] - row[after]) / reach - slope) / (width + reach)
    if math.isnan(early):
        early = 0.0 if math.isnan(late) else late
    if math.isnan(late):
        late = early
    for step in range(1, width):
        bend = early + (late - early) * (step + reach) / (width + 2 * reach)
        row[before + step] = row[before] + step * (slope + (step - width) * bend)


@kernel()
def _fill(rows: Floats, longest: int) -> None:
    for row in rows:
        before = -1
        for i in range(row.size):
            if math.isnan(row[i]):
                continue
            if 0 < i - before - 1 <= longest:
                if before < 0:
                    row[:i] = row[i]
                else:
                    _bridge(row, before, i)
            before = i
        if before >= 0 and row.size - before - 1 <= longest:
            row[before + 1 :] = row[before]


def fill_gaps(series: Floats, longest: int) -> Floats:
    """Interpolate gaps of up to `longest` samples. At either end the nearest sample is held."""
    rows = as_rows(series, copy=True)
    _fill(rows, longest)
    return rows.reshape(series.shape)


@kernel()
def _add_echoes(rows: Floats, fade: Floats, out: Floats) -> None:
    size = rows.shape[1]
    for r in range(rows.shape[0]):
        row = rows[r]
        for i in range(1, size - 1):
            for way in (-1, 1):
                if math.isnan(row[i]) or not math.isnan(row[i + way]):
                    continue
                for step in range(1, fade.size):
                    target, source = i + way * step, i - way * step
                    if not (0 <= target < size and 0 <= source < size):
                        break
                    if not math.isnan(row[target]) or math.isnan(row[source]):
                        break
                    out[r, target] += fade[step] * row[source]


def pad_for_filter(series: Floats, pad: int) -> tuple[Floats, slice]:
    """The series with `pad` or more NaN at each end, at a length that transforms quickly, and where it lies."""
    size = series.shape[-1]
    padded = np.full((*series.shape[:-1], fft.next_fast_len(size + 2 * pad, real=True)), np.nan)
    padded[..., pad : pad + size] = series
    return padded, slice(pad, pad + size)


def mirror_into_gaps(series: Floats, reach: int) -> Floats:
    """Replace NaN by a mirror image of the samples beside it, which fades to 0 over `reach` samples.

    A filter then meets no step where the samples stop.
    """
    rows = as_rows(series)
    out = np.where(np.isnan(rows), 0.0, rows)
    _add_echoes(rows, np.cos(np.linspace(0, np.pi / 2, reach + 1)) ** 2, out)
    return out.reshape(series.shape)
