"""The tests for heights that the sea around them cannot explain: QARTOD's two, and one that can fail a sea state."""

import numpy as np

from swellbook.analysis.neighbours import History, Side, both_ways, history, short_runs, side
from swellbook.core.arrays import Floats
from swellbook.core.clock import DAY, HOUR
from swellbook.core.variables import Flag
from swellbook.seastate.limits import Limit

# Daily sea states are still neighbours, even if their hour shifts a little.
LONGEST_STEP = 30 * HOUR
_SIDE_WIDTH = 6 * HOUR
# False sea states come alone or up to this many in a row.
_LONGEST_RUN = 4
# The growth that is allowed is a share of the height, or of this many metres if the sea is lower.
_LOW_SEA = 2.0
# If the peak period leaps too, a height fails at this fraction of the growth that is otherwise allowed.
_BREAKER_GROWTH = 0.2
# With neighbours on one side only, a limit is this many times as wide. So the newest sea state is seldom flagged
# just for being the first of a storm.
_ONE_SIDED = 3

# The QARTOD tests need a dense record: across a longer step the sea may have become anything.
_DENSE_STEP = 3.5 * HOUR
_FEWEST_VALUES, _SHORTEST_HISTORY = 6, 6 * HOUR
# Hm0 scatters by about this share from sampling, and these metres from rounding, however steady it happened to be.
_LEAST_SCATTER, _LEAST_METRES = 0.05, 0.03


def outlier_limits(time: Floats, height: Floats, tp: Floats, growth: Floats, breaker_period: Floats) -> list[Limit]:
    """The highest and lowest heights that each sea state's neighbours allow.

    `growth` is the share by which a sea may grow in an hour. Its first axis holds the suspect and the failed level.
    """
    # A feed gives 0 when it has nothing, and a real sea must not be measured against that.
    nonzero = np.where(height > 0, height, np.nan)
    sides = both_ways(side, time, nonzero, LONGEST_STEP, _SIDE_WIDTH)
    suspect, failed = _leap_ceilings(time, height, sides, growth)
    floor = np.minimum(*(_floor(np.minimum(each.nearest, each.median), each.seconds, growth[0]) for each in sides))
    breaker = _breaker_ceiling(time, nonzero, tp, _BREAKER_GROWTH * growth[1], breaker_period)
    basis = "that its neighbours set"
    return [
        Limit(Flag.SUSPECT, "hm0", height, suspect, "m", basis=basis),
        Limit(Flag.SUSPECT, "hm0", height, floor, "m", least=True, basis=basis),
        Limit(Flag.FAILED, "hm0", height, failed, "m", basis=basis),
        Limit(Flag.FAILED, "hm0", height, breaker, "m", basis=f"{basis} when the peak period leaps too"),
    ]


def _grown(growth: Floats, seconds: Floats) -> Floats:
    """Scale the growth of an hour to another step. Steps under half an hour get no less, since estimates scatter."""
    return growth * np.sqrt(np.maximum(seconds / HOUR, 0.5))


def _ceiling(level: Floats, seconds: Floats, growth: Floats) -> Floats:
    """The highest that a sea can be, this long before or after it was at `level`."""
    return level + _grown(growth, seconds) * np.maximum(level, _LOW_SEA)


def _floor(level: Floats, seconds: Floats, growth: Floats) -> Floats:
    """The lowest sea whose ceiling reaches `level`."""
    grown = _grown(growth, seconds)
    return np.minimum(level / (1 + grown), level - grown * _LOW_SEA)


def _of_both(before: Floats, after: Floats) -> Floats:
    """Combine the ceilings that the two sides set. A height is an outlier only if it exceeds both."""
    return np.where(np.isnan(before + after), _ONE_SIDED * np.fmax(before, after), np.maximum(before, after))


def _leap_ceilings(time: Floats, height: Floats, sides: tuple[Side, Side], growths: Floats) -> Floats:
    """The ceiling of each height, judged alone and as one of a short run of high values.

    A run of false heights begins with a leap and ends with a drop, whereas even a sharp storm builds and decays.
    """
    # The median keeps one false low from condemning the sea state beside it.
    before, after = (_ceiling(np.maximum(each.nearest, each.median), each.seconds, growths) for each in sides)
    ceilings = _of_both(before, after)
    for size in range(2, _LONGEST_RUN + 1):
        first, lowest = short_runs(time, height, size, LONGEST_STEP)
        shared = _of_both(before[:, first], after[:, first + size - 1])
        shared = np.where(lowest > shared, shared, np.nan)
        for member in range(size):
            ceilings[:, first + member] = np.fmin(ceilings[:, first + member], shared)
    return ceilings


def _breaker_ceiling(time: Floats, height: Floats, tp: Floats, growth: Floats, breaker_period: Floats) -> Floats:
    """A lower ceiling for the sea states whose peak period is suddenly very long, and NaN for the others.

    A breaking wave that strikes a buoy leaves a very long false wave in its record. Real swell of such a period would
    show in the neighbours too, since it lasts for hours and shortens slowly.
    """
    long = tp >= breaker_period
    if not long.any():
        return np.full(time.size, np.nan)
    heights, periods = (
        both_ways(side, time, np.where(long, np.nan, values), LONGEST_STEP, _SIDE_WIDTH) for values in (height, tp)
    )
    longest = np.fmax(*(each.median * (1.3 + 0.1 * np.sqrt(each.seconds / HOUR)) for each in periods))
    ceiling = _of_both(*(_ceiling(each.median, each.seconds, growth) for each in heights))
    return np.where(long & (tp > longest), ceiling, np.nan)


def departure_limits(time: Floats, height: Floats, deviations: Floats) -> list[Limit]:
    """QARTOD's test of the mean and standard deviation, against the day before and the day after.

    A sea that is rising differs from the day before, so a height is suspect only if it differs from both.
    """
    before, after = (_departure(height, each) for each in both_ways(history, time, height, DAY, _DENSE_STEP))
    one_sided = np.isnan(after)
    shared = np.minimum(abs(before), abs(after)) * (before * after > 0)
    value, limit = np.where(one_sided, abs(before), shared), np.where(one_sided, _ONE_SIDED, 1) * deviations
    return [Limit(Flag.SUSPECT, "departure", value, limit, "standard deviations")]


def _departure(height: Floats, others: History) -> Floats:
    scatter = np.maximum(others.deviation, np.maximum(_LEAST_SCATTER * others.mean, _LEAST_METRES))
    enough = (others.size >= _FEWEST_VALUES) & (others.seconds >= _SHORTEST_HISTORY)
    return np.where(enough, (height - others.mean) / scatter, np.nan)


def jump_limits(time: Floats, height: Floats, metres: Floats) -> list[Limit]:
    """QARTOD's test of the rate of change. `metres` is the change that is allowed in an hour."""
    step, change = np.diff(time, prepend=np.nan), abs(np.diff(height, prepend=np.nan))
    limit = np.where(step <= _DENSE_STEP, metres * np.maximum(step / HOUR, 1), np.nan)
    return [Limit(Flag.SUSPECT, "change of hm0", change, limit, "m")]
