"""The test for an outage that was written as a height of zero, which a true calm must pass.

A zero cannot speak for itself, and nor can its periods, which an outage may leave as they were or set to zero too. The
waves around it can: a sea dies down to a calm and builds up from it, whereas an outage cuts it off at any height.
"""

import numpy as np

from swellbook.analysis.neighbours import Side, both_ways, equal_run, greatest_within, is_multiple, side
from swellbook.archive.outliers import LONGEST_STEP
from swellbook.core.arrays import Floats, Mask
from swellbook.core.clock import DAY, HOUR
from swellbook.core.variables import Flag
from swellbook.seastate.limits import Limit
from swellbook.seastate.ranges import NEXT_TO_ZERO

# In metres. Besides 0, a feed that has nothing may write a trace of a height, or the last digit of a table.
_TRACE, _CENTIMETRE = 0.0011, 0.01
# The sea at the edge of a calm is at most this share of the highest around it.
_LOW_SHARE = 1 / 3
# That limit stays between these metres, which are just over the coarse rounding steps of 0.1 m and a foot.
_LOW_SEA = 0.101, 0.305
# The highest sea, in metres, that can die away within an hour, and that a squall can raise from a calm in that time.
_FALL, _RISE = 0.4, 0.8


def outage_limits(time: Floats, height: Floats, reach: float, abrupt: Flag = Flag.FAILED) -> list[Limit]:
    """The limits on the sea around each height that may stand for an outage. They apply to no other height.

    A zero with no waves within `reach` seconds fails. One that the waves beside it do not lead to is flagged `abrupt`.
    """
    low = height < NEXT_TO_ZERO
    if not low.any():
        return [Limit(Flag.FAILED, "hm0", np.full(time.size, np.nan), np.nan)]
    zero = low & ((height < _TRACE) | (is_multiple(height, _CENTIMETRE) & (height < 2 * _CENTIMETRE)))
    start, end = equal_run(time, height, reach, LONGEST_STEP)
    tested = zero | (low & (end > start))
    highest = greatest_within(time, height, reach, tested)
    # Heights that are small but vary are waves, as in a tank or a harbour.
    is_flat = np.where(zero, highest < 2 * _CENTIMETRE, (highest == height) & (end - start >= DAY))

    waves = np.where(low, np.nan, height)
    before, after = both_ways(_edge, time, waves, reach)
    earlier, later = both_ways(_beyond_edge, time, waves, reach)
    low_sea = np.clip(_LOW_SHARE * highest, *_LOW_SEA)

    def edge(quantity: str, value: Floats, limit: Floats) -> Limit:
        return Limit(abrupt, quantity, _only(tested, value), limit, "m", basis="for a calm")

    flat, basis = _only(tested & is_flat, highest), "for waves, as in an outage or on land"
    return [
        Limit(Flag.FAILED, "highest hm0 for days around", flat, NEXT_TO_ZERO, "m", least=True, basis=basis),
        edge("lowest hm0 beside it", np.fmin(before.nearest, after.nearest), low_sea),
        edge("last hm0 before it", before.nearest, _FALL * np.sqrt(_hours(before))),
        edge("first hm0 after it", after.nearest, _RISE * np.sqrt(_hours(after))),
        # The record in which an outage begins or ends holds only some waves, and so its height may well be low.
        edge("last hm0 but one before it", earlier.nearest, _FALL * _hours(earlier)),
        edge("second hm0 after it", later.nearest, _RISE * _hours(later)),
    ]


def _edge(time: Floats, waves: Floats, reach: float) -> Side:
    """The last height in `waves` before each sea state, with the seconds that it had in which to die away."""
    return _last(time, waves, np.diff(time, append=np.nan), reach)


def _beyond_edge(time: Floats, waves: Floats, reach: float) -> Side:
    """The same for the last height that another in `waves` follows."""
    is_followed = ~np.isnan(np.append(waves[1:], np.nan))
    two_steps = np.append(time, [np.nan, np.nan])[2:] - time
    return _last(time, _only(is_followed, waves), two_steps, reach)


def _last(time: Floats, heights: Floats, seconds: Floats, reach: float) -> Side:
    seconds = _only(~np.isnan(heights), seconds)
    return side(time, heights, reach, 0)._replace(seconds=side(time, seconds, reach, 0).nearest)


def _hours(edge: Side) -> Floats:
    """Steps under an hour count as one, since heights scatter."""
    return np.maximum(edge.seconds / HOUR, 1)


def _only(wanted: Mask, values: Floats) -> Floats:
    return np.where(wanted, values, np.nan)
