"""How each value of a series stands against those just before it."""

from typing import NamedTuple

import numpy as np
from numba import njit

from swellbook.arrays import Floats


class History(NamedTuple):
    """Of the unbroken run of earlier values. All NaN, or 0 for the counts, where there is none."""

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
    return History(*_history(np.asarray(time, np.float64), np.asarray(values, np.float64), reach, longest_step))


@njit(cache=True, nogil=True)
def _history(time: Floats, values: Floats, reach: float, longest_step: float) -> Floats:
    out = np.full((7, time.size), np.nan)
    for now in range(time.size):
        first, total, squares, repeats = now, 0.0, 0.0, 0
        # Summed afresh each time: a running sum would round by where the series happens to start.
        while first > 0 and time[first] - time[first - 1] <= longest_step and time[now] - time[first - 1] <= reach:
            first -= 1
            total += values[first]
            squares += values[first] ** 2
            if values[first] == values[now] and repeats == now - first - 1:
                repeats += 1
        size = now - first
        out[0, now], out[6, now] = size, repeats
        if size:
            out[1, now], out[2, now] = time[now] - time[first], total / size
            out[3, now] = np.sqrt(max(squares - total**2 / size, 0.0) / max(size - 1, 1))
            out[4, now], out[5, now] = values[now] - values[now - 1], time[now] - time[now - 1]
    return out
