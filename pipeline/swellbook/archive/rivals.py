"""Find the rivals among some sea states: those that cover the same time, and so cannot stand together."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from swellbook.archive.candidates import extents
from swellbook.core.arrays import Ints, Mask, Rows
from swellbook.core.station import Period
from swellbook.core.variables import Origin

# This maps the index of a sea state to the indices of its rivals.
Rivals = defaultdict[int, set[int]]
# Neighbouring records may overlap by a part of a sample, so only an overlap of more than this many seconds counts.
_LEAST_OVERLAP = 1.0


def find_rivals(rows: Rows, periods: Sequence[Period], together: Ints) -> Rivals:
    """Two sea states are rivals if they start in the same second, or if their samples overlap.

    Sea states with the same number in `together`, other than 0, have stood side by side and may go on doing so.
    """
    order = np.argsort(rows["time"], kind="stable")
    time = rows["time"][order]
    until = np.maximum(np.where(rows["origin"] == Origin.SAMPLES, rows["end"], 0)[order], np.floor(time) + 1)
    first, last = extents(rows)
    rivals: Rivals = defaultdict(set)
    # Each sea state is compared with the next, then with the one after that, and so on while any is near enough.
    near = np.arange(time.size)
    for lag in range(1, time.size):
        near = near[near + lag < time.size]
        if not (near := near[time[near + lag] < until[near]]).size:
            break
        one, other = order[near], order[near + lag]
        overlap = np.minimum(last[one], last[other]) - np.maximum(first[one], first[other]) > _LEAST_OVERLAP
        clash = overlap & (rows["origin"][other] == Origin.SAMPLES) & ~_may_overlap(rows, one, other, periods)
        clash &= (together[one] == 0) | (together[one] != together[other])
        clash |= np.floor(time[near]) == np.floor(time[near + lag])
        for index, rival in zip(one[clash].tolist(), other[clash].tolist(), strict=True):
            rivals[index].add(rival)
            rivals[rival].add(index)
    return rivals


def has_rival(among: Mask, rivals: Rivals) -> Mask:
    """Whether each sea state has a rival among the marked ones."""
    found = np.zeros_like(among)
    found[[rival for index in np.flatnonzero(among).tolist() for rival in rivals.get(index, ())]] = True
    return found


def _may_overlap(rows: Rows, one: Ints, other: Ints, periods: Sequence[Period]) -> Mask:
    """Whether each pair may overlap in time without being rivals.

    Records overlap by design if `record_interval` is shorter than they are. Records of two periods share no samples.
    """
    time, length, carried = rows["time"], rows["end"] - rows["time"], rows["carried_over"] > 0
    edges = [period.end for period in periods]
    period, other_period = np.searchsorted(edges, time[one], "right"), np.searchsorted(edges, time[other], "right")
    steps = (time[other] - time[one]) / np.array([each.settings.interval for each in periods])[period]
    on_one_clock = (carried[one] & carried[other]) | (abs(steps - steps.round()) < 1e-6)
    return (period != other_period) | (on_one_clock & (abs(length[one] - length[other]) < _LEAST_OVERLAP))
