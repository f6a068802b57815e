"""How each value of a series stands against those just before it."""

from typing import NamedTuple

import numpy as np

from swellbook.analysis.masked import ratio
from swellbook.core.arrays import Floats


class History(NamedTuple):
    """Of the unbroken run of earlier values. Where there is none, `size` is 0."""

    size: Floats
    seconds: Floats
    mean: Floats
    deviation: Floats
    # From the value just before.
    change: Floats
    step: Floats
    # Earlier values in a row that equal this one.
    repeats: Floats


def history(time: Floats, values: Floats, reach: float, longest_step: float) -> History:
    """Look back at most `reach` seconds, and never across a step longer than `longest_step`."""
    values = np.asarray(values, float)
    step, change = np.diff(time, prepend=np.nan), np.diff(values, prepend=np.nan)
    size, seconds, total, squares, repeats = np.zeros((5, time.size))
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
        repeats[now] += (earlier == values[now]) & (repeats[now] == lag - 1)
    mean = ratio(total, size)
    deviation = np.sqrt(np.maximum(squares - total * mean, 0) / np.maximum(size - 1, 1))
    return History(size, seconds, mean, deviation, change, step, repeats)
