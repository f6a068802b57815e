"""Closed stretches of time, in seconds since 1970."""

import bisect
import math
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


def contains(intervals: Sequence[Interval], time: float) -> bool:
    """`within`, for one time."""
    return overlaps(intervals, (time, time))


def overlaps(intervals: Sequence[Interval], other: Interval) -> bool:
    """Whether any of the intervals, which are ordered and apart, shares a moment with the other."""
    after = bisect.bisect_right(intervals, (other[1], math.inf))
    return after > 0 and other[0] <= intervals[after - 1][1]


def inside(starts: Floats, ends: Floats, intervals: Sequence[Interval]) -> Mask:
    """Whether each stretch lies wholly in one of the intervals."""
    first, last = np.reshape(intervals, (-1, 2)).T
    return first.searchsorted(starts, "right") > last.searchsorted(ends, "left")


def clipped(intervals: Iterable[Interval], period: Interval) -> list[Interval]:
    """The parts that lie from the start of `period` up to its end."""
    parts = ((max(start, period[0]), min(end, math.nextafter(period[1], -math.inf))) for start, end in intervals)
    return [(start, end) for start, end in parts if start <= end]
