"""Changes of a record's mean level that neither waves nor tide explain."""

import math
from typing import NamedTuple

import numpy as np

from swellbook.analysis.masked import largest, median, pick, ratio, running_total, span
from swellbook.analysis.series import as_rows
from swellbook.core.arrays import Floats
from swellbook.core.kernels import kernel, square

# Seconds. A block is long enough to average out swell, and a record needs a few.
_BLOCK, _SHORTEST_BLOCK, _LEAST_BLOCKS = 60.0, 30.0, 4
_END_WINDOWS = (2.0, 4.0, 8.0, 16.0, 32.0)
# Waves of up to 25 s move the mean over w seconds by less than Hm0 × min(1, this / w).
_SWELL_SECONDS = 8.0


class LevelChange(NamedTuple):
    """In m, and NaN where the record is too short to tell."""

    # The largest sudden change, beyond the record's steady trend.
    step: Floats
    # The largest change over any stretch, beyond what the tide can do in that time.
    drift: Floats
    # The height of the waves in a typical block, which a shift cannot inflate.
    hm0: Floats


@kernel()
def _describe_blocks(blocks: Floats, level: Floats, deviation: Floats) -> None:
    for b in range(len(blocks)):
        block, count, total, squares = blocks[b], 0, 0.0, 0.0
        for value in block:
            if not math.isnan(value):
                count, total = count + 1, total + value
        if 5 * (block.size - count) < block.size:
            level[b] = centre = total / count
            for value in block:
                if not math.isnan(value):
                    squares += square(value - centre)
            deviation[b] = np.sqrt(squares / count)


def _blocks(series: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """Middle (in samples), mean and deviation of each block. Blocks that lack a fifth are NaN and come last."""
    size, shape = series.shape[-1] // count, (*series.shape[:-1], count)
    level, deviation = np.full(shape, np.nan), np.full(shape, np.nan)
    _describe_blocks(as_rows(series[..., : count * size].reshape(*shape, size)), level.ravel(), deviation.ravel())
    order = np.argsort(np.isnan(level), axis=-1, kind="stable")
    return (order + 0.5) * size, np.take_along_axis(level, order, -1), deviation


def _end_step(series: Floats, rate: float, time: Floats, level: Floats, slope: Floats, hm0: Floats) -> Floats:
    """How far the first and last seconds stand from the second block in, beyond what waves can do."""
    first, end = span(~np.isnan(series))
    inner = np.ones_like(first), np.maximum((~np.isnan(level)).sum(axis=-1) - 2, 0)
    size = np.ceil(np.array(_END_WINDOWS) * rate).astype(int)
    inward, steps = np.arange(size[-1]), []
    ends = (first[..., None] + inward, first[..., None]), (end[..., None] - 1 - inward, end[..., None] - size)
    for (index, start), block in zip(ends, inner, strict=True):
        edge = np.take_along_axis(series, np.clip(index, 0, series.shape[-1] - 1), -1)
        edge[(index < 0) | (index >= series.shape[-1])] = np.nan
        total, count = running_total(edge)[..., size], running_total(~np.isnan(edge))[..., size]
        expected = pick(level, block)[..., None] + slope[..., None] * (start + size / 2 - pick(time, block)[..., None])
        by_waves = hm0[..., None] * np.minimum(1, ratio(_SWELL_SECONDS * rate, count))
        steps.append(largest(abs(ratio(total, count) - expected) - by_waves))
    return np.fmax(*steps)


def level_change(series: Floats, rate: float, tide_rate: float) -> LevelChange:
    """Compare the means of blocks of about a minute. `tide_rate` is the fastest tide, in m/s."""
    duration = series.shape[-1] / rate
    count = max(int(duration / _BLOCK), _LEAST_BLOCKS)
    if duration / count < _SHORTEST_BLOCK or series.shape[-1] < 4 * count:
        return LevelChange(*np.full((3, *series.shape[:-1]), np.nan))
    time, level, deviation = _blocks(series, count)
    hm0, tide = 4 * median(deviation), tide_rate / rate
    slope = median(np.diff(level) / np.diff(time))

    step = _end_step(series, rate, time, level, slope, hm0)
    # A step inside a block shows in full only between that block's two neighbours.
    for apart in (1, 2):
        elapsed = time[..., apart:] - time[..., :-apart]
        change = abs(level[..., apart:] - level[..., :-apart] - slope[..., None] * elapsed)
        unwatched = elapsed - apart * (series.shape[-1] // count)
        step = np.fmax(step, largest(change - tide * unwatched))

    rise, fall = (way * level - tide * time for way in (1, -1))
    drift = np.fmax(*(largest(ahead - np.fmin.accumulate(ahead, axis=-1)) for ahead in (rise, fall)))
    return LevelChange(step, drift, hm0)
