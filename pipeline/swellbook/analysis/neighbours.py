"""How each value of a series stands against those around it. Times are in seconds, and rise.

No result depends on a value further away than the stated reach, not even in its rounding.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from swellbook.analysis.masked import median, ratio
from swellbook.core.arrays import Floats, Ints, Mask

# The most values that make up a side.
_SIDE = 5


class History(NamedTuple):
    """Of the unbroken run of earlier values. Where there is none, `size` is 0."""

    size: Floats
    seconds: Floats
    mean: Floats
    deviation: Floats


class Side(NamedTuple):
    """Of the values just before each one. NaN where there are none."""

    seconds: Floats
    nearest: Floats
    median: Floats


Looked = TypeVar("Looked", History, Side)


def history(time: Floats, values: Floats, reach: float, longest_step: float) -> History:
    """Look back at most `reach` seconds, and never across a step longer than `longest_step`."""
    step = np.diff(time, prepend=np.nan)
    size, seconds, total, squares = np.zeros((4, time.size))
    now = np.arange(time.size)
    # Summed afresh for each value: a running sum would round by where the series happens to start.
    for lag in range(1, time.size):
        now = now[step[now - lag + 1] <= longest_step]
        if not (now := now[time[now] - time[now - lag] <= reach]).size:
            break
        earlier = values[now - lag]
        size[now], seconds[now] = lag, time[now] - time[now - lag]
        total[now] += earlier
        squares[now] += earlier**2
    mean = ratio(total, size)
    return History(size, seconds, mean, np.sqrt(np.maximum(squares - total * mean, 0) / np.maximum(size - 1, 1)))


def side(time: Floats, values: Floats, reach: float, width: float) -> Side:
    """The last known value within `reach` seconds, and the median of the few within `width` seconds of that one."""
    known = ~np.isnan(values)
    nothing = np.full(_SIDE, np.nan)
    index = (np.cumsum(known) - known)[:, None] + np.arange(_SIDE)[::-1]
    ago = time[:, None] - np.append(nothing, time[known])[index]
    near = (ago[:, :1] <= reach) & (ago <= ago[:, :1] + width)
    found = np.where(near, np.append(nothing, values[known])[index], np.nan)
    return Side(np.where(near[:, 0], ago[:, 0], np.nan), found[:, 0], median(found))


def both_ways(look: Callable[..., Looked], time: Floats, values: Floats, *seconds: float) -> tuple[Looked, Looked]:
    """What `look` finds before each value, and what it finds after."""
    after = look(-time[::-1], values[::-1], *seconds)
    return look(time, values, *seconds), type(after)(*(column[::-1] for column in after))


def equal_run(time: Floats, values: Floats, reach: float, longest_step: float = np.inf) -> tuple[Floats, Floats]:
    """The first and last time of the run of equal values around each one, up to `reach` seconds either way.

    A missing value does not end a run, and has none of its own.
    """
    known = ~np.isnan(values)
    start, end = np.full((2, time.size), np.nan)
    time, values = time[known], values[known]
    run = np.cumsum((np.diff(values, prepend=np.nan) != 0) | (np.diff(time, prepend=np.nan) > longest_step))
    start[known] = time[np.maximum(run.searchsorted(run), time.searchsorted(time - reach))]
    end[known] = time[np.minimum(run.searchsorted(run, "right"), time.searchsorted(time + reach, "right")) - 1]
    return start, end


def greatest_within(time: Floats, values: Floats, reach: float, wanted: Mask) -> Floats:
    """The greatest value up to `reach` seconds either way of each one that is `wanted`, and NaN for the others."""
    ends = np.column_stack([time.searchsorted(time[wanted] - reach), time.searchsorted(time[wanted] + reach, "right")])
    greatest = np.full(time.size, np.nan)
    # Every other result is that of the values between two windows.
    greatest[wanted] = np.maximum.reduceat(np.append(values, np.nan), ends.ravel())[::2]
    return greatest


def short_runs(time: Floats, values: Floats, size: int, seconds: float) -> tuple[Ints, Floats]:
    """The first index and the least value of each stretch of `size` values that lasts at most `seconds`."""
    first = np.arange(max(time.size - size + 1, 0))
    first = first[time[first + size - 1] - time[first] <= seconds]
    return first, np.min([values[first + member] for member in range(size)], axis=0)


def is_multiple(values: Floats, step: float) -> Mask:
    """To within single precision."""
    return abs(values - np.round(values / step) * step) <= 1e-6 * abs(values)
