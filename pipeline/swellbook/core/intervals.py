"""Closed stretches of time, in seconds since 1970."""

from collections.abc import Iterable, Sequence

import numpy as np

from swellbook.core.arrays import Floats, Mask
from swellbook.core.clock import Interval


def merged(intervals: Iterable[Interval], slack: float = 0) -> list[Interval]:
    result: list[Interval] = []
    for start, end in sorted(intervals):
        if result and start <= result[-1][1] + slack:
            result[-1] = (result[-1][0], max(result[-1][1], end))
        else:
            result.append((start, end))
    return result


def within(times: Floats, intervals: Sequence[Interval]) -> Mask:
    """Intervals are closed, ordered and apart."""
    starts, ends = np.reshape(intervals, (-1, 2)).T
    return starts.searchsorted(times, "right") > ends.searchsorted(times, "left")
